package bnb_test

import (
	"bytes"
	"encoding/gob"
	"flag"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/internal/testkit/planted"
	"github.com/miqp/miqp/internal/testkit/problems"
)

// A long run, and a second look at what it found:
//
//	go test ./bnb -run Campaign -v -timeout 0 -patience 5s -problems 100000 -failures "$PWD/failures"
//	go test ./bnb -run Replay -v -replay "$PWD/failures/*.gob"
var (
	problemCount = flag.Int("problems", 500, "how many problems TestCampaign solves")
	firstSeed    = flag.Int("first", 0, "the seed of TestCampaign's first problem")
	familyFilter = flag.String("family", "", "a regular expression for the families that TestCampaign draws from")
	stopEarly    = flag.Bool("limits", false, "whether TestCampaign stops each solve at a node, time or memory limit")
	asUsers      = flag.Bool("defaults", false, "whether TestCampaign keeps to the default options, on one and two threads")
	forcedEngine = flag.Uint("engine", 0, "the engine that TestCampaign forces: 1 for dense, 2 for sparse")
	failureDir   = flag.String("failures", "", "a folder in which TestCampaign saves each failure")
	replayFiles  = flag.String("replay", "", "a saved failure, or a pattern for several, that TestReplay runs again")
)

const (
	// problemsPerHonestFailure is the fewest problems in which one honest failure is tolerated.
	problemsPerHonestFailure = 2000
	// shrunkPerKind failures of each kind are shrunk and shown. The rest are saved as they are.
	shrunkPerKind = 5
	// smallShare is how much more often a small family is drawn than a large one.
	smallShare = 3
)

// source is a family of models, with or without a planted point.
type source struct {
	name string
	draw func(seed int) exercise
}

func sources() (all []source) {
	for _, f := range append(slices.Repeat(problems.Small(), smallShare), problems.Large()...) {
		all = append(all, source{f.Name, func(seed int) exercise { return exercise{Model: f.Example(seed)} }})
	}
	for _, f := range slices.Repeat(append(planted.Families(), planted.Typed()...), smallShare) {
		all = append(all, source{"planted-" + f.Name, func(seed int) exercise { return plantedExercise(f.Draw(uint64(seed))) }})
	}
	return all
}

func plantedExercise(c planted.Case) exercise { return exercise{Model: c.Model, Planted: c.Point} }

// anyExercise is decided by the families and the seed alone.
func anyExercise(families []source, seed int) (ex exercise, family string) {
	random := seeded(seed)
	from := oneOf(random, families...)
	ex = from.draw(seed)
	ex.Setting = anySetting(random)
	if *asUsers {
		ex.Setting = setting{Threads: 1 + seed%2}
	}
	if *forcedEngine != 0 {
		ex.Setting.Engine = bnb.Engine(*forcedEngine)
	}
	switch choice := random.IntN(8); {
	case *asUsers:
	case choice == 2 && ex.Planted != nil && len(ex.Model.Variables) < 30:
		respelled, extend := problems.Respelled(ex.Model, random)
		ex.Model, ex.Planted, ex.Setting.Eager = respelled, extend(ex.Planted), true
	case choice == 0:
		ex.Setting.Start = anyStart(random, ex.Model)
	case choice == 1 && ex.Planted == nil:
		ex = ex.withRounds(random, 3)
	}
	if *stopEarly {
		ex.Setting = ex.Setting.withLimit(random)
	}
	return ex, from.name
}

// TestCampaign mixes every family with every setting, and counts the verdicts.
func TestCampaign(t *testing.T) {
	filter, err := regexp.Compile(*familyFilter)
	require.NoError(t, err)
	families := slices.DeleteFunc(sources(), func(f source) bool { return !filter.MatchString(f.name) })
	require.NotEmpty(t, families)

	var total tally
	byFamily, byKind := map[string]*tally{}, map[string]int{}
	for seed := *firstSeed; seed < *firstSeed+*problemCount; seed++ {
		ex, family := anyExercise(families, seed)
		v, got := ex.run()
		if byFamily[family] == nil {
			byFamily[family] = &tally{}
		}
		byFamily[family].add(v, got.Stats.Nodes)
		total.add(v, got.Stats.Nodes)
		if v.grade >= honest {
			name := fmt.Sprintf("%v-%s-%s-%d", v.grade, v.kind, family, seed)
			byKind[v.kind]++
			if byKind[v.kind] <= shrunkPerKind {
				ex, v = shrink(ex, v)
				t.Logf("%s\n%v\n%v", name, v, ex)
			}
			save(t, name, ex, v)
		}
	}
	table := fmt.Sprintf("\n%-26s %8s %9s %7s %7s %10s\n", "family", "right", "undecided", "honest", "wrong", "most nodes")
	for _, name := range slices.Sorted(maps.Keys(byFamily)) {
		table += byFamily[name].line(name)
	}
	t.Log(table+total.line("all"), byKind)
	assert.Zero(t, total.grades[wrong], "wrong answers")
	assert.LessOrEqual(t, total.grades[honest], *problemCount/problemsPerHonestFailure, "honest failures")
	assert.LessOrEqual(t, total.grades[undecided], *problemCount/50, "problems that the oracle left open")
}

type tally struct {
	grades    [wrong + 1]int
	mostNodes int64
}

func (c *tally) add(v verdict, nodes int64) {
	c.grades[v.grade]++
	c.mostNodes = max(c.mostNodes, nodes)
}

func (c *tally) line(name string) string {
	g := c.grades
	return fmt.Sprintf("%-26s %8d %9d %7d %7d %10d\n", name, g[right], g[undecided], g[honest], g[wrong], c.mostNodes)
}

// save writes the exercise as gob, which keeps every bit and every infinity, and beside it as text.
func save(t *testing.T, name string, ex exercise, v verdict) {
	t.Helper()
	if *failureDir == "" {
		return
	}
	var data bytes.Buffer
	require.NoError(t, gob.NewEncoder(&data).Encode(ex))
	require.NoError(t, os.MkdirAll(*failureDir, 0o755))
	path := filepath.Join(*failureDir, name)
	require.NoError(t, os.WriteFile(path+".gob", data.Bytes(), 0o644))
	require.NoError(t, os.WriteFile(path+".txt", fmt.Appendf(nil, "%v\n%v", v, ex), 0o644))
}

func TestReplay(t *testing.T) {
	if *replayFiles == "" {
		t.Skip("needs -replay")
	}
	paths, err := filepath.Glob(*replayFiles)
	require.NoError(t, err)
	require.NotEmpty(t, paths)
	for _, path := range paths {
		data, err := os.ReadFile(path)
		require.NoError(t, err)
		var ex exercise
		require.NoError(t, gob.NewDecoder(bytes.NewReader(data)).Decode(&ex))
		if v, _ := ex.run(); v.grade != right {
			t.Errorf("%s\n%s", filepath.Base(path), explain(ex, v))
		}
	}
}

// explain shrinks a failure and shows it with the answers of both sides, and the techniques without which it goes away.
func explain(ex exercise, v verdict) string {
	ex, v = shrink(ex, v)
	text := fmt.Sprintf("%v\n%v", v, ex)
	if v.kind == "time_limit" {
		return text
	}
	for _, technique := range techniques {
		without := ex
		without.Setting.Disable |= technique.bit
		if again, _ := without.run(); again.grade == right {
			text += "right without " + technique.name + "\n"
		}
	}
	if len(slices.Concat(ex.Rounds...)) == 0 {
		_, got := ex.run()
		exact, _ := ex.answer(ex.Model)
		text += fmt.Sprintf("got   %v\nexact %v\n%+v\n", got.X, exact.X, got.Stats)
	}
	return text
}

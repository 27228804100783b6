// Package suite holds what the benchmark commands share: the problems, the timing and the tables.
package suite

import (
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/miqp/miqp/format"
	"github.com/miqp/miqp/instances"
	"github.com/miqp/miqp/model"
)

// Sets are the generated problems, by the name that the commands take.
var Sets = map[string][]instances.Spec{
	"hybrid": {
		{Family: "cartpole", Size: 10}, {Family: "cartpole", Size: 20}, {Family: "cartpole", Size: 10, States: true},
		{Family: "cartpole", Size: 15, Singular: true}, {Family: "cartpole", Size: 20, States: true, Singular: true},
		{Family: "converter", Size: 5}, {Family: "converter", Size: 10},
		{Family: "obstacle", Size: 8}, {Family: "obstacle", Size: 10, States: true}, {Family: "obstacle", Size: 12, Count: 3},
		{Family: "pwa", Size: 8}, {Family: "pwa", Size: 14}, {Family: "pwa", Size: 10, States: true},
		{Family: "satellite", Size: 10}, {Family: "satellite", Size: 20}, {Family: "satellite", Size: 40},
		{Family: "vehicle", Size: 24}, {Family: "vehicle", Size: 48},
	},
	"random": {{Family: "random", Size: 5}, {Family: "random", Size: 10}, {Family: "random", Size: 20}},
	"qp": {
		{Family: "afti16", Size: 5}, {Family: "afti16", Size: 15}, {Family: "afti16", Size: 30},
		{Family: "kkt", Size: 25}, {Family: "kkt", Size: 25, Condition: 1e10}, {Family: "kkt", Size: 100},
	},
	"general": {{Family: "portfolio"}, {Family: "subset"}, {Family: "lattice"}, {Family: "qubo"}},
	// Those of energy and long that have integers fit the 1,000 variables and rows of CPLEX's licence.
	"energy": {
		{Family: "microgrid", Size: 24, States: true, Singular: true}, {Family: "microgrid", Size: 48, States: true, Singular: true},
		{Family: "microgrid", Size: 24, States: true}, {Family: "microgrid", Size: 48, States: true},
		{Family: "heatpump", Size: 48, States: true}, {Family: "heatpump", Size: 64, States: true},
		{Family: "commitment", Size: 16, Count: 4}, {Family: "commitment", Size: 24, Count: 8},
	},
	"long": {
		{Family: "masses", Size: 80, Count: 4}, {Family: "masses", Size: 100, Count: 10}, {Family: "masses", Size: 1000, Count: 10},
		{Family: "deadband", Size: 70, Count: 4}, {Family: "platoon", Size: 10, Count: 5}, {Family: "platoon", Size: 6, Count: 8},
	},
	// trees take long enough for a second thread to matter.
	"trees": {
		{Family: "converter", Size: 22}, {Family: "heatpump", Size: 64, States: true}, {Family: "qubo", Size: 80},
		{Family: "vehicle", Size: 80}, {Family: "random", Size: 40},
	},
	// small is for trying the commands out, not for figures.
	"small": {{Family: "pwa", Size: 4}, {Family: "obstacle", Size: 4, Count: 1}, {Family: "converter", Size: 2}, {Family: "kkt", Size: 6}},
}

var (
	defaultSets = []string{"hybrid", "random", "qp", "general"}
	modelFile   = regexp.MustCompile(`(?i)\.(mps|qps|lp)(\.gz)?$`)
)

// Case is one problem.
type Case struct {
	Set, Name string
	Path      string // empty if it is generated
	Family    string // empty unless it is
	Model     *model.Model
}

// Cases returns the problems of each source: a name in Sets, a model file, or a folder of them.
// A file that cannot be read is reported and left out.
func (s *Settings) Cases() ([]Case, error) {
	var cases []Case
	for _, source := range s.Sources {
		load := s.read
		if Sets[source] != nil {
			load = s.generate
		}
		more, err := load(source)
		if err != nil {
			return nil, err
		}
		cases = append(cases, more...)
	}
	cases = slices.DeleteFunc(cases, func(c Case) bool { return !strings.Contains(c.Name, s.Only) })
	if len(cases) == 0 {
		return nil, errors.New("there are no problems to run")
	}
	return cases, nil
}

func (s *Settings) generate(set string) ([]Case, error) {
	var cases []Case
	for _, spec := range Sets[set] {
		for seed := range s.Seeds {
			spec.Seed = seed + 1
			m, err := instances.Generate(spec)
			if err != nil {
				return nil, err
			}
			cases = append(cases, Case{Set: set, Name: m.Name, Family: spec.Family, Model: m})
		}
	}
	return cases, nil
}

func (s *Settings) read(source string) ([]Case, error) {
	paths, err := modelFiles(source)
	if err != nil {
		return nil, fmt.Errorf("%q is not one of the sets %s, and: %w", source, strings.Join(slices.Sorted(maps.Keys(Sets)), ", "), err)
	}
	var cases []Case
	for _, path := range paths {
		m, _, err := format.ReadFile(path)
		if err != nil {
			fmt.Fprintln(s.Log, "left out:", err)
			continue
		}
		cases = append(cases, Case{Set: filepath.Base(filepath.Dir(path)), Name: filepath.Base(path), Path: path, Model: m})
	}
	return cases, nil
}

func modelFiles(source string) ([]string, error) {
	source, err := filepath.Abs(source)
	if err != nil {
		return nil, err
	}
	if info, err := os.Stat(source); err != nil || !info.IsDir() {
		return []string{source}, err
	}
	entries, err := os.ReadDir(source)
	var paths []string
	for _, entry := range entries {
		if modelFile.MatchString(entry.Name()) {
			paths = append(paths, filepath.Join(source, entry.Name()))
		}
	}
	return paths, err
}

// BySet returns the indices of the cases of each set, in order.
func BySet(cases []Case) [][]int {
	var groups [][]int
	for i, c := range cases {
		if i == 0 || c.Set != cases[i-1].Set {
			groups = append(groups, nil)
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], i)
	}
	return groups
}

package nl

import (
	"cmp"
	"maps"
	"math"
	"slices"
	"strconv"

	"github.com/miqp/miqp/format/internal/build"
	"github.com/miqp/miqp/model"
)

// The bits of a suffix's kind.
const (
	suffixOwner     = 3 // 0 for variables, and then constraints, objectives and the problem
	suffixHasReals  = 4
	largestPriority = 1e9
)

// readSuffix keeps sosno, ref and priority. The others change no optimum: those with which AMPL marks the sets of its
// own piecewise-linear terms only say again what its binaries do.
func (p *parser) readSuffix() {
	kind, count, name := p.integer(), p.count(), p.word()
	value := func() float64 { return float64(p.integer()) }
	if kind&suffixHasReals != 0 {
		value = p.real
	}
	if kind&suffixOwner != 0 {
		p.pairs(count, "constraint or objective", math.MaxInt32, value, func(int, float64) {})
		return
	}
	use := func(int, float64) {}
	switch name {
	case "sosno":
		p.sets = map[int]float64{}
		use = func(j int, set float64) { p.sets[j] = set }
	case "ref":
		p.weights = map[int]float64{}
		use = func(j int, weight float64) { p.weights[j] = weight }
	case "priority":
		use = func(j int, priority float64) {
			p.Variables[j].Priority = int(min(max(priority, -largestPriority), largestPriority))
		}
	}
	p.reserve(count)
	p.pairs(count, "variable", p.variables, value, use)
}

// addSets makes a set of the variables that share a number: of type 1 if that is positive, and of type 2 if it is negative.
func (p *parser) addSets() error {
	members := map[float64][]model.Term{}
	for _, j := range slices.Sorted(maps.Keys(p.sets)) {
		if number := p.sets[j]; number != 0 {
			members[number] = append(members[number], model.Var(j).Times(p.weights[j]))
		}
	}
	byMagnitude := func(a, b float64) int { return cmp.Or(cmp.Compare(math.Abs(a), math.Abs(b)), cmp.Compare(a, b)) }
	for _, number := range slices.SortedFunc(maps.Keys(members), byMagnitude) {
		set := build.Set{Type: 1, Name: "sosno" + strconv.FormatFloat(number, 'f', -1, 64), Members: members[number]}
		if number < 0 {
			set.Type = 2
		}
		if err := p.AddSet(set); err != nil {
			return err
		}
	}
	return nil
}

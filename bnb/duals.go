package bnb

import (
	"math"

	"github.com/miqp/miqp/internal/reformulate/restate"
	"github.com/miqp/miqp/model"
)

// fixedDuals solves the QP that is left when every discrete choice is made as in the best point, and returns its duals.
// Its optimum replaces that point if it is better, so that the two belong together.
func (s *Solver) fixedDuals() (rowDuals, reducedCosts []float64) {
	fixed := Solver{model: restate.Fixed(s.model, s.best.x), options: s.options, watch: s.watch}
	fixed.options.FixedDuals, fixed.options.audit = false, nil
	result, err := fixed.run()
	if err != nil || result.Status != Optimal {
		return nil, nil
	}
	s.best.offer(result.X)
	return result.RowDuals, result.ReducedCosts
}

// onlyFixedIntegers reports whether m has integers, and its bounds leave none of them a choice.
func onlyFixedIntegers(m *model.Model) bool {
	found := false
	for j := range m.Variables {
		v := &m.Variables[j]
		if v.Kind.Semi() || (v.Kind == model.Integer && math.Ceil(v.Lower) < math.Floor(v.Upper)) {
			return false
		}
		found = found || v.Kind == model.Integer
	}
	return found
}

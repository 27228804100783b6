package bnb

import (
	"github.com/miqp/miqp/internal/propagate"
	"github.com/miqp/miqp/model"
)

// objectiveGranularity returns a number of which all differences between objective values are multiples, or zero.
func objectiveGranularity(m *model.Model) (step float64) {
	const finest = 1e-4 // a smaller step would be lost in rounding
	include := func(coef float64, variables ...model.Var) bool {
		if coef == 0 {
			return true
		}
		for _, j := range variables {
			if !m.Variables[j].Kind.Integral() {
				return false
			}
		}
		step = propagate.CommonDivisor(step, coef)
		return step >= finest
	}
	for j := range m.Variables {
		if !include(m.Variables[j].Cost, model.Var(j)) {
			return 0
		}
	}
	for _, p := range m.Quadratic {
		if !include(p.Coef, p.I, p.J) {
			return 0
		}
	}
	return step
}

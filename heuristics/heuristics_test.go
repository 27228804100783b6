package heuristics_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/heuristics"
	"github.com/miqp/miqp/model"
)

// separable is a search on a model of integers whose relaxation leaves each unfixed one at its relaxed value.
type separable struct {
	model         *model.Model
	relaxed, best []float64
}

func (s *separable) Model() *model.Model { return s.model }
func (s *separable) Relaxed() []float64  { return s.relaxed }
func (s *separable) Best() []float64     { return s.best }

func (s *separable) Try(values []float64) heuristics.Attempt {
	x := slices.Clone(s.relaxed)
	for j, v := range values {
		if !math.IsNaN(v) && s.model.Variables[j].Kind.Integral() {
			x[j] = math.Round(v)
		}
	}
	relaxation := s.model.Clone()
	for j := range relaxation.Variables {
		relaxation.Variables[j].Kind = model.Continuous
	}
	switch {
	case relaxation.Check(x, model.Tolerance) != nil:
		return heuristics.Attempt{}
	case s.model.Check(x, model.Tolerance) != nil:
		return heuristics.Attempt{Relaxed: x}
	case s.best != nil && s.model.Objective(x) >= s.model.Objective(s.best):
		return heuristics.Attempt{}
	}
	s.best = x
	return heuristics.Attempt{Improved: true}
}

func TestRoundingMovesABinaryTheWayThatItsRowsAllow(t *testing.T) {
	m := model.New()
	x, on := m.Continuous("x", 0, 10), m.Binary("on")
	m.Binary("free")
	m.AddRow("", math.Inf(-1), 0, x.Times(1), on.Times(-10))
	s := &separable{model: m, relaxed: []float64{2, 0.2, 0.3}}
	new(heuristics.Rounding).Improve(s)
	require.Equal(t, []float64{2, 1, 0}, s.best)
}

func TestDivingTurnsBackFromAnInfeasibleRounding(t *testing.T) {
	m := model.New()
	m.Binary("a")
	m.AddRow("", 0.1, 1, m.Binary("b").Times(1))
	s := &separable{model: m, relaxed: []float64{0.6, 0.1}}
	new(heuristics.Diving).Improve(s)
	require.Equal(t, []float64{1, 1}, s.best)
}

func TestLocalSearchSwapsWhereNoSingleMoveIsFeasible(t *testing.T) {
	m := model.New()
	dear, cheap := m.Binary("dear"), m.Binary("cheap")
	m.AddCost(1, dear)
	m.AddRow("", 1, 1, dear.Times(1), cheap.Times(1))
	s := &separable{model: m, relaxed: []float64{0.3, 0.7}, best: []float64{1, 0}}
	new(heuristics.LocalSearch).Improve(s)
	require.Equal(t, []float64{0, 1}, s.best)
}

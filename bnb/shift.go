package bnb

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/search/relaxation"
	"github.com/miqp/miqp/model"
)

// SetShift declares a receding horizon. Variable j of one solve becomes variables[j] of the next, the same
// quantity one stage earlier, or -1 if it leaves the horizon; likewise rows. Each solve then starts from the
// last one's shifted solution and working set, and on the dense engine its branching statistics and tree.
// The old leaves' bounds are computed again from their multipliers on the new data,
// so a poor map costs time but never correctness. Two nils remove it.
func (s *Solver) SetShift(variables []model.Var, rows []int) error {
	n, m := len(s.model.Variables), len(s.model.Rows)
	if (variables != nil || rows != nil) && (len(variables) != n || len(rows) != m) {
		return invalid("the shift has %d variables and %d rows, not %d and %d", len(variables), len(rows), n, m)
	}
	for j, to := range variables {
		if to < -1 || int(to) >= n {
			return invalid("the shift takes variable %q to %d, but there are %d", s.model.VarName(model.Var(j)), to, n)
		}
	}
	for i, to := range rows {
		if to < -1 || to >= m {
			return invalid("the shift takes row %q to %d, but there are %d", s.model.RowName(i), to, m)
		}
	}
	s.past = carryover{shift: shift{variables: slices.Clone(variables), rows: slices.Clone(rows)}}
	return nil
}

// shift maps one solve's variables and multipliers to the next one's. With no map, everything stays where it is.
type shift struct {
	variables []model.Var
	rows      []int
	// constraints says, for each constraint of problem's QP, where a unit multiplier goes. Zero means nowhere.
	constraints []engine.Multiplier
	isNew       []bool // for each of problem's variables: none goes to it
	problem     *relaxation.Problem
}

func (s *shift) declared() bool { return s.variables != nil }

// variable returns where variable j of the formulation goes, or -1.
func (s *shift) variable(j int) int {
	switch {
	case !s.declared():
		return j
	case j >= len(s.variables):
		return -1
	default:
		return int(s.variables[j])
	}
}

func (s *shift) prepare(p *relaxation.Problem) {
	if s.problem == p || !s.declared() {
		return
	}
	s.problem, s.constraints, s.isNew = p, p.Shifted(s.variables, s.rows), slices.Repeat([]bool{true}, p.Variables())
	for _, to := range s.variables {
		if to >= 0 {
			s.isNew[to] = false
		}
	}
}

// multipliers appends the shifted multipliers to dst, which may be the start of the same slice.
// Those past the problem's stated constraints were on cuts, which have gone with their data.
func (s *shift) multipliers(dst, from []engine.Multiplier, p *relaxation.Problem) []engine.Multiplier {
	stated := p.Stated()
	for _, m := range from {
		switch {
		case m.Index >= stated:
		case !s.declared():
			dst = append(dst, m)
		case s.constraints[m.Index].Value != 0:
			to := s.constraints[m.Index]
			dst = append(dst, engine.Multiplier{Index: to.Index, Value: m.Value * to.Value})
		}
	}
	return dst
}

// point writes the shifted point into dst. Entries that nothing moves to are NaN.
func (s *shift) point(dst, x []float64) []float64 {
	dst = dst[:0]
	for range x {
		dst = append(dst, math.NaN())
	}
	for j, v := range x {
		if to := s.variable(j); to >= 0 {
			dst[to] = v
		}
	}
	return dst
}

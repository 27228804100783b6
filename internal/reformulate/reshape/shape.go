// Package reshape changes the objective only where no feasible point is, to make the relaxation convex or tighter.
//
// A binary b makes (b-l)(b-u) vanish. If b = 0 also forces x = 0, so does x(b-1). Any multiples
// of these may be added to the objective. A positive multiple of the first adds curvature, which can make it convex.
// The multiples that maximise the root's bound while keeping it convex solve a semidefinite program
// (Billionnet and Elloumi for the first kind; Wu, Sun, Li and Zheng for the second, where the bound is that of
// the perspective relaxation), which a barrier method solves here, roughly.
package reshape

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/propagate"
	"github.com/miqp/miqp/internal/reformulate/presolve"
	"github.com/miqp/miqp/model"
)

func ofBinary(v *presolve.Vanishing) bool { return v.First == v.Second }

type interval struct{ lower, upper float64 }

func (i interval) holds(lower, upper float64) bool { return lower >= i.lower && upper <= i.upper }

// Shape is an addend, with the bounds on which its vanishing rests.
type Shape struct {
	Addend    []presolve.Vanishing
	variables map[model.Var]interval
	rows      map[int]interval
}

// AllowsBounds reports whether the addend still vanishes if variable j has these bounds.
func (s *Shape) AllowsBounds(j model.Var, lower, upper float64) bool {
	relied, ok := s.variables[j]
	return !ok || relied.holds(lower, upper)
}

// AllowsRowBounds reports whether the addend still vanishes if a row has these bounds.
func (s *Shape) AllowsRowBounds(row int, lower, upper float64) bool {
	relied, ok := s.rows[row]
	return !ok || relied.holds(lower, upper)
}

func (s *Shape) setAddend(terms []presolve.Vanishing, weights []float64) {
	s.Addend = slices.Clone(terms)
	for k, weight := range weights {
		s.Addend[k].Weight = weight
	}
}

// binaries returns a term for each integer with two values that is a variable of the QP.
func (s *Shape) binaries(r *presolve.Reduction, options *presolve.Options) (terms []presolve.Vanishing) {
	s.variables, s.rows = map[model.Var]interval{}, map[int]interval{}
	for j, v := range r.Model.Variables {
		if lower, upper := options.Lower[j], options.Upper[j]; v.Kind == model.Integer && upper-lower == 1 && r.Column[j] >= 0 {
			terms = append(terms, presolve.Vanishing{First: model.Var(j), Second: model.Var(j), FirstRoot: lower, SecondRoot: upper})
			s.variables[model.Var(j)] = interval{lower, upper}
		}
	}
	return terms
}

// onOffPairs returns a term for each curved variable that a value of some binary of the QP forces to zero.
func (s *Shape) onOffPairs(r *presolve.Reduction, options *presolve.Options) (terms []presolve.Vanishing) {
	m := r.Model
	curved := make([]bool, len(m.Variables))
	for _, p := range m.Quadratic {
		curved[p.I] = curved[p.I] || (p.I == p.J && p.Coef != 0)
	}
	type key struct {
		x, b  model.Var
		value float64
	}
	ranges, rows := map[key]interval{}, map[key][]int{}
	note := func(row int, x model.Term, b model.Var, value, shift float64) {
		if !curved[x.Var] || x.Coef == 0 || m.Variables[x.Var].Kind != model.Continuous || r.Column[x.Var] < 0 ||
			m.Variables[b].Kind != model.Integer || s.variables[b] != (interval{0, 1}) {
			return
		}
		k := key{x.Var, b, value}
		known, ok := ranges[k]
		if !ok {
			known.lower, known.upper = propagate.Rounded(&m.Variables[x.Var])
		}
		// Only a side of exactly zero counts, and a difference rounds to zero only if it is zero.
		from, to := (m.Rows[row].Lower-shift)/x.Coef, (m.Rows[row].Upper-shift)/x.Coef
		known = interval{math.Max(known.lower, min(from, to)), math.Min(known.upper, max(from, to))}
		ranges[k], rows[k] = known, append(rows[k], row)
		if known == (interval{}) {
			terms, curved[x.Var] = append(terms, presolve.Vanishing{First: x.Var, Second: b, SecondRoot: 1 - value}), false
			s.variables[x.Var] = interval{m.Variables[x.Var].Lower, m.Variables[x.Var].Upper}
			for _, i := range rows[k] {
				s.rows[i] = interval{m.Rows[i].Lower, m.Rows[i].Upper}
			}
		}
	}
	for i, row := range m.Rows {
		switch {
		case row.If != nil && len(row.Terms) == 1 && row.If.Value:
			note(i, row.Terms[0], row.If.Var, 1, 0)
		case row.If != nil && len(row.Terms) == 1:
			note(i, row.Terms[0], row.If.Var, 0, 0)
		case row.If == nil && len(row.Terms) == 2 && (options.Redundant == nil || !options.Redundant[i]):
			for k, b := range row.Terms {
				note(i, row.Terms[1-k], b.Var, 0, 0)
				note(i, row.Terms[1-k], b.Var, 1, b.Coef)
			}
		}
	}
	return terms
}

// Scaled returns the shape with its weights times a factor, for another reduction. That is possible if each
// term is about one integer of the new QP, which can take no values but the term's roots.
func (s *Shape) Scaled(r *presolve.Reduction, factor float64) (scaled Shape, holds bool) {
	scaled = Shape{Addend: slices.Clone(s.Addend), variables: map[model.Var]interval{}}
	for k := range scaled.Addend {
		term := &scaled.Addend[k]
		if !ofBinary(term) || int(term.First) >= len(r.Model.Variables) || r.Column[term.First] < 0 {
			return Shape{}, false
		}
		v, roots := &r.Model.Variables[term.First], interval{term.FirstRoot, term.SecondRoot}
		if v.Kind != model.Integer || roots.upper-roots.lower != 1 || !roots.holds(propagate.Rounded(v)) {
			return Shape{}, false
		}
		scaled.variables[term.First] = roots
		term.Weight *= factor
	}
	return scaled, len(scaled.Addend) > 0
}

// Safer returns the shape with a share more curvature on its binaries, and that much less in its other terms.
// The best shape is on the edge of convexity, and rounding may leave it just outside.
func (s *Shape) Safer(share float64) Shape {
	safer := *s
	safer.Addend = slices.Clone(s.Addend)
	for k := range safer.Addend {
		if term := &safer.Addend[k]; ofBinary(term) {
			term.Weight += share * math.Abs(term.Weight)
		} else {
			term.Weight *= 1 - share
		}
	}
	return safer
}

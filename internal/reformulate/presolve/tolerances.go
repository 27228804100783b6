package presolve

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/tolerance"
	"github.com/miqp/miqp/model"
)

func (r *Reduction) allocateData() {
	n, constraints, d := r.Problem.N, r.Problem.Constraints(), &r.Data
	floats := arena.Make[float64](r.arena, 3*n+4*constraints)
	d.F, d.BoxLower, d.BoxUpper = arena.Cut(&floats, n), arena.Cut(&floats, n), arena.Cut(&floats, n)
	d.Lower, d.Upper = arena.Cut(&floats, constraints), arena.Cut(&floats, constraints)
	d.Tolerance, d.Slack = arena.Fill(arena.Cut(&floats, constraints), math.Inf(1)), arena.Fill(floats, math.Inf(1))
	arena.Fill(d.Tolerance[:n], tolerance.Pivot)
	arena.Fill(d.Slack[:n], tolerance.Slack)
	if r.HasGates() {
		r.Links = arena.Dirty[Link](r.arena, len(r.Rows))[:0]
	}
	for i := range r.Rows {
		if r.Rows[i].InQP() {
			r.allow(i)
		}
	}
	r.allowIntegers()
}

// allow tightens the tolerances of a row's constraint.
func (r *Reduction) allow(row int) {
	im, d := &r.Rows[row], &r.Data
	pivot, slack := tolerance.OfRow(im.size)
	scale := math.Abs(im.Scale)
	if t := pivot / scale; t < d.Tolerance[im.Index] {
		d.Tolerance[im.Index] = t
	}
	if slack/scale < d.Slack[im.Index] {
		d.Slack[im.Index] = slack / scale
	}
}

// allowIntegers leaves an integer so little room outside its bounds that rounding it breaks none of its rows.
func (r *Reduction) allowIntegers() {
	isInteger := func(j int32) bool { return r.Model.Variables[j].Kind == model.Integer }
	if !slices.ContainsFunc(r.kept, isInteger) {
		return
	}
	d := &r.Data
	largest := d.F // not yet in use
	for i := range r.Rows {
		// No row with smaller coefficients makes a difference.
		if r.Rows[i].size <= tolerance.LargeRow {
			continue
		}
		for _, t := range r.Model.Rows[i].Terms {
			if column := r.Column[t.Var]; column >= 0 && math.Abs(t.Coef) > largest[column] {
				largest[column] = math.Abs(t.Coef)
			}
		}
	}
	for column, j := range r.kept {
		if isInteger(j) {
			allowed := min(d.Tolerance[column], tolerance.Pivot*tolerance.LargeRow/largest[column])
			d.Tolerance[column], d.Slack[column] = allowed, allowed
		}
	}
}

// Crossed reports whether lower is so far above upper that a constraint cannot be met. Any crossing proves that no
// point meets it exactly, since sides are rounded outwards. The margin is for users' data, which are rounded too.
// An integer's slack can be far below the rounding of the rows that share its constraint, hence tolerance.Pivot.
func (r *Reduction) Crossed(index int, lower, upper float64) bool {
	return lower > upper && lower-upper > r.Data.Slack[index]+tolerance.Pivot+tolerance.SumNoise*math.Abs(lower)
}

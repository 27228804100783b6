package presolve

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/model"
)

const (
	// tolerance is the violation, in the model's units, that is not worth a pivot.
	tolerance = 1e-9
	// largeRow caps how far that tolerance grows with a row's coefficients.
	largeRow = 50
	// Slack is the violation accepted in place of a verdict of infeasibility.
	Slack = model.Tolerance / 2
)

// Literal is a binary with a value: twice the variable, plus the value.
type Literal int32

// LiteralOf returns the literal that holds when variable j has the given value, 0 or 1.
func LiteralOf(j, value int) Literal { return Literal(2*j + value) }

// Variable returns the literal's variable.
func (l Literal) Variable() int { return int(l >> 1) }

// Value returns the literal's value.
func (l Literal) Value() int { return int(l & 1) }

// Opposite returns the literal with the other value.
func (l Literal) Opposite() Literal { return l ^ 1 }

// Link says that while a literal holds, constraint Index of the QP has these bounds too.
type Link struct {
	Literal      Literal
	Index        int32
	Lower, Upper float64
}

// Data is the part of a reduction that each load computes afresh.
type Data struct {
	F        []float64
	Constant float64 // with every switch at zero
	// For each constraint of the QP: its bounds, and the violations that activeset.Solver is to allow.
	Lower, Upper, Tolerance, Slack []float64
	// SwitchCost is, for each switch among the model's variables, the cost of being one.
	SwitchCost []float64
	Links      []Link
	// Impossible lists the literals that the data rule out.
	Impossible []Literal

	rounding []float64 // of each constraint's links, which are differences with a big-M
	origin   []float64 // the model's variables when the QP's and the switches are zero
}

func (r *Reduction) allocateData() {
	n, constraints := len(r.Roles), r.Constraints()
	floats := arena.Make[float64](r.arena, r.N+5*constraints+2*n)
	r.F, r.SwitchCost, r.origin = arena.Cut(&floats, r.N), arena.Cut(&floats, n), arena.Cut(&floats, n)
	r.Lower, r.Upper = arena.Cut(&floats, constraints), arena.Cut(&floats, constraints)
	r.Tolerance, r.Slack = arena.Fill(arena.Cut(&floats, constraints), math.Inf(1)), arena.Fill(arena.Cut(&floats, constraints), math.Inf(1))
	r.rounding = arena.Cut(&floats, constraints)
	if r.HasSwitches() {
		r.Links = arena.Make[Link](r.arena, len(r.Rows))[:0]
	}
	for i := range r.Rows {
		im := &r.Rows[i]
		if r.allow(im, Slack); r.HasSwitches() && im.InQP() {
			r.rounding[im.Index] = max(r.rounding[im.Index], 0x1p-52*math.Abs(r.switchOf[i].Coef/im.Scale))
		}
	}
	integers := false
	for j := range r.Variables {
		r.allow(&r.Variables[j], Slack)
		integers = integers || (r.Model.Variables[j].Kind == model.Integer && r.Variables[j].InQP())
	}
	if integers {
		r.allowIntegers()
	}
}

// allowIntegers leaves an integer so little room outside its bounds that rounding it breaks none of its rows.
func (r *Reduction) allowIntegers() {
	largest := r.work
	for i := range r.Model.Rows {
		for _, t := range r.Model.Rows[i].Terms {
			if size := math.Abs(t.Coef); size > largest[t.Var] {
				largest[t.Var] = size
			}
		}
	}
	for j := range r.Variables {
		if im := &r.Variables[j]; r.Model.Variables[j].Kind == model.Integer && im.InQP() {
			allowed := min(r.Tolerance[im.Index], tolerance*largeRow/(largest[j]*math.Abs(im.Scale)))
			r.Tolerance[im.Index], r.Slack[im.Index] = allowed, allowed
		}
	}
	clear(largest)
}

// allow tightens the tolerances of an image's constraint. A row of small coefficients gets less than
// its units allow, since its user hardly means it to count for nothing.
func (r *Reduction) allow(im *Image, slack float64) {
	if !im.InQP() {
		return
	}
	size, scale := im.size, math.Abs(im.Scale)
	if size > largeRow {
		size = largeRow
	}
	if t := tolerance * size / scale; t < r.Tolerance[im.Index] {
		r.Tolerance[im.Index] = t
	}
	if size < 1 {
		slack *= size
	}
	if slack/scale < r.Slack[im.Index] {
		r.Slack[im.Index] = slack / scale
	}
}

// Load reads the model's costs and bounds. The given bounds replace those of integer and fixed variables.
// It returns false if that alone shows the model to be infeasible.
func (r *Reduction) Load(lower, upper []float64) bool {
	r.loadOffsets(lower)
	r.loadObjective()
	arena.Fill(r.Lower, math.Inf(-1))
	arena.Fill(r.Upper, math.Inf(1))
	r.Links, r.Impossible = r.Links[:0], r.Impossible[:0]
	feasible := true
	for j := range r.Variables {
		from, to := lower[j], upper[j]
		if v := &r.Model.Variables[j]; v.Kind == model.Continuous {
			from, to = v.Lower, v.Upper
		}
		feasible = r.restrict(&r.Variables[j], from, to) && feasible
	}
	for i := range r.Rows {
		feasible = r.loadRow(i) && feasible
	}
	for j := range r.Variables {
		if im := &r.Variables[j]; r.Model.Variables[j].Kind == model.Integer && im.InQP() {
			r.settleOnWholeNumbers(im)
		}
	}
	for j, from := range r.Lower {
		if to := r.Upper[j]; from > to {
			feasible = feasible && !r.Crossed(j, from, to)
			r.Lower[j], r.Upper[j] = (from+to)/2, (from+to)/2
		}
	}
	r.dropIdleLinks()
	return feasible
}

// Crossed reports whether lower is above upper by more than a constraint's slack and rounding allow.
// An integer's slack can be far below the rounding of the rows that share its constraint, hence the tolerance.
func (d *Data) Crossed(index int, lower, upper float64) bool {
	return lower > upper && lower-upper > d.Slack[index]+d.rounding[index]+tolerance+cancelled*math.Abs(lower)
}

// settleOnWholeNumbers undoes the rounding of the rows that share an integer's constraint.
func (r *Reduction) settleOnWholeNumbers(im *Image) {
	for _, bound := range [...]*float64{&r.Lower[im.Index], &r.Upper[im.Index]} {
		value := im.Scale**bound + im.Offset
		if whole := math.RoundToEven(value); value != whole && math.Abs(value-whole) <= tolerance {
			*bound, _ = im.Interval(whole, whole)
		}
	}
}

func (r *Reduction) loadOffsets(lower []float64) {
	if !r.hasOffsets {
		return
	}
	for j, role := range r.Roles {
		if role == Fixed {
			r.origin[j] = lower[j]
		}
	}
	r.solveEqualities(r.origin)
	for j, offset := range r.origin {
		r.Variables[j].Offset = offset
	}
	for i := range r.Rows {
		if im := &r.Rows[i]; im.Index != ignored {
			var sum, size float64
			for _, t := range r.Model.Rows[i].Terms {
				term := t.Coef * r.origin[t.Var]
				sum, size = sum+term, size+math.Abs(term)
			}
			if im.Offset = sum; im.Index == constant {
				im.size = size
			}
		}
	}
}

// Meets reports whether a constant expression lies within the given bounds.
func (im *Image) Meets(lower, upper float64) bool {
	allowed := Slack + 10*cancelled*(im.size+math.Abs(im.Offset))
	return lower-allowed <= im.Offset && im.Offset <= upper+allowed
}

func (r *Reduction) restrict(im *Image, lower, upper float64) bool {
	if !im.InQP() {
		return im.Index == ignored || im.Meets(lower, upper)
	}
	from, to := im.Interval(lower, upper)
	if from > r.Lower[im.Index] {
		r.Lower[im.Index] = from
	}
	if to < r.Upper[im.Index] {
		r.Upper[im.Index] = to
	}
	return true
}

func (r *Reduction) loadRow(i int) bool {
	im, row := &r.Rows[i], &r.Model.Rows[i]
	switch {
	case im.Index == ignored:
		return true
	case row.If != nil:
		value := 0
		if row.If.Value {
			value = 1
		}
		r.link(LiteralOf(int(row.If.Var), value), im, row.Lower, row.Upper)
		return true
	case r.switchOf != nil && r.switchOf[i].Coef != 0:
		j, coef := int(r.switchOf[i].Var), r.switchOf[i].Coef
		r.link(LiteralOf(j, 0), im, row.Lower, row.Upper)
		r.link(LiteralOf(j, 1), im, row.Lower-coef, row.Upper-coef)
		return r.restrict(im, row.Lower-max(coef, 0), row.Upper-min(coef, 0))
	default:
		return r.restrict(im, row.Lower, row.Upper)
	}
}

func (r *Reduction) link(literal Literal, im *Image, lower, upper float64) {
	if !im.InQP() {
		if !im.Meets(lower, upper) {
			r.Impossible = append(r.Impossible, literal)
		}
		return
	}
	if from, to := im.Interval(lower, upper); from > r.Lower[im.Index] || to < r.Upper[im.Index] {
		r.Links = append(r.Links, Link{literal, int32(im.Index), from, to})
	}
}

// dropIdleLinks removes the links that the plain bounds imply or contradict.
func (r *Reduction) dropIdleLinks() {
	kept := r.Links[:0]
	for _, link := range r.Links {
		lower, upper := r.Lower[link.Index], r.Upper[link.Index]
		switch {
		case r.Crossed(int(link.Index), max(lower, link.Lower), min(upper, link.Upper)):
			r.Impossible = append(r.Impossible, link.Literal)
		case link.Lower > lower || link.Upper < upper:
			kept = append(kept, link)
		}
	}
	r.Links = kept
}

package presolve

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/wide"
	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/internal/tolerance"
	"github.com/miqp/miqp/model"
)

// Load reads the model's costs and bounds. The given bounds replace those of integer and fixed variables,
// and are the box of the others. It reports whether any point may remain, as Feasible then does.
func (r *Reduction) Load(lower, upper []float64) bool {
	d := &r.Data
	for j, column := range r.Column {
		v := &r.Model.Variables[j]
		switch {
		case column >= 0 && v.Kind == model.Continuous:
			d.Lower[column], d.Upper[column], d.BoxLower[column], d.BoxUpper[column] = v.Lower, v.Upper, lower[j], upper[j]
		case column >= 0:
			d.Lower[column], d.Upper[column], d.BoxLower[column], d.BoxUpper[column] = lower[j], upper[j], lower[j], upper[j]
		case r.Roles[j] == Fixed:
			r.origin[j] = lower[j]
		}
	}
	r.Objective.load(d.F)
	arena.Fill(d.Lower[r.Problem.N:], math.Inf(-1))
	arena.Fill(d.Upper[r.Problem.N:], math.Inf(1))
	r.Links, r.Impossible = r.Links[:0], r.Impossible[:0]
	feasible := true
	for i := range r.Rows {
		if im, row := &r.Rows[i], &r.Model.Rows[i]; im.Scale == 1 && im.InQP() && !im.hasFixed && row.If == nil &&
			(r.gateOf == nil || r.gateOf[i].Coef == 0) && i >= len(r.rowDoubts) {
			r.restrict(im.Index, row.Lower+0, row.Upper+0) // Most rows are their own constraint.
			continue
		}
		feasible = r.loadRow(i) && feasible
	}
	for column, j := range r.kept {
		if r.Model.Variables[j].Kind == model.Integer {
			d.Lower[column], d.Upper[column] = settle(d.Lower[column]), settle(d.Upper[column])
		}
	}
	for j, from := range d.Lower {
		if to := d.Upper[j]; from > to {
			feasible = feasible && !r.Crossed(j, from, to)
			d.Lower[j], d.Upper[j] = (from+to)/2, (from+to)/2
		}
	}
	r.dropIdleLinks()
	r.Feasible = feasible
	return feasible
}

// settle undoes the rounding of a row that bounds an integer. No whole number lies between the two.
func settle(bound float64) float64 {
	if whole := math.RoundToEven(bound); math.Abs(bound-whole) <= tolerance.Pivot {
		return whole
	}
	return bound
}

// offset is the part of a row that is known: within doubt of value, from terms of the given size.
type offset struct {
	value       wide.Number
	doubt, size float64
	// decimal is the size of the terms that are not whole numbers, and so may not be what was typed.
	decimal float64
}

func (o *offset) add(term wide.Number) {
	size := math.Abs(term.Hi)
	o.size += size
	if term.Lo != 0 || term.Hi != math.Trunc(term.Hi) {
		o.decimal += size
	}
	if o.value.Lo != 0 || term.Lo != 0 {
		o.doubt += wide.Noise * o.size
	}
	o.value = o.value.Plus(term)
}

// addFixed adds the terms of a row in fixed variables.
func (r *Reduction) addFixed(sum *offset, row int) {
	origin := r.origin
	for _, t := range r.Model.Rows[row].Terms {
		if x := origin[t.Var]; x != 0 {
			sum.add(wide.Of(x).Scaled(t.Coef))
		}
	}
}

// interval maps bounds on a row to bounds on its constraint, rounded outwards.
func (im *Image) interval(lower, upper float64, known *offset) (from, to float64) {
	from, to = lower, upper
	if known.size+known.doubt != 0 || math.Abs(im.Scale) != 1 {
		from, to = im.lowerSide(lower, known, 1), -im.lowerSide(-upper, known, -1)
	}
	if im.Scale < 0 {
		return 0 - to, 0 - from
	}
	return from + 0, to + 0
}

// lowerSide returns (bound - sign * known) / |Scale|, rounded down. The QP never sees the numbers that cancel here,
// so the side itself must allow for how they were typed.
func (im *Image) lowerSide(bound float64, known *offset, sign float64) float64 {
	if math.IsInf(bound, 0) {
		return bound
	}
	scale, typed := math.Abs(im.Scale), tolerance.Typed(known.decimal+tolerance.DecimalSize(bound))
	if known.size == 0 {
		typed = 0
	}
	if scale == 1 && known.value.Lo == 0 && known.doubt == 0 {
		return differenceDown(bound, sign*known.value.Hi, typed)
	}
	side := *known
	if bound != 0 {
		side.add(wide.Of(-sign * bound))
	}
	rest, doubt := wide.Number{Hi: -sign * side.value.Hi, Lo: -sign * side.value.Lo}, side.doubt+typed
	if scale != 1 {
		rest, doubt = rest.Over(wide.Of(scale)), (doubt+side.doubt)/scale
		if side.value.Lo != 0 {
			doubt += wide.Noise * math.Abs(rest.Hi)
		}
	}
	if down := rest.Down(doubt); numeric.Finite(down) {
		return down
	}
	return math.Inf(-1) // A side that overflows is dropped, which is safe.
}

// differenceDown returns a - b - doubt rounded down, or -Inf if that overflows.
func differenceDown(a, b, doubt float64) float64 {
	if difference := wide.Of(a).Minus(wide.Of(b)).Down(doubt); math.Abs(difference) <= math.MaxFloat64 {
		return difference
	}
	return math.Inf(-1)
}

// meets reports whether a row with no variable of the QP lies within the given bounds, or nearly.
func (o *offset) meets(lower, upper float64) bool {
	allowed := tolerance.Slack + tolerance.SumNoise*o.size
	return !(lower-o.value.Hi > allowed || o.value.Hi-upper > allowed)
}

func (r *Reduction) loadRow(i int) bool {
	im, row := &r.Rows[i], &r.Model.Rows[i]
	if im.Index == ignored {
		return true
	}
	var known offset
	if i < len(r.rowDoubts) {
		known.doubt = r.rowDoubts[i]
	}
	if im.hasFixed {
		r.addFixed(&known, i)
	}
	switch {
	case row.If != nil && row.If.Value:
		r.link(LiteralOf(int(row.If.Var), 1), im, row, &known)
	case row.If != nil:
		r.link(LiteralOf(int(row.If.Var), 0), im, row, &known)
	case r.gateOf != nil && r.gateOf[i].Coef != 0:
		j, open := int(r.gateOf[i].Var), known
		open.add(wide.Of(r.gateOf[i].Coef))
		// Whichever value the gate takes, the constraint lies within the hull of the two intervals.
		from, to := r.link(LiteralOf(j, 0), im, row, &known)
		openFrom, openTo := r.link(LiteralOf(j, 1), im, row, &open)
		if im.InQP() {
			r.restrict(im.Index, min(from, openFrom), max(to, openTo))
		}
	case im.InQP():
		from, to := im.interval(row.Lower, row.Upper, &known)
		r.restrict(im.Index, from, to)
	default:
		return known.meets(row.Lower, row.Upper)
	}
	return true
}

func (r *Reduction) restrict(index int32, lower, upper float64) {
	if lower > r.Data.Lower[index] {
		r.Data.Lower[index] = lower
	}
	if upper < r.Data.Upper[index] {
		r.Data.Upper[index] = upper
	}
}

// link makes a row bind while a literal holds, and returns the bounds that its constraint then has.
func (r *Reduction) link(literal Literal, im *Image, row *model.Row, known *offset) (from, to float64) {
	if !im.InQP() {
		if !known.meets(row.Lower, row.Upper) {
			r.Impossible = append(r.Impossible, literal)
		}
		return 0, 0
	}
	from, to = im.interval(row.Lower, row.Upper, known)
	if from > r.Data.Lower[im.Index] || to < r.Data.Upper[im.Index] {
		r.Links = append(r.Links, Link{literal, im.Index, from, to})
	}
	return from, to
}

// dropIdleLinks removes the links that the plain bounds imply or contradict.
func (r *Reduction) dropIdleLinks() {
	kept := r.Links[:0]
	for _, link := range r.Links {
		lower, upper := r.Data.Lower[link.Index], r.Data.Upper[link.Index]
		switch {
		case r.Crossed(int(link.Index), max(lower, link.Lower), min(upper, link.Upper)):
			r.Impossible = append(r.Impossible, link.Literal)
		case link.Lower > lower || link.Upper < upper:
			kept = append(kept, link)
		}
	}
	r.Links = kept
}

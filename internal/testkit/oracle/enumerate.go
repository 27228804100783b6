package oracle

import (
	"math"
	"slices"

	"github.com/miqp/miqp/model"
)

// narrowRange is the widest range of an integer whose every value is tried.
const narrowRange = 8

type interval struct{ lower, upper float64 }

func (i interval) fixed() bool { return i.lower == i.upper }

// enumeration walks through the discrete choices of one part, narrowing bounds and rowBounds as it goes.
type enumeration struct {
	*part
	model     *model.Model
	sense     float64
	bounds    []interval // by variable of the model
	rowBounds []interval // by row of the model
	rowsOf    [][]int
	// choices each call next once for every alternative, and leave the bounds as they found them.
	choices []func(next func())
	best    outcome
	err     error
	scanned int
}

func enumerate(m *model.Model, p *part, sense float64) (outcome, error) {
	e := &enumeration{
		part: p, model: m, sense: sense, best: outcome{status: Infeasible},
		bounds: make([]interval, len(m.Variables)), rowBounds: make([]interval, len(m.Rows)),
		rowsOf: make([][]int, len(m.Variables)),
	}
	for _, v := range p.variables {
		e.bounds[v] = interval{m.Variables[v].Lower, m.Variables[v].Upper}
	}
	for _, r := range p.rows {
		e.rowBounds[r] = interval{m.Rows[r].Lower, m.Rows[r].Upper}
		for _, v := range rowVariables(m.Rows[r]) {
			e.rowsOf[v] = append(e.rowsOf[v], r)
		}
	}
	e.listChoices()
	e.choose(0)
	return e.best, e.err
}

// listChoices puts semi-continuity first, because it alone moves a variable outside its bounds.
func (e *enumeration) listChoices() {
	for _, v := range e.variables {
		if e.model.Variables[v].Kind.Semi() {
			e.choices = append(e.choices, func(next func()) {
				within(&e.bounds[v], interval{}, next)
				next()
			})
		}
	}
	for _, set := range e.sets {
		e.choices = append(e.choices, func(next func()) { e.eachWindow(set, next) })
	}
	for _, v := range e.variables {
		if e.model.Variables[v].Kind.Integral() {
			e.choices = append(e.choices, func(next func()) { e.eachValue(v, next) })
		}
	}
	for _, r := range e.rows {
		if row := e.model.Rows[r]; row.Binary && row.Lower < row.Upper {
			e.choices = append(e.choices, func(next func()) {
				within(&e.rowBounds[r], interval{row.Lower, row.Lower}, next)
				within(&e.rowBounds[r], interval{row.Upper, row.Upper}, next)
			})
		}
	}
}

func (e *enumeration) choose(depth int) {
	switch {
	case e.finished():
	case depth < len(e.choices):
		e.choices[depth](func() { e.choose(depth + 1) })
	default:
		e.scan(false)
	}
}

func (e *enumeration) finished() bool { return e.err != nil || e.best.status == Unbounded }

func within(bounds *interval, narrowed interval, next func()) {
	before := *bounds
	*bounds = narrowed
	next()
	*bounds = before
}

func (e *enumeration) eachWindow(set model.SOS, next func()) {
	before := slices.Clone(e.bounds)
	for first := range max(1, len(set.Members)-set.Type+1) {
		possible := true
		for k, v := range set.Members {
			if k < first || k >= first+set.Type {
				possible = possible && before[v].lower <= 0 && before[v].upper >= 0
				e.bounds[v] = interval{}
			}
		}
		if possible {
			next()
		}
		copy(e.bounds, before)
	}
}

// eachValue leaves an integer with a wide range to scan.
func (e *enumeration) eachValue(v model.Var, next func()) {
	lower, upper := math.Ceil(e.bounds[v].lower), math.Floor(e.bounds[v].upper)
	if upper-lower > narrowRange {
		within(&e.bounds[v], interval{lower, upper}, next)
		return
	}
	for step := 0.0; step <= upper-lower; step++ {
		within(&e.bounds[v], interval{lower + step, lower + step}, func() {
			if !slices.ContainsFunc(e.rowsOf[v], e.broken) {
				next()
			}
		})
	}
}

// broken reports whether all the variables of row r are fixed, at values that violate it.
func (e *enumeration) broken(r int) bool {
	row := &e.model.Rows[r]
	if !e.binds(row) || slices.ContainsFunc(row.Terms, func(t model.Term) bool { return !e.bounds[t.Var].fixed() }) {
		return false
	}
	var sum rational
	for _, t := range row.Terms {
		sum = sum.add(exactly(t.Coef).mul(exactly(e.bounds[t.Var].lower)))
	}
	return !math.IsInf(row.Lower, 0) && sum.less(exactly(row.Lower)) || !math.IsInf(row.Upper, 0) && exactly(row.Upper).less(sum)
}

func (e *enumeration) binds(row *model.Row) bool {
	if row.If == nil {
		return true
	}
	if row.If.Value {
		return e.bounds[row.If.Var] == interval{1, 1}
	}
	return e.bounds[row.If.Var] == interval{}
}

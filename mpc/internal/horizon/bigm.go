package horizon

import (
	"math"

	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// largestBigM keeps the rounding of a row's bound plus its constant far below the solver's tolerance.
const largestBigM = 1e5

// BigM returns the MIQP for a timeline, with ordinary rows in place of each indicator row that has a big-M constant.
func (p *Problem) BigM(cells []float64) (*model.Model, error) {
	m, err := p.Instance(cells)
	if err != nil {
		return nil, err
	}
	b := boxOf(m)
	for _, f := range p.Fixings {
		// Widening what is measured to its limits keeps the constants, and so the matrix, the same from step to step.
		limits := p.system.Signals[p.Places[f.Var].Signal].Limits
		for side, limit := range []float64{limits.Max, -limits.Min} {
			if face := 2*int(f.Var) + side; numeric.Finite(limit) {
				b[face] = max(b[face], limit)
			}
		}
	}
	limits, rows := p.newLimits(m.Rows, b), m.Rows
	m.Rows = nil
	for _, row := range rows {
		m.Rows = append(m.Rows, limits.plainRows(row, math.MaxFloat64)...)
	}
	return m, m.Validate()
}

// Strengthened returns the problem to give a solver. It has the same variables, and serves for loading and storing only.
//
// An indicator row says nothing until its binary is fixed. So it becomes big-M rows wherever a moderate
// constant holds for all measured values and all data.
func (p *Problem) Strengthened() *Problem {
	u, stated, limits := p.openLimits()
	var rows []Row
	first := make([]int, len(stated)+1) // where the rows that stand for each old row begin
	for r, old := range p.Rows {
		for i, plain := range limits.plainRows(stated[r], largestBigM) {
			each := old
			each.Row, each.Data = u.restore(plain)
			if old.Earlier != None {
				each.Earlier = min(first[old.Earlier]+i, first[old.Earlier+1]-1)
			}
			rows = append(rows, each)
		}
		first[r+1] = len(rows)
	}
	q := *p
	q.Model = p.Model.Clone()
	q.install(rows)
	return &q
}

// openLimits returns the rows with their data as unknowns, and the limits that hold whatever those and the measured values are.
func (p *Problem) openLimits() (unknowns, []model.Row, *limits) {
	u := unknowns{Problem: p, box: boxOf(p.Model), numbers: map[Term]model.Var{}}
	for _, f := range p.Fixings {
		within := stage.Everything
		if p.Model.Variables[f.Var].Kind == model.Integer {
			within = p.system.Signals[p.Places[f.Var].Signal].Range
		}
		u.box[2*f.Var], u.box[2*f.Var+1] = within.Max, -within.Min
	}
	stated := make([]model.Row, len(p.Rows))
	for r := range p.Rows {
		stated[r] = u.state(&p.Rows[r])
	}
	return u, stated, p.newLimits(stated, u.box)
}

// unknowns makes each term that depends on data a variable, numbered after the model's own, while the constants are found.
type unknowns struct {
	*Problem
	box     box
	numbers map[Term]model.Var
	terms   []Term
}

func (u *unknowns) state(r *Row) model.Row {
	var terms []model.Term
	for _, t := range r.Data {
		unit := Term{t.Var, t.Cell, 1}
		if _, found := u.numbers[unit]; !found {
			signal, _ := u.system.Locate(t.Cell)
			within := u.system.Signals[signal].Range
			if t.Var != None {
				within = within.Times(stage.Interval{Min: -u.box[2*t.Var+1], Max: u.box[2*t.Var]})
			}
			u.numbers[unit], u.terms = model.Var(len(u.box)/2), append(u.terms, unit)
			u.box = append(u.box, within.Max, -within.Min)
		}
		terms = append(terms, u.numbers[unit].Times(t.Coef))
	}
	stated := r.Row
	stated.Terms = append(plus(nil, 1, terms...), r.Terms...)
	return stated
}

func (u *unknowns) restore(r model.Row) (plain model.Row, data []Term) {
	plain = r
	plain.Terms = nil
	for _, t := range r.Terms {
		if extra := int(t.Var) - len(u.Model.Variables); extra < 0 {
			plain.Terms = append(plain.Terms, t)
		} else {
			data = append(data, Term{u.terms[extra].Var, u.terms[extra].Cell, t.Coef})
		}
	}
	return plain, data
}

// plainRows returns big-M rows for an indicator row if no constant exceeds largest, and otherwise the row itself.
func (l *limits) plainRows(row model.Row, largest float64) []model.Row {
	if row.If == nil {
		return []model.Row{row}
	}
	var plain []model.Row
	for _, half := range halves(row) {
		bigM := l.mostViolation(half, *row.If)
		if !(bigM <= largest) {
			return []model.Row{row}
		}
		plain = append(plain, half.relaxedUnless(*row.If, bigM))
	}
	return plain
}

package horizon

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/model"
)

// cancelled is the share of a coefficient that is taken for rounding when two rows are subtracted.
const cancelled = 1e-15

// Narrowing takes so many passes over the rows, or more while it has visited no more than so many rows.
const leastPasses, narrowingRows = 5, 1_000_000

// limits is what the stated limits say of a horizon's variables, overall and under each condition.
type limits struct {
	box      box
	switched map[model.Condition][]halfRow
	tighter  map[model.Condition]map[int]float64 // the bounds that a condition's rows imply
	// choices gives each mode the conditions of all the modes of its switch.
	choices map[model.Condition][]model.Condition
}

// newLimits takes the problem's rows, with any data loaded, and the variables' own bounds, which it narrows.
func (p *Problem) newLimits(rows []model.Row, b box) *limits {
	l := &limits{
		box: b, switched: map[model.Condition][]halfRow{},
		tighter: map[model.Condition]map[int]float64{}, choices: map[model.Condition][]model.Condition{},
	}
	for _, conditions := range p.Choices {
		for _, c := range conditions {
			l.choices[c] = conditions
		}
	}
	var always []halfRow
	var conditions []model.Condition
	for r, row := range rows {
		for _, half := range halves(row) {
			half.dynamics = p.Rows[r].Rule != nil && p.Rows[r].Rule.Advances()
			if row.If == nil {
				always = append(always, half)
				continue
			}
			if l.switched[*row.If] == nil {
				conditions = append(conditions, *row.If)
			}
			l.switched[*row.If] = append(l.switched[*row.If], half)
		}
	}
	if conditions != nil {
		l.narrow(always, conditions)
	}
	return l
}

// choice returns the conditions, c among them, of which exactly one holds.
func (l *limits) choice(c model.Condition) []model.Condition {
	if modes, ok := l.choices[c]; ok {
		return modes
	}
	return []model.Condition{{Var: c.Var, Value: true}, {Var: c.Var}}
}

// narrow derives the limits that are not stated on a signal itself, as for an auxiliary that each mode sets.
func (l *limits) narrow(always []halfRow, conditions []model.Condition) {
	// Along a long horizon each pass may close only one more face. Stopping early leaves more indicator rows, and nothing worse.
	passes := max(leastPasses, narrowingRows/(len(always)+len(conditions)))
	for closed := true; closed && passes > 0; passes-- {
		closed = l.box.narrow([][]halfRow{always})
		for _, c := range conditions {
			if choice := l.choice(c); choice[0] == c {
				var branches [][]halfRow
				for _, each := range choice {
					branches = append(branches, l.switched[each])
				}
				closed = l.box.narrow(branches) || closed
			}
		}
	}
	for _, c := range conditions {
		l.tighter[c] = l.box.implied(l.switched[c])
	}
}

// mostViolation is the big-M constant of a row that binds under c: the most by which
// it can be violated while one of the other modes holds. It is infinite if a limit is lacking.
func (l *limits) mostViolation(half halfRow, c model.Condition) float64 {
	most := half.upper
	for _, other := range l.choice(c) {
		if other != c {
			most = max(most, l.mostUnder(other, half.terms))
		}
	}
	return most - half.upper
}

// mostUnder bounds a sum while c holds. Subtracting one of c's rows first often does far better than the box:
// for switched dynamics, only the difference between two modes is left to bound.
func (l *limits) mostUnder(c model.Condition, terms []model.Term) float64 {
	most := l.box.most(terms, l.tighter[c])
	for _, row := range l.switched[c] {
		if len(row.terms) == 0 {
			continue
		}
		last := row.terms[len(row.terms)-1] // the next state or an auxiliary, if the row has one
		if i := slices.IndexFunc(terms, func(t model.Term) bool { return face(t) == face(last) }); i >= 0 {
			factor := terms[i].Coef / last.Coef
			most = min(most, factor*row.upper+l.box.most(plus(terms, -factor, row.terms...), l.tighter[c]))
		}
	}
	return most
}

// plus returns a + factor*b, without the terms that cancel.
func plus(a []model.Term, factor float64, b ...model.Term) []model.Term {
	sum, places := slices.Clone(a), map[model.Var]int{}
	for i, t := range a {
		places[t.Var] = i
	}
	for _, t := range b {
		t.Coef *= factor
		i, found := places[t.Var]
		if !found {
			places[t.Var], sum = len(sum), append(sum, t)
			continue
		}
		sum[i].Coef += t.Coef
		if numeric.Finite(t.Coef) && math.Abs(sum[i].Coef) <= cancelled*math.Abs(t.Coef) {
			sum[i].Coef = 0
		}
	}
	return slices.DeleteFunc(sum, func(t model.Term) bool { return t.Coef == 0 })
}

func (row halfRow) relaxedUnless(when model.Condition, bigM float64) model.Row {
	coef, upper := -bigM, row.upper
	if when.Value {
		coef, upper = bigM, row.upper+bigM
	}
	terms := plus(row.terms, coef, when.Var.Times(1))
	if row.flipped { // back, so that a row has the same sense at every stage and its multiplier can be shifted
		return model.Row{Name: row.name, Terms: negated(terms), Lower: 0 - upper, Upper: math.Inf(1)} // 0 - 0 is not -0
	}
	return model.Row{Name: row.name, Terms: terms, Lower: math.Inf(-1), Upper: upper}
}

package horizon

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/miqp/miqp/model"
)

// largestBigM keeps the rounding of a row's bound plus its constant far below the solver's tolerance.
const largestBigM = 1e5

// UnboundedError says that a switched rule has no big-M constant.
type UnboundedError struct {
	Rule   string // the field of the rule
	Signal string
	Limit  string // the one that is missing: "min" or "max"
}

func (e *UnboundedError) Error() string {
	return fmt.Sprintf("%q needs a hard %s, from which to derive the big-M constant of %s", e.Signal, e.Limit, e.Rule)
}

// BigM returns the MIQP for d with each indicator row replaced by ordinary rows.
func (p *Problem) BigM(d Data) (*model.Model, error) {
	m, err := p.Instance(d)
	if err != nil {
		return nil, err
	}
	b := boxOf(m, 0)
	// Widening what is measured to its limits keeps the constants, and so the matrix, the same from step to step.
	b.widen(p.states[0], p.system.States)
	b.widen(p.previous, p.system.Inputs)
	limits, rows := p.newLimits(m.Rows, b), m.Rows
	m.Rows = nil
	for r, row := range rows {
		if row.If == nil {
			m.Rows = append(m.Rows, row)
			continue
		}
		plain, open := limits.bigMRows(row)
		if open != nil {
			return nil, unbounded(m, p.ruleOfRow[r], *open)
		}
		m.Rows = append(m.Rows, plain...)
	}
	return m, m.Validate()
}

func unbounded(m *model.Model, rule *Rule, open model.Term) *UnboundedError {
	name := m.VarName(open.Var)
	e := &UnboundedError{Rule: rule.Field, Signal: name[:strings.LastIndexByte(name, '_')], Limit: "max"}
	if open.Coef < 0 {
		e.Limit = "min"
	}
	return e
}

// Strengthened returns the problem to give a solver. It serves for loading and reading only.
//
// An indicator row says nothing until its binary is fixed. So it becomes big-M rows wherever a moderate
// constant holds for every measured state, last input and disturbance.
func (p *Problem) Strengthened() *Problem {
	// While the constants are found, each known value is an unbounded variable, numbered after the model's own.
	n, rows := model.Var(len(p.Model.Variables)), slices.Clone(p.Model.Rows)
	for _, moving := range p.rows {
		var terms []model.Term
		for _, t := range moving.known {
			terms = append(terms, (n + model.Var(t.index)).Times(t.coef))
		}
		rows[moving.row].Terms = append(terms, rows[moving.row].Terms...)
	}
	b := boxOf(p.Model, len(p.system.NewData().Known))
	for _, v := range slices.Concat(p.states[0], p.previous) {
		if v != none {
			b[2*v], b[2*v+1] = math.Inf(1), math.Inf(1)
		}
	}
	limits := p.newLimits(rows, b)

	q := *p
	q.Model, q.ShiftRows, q.rows = p.Model.Clone(), nil, nil
	q.Model.Rows = nil
	first := make([]int, len(rows)+1) // where the rows that stand for each old row begin
	for r, row := range rows {
		for i, plain := range limits.moderateRows(row) {
			earlier := none
			if old := p.ShiftRows[r]; old != none {
				earlier = min(first[old]+i, first[old+1]-1)
			}
			q.addKnownRow(plain, n, earlier)
		}
		first[r+1] = len(q.Model.Rows)
	}
	return &q
}

// moderateRows returns big-M rows for row if their constants are moderate, and otherwise row itself.
func (l *limits) moderateRows(row model.Row) []model.Row {
	if row.If == nil {
		return []model.Row{row}
	}
	plain, open := l.bigMRows(row)
	huge := func(t model.Term) bool { return t.Var == row.If.Var && !(math.Abs(t.Coef) <= largestBigM) }
	if open != nil || slices.ContainsFunc(plain, func(r model.Row) bool { return slices.ContainsFunc(r.Terms, huge) }) {
		return []model.Row{row}
	}
	return plain
}

// addKnownRow adds a row whose variables from n on stand for known values.
func (p *Problem) addKnownRow(row model.Row, n model.Var, earlier int) {
	var known []knownTerm
	terms := row.Terms
	row.Terms = nil
	for _, t := range terms {
		if t.Var < n {
			row.Terms = append(row.Terms, t)
		} else {
			known = append(known, knownTerm{int(t.Var - n), t.Coef})
		}
	}
	if known != nil {
		p.rows = append(p.rows, movingRow{len(p.Model.Rows), known})
	}
	p.Model.Rows, p.ShiftRows = append(p.Model.Rows, row), append(p.ShiftRows, earlier)
}

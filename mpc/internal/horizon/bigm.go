package horizon

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc/internal/expr"
)

// UnboundedError says that a switched rule has no big-M constant.
type UnboundedError struct {
	Rule   string // the field of the rule
	Signal string
	Limit  string // the one that is missing: "min" or "max"
}

func (e *UnboundedError) Error() string {
	return fmt.Sprintf("%q needs a hard %s, from which to derive the big-M constant of %s", e.Signal, e.Limit, e.Rule)
}

// BigM returns the MIQP for d with each indicator row replaced by ordinary rows. Each constant
// is the most by which the row can be violated within the stated limits.
func (p *Problem) BigM(d Data) (*model.Model, error) {
	m, err := p.Instance(d)
	if err != nil {
		return nil, err
	}
	ranges := p.ranges(m)
	rows := m.Rows
	m.Rows = nil
	for r, row := range rows {
		if row.If == nil {
			m.Rows = append(m.Rows, row)
			continue
		}
		for _, half := range halves(row) {
			most, open := ranges.most(half.terms)
			if open != nil {
				return nil, unbounded(m, p.ruleOfRow[r], *open)
			}
			addSwitched(m, half, *row.If, max(0, most-half.upper))
		}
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

// halfRow is Σ terms <= upper.
type halfRow struct {
	name  string
	terms []model.Term
	upper float64
}

func halves(row model.Row) []halfRow {
	var both []halfRow
	if expr.Finite(row.Upper) {
		both = append(both, halfRow{row.Name, row.Terms, row.Upper})
	}
	if expr.Finite(row.Lower) {
		negated := slices.Clone(row.Terms)
		for i := range negated {
			negated[i].Coef *= -1
		}
		both = append(both, halfRow{row.Name, negated, -row.Lower})
	}
	if len(both) == 2 {
		both[0].name, both[1].name = row.Name+".max", row.Name+".min"
	}
	return both
}

// addSwitched adds the row, relaxed by bigM while the condition does not hold.
func addSwitched(m *model.Model, row halfRow, when model.Condition, bigM float64) {
	coef, upper := -bigM, row.upper
	if when.Value {
		coef, upper = bigM, row.upper+bigM
	}
	terms := slices.Clone(row.terms)
	if i := slices.IndexFunc(terms, func(t model.Term) bool { return t.Var == when.Var }); i >= 0 {
		terms[i].Coef += coef
	} else if coef != 0 {
		terms = append(terms, when.Var.Times(coef))
	}
	m.AddRow(row.name, math.Inf(-1), upper, terms...)
}

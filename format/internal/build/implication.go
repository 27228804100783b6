package build

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/model"
)

// Implication says which way a row and its condition imply each other.
type Implication uint8

// The implications, with CPLEX's spellings in LP and MPS.
const (
	IfCondition Implication = iota // ->, IF: the row holds if the condition does
	IfRow                          // <-, OI: the condition holds if the row does
	BothWays                       // <->, FF
)

// breach is the least by which CPLEX takes a row of continuous variables to be broken. No solver can impose "more than".
const breach = 1e-3

// SetImplication ties a row to a condition.
func (b *Builder) SetImplication(line, r int, when model.Condition, way Implication) {
	b.SetCondition(line, r, when)
	if way == IfCondition {
		return
	}
	b.derive(line, b.RowName(r), func(d *derivation) error {
		if slices.ContainsFunc(d.quadratic, func(q *QuadraticRow) bool { return q.Row == r }) {
			return diag.Unsupported(line, "row %q is quadratic; only the objective may be", d.RowName(r))
		}
		d.breakUnless(d.Rows[r], when)
		if way == IfRow { // it stays, with no bounds, so that no index of a row moves
			d.Rows[r].Lower, d.Rows[r].Upper, d.Rows[r].If = -infinity, infinity, nil
		}
		return nil
	})
}

// breakUnless demands that the row be broken while the condition does not hold.
func (d *derivation) breakUnless(row model.Row, when model.Condition) {
	below, above := math.Ceil(row.Lower)-1, math.Floor(row.Upper)+1
	isFractional := func(t model.Term) bool { return !d.Variables[t.Var].Kind.Integral() || t.Coef != math.Round(t.Coef) }
	if slices.ContainsFunc(row.Terms, isFractional) {
		below, above = row.Lower-breach, row.Upper+breach
		d.Add(d.line, "row %q is not in whole numbers, so it counts as broken only from %v past its bound, as in CPLEX; values in between are excluded", row.Name, breach)
	}
	otherwise := &model.Condition{Var: when.Var, Value: !when.Value}
	switch hasLower, hasUpper := row.Lower > -infinity, row.Upper < infinity; {
	case hasLower && hasUpper:
		under, over := d.binary(), d.binary()
		if when.Value {
			d.row(1, 1, under.Times(1), over.Times(1), when.Var.Times(1))
		} else {
			d.row(0, 0, under.Times(1), over.Times(1), when.Var.Times(-1))
		}
		d.row(-infinity, below, row.Terms...).If = &model.Condition{Var: under, Value: true}
		d.row(above, infinity, row.Terms...).If = &model.Condition{Var: over, Value: true}
	case hasLower:
		d.row(-infinity, below, row.Terms...).If = otherwise
	case hasUpper:
		d.row(above, infinity, row.Terms...).If = otherwise
	default:
		d.row(1, infinity).If = otherwise // a row with no bounds cannot be broken
	}
}

package compile

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/expr"
	"github.com/miqp/miqp/mpc/internal/spec"
	"github.com/miqp/miqp/mpc/internal/stage"
)

func (c *compiler) addConstraints() {
	c.require("constraints", c.plant.Constraints, stage.Demand{Stem: "constraints", When: stage.Number(1)})
	for i, k := range c.plant.Terminal.Constraints {
		if field := constraintField(k, "terminal.constraints", i); c.decides(field, []spec.Constraint{k}) {
			c.fail(field, "the terminal set cannot involve an input, an auxiliary or a mode")
		}
	}
	c.require("terminal.constraints", c.plant.Terminal.Constraints, stage.Demand{Stem: "terminal", Span: stage.Final, When: stage.Number(1)})
}

// constraintField returns the field of constraint i of a list.
func constraintField(k spec.Constraint, list string, i int) string {
	return cmp.Or(k.Fields.Whole, fmt.Sprintf("%s[%d]", list, i))
}

// decides reports whether some constraints involve anything that is chosen during a stage. It leaves mistakes in their text to require.
func (c *compiler) decides(list string, constraints []spec.Constraint) bool {
	for i, k := range constraints {
		for _, text := range []string{k.Require, k.If} {
			if n, err := expr.Parse(text); err == nil && c.scope.Decides(n) {
				return true
			}
		}
		if k.Require == "" && slices.ContainsFunc(c.matrixRelations(constraintField(k, list, i), k), func(r stage.Relation) bool {
			return r.Interval != stage.Everything && c.System.Decided(r.Expr)
		}) {
			return true
		}
	}
	return false
}

func (c *compiler) require(list string, constraints []spec.Constraint, outer stage.Demand) {
	for i, k := range constraints {
		field, d := constraintField(k, list, i), outer
		d.Origin, d.Soft = stage.Origin{Field: field, Text: k.Require}, c.penalty(field, k.Soft, cmp.Or(d.Span, stage.Acting|stage.Final))
		if k.If != "" {
			d.When = c.System.All(outer.When, c.condition(cmp.Or(k.Fields.If, field+".if"), k.If))
			d.Text = "if " + k.If + " then " + d.Text
		}
		switch {
		case c.err != nil:
			return
		case k.Require == "":
			relations := c.matrixRelations(field, k)
			if d.Span == 0 && !c.System.Decided(d.When) {
				c.checkMatrixStages(field, k, relations)
			}
			for row, r := range relations {
				each := d
				each.Text += fmt.Sprintf("row %d", row+1)
				if d.Soft != nil {
					each.Soft = new(*d.Soft) // each row is a constraint, with a violation of its own
				}
				c.System.Impose(r, each)
			}
		case spec.HasMatrix(k.Matrices) || k.Min != nil || k.Max != nil:
			c.fail(field, "give a relation or matrices, not both")
		default:
			n, err := expr.Parse(k.Require)
			if c.check(field, err) && c.check(field, c.scope.Require(n, d)) && d.Span == 0 && !c.System.Decided(d.When) {
				c.checkStages(field, n)
				c.checkGuardStages(field, k.If, n)
			}
		}
	}
}

func (c *compiler) condition(field, text string) (holds stage.Affine) {
	n, err := expr.Parse(text)
	if err == nil {
		holds, err = c.scope.Condition(n)
	}
	if !c.check(field, err) {
		return stage.Affine{}
	}
	return holds
}

func (c *compiler) matrixRelations(field string, k spec.Constraint) (relations []stage.Relation) {
	switch {
	case !spec.HasMatrix(k.Matrices) || k.Min == nil && k.Max == nil:
		c.fail(field, "a constraint needs a relation, or a matrix with min or max")
	case k.Min != nil && k.Max != nil && len(k.Min) != len(k.Max):
		c.fail(field+".min", "min has %d entries and max has %d", len(k.Min), len(k.Max))
	default:
		for i, row := range c.matrixRows(field, k.Matrices, max(len(k.Min), len(k.Max)), "entry of min or max") {
			relations = append(relations, stage.Relation{Expr: row, Interval: c.interval(field, entry(k.Min, i), entry(k.Max, i))})
		}
	}
	return relations
}

func entry(values []float64, i int) *float64 {
	if values == nil {
		return nil
	}
	return &values[i]
}

// columns returns the signals that each of the matrices multiplies.
func (c *compiler) columns() (signals [4][]int) {
	for b, group := range [][]compiled.Signal{c.States, c.Inputs, c.Auxiliaries} {
		for _, d := range group {
			signals[b] = append(signals[b], d.Index)
		}
	}
	for _, f := range c.Disturbances {
		signals[3] = append(signals[3], f.Signal)
	}
	return signals
}

// matrixRows returns each row of m as an expression. There must be one row for each of what.
func (c *compiler) matrixRows(field string, m spec.Matrices, count int, what string) []stage.Affine {
	terms, columns := make([][]stage.Term, count), c.columns()
	for b, matrix := range spec.EachMatrix(m) {
		place, why := field+"."+spec.MatrixKeys[b], fmt.Sprintf("a row for each %s and a column for each %s", what, spec.MatrixColumns[b])
		if matrix == nil || !c.checkMatrix(place, matrix, count, len(columns[b]), why) {
			continue
		}
		written, _ := matrix.(*spec.FormulaMatrix)
		for i := range terms {
			for j, signal := range columns[b] {
				if coef := matrix.At(i, j); coef != 0 {
					terms[i] = append(terms[i], stage.Term{Symbol: stage.Symbol{Signal: signal}, Coef: coef})
				} else if written != nil && written.Formulas[i*len(columns[b])+j] != "" {
					factor := c.datum(place, 0, spec.Formula(written.Formulas[i*len(columns[b])+j]))
					terms[i] = append(terms[i], c.System.Scaled(factor, stage.Of(signal)).Terms...)
				}
			}
		}
	}
	rows := make([]stage.Affine, count)
	for i := range rows {
		rows[i] = stage.Sum(0, terms[i])
	}
	return rows
}

package compile

import (
	"fmt"
	"slices"

	"github.com/miqp/miqp/internal/text/memory"
	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/expr"
	"github.com/miqp/miqp/mpc/internal/spec"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// equations has a state's equation by its signal.
type equations map[int]equation

type equation struct {
	stage.Equation
	field string
}

func hasMatrices(d spec.Dynamics) bool {
	return spec.HasMatrix(d.Matrices) || d.Offset != nil || d.Varying
}

func hasDynamics(sw spec.Switch) bool {
	return slices.ContainsFunc(sw.Modes, func(m spec.Mode) bool { return len(m.Dynamics.Equations) > 0 || hasMatrices(m.Dynamics) })
}

func (c *compiler) equations(field string, d spec.Dynamics) equations {
	all := equations{}
	if hasMatrices(d) {
		if len(d.Equations) > 0 {
			c.fail(field, "give equations or matrices, not both")
		}
		for i, row := range c.matrixDynamics(field, d) {
			all[c.States[i].Index] = equation{stage.Equation{Derivative: d.ContinuousTime, Expr: row}, field}
		}
	}
	for k, text := range d.Equations {
		place := fmt.Sprintf("%s[%d]", field, k)
		state, e, err := c.equation(text)
		if _, again := all[state]; c.check(place, err) && again {
			c.fail(place, "%q has an equation already", c.System.Signals[state].Name)
		}
		all[state] = equation{e, place}
		if c.err != nil {
			return nil
		}
		c.checkDelays(place, e.Expr, func(signal int) bool { return signal != state })
	}
	for state, e := range all {
		if e.Derivative && c.SampleTime == 0 {
			c.fail("sample_time", "dynamics in continuous time need a positive sample time")
		}
		c.noteEstimates(field, fmt.Sprintf("the equation of %q", c.System.Signals[state].Name), e.Expr)
	}
	return all
}

func (c *compiler) equation(text string) (state int, e stage.Equation, err error) {
	name, derivative, right, err := expr.ParseEquation(text)
	if err != nil {
		return 0, e, err
	}
	left, err := c.scope.LookUp(name)
	if err != nil {
		return 0, e, err
	}
	if left.IsConstant() || !left.Equal(stage.Of(left.Terms[0].Signal)) || !c.System.Uses(left, stage.State) {
		return 0, e, fmt.Errorf("%q is not a state", name)
	}
	state = left.Terms[0].Signal
	if right.Args != nil && expr.IsCondition(right.Name) && !c.System.IsBinary(left) {
		return 0, e, fmt.Errorf("the right side is a condition, but %q is not binary", name)
	}
	value, err := c.scope.Value(right)
	return state, stage.Equation{Derivative: derivative, Expr: value}, err
}

func (c *compiler) matrixDynamics(field string, d spec.Dynamics) []stage.Affine {
	n := len(c.States)
	if d.Offset != nil && len(d.Offset) != n {
		c.fail(field+".offset", "there are %d entries for %d states", len(d.Offset), n)
		return nil
	}
	rows := c.matrixRows(field, d.Matrices, n, "state")
	for i, offset := range d.Offset {
		c.checkFinite(field+".offset", offset)
		rows[i].Constant = offset
		if formula := d.OffsetFormulas[i]; formula != "" {
			rows[i] = rows[i].Plus(1, c.datum(field+".offset", 0, spec.Formula(formula)))
		}
	}
	if d.Varying && c.err == nil {
		return c.varyingRows(field, d)
	}
	return rows
}

// varyingRows makes every entry of the matrices and of the offset a known signal.
func (c *compiler) varyingRows(field string, d spec.Dynamics) []stage.Affine {
	n, columns := len(c.States), c.columns()
	if field != "dynamics" {
		c.fail(field+".varying", "only the plant's own matrices can be given at each step; in a mode, use disturbances as coefficients")
	}
	entries := n * (len(slices.Concat(columns[:]...)) + 1)
	if d.ContinuousTime && c.plant.Sampling == spec.ZeroOrderHold {
		entries = n * (entries - n*n + 2*n) // each entry of the exponential's integral multiplies a row of B
	}
	if entries > memory.Fitting(4*bytesPerLine, maxNumbers/16) {
		c.fail(field+".varying", "the matrices are too large to be given at each step")
		return nil
	}
	terms := make([][]stage.Term, n)
	addEntry := func(b, i int, nominal float64, factor stage.Affine) {
		signal := c.System.AddKnown(field, stage.Everything)
		c.Entries[b] = append(c.Entries[b], compiled.MatrixEntry{Signal: signal, Nominal: nominal})
		terms[i] = append(terms[i], c.System.Scaled(stage.Of(signal), factor).Terms...)
	}
	for b, matrix := range spec.EachMatrix(d.Matrices) {
		if _, written := matrix.(*spec.FormulaMatrix); written || len(d.OffsetFormulas) > 0 {
			c.fail(field+".varying", "matrices that are given at each step must have constant entries here")
		}
		for e := range n * len(columns[b]) {
			i, j, nominal := e/len(columns[b]), e%len(columns[b]), 0.0
			if matrix != nil {
				nominal = matrix.At(i, j)
			}
			addEntry(b, i, nominal, stage.Of(columns[b][j]))
		}
	}
	rows := make([]stage.Affine, n)
	for i := range rows {
		nominal := 0.0
		if d.Offset != nil {
			nominal = d.Offset[i]
		}
		addEntry(compiled.OffsetEntries, i, nominal, stage.Number(1))
		rows[i] = stage.Sum(0, terms[i])
	}
	return rows
}

// noteEstimates marks the estimated disturbances that are terms of a, which is what, and reports whether there are any.
func (c *compiler) noteEstimates(field, what string, a stage.Affine) (found bool) {
	for i := range c.Disturbances {
		f := &c.Disturbances[i]
		if f.Estimate == 0 {
			continue
		}
		depends := c.System.DependsOn(func(signal int) bool { return signal == f.Signal })
		for _, t := range a.Terms {
			if !(stage.Affine{Terms: []stage.Term{t}}).Involves(depends) {
				continue
			}
			c.inDynamics[f.Signal], found = true, true
			if t.Symbol != (stage.Symbol{Signal: f.Signal}) && !c.plant.Dynamics.Varying {
				c.fail(field, "%q is estimated, so it can only be added to %s, times a constant", f.Name, what)
			}
		}
	}
	return found
}

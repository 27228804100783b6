package mpc

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/mpc/internal/expr"
	"github.com/miqp/miqp/mpc/internal/horizon"
	"github.com/miqp/miqp/mpc/internal/lti"
)

func (c *compiler) addCosts() {
	p := c.plant
	deviations := make([]expr.Affine, len(c.signals))
	for i, s := range c.signals {
		c.addKnown(s.field, s.Name, expr.Symbol{Role: expr.Reference, Index: i}, s.Reference, s.Preview)
		deviations[i] = s.value.Plus(-1, expr.Of(expr.Reference, i))
		c.addCost(s.Cost, s.value, expr.Affine{Constant: 1}, horizon.SpanOf(s.value))
	}
	c.system.References = len(c.signals)

	nx, nu := len(p.States), len(p.Inputs)
	q, r := c.stageWeight("Q", p.Q, p.States, "state"), c.stageWeight("R", p.R, p.Inputs, "input")
	if terminal := c.terminalWeight(q, r); terminal != nil {
		c.addQuadratic(q, deviations[:nx], horizon.Interior)
		c.addQuadratic(terminal, deviations[:nx], horizon.Final)
	} else {
		c.addQuadratic(q, deviations[:nx], horizon.Predicted)
	}
	c.addQuadratic(r, deviations[nx:nx+nu], horizon.Acting)
	for i := nx + nu; i < len(c.signals); i++ {
		c.addCost(c.signals[i].Weight, deviations[i], deviations[i], horizon.SpanOf(deviations[i]))
	}
}

func (c *compiler) addCost(weight float64, left, right expr.Affine, span horizon.Span) {
	if weight != 0 {
		c.system.Costs = append(c.system.Costs, horizon.Cost{Weight: weight, Left: left, Right: right, Span: span})
	}
}

func (c *compiler) addQuadratic(w mat.Matrix, deviations []expr.Affine, span horizon.Span) {
	for i, left := range deviations {
		c.addCost(w.At(i, i), left, left, span)
		for j, right := range deviations[:i] {
			c.addCost(w.At(i, j)+w.At(j, i), left, right, span)
		}
	}
}

func (c *compiler) checkWeightMatrix(field string, w mat.Matrix, n int, what string) bool {
	return c.checkMatrix(field, w, n, n, "a row and a column for each "+what) && c.check(field, lti.CheckWeight(w))
}

// stageWeight returns the matrix, if there is one, plus the signals' own weights.
func (c *compiler) stageWeight(field string, matrix mat.Matrix, signals []Signal, what string) *mat.Dense {
	w := mat.NewDense(len(signals), len(signals), nil)
	if matrix != nil && c.checkWeightMatrix(field, matrix, len(signals), what) {
		w.Copy(matrix)
	}
	for i, s := range signals {
		w.Set(i, i, w.At(i, i)+s.Weight)
	}
	return w
}

// terminalWeight returns nil if the last state is weighted like the others.
func (c *compiler) terminalWeight(q, r *mat.Dense) mat.Matrix {
	const field = "terminal.weight"
	switch t := c.plant.Terminal; {
	case c.err != nil:
	case t.Riccati && t.Weight != nil:
		c.fail(field, "give a matrix or ask for the Riccati equation, not both")
	case t.Riccati && c.next == nil:
		c.fail(field, "the Riccati equation needs dynamics that do not depend on the mode")
	case t.Riccati:
		return c.riccati(field, q, r)
	case t.Weight != nil && c.checkWeightMatrix(field, t.Weight, len(c.plant.States), "state"):
		return t.Weight
	}
	return nil
}

func (c *compiler) riccati(field string, q, r *mat.Dense) mat.Matrix {
	nx := len(c.next)
	a := mat.NewDense(nx, nx, nil)
	for i, next := range c.next {
		a.SetRow(i, coefficients(next, expr.State, nx))
	}
	b, inputWeight := c.continuousInputs(r)
	outputWeight := c.outputWeight(field)
	var total mat.Dense
	total.Add(q, outputWeight)
	weight, err := lti.Riccati(a, b, &total, inputWeight)
	if !c.check(field, err) {
		return nil
	}
	// The outputs are charged at the last stage in any case.
	weight.Sub(weight, outputWeight)
	return weight
}

// continuousInputs returns their columns of B and their block of r, or nils if there are none.
func (c *compiler) continuousInputs(r *mat.Dense) (mat.Matrix, mat.Symmetric) {
	var chosen []int
	for j, input := range c.plant.Inputs {
		if input.Type == Continuous {
			chosen = append(chosen, j)
		}
	}
	if chosen == nil {
		return nil, nil
	}
	b, weight := mat.NewDense(len(c.next), len(chosen), nil), mat.NewSymDense(len(chosen), nil)
	for k, j := range chosen {
		for i, next := range c.next {
			b.Set(i, k, coefficients(next, expr.Input, len(c.plant.Inputs))[j])
		}
		for l, other := range chosen {
			weight.SetSym(k, l, r.At(j, other))
		}
	}
	return b, weight
}

// outputWeight returns C'WC for the weighted outputs of states alone.
func (c *compiler) outputWeight(field string) *mat.Dense {
	p := c.plant
	nx := len(p.States)
	w := mat.NewDense(nx, nx, nil)
	stateReferences := slices.ContainsFunc(p.States, func(s Signal) bool { return s.Reference != nil })
	for i, value := range c.system.Outputs {
		output := p.Outputs[i]
		if output.Weight == 0 || value.Decided() {
			continue
		}
		if output.Reference != nil && !stateReferences {
			c.fail(field, "a Riccati weight would pull the states to zero, against the reference of %q; give the states references too", output.Name)
		}
		row := mat.NewVecDense(nx, coefficients(value, expr.State, nx))
		w.RankOne(w, output.Weight, row, row)
	}
	return w
}

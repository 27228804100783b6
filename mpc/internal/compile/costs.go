package compile

import (
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/lti"
	"github.com/miqp/miqp/mpc/internal/spec"
	"github.com/miqp/miqp/mpc/internal/stage"
)

func (c *compiler) addCosts() {
	p, nx, nu := c.plant, len(c.States), len(c.Inputs)
	deviations, weights := make([]stage.Affine, len(c.Signals)), make([]stage.Affine, len(c.Signals))
	stateSpan := stage.Predicted
	if p.Terminal.Riccati || p.Terminal.Weight != nil {
		stateSpan = stage.Interior
	}
	for i := range c.Signals {
		d, s := &c.Signals[i], c.described[i]
		span := c.System.SpanOf(d.Value)
		c.System.AddCost(c.price(d.Field+".cost", s.Cost, s.Varying.Cost, span), d.Value, stage.Number(1), span)
		if i < nx {
			span = stateSpan
		}
		deviations[i], weights[i] = c.deviation(d, s), c.weight(d.Field+".weight", s.Weight, s.Varying.Weight, span)
		c.System.AddCost(weights[i], deviations[i], deviations[i], span)
		if i == nx-1 {
			c.addQuadratic("Q", p.Q, deviations[:nx], "state", stateSpan)
		}
	}
	c.addQuadratic("R", p.R, deviations[nx:nx+nu], "input", stage.Acting)
	c.addQuadratic("terminal.weight", p.Terminal.Weight, deviations[:nx], "state", stage.Final)
	if p.Terminal.Riccati && c.err == nil {
		c.addWeighted(c.riccati("terminal.weight", weights), deviations[:nx], stage.Final)
	}
	if p.Terminal.Cost != "" {
		c.addTerminalCost("terminal.cost")
	}
}

// deviation returns a signal less its reference. Any signal can be given one at run time, except an output that
// is not linear: without one, the square of abs(x) or of max(0, x) is convex and needs no binary.
func (c *compiler) deviation(d *compiled.Signal, s *spec.Signal) stage.Affine {
	if s.Reference == nil && s.Varying.Reference == nil && c.System.Uses(d.Value, stage.Derived) {
		return d.Value
	}
	f := c.newFeed(d.Field, d.Name, s.Reference, s.Preview)
	if s.Varying.Reference != nil {
		f.Formula = new(c.datum(d.Field+".reference", 0, s.Varying.Reference))
	}
	d.Reference, c.References = f.Signal, append(c.References, f)
	return d.Value.Plus(-1, stage.Of(f.Signal))
}

func (c *compiler) addTerminalCost(field string) {
	cost, err := c.scope.Read(c.plant.Terminal.Cost)
	switch {
	case !c.check(field, err):
	case c.System.Decided(cost):
		c.fail(field, "the terminal cost cannot involve an input, an auxiliary or a mode")
	case c.System.IsKnown(cost):
		c.fail(field, `the expression involves no state; write it as in "-0.2*charge"`)
	default:
		c.System.AddCost(stage.Number(1), cost, stage.Number(1), stage.Final)
	}
}

func (c *compiler) addQuadratic(field string, w mat.Matrix, deviations []stage.Affine, what string, span stage.Span) {
	n := len(deviations)
	if w != nil && c.checkMatrix(field, w, n, n, "a row and a column for each "+what) && c.check(field, lti.CheckWeight(w)) {
		c.addWeighted(w, deviations, span)
	}
}

func (c *compiler) addWeighted(w mat.Matrix, deviations []stage.Affine, span stage.Span) {
	_, diagonal := w.(mat.Diagonal)
	for i := 0; i < len(deviations) && c.err == nil; i++ {
		left := deviations[i]
		c.System.AddCost(stage.Number(w.At(i, i)), left, left, span)
		for j := 0; j < i && !diagonal; j++ {
			c.System.AddCost(stage.Number(w.At(i, j)+w.At(j, i)), left, deviations[j], span)
		}
	}
}

// riccati takes the signals' own weights.
func (c *compiler) riccati(field string, weights []stage.Affine) mat.Matrix {
	p, nx := c.plant, len(c.States)
	varies := func(a stage.Affine) bool {
		return slices.ContainsFunc(a.Terms, func(t stage.Term) bool { return t.By != stage.Symbol{} }) || c.System.Uses(a, stage.Derived)
	}
	switch {
	case p.Terminal.Weight != nil:
		c.fail(field, "give a matrix or ask for the Riccati equation, not both")
	case c.next == nil:
		c.fail(field, "the Riccati equation needs dynamics that do not depend on the mode")
	case slices.ContainsFunc(c.next, varies) || slices.ContainsFunc(weights, func(w stage.Affine) bool { return !w.IsConstant() }):
		c.fail(field, "the Riccati equation needs linear dynamics and weights that do not change")
	case max(nx, len(c.Inputs)) > lti.MaxStates():
		c.fail(field, "the Riccati equation is solved for at most %d states and inputs; give the weight as a matrix", lti.MaxStates())
	}
	if c.err != nil {
		return nil
	}
	a := mat.NewDense(nx, nx, nil)
	for i, next := range c.next {
		a.SetRow(i, coefficients(next, c.States))
	}
	b, inputWeight := c.continuousInputs(totalWeight(p.R, weights[nx:nx+len(c.Inputs)]))
	outputWeight, total := c.outputWeight(field, weights[len(weights)-len(c.Outputs):]), totalWeight(p.Q, weights[:nx])
	total.Add(total, outputWeight)
	weight, err := lti.Riccati(a, b, total, inputWeight)
	if !c.check(field, err) {
		return nil
	}
	// The outputs are charged at the last stage in any case.
	weight.Sub(weight, outputWeight)
	return weight
}

// totalWeight returns the matrix, if there is one, plus the signals' own weights.
func totalWeight(matrix mat.Matrix, own []stage.Affine) *mat.Dense {
	w := mat.NewDense(len(own), len(own), nil)
	if matrix != nil {
		w.Copy(matrix)
	}
	for i, weight := range own {
		w.Set(i, i, w.At(i, i)+weight.Constant)
	}
	return w
}

// coefficients returns those of a on the present values of a group of variables, which are neighbours in the system.
func coefficients(a stage.Affine, group []compiled.Signal) []float64 {
	row := make([]float64, len(group))
	for _, t := range a.Terms {
		if j := t.Signal - group[0].Index; j >= 0 && j < len(row) && t.Lag == 0 && t.By == (stage.Symbol{}) {
			row[j] = t.Coef
		}
	}
	return row
}

// continuousInputs returns their columns of B and their block of r, or nils if there are none.
func (c *compiler) continuousInputs(r *mat.Dense) (mat.Matrix, mat.Symmetric) {
	var chosen []int
	for j, input := range c.Inputs {
		if input.Type == spec.Continuous && input.Values == nil {
			chosen = append(chosen, j)
		}
	}
	if chosen == nil {
		return nil, nil
	}
	b, weight := mat.NewDense(len(c.next), len(chosen), nil), mat.NewSymDense(len(chosen), nil)
	for i, next := range c.next {
		row := coefficients(next, c.Inputs)
		for k, j := range chosen {
			b.Set(i, k, row[j])
		}
	}
	for k, j := range chosen {
		for l, other := range chosen {
			weight.SetSym(k, l, r.At(j, other))
		}
	}
	return b, weight
}

// outputWeight returns C'WC for the weighted outputs that are linear in the present states alone.
func (c *compiler) outputWeight(field string, weights []stage.Affine) *mat.Dense {
	p, nx := c.plant, len(c.States)
	w := mat.NewDense(nx, nx, nil)
	tracks := func(s spec.Signal) bool { return s.Reference != nil || s.Varying.Reference != nil }
	for i, output := range c.Outputs {
		other := func(t stage.Term) bool {
			role := c.System.Signals[t.Signal].Role
			return role != stage.Known && (role != stage.State || t.Lag != 0 || t.By != stage.Symbol{})
		}
		if weights[i].Constant == 0 || slices.ContainsFunc(output.Value.Terms, other) {
			continue
		}
		if tracks(p.Outputs[i]) && !slices.ContainsFunc(p.States, tracks) {
			c.fail(field, "a Riccati weight would pull the states to zero, against the reference of %q; give the states references too", output.Name)
		}
		row := mat.NewVecDense(nx, coefficients(output.Value, c.States))
		w.RankOne(w, weights[i].Constant, row, row)
	}
	return w
}

package mpc

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/mpc/internal/expr"
	"github.com/miqp/miqp/mpc/internal/horizon"
	"github.com/miqp/miqp/mpc/internal/lti"
)

func (d Dynamics) hasMatrices() bool { return d.given() || d.Offset != nil }

func (sw Switch) hasDynamics() bool {
	return slices.ContainsFunc(sw.Modes, func(m Mode) bool { return len(m.Dynamics.Equations) > 0 || m.Dynamics.hasMatrices() })
}

func (c *compiler) addDynamics() {
	p := c.plant
	shared := c.equations("dynamics", p.Dynamics, make([]*expr.Equation, len(p.States)))
	switching := slices.IndexFunc(p.Switches, Switch.hasDynamics)
	if switching < 0 {
		c.next = c.sample("dynamics", shared)
		for i, next := range c.next {
			c.addStep(i, next, "dynamics", "", nil)
		}
		return
	}
	for _, other := range p.Switches[switching+1:] {
		if other.hasDynamics() {
			c.fail("switches."+other.Name, "only one switch may have dynamics, and %q has; let this one set auxiliaries",
				p.Switches[switching].Name)
		}
	}
	c.addSwitchedDynamics(switching, shared)
}

// addSwitchedDynamics switches only the states on which the modes differ, since a plain equality is eliminated once and for all.
func (c *compiler) addSwitchedDynamics(index int, shared []*expr.Equation) {
	sw := c.plant.Switches[index]
	fields, byMode := make([]string, len(sw.Modes)), make([][]expr.Affine, len(sw.Modes))
	for m, mode := range sw.Modes {
		fields[m] = "switches." + sw.Name + "." + mode.Name + ".dynamics"
		if byMode[m] = c.sample(fields[m], c.equations(fields[m], mode.Dynamics, shared)); c.err != nil {
			return
		}
	}
	for i, next := range byMode[0] {
		if !slices.ContainsFunc(byMode, func(other []expr.Affine) bool { return !other[i].Equal(next) }) {
			c.addStep(i, next, fields[0], "", nil)
			continue
		}
		for m, mode := range sw.Modes {
			c.addStep(i, byMode[m][i], fields[m], "."+mode.Name, &horizon.Guard{Switch: index, Mode: m})
		}
	}
}

func (c *compiler) addStep(state int, next expr.Affine, field, suffix string, guard *horizon.Guard) {
	c.system.Rules = append(c.system.Rules, horizon.Rule{
		Relation: expr.Relation{Expr: expr.Of(expr.Next, state).Plus(-1, next)},
		Name:     c.plant.States[state].Name + ".next" + suffix, Field: field, Span: horizon.Acting, Guard: guard,
	})
}

// equations returns an equation or nil for each state: those of d, over those inherited.
func (c *compiler) equations(field string, d Dynamics, inherited []*expr.Equation) []*expr.Equation {
	if d.hasMatrices() {
		if len(d.Equations) > 0 {
			c.fail(field, "give equations or matrices, not both")
		}
		return c.matrixEquations(field, d)
	}
	all := slices.Clone(inherited)
	for k, text := range d.Equations {
		place := fmt.Sprintf("%s[%d]", field, k)
		e, err := c.scope.Equation(text)
		if !c.check(place, err) {
			break
		}
		if all[e.State] != inherited[e.State] {
			c.fail(place, "%q has an equation already", c.plant.States[e.State].Name)
		}
		all[e.State] = &e
	}
	return all
}

func (c *compiler) matrixEquations(field string, d Dynamics) []*expr.Equation {
	n := len(c.plant.States)
	if d.Offset != nil && len(d.Offset) != n {
		c.fail(field+".offset", "there are %d entries for %d states", len(d.Offset), n)
		return nil
	}
	all := make([]*expr.Equation, n)
	for i, row := range c.matrixRows(field, d.Matrices, n, "state") {
		if d.Offset != nil {
			c.checkFinite(field+".offset", d.Offset[i])
			row.Constant = d.Offset[i]
		}
		all[i] = &expr.Equation{State: i, Derivative: d.ContinuousTime, Expr: row}
	}
	return all
}

// sample returns each state's next value. A state in discrete time is constant during the step.
func (c *compiler) sample(field string, equations []*expr.Equation) []expr.Affine {
	p := c.plant
	for i, e := range equations {
		switch name := p.States[i].Name; {
		case e == nil:
			c.fail(field, "the state %q has no equation", name)
		case e.Derivative && p.States[i].Type != Continuous:
			c.fail(field, "the state %q is not continuous, so it has no derivative; write %s+ = ...", name, name)
		case e.Derivative && p.SampleTime == 0:
			c.fail("sample_time", "dynamics in continuous time need a positive sample time")
		}
	}
	if c.err != nil {
		return nil
	}
	next := make([]expr.Affine, len(equations))
	for i, e := range equations {
		if next[i] = e.Expr; e.Derivative {
			next[i] = expr.Of(expr.State, i).Plus(p.SampleTime, e.Expr)
		}
	}
	if p.Sampling == ZeroOrderHold && slices.ContainsFunc(equations, func(e *expr.Equation) bool { return e.Derivative }) {
		c.check(field, hold(next, equations, p.SampleTime))
	}
	if slices.ContainsFunc(next, func(a expr.Affine) bool { return !a.Finite() }) {
		c.fail(field, "sampling overflows: the dynamics are too fast for this sample time")
	}
	return next
}

// hold overwrites next, for the states in continuous time, with the exact solution over h.
func hold(next []expr.Affine, equations []*expr.Equation, h float64) error {
	n := len(equations)
	a, forcing := mat.NewDense(n, n, nil), make([]expr.Affine, n)
	for i, e := range equations {
		if e.Derivative {
			a.SetRow(i, coefficients(e.Expr, expr.State, n))
			forcing[i] = e.Expr
			forcing[i].Terms = slices.DeleteFunc(slices.Clone(e.Expr.Terms), func(t expr.Term) bool { return t.Role == expr.State })
		}
	}
	phi, gamma, err := lti.Hold(a, h)
	if err != nil {
		return err
	}
	for i, e := range equations {
		if !e.Derivative {
			continue
		}
		next[i] = expr.Affine{}
		for j := range n {
			next[i] = next[i].Plus(phi.At(i, j), expr.Of(expr.State, j)).Plus(gamma.At(i, j), forcing[j])
		}
	}
	return nil
}

// coefficients returns those of a on the n symbols of one role.
func coefficients(a expr.Affine, role expr.Role, n int) []float64 {
	row := make([]float64, n)
	for _, t := range a.Terms {
		if t.Role == role {
			row[t.Index] = t.Coef
		}
	}
	return row
}

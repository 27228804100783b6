package mpc

import (
	"context"

	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/estimate"
	"github.com/miqp/miqp/mpc/internal/spec"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// observer is what a controller needs to turn an observation into the timeline of a step.
type observer struct {
	integrator *estimate.Integrator // nil if no disturbance is estimated
	kalman     *estimate.Kalman     // nil without measurements
	reactor    *reactor             // nil if the inputs are all that a step decides, and nothing is predicted
	acted      stage.Timeline       // the last step, as it really went
	dynamics   []spec.StageDynamics // room for an observation's
}

func newObserver(p *compiled.Plant) observer {
	o := observer{integrator: estimate.NewIntegrator(p)}
	if len(p.Auxiliaries)+len(p.System.Switches)+len(p.Measurements) > 0 {
		o.reactor, o.acted = newReactor(p), p.System.NewTimeline()
	}
	if len(p.Measurements) > 0 {
		o.kalman = estimate.NewKalman(p, o.reactor.Reaction)
	}
	return o
}

// observe checks o, and makes t the timeline of the current step.
func (c *Controller) observe(t stage.Timeline, o *Observation) error {
	if err := o.check(c.plant); err != nil {
		return err
	}
	explained := c.recall(t, o)
	for i, value := range o.State {
		*t.At(c.plant.States[i].Index, 0) = value
	}
	if o.State != nil && c.integrator != nil && explained {
		c.integrator.Update(t)
	}
	data := compiled.Data{References: o.References, Disturbances: o.Disturbances, History: o.History, Dynamics: c.stageDynamics(o.Dynamics)}
	if err := c.plant.Fill(t, c.step, &data); err != nil || c.kalman == nil {
		return err
	}
	if o.State != nil {
		c.kalman.KnowStates()
		return nil
	}
	c.kalman.Correct(t, o.Measurement)
	return c.plant.Fill(t, c.step, &data) // for what follows from the estimate
}

// recall gives t the past, and the state that the model predicts. It reports whether the model accounts for the last step.
func (c *Controller) recall(t stage.Timeline, o *Observation) (explained bool) {
	if c.step == 0 {
		copy(t.Cells, c.plant.Initial.Cells)
		c.amend(t, o)
		if c.kalman != nil {
			c.kalman.Begin()
		}
		return false
	}
	t.Follow(c.last)
	amended := c.amend(t, o)
	if c.reactor == nil || c.planned && !amended && c.kalman == nil {
		return true
	}
	copy(c.acted.Cells, c.last.Cells)
	if amended {
		c.acted.Precede(t)
		c.acted.Compute(0)
		c.acted.Measure()
	}
	// One stage is little work, and a step that is stopped needs its past all the same.
	explained = c.reactor.react(context.Background(), c.acted) == nil
	t.Follow(c.acted)
	c.amend(t, o)
	if c.kalman != nil {
		c.kalman.Predict(c.acted)
	}
	return explained
}

// amend writes what o says of the past, and reports whether that may differ from what was planned.
func (c *Controller) amend(t stage.Timeline, o *Observation) (amended bool) {
	c.plant.Remember(t, o.History)
	for i, applied := range o.LastInput {
		remembered := t.At(c.plant.Inputs[i].Index, -1)
		amended, *remembered = amended || *remembered != applied, applied
	}
	return amended || len(o.History) > 0
}

func (o *observer) stageDynamics(given []StageDynamics) []spec.StageDynamics {
	o.dynamics = o.dynamics[:0]
	for _, d := range given {
		o.dynamics = append(o.dynamics, spec.StageDynamics{Matrices: spec.Matrices(d.Matrices), Offset: d.Offset})
	}
	return o.dynamics
}

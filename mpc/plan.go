package mpc

import (
	"math"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// Plan is the outcome of a step. Its slices belong to the controller, and the next step overwrites them.
type Plan struct {
	Status bnb.Status
	// Input is the input to apply now. It is nil if no feasible plan was found, and so are the trajectories.
	// At a deadline it begins the best plan found, which is feasible from this state.
	Input []float64
	// Safe says that no plan was found, and that Input is not nil but what the plant's [Signal.Safe] gives.
	// The trajectories are nil all the same.
	Safe bool
	// State is the state that the step took: the one observed, or else its estimate. It is set even without a plan.
	State []float64
	// Objective is the plan's cost; no plan costs less than Bound. They are as in [bnb.Result].
	Objective, Bound, Gap float64
	// States[k] is the state k steps from now, for k = 0..N. Inputs and Auxiliaries run to N-1.
	States, Inputs, Auxiliaries [][]float64
	// Outputs runs to N, where an output that involves an input or an auxiliary is NaN.
	Outputs [][]float64
	// Modes[k][s] indexes the modes of switch s, for k = 0..N. It is -1 at the end where the switch
	// does not apply: at k = 0 if it is about states alone, and otherwise at k = N.
	Modes [][]int
	// Disturbances runs to N, and is set even without a plan. It has the values that the step took, estimates included.
	Disturbances [][]float64
	// Stats counts the solver's work. Its Elapsed is that of the whole step.
	Stats bnb.Stats
	// Warnings says what this step had to assume. A controller says each thing only once.
	Warnings []string
}

// newTables returns a plan with room for its trajectories.
func (c *Controller) newTables() Plan {
	n := c.plant.System.Horizon
	return Plan{
		State:  make([]float64, len(c.plant.States)),
		States: table[float64](n+1, len(c.plant.States)), Inputs: table[float64](n, len(c.plant.Inputs)),
		Auxiliaries: table[float64](n, len(c.plant.Auxiliaries)), Outputs: table[float64](n+1, len(c.plant.Outputs)),
		Modes: table[int](n+1, len(c.plant.Switches)), Disturbances: table[float64](n+1, len(c.plant.Disturbances)),
	}
}

func table[T any](rows, columns int) [][]T {
	cells, t := make([]T, rows*columns), make([][]T, rows)
	for k := range t {
		t[k] = cells[k*columns : (k+1)*columns : (k+1)*columns]
	}
	return t
}

// conclude gives the last timeline the solution x, or else the safe or the last input, and returns what a caller sees of it.
func (c *Controller) conclude(x []float64) Plan {
	t, plan := c.last, Plan{State: c.tables.State, Disturbances: c.tables.Disturbances}
	if c.planned {
		c.solver.loader.Store(t.Cells, x)
		c.readPlan(&c.tables, t)
		plan = c.tables
	} else {
		c.plant.HoldDecisions(t)
	}
	if !c.planned && c.plant.HasSafe {
		c.plant.TakeSafeInput(t)
		gather(c.tables.Inputs[:1], c.plant.Inputs, t)
		plan.Input, plan.Safe = c.tables.Inputs[0], true
	}
	for i := range c.plant.States {
		plan.State[i] = *t.At(c.plant.States[i].Index, 0)
	}
	for i := range c.plant.Disturbances {
		for k, value := range t.From(c.plant.Disturbances[i].Signal, 0) {
			plan.Disturbances[k][i] = value
		}
	}
	return plan
}

// readPlan copies the plan of a timeline to the tables of p.
func (c *Controller) readPlan(p *Plan, t stage.Timeline) {
	for i := range c.plant.Inputs {
		c.plant.Inputs[i].Trim(t, c.plant.System.Signals[c.plant.Inputs[i].Index].Limits)
	}
	t.Derive()
	gather(p.States, c.plant.States, t)
	gather(p.Inputs, c.plant.Inputs, t)
	gather(p.Auxiliaries, c.plant.Auxiliaries, t)
	p.Input = p.Inputs[0]
	last := c.plant.System.Horizon
	for i := range c.plant.Outputs {
		for k, outputs := range p.Outputs {
			outputs[i] = t.Value(c.plant.Outputs[i].Value, k)
		}
		if c.plant.System.Decided(c.plant.Outputs[i].Value) {
			p.Outputs[last][i] = math.NaN()
		}
	}
	for i, sw := range c.plant.Switches {
		span := c.plant.System.Signals[sw.Modes[0]].Span
		for k, modes := range p.Modes {
			modes[i] = -1
			if span.Has(k, last) {
				modes[i] = t.ActiveMode(sw.Modes, k)
			}
		}
	}
}

func gather(values [][]float64, signals []compiled.Signal, t stage.Timeline) {
	for i := range signals {
		for k, value := range t.From(signals[i].Index, 0)[:len(values)] {
			values[k][i] = value
		}
	}
}

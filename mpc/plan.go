package mpc

import (
	"math"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// Plan is the outcome of a step. Its slices belong to the controller, and the next step overwrites them.
type Plan struct {
	Status bnb.Status
	// Input is the input to apply now. It is nil if no feasible plan was found, and so are the trajectories.
	// At a deadline it begins the best plan found, which is feasible from this state.
	Input []float64
	// Objective is the plan's cost; no plan costs less than Bound. They are as in [bnb.Result],
	// except that Gap is zero for a cost so near zero that only the absolute gap proves it optimal.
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
}

// newTables returns a plan with room for its trajectories.
func (c *compiled) newTables() Plan {
	n := c.system.Horizon
	return Plan{
		States: table[float64](n+1, len(c.states)), Inputs: table[float64](n, len(c.inputs)),
		Auxiliaries: table[float64](n, len(c.auxiliaries)), Outputs: table[float64](n+1, len(c.outputs)),
		Modes: table[int](n+1, len(c.switches)), Disturbances: table[float64](n+1, len(c.disturbances)),
	}
}

func table[T any](rows, columns int) [][]T {
	cells, t := make([]T, rows*columns), make([][]T, rows)
	for k := range t {
		t[k] = cells[k*columns : (k+1)*columns : (k+1)*columns]
	}
	return t
}

// readPlan copies the plan of a timeline to the tables of p.
func (c *compiled) readPlan(p *Plan, t stage.Timeline) {
	for i := range c.inputs {
		c.inputs[i].trim(t, c.system.Signals[c.inputs[i].index].Limits)
	}
	t.Derive()
	gather(p.States, c.states, t)
	gather(p.Inputs, c.inputs, t)
	gather(p.Auxiliaries, c.auxiliaries, t)
	p.Input = p.Inputs[0]
	last := c.system.Horizon
	for i := range c.outputs {
		for k, outputs := range p.Outputs {
			outputs[i] = t.Value(c.outputs[i].value, k)
		}
		if c.system.Decided(c.outputs[i].value) {
			p.Outputs[last][i] = math.NaN()
		}
	}
	for i, sw := range c.switches {
		span := c.system.Signals[sw.Modes[0]].Span
		for k, modes := range p.Modes {
			modes[i] = -1
			if span.Has(k, last) {
				modes[i] = activeMode(t, sw, k)
			}
		}
	}
}

func gather(values [][]float64, signals []declared, t stage.Timeline) {
	for i := range signals {
		for k, value := range t.From(signals[i].index, 0)[:len(values)] {
			values[k][i] = value
		}
	}
}

// trim puts an input within its hard limits, and the present one on one of its values.
// The solver may overstep them by its tolerance; an actuator must not be asked to.
func (d *declared) trim(t stage.Timeline, limits stage.Interval) {
	inputs := t.From(d.index, 0)
	for k, input := range inputs {
		inputs[k] = min(max(input, limits.Min), limits.Max)
	}
	first := &inputs[0]
	if !d.soft && d.kind == Continuous {
		*first = min(max(*first, t.Value(d.lower, 0)), t.Value(d.upper, 0))
	}
	planned, distance := *first, math.Inf(1)
	for _, r := range d.values {
		if nearest := min(max(planned, r.Min), r.Max); math.Abs(nearest-planned) < distance {
			*first, distance = nearest, math.Abs(nearest-planned)
		}
	}
}

func activeMode(t stage.Timeline, sw stage.Switch, k int) int {
	for m, mode := range sw.Modes {
		if *t.At(mode, k) > 0.5 {
			return m
		}
	}
	return -1
}

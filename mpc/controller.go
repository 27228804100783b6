package mpc

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc/internal/horizon"
)

// Options configures a controller. The zero value solves every step to optimality on one thread.
type Options struct {
	// Deadline is the time allowed for a step, counted from the call. Zero means none.
	Deadline time.Duration
	// Cold keeps the set-up, but reuses nothing that earlier steps found.
	Cold bool
	// Solver applies to every step. Unlike in package bnb, zero Threads means one.
	Solver bnb.Options
}

// Plan is the outcome of a step. Its slices belong to the controller, and the next step overwrites them.
type Plan struct {
	Status bnb.Status
	// Input is the input to apply now. It is nil if no feasible plan was found, and so are the trajectories.
	// At a deadline it begins the best plan found, which is feasible from this state.
	Input []float64
	// Objective is the plan's cost; no plan costs less than Bound. They are as in [bnb.Result].
	Objective, Bound, Gap float64
	// States[k] is the state k steps from now, for k = 0..N. Inputs and Auxiliaries run to N-1.
	States, Inputs, Auxiliaries [][]float64
	// Outputs runs to N, where an output that involves an input or an auxiliary is NaN.
	Outputs [][]float64
	// Modes[k][s] indexes the modes of switch s, for k = 0..N. It is -1 at the end where the switch
	// does not apply: at k = 0 if it is about states alone, and otherwise at k = N.
	Modes [][]int
	// Stats counts the solver's work. Its Elapsed is that of the whole step.
	Stats bnb.Stats
}

// Controller solves one MIQP a step, and counts the steps. It is not safe for concurrent use.
type Controller struct {
	options    Options
	system     *horizon.System
	stated     *horizon.Problem // with indicator rows, from which each export starts
	problem    *horizon.Problem // as the solver has it
	solver     *bnb.Solver
	known      []knownSignal // the disturbances, then the references
	stateTypes []Type
	simulation simulationDefaults
	opening    []float64 // the rehearsed solution of step 0, or nil

	step       int
	budget     budget
	lastInput  []float64
	data       horizon.Data
	loaded     []float64 // the data.Known that the solver has, or empty if that is in doubt
	trajectory horizon.Trajectory
}

// New checks the plant, and builds and factorises its MIQP. It keeps only the plant's profiles.
// With a deadline it also spends up to 200 ms on a plan from the initial state, for the first step to begin from.
func New(p *Plant, options Options) (*Controller, error) {
	if options.Deadline < 0 {
		return nil, fmt.Errorf("%w: the deadline %v is negative", bnb.ErrOptions, options.Deadline)
	}
	options.Solver.Threads = cmp.Or(options.Solver.Threads, 1)
	compiled, err := compile(p)
	if err != nil {
		return nil, err
	}
	s := &compiled.system
	c := &Controller{
		options: options, budget: budget{deadline: options.Deadline}, system: s, stated: horizon.Build(s), known: compiled.known,
		simulation: simulationDefaultsOf(p), data: s.NewData(), lastInput: s.NewData().LastInput, trajectory: s.NewTrajectory(),
	}
	c.loaded = slices.Clone(c.data.Known)
	for _, state := range p.States {
		c.stateTypes = append(c.stateTypes, state.Type)
	}
	if _, err := c.stated.BigM(c.data); err != nil {
		return nil, compiled.explain(err)
	}
	c.problem = c.stated.Strengthened()
	if c.solver, err = bnb.NewSolver(c.problem.Model, options.Solver); err != nil {
		return nil, err
	}
	if !options.Cold {
		if err := c.solver.SetShift(c.problem.ShiftVariables, c.problem.ShiftRows); err != nil {
			return nil, err
		}
	}
	if options.Deadline > 0 {
		if err := c.rehearse(); err != nil {
			return nil, err
		}
	}
	return c, nil
}

// Step plans from the observed state. Infeasibility, a deadline and a cancelled context are statuses,
// not errors: see whether [Plan.Input] is nil. A step that returns an error is not counted.
func (c *Controller) Step(ctx context.Context, o Observation) (Plan, error) {
	start := time.Now()
	if err := c.observe(&c.data, o); err != nil {
		return Plan{}, err
	}
	if err := c.load(); err != nil {
		return Plan{}, fmt.Errorf("%w: %w", ErrObservation, err)
	}
	if c.options.Cold {
		c.solver.Reset()
	}
	if c.step == 0 && c.opening != nil {
		if err := c.solver.SetStart(c.opening); err != nil {
			return Plan{}, err
		}
	}
	if c.options.Deadline > 0 {
		left := max(c.budget.searchEnd()-time.Since(start), time.Nanosecond)
		c.solver.SetTimeLimit(min(left, cmp.Or(c.options.Solver.TimeLimit, left)))
	}
	result, err := c.solver.Solve(ctx)
	if err != nil {
		return Plan{}, err
	}
	c.step++
	plan := Plan{Status: result.Status, Objective: result.Objective, Bound: result.Bound, Gap: result.Gap, Stats: result.Stats}
	copy(c.lastInput, c.data.LastInput)
	if t := &c.trajectory; result.X != nil && result.Status != bnb.Unbounded {
		c.problem.Read(t, result.X, c.data.Known)
		plan.States, plan.Inputs, plan.Auxiliaries, plan.Outputs, plan.Modes = t.States, t.Inputs, t.Auxiliaries, t.Outputs, t.Modes
		plan.Input = t.Inputs[0]
		copy(c.lastInput, plan.Input)
	}
	plan.Stats.Elapsed = time.Since(start)
	c.budget.learn(plan.Stats.Elapsed)
	return plan, nil
}

func (c *Controller) load() error {
	if !slices.Equal(c.loaded, c.data.Known) {
		c.loaded = c.loaded[:0]
		if err := c.problem.LoadKnown(c.solver, c.data.Known); err != nil {
			return err
		}
		c.loaded = append(c.loaded, c.data.Known...)
	}
	return c.problem.LoadState(c.solver, c.data)
}

// Reset returns to step 0 and the plant's initial inputs, and forgets what earlier steps found.
func (c *Controller) Reset() {
	c.step = 0
	for i, input := range c.system.Inputs {
		c.lastInput[i] = input.Initial
	}
	c.solver.Reset()
}

// Model returns the MIQP that [Controller.Step] would solve next for o, in plain big-M form.
// The variable for signal x, k steps from now, is named x_k.
func (c *Controller) Model(o Observation) (*model.Model, error) {
	d := c.system.NewData()
	if err := c.observe(&d, o); err != nil {
		return nil, err
	}
	return c.stated.BigM(d)
}

// Package compile checks the description of a plant, and reduces it to a [compiled.Plant].
package compile

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/internal/text/memory"
	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/horizon"
	"github.com/miqp/miqp/mpc/internal/spec"
	"github.com/miqp/miqp/mpc/internal/stage"
)

const (
	// maxNumbers bounds the terms of the MIQP and the cells of a timeline, so that a small file cannot fill the memory.
	maxNumbers = 1 << 23
	// A controller keeps several copies of each number, and of each variable or row. These are their bytes in all.
	bytesPerNumber, bytesPerLine = 120, 1200
)

// compiler checks a plant and reduces it to a [stage.System]. It keeps the first error; a pass
// runs to its end whatever it finds, and may rely on the passes before it having found nothing.
type compiler struct {
	compiled.Plant
	plant      *spec.Plant
	described  []*spec.Signal // for each of the signals
	scope      stage.Scope
	fields     map[string]string // the field that declares each name
	named      map[int]bool      // the modes that an expression names
	inDynamics map[int]bool      // the estimated disturbances that are terms of an equation or a measurement
	lost       map[string]string // by output: an input or auxiliary that it names with the coefficient 0
	// next is each state's sampled dynamics, or nil if that depends on the mode.
	next []stage.Affine
	err  error
}

// Plant compiles p, which it does not change. It keeps only its profiles. Its errors are [*spec.FieldError].
func Plant(p *spec.Plant) (*compiled.Plant, error) {
	c := &compiler{plant: p, fields: map[string]string{}, named: map[int]bool{}, inDynamics: map[int]bool{}, lost: map[string]string{}}
	c.System, c.Source, c.Remembered = stage.New(p.Name, p.Horizon), p.Source, map[string]int{}
	c.SampleTime, c.Steps = p.SampleTime, p.Steps
	c.scope = stage.Scope{System: c.System, Names: map[string]stage.Affine{"pi": stage.Number(math.Pi)}, Resolve: c.resolve}
	c.scope.Budget = memory.Fitting(bytesPerNumber, 4*maxNumbers)
	for _, pass := range []func(){
		c.checkTiming, c.declareNames, c.declareOutputs, c.addLimits, c.placeSwitches, c.addSwitches,
		c.addMeasurements, c.addDynamics, c.addConstraints, c.addCosts, c.addSafe, c.finish, c.setInitial, c.buildProblem, c.addFilter,
	} {
		pass()
		if c.err != nil {
			return nil, c.err
		}
	}
	return new(c.Plant), nil
}

// check records err, if it is not nil, as a mistake in field, and reports whether all is still well.
func (c *compiler) check(field string, err error) bool {
	if err != nil && c.err == nil {
		c.err = c.Source.ErrorAt(field, err)
	}
	return c.err == nil
}

func (c *compiler) fail(field, format string, args ...any) {
	c.check(field, fmt.Errorf(format, args...))
}

func (c *compiler) checkFinite(field string, v float64) {
	if !numeric.Finite(v) {
		c.fail(field, "%v is not a finite number", v)
	}
}

func (c *compiler) checkNonNegative(field string, v float64) {
	c.checkFinite(field, v)
	if v < 0 {
		c.fail(field, "%v is negative", v)
	}
}

// checkMatrix reports whether m is finite and of the given size, which why explains.
func (c *compiler) checkMatrix(field string, m mat.Matrix, rows, columns int, why string) bool {
	return c.check(field, spec.CheckMatrix(m, rows, columns, why))
}

func (c *compiler) checkTiming() {
	p := c.plant
	switch {
	case p.Horizon < 1:
		c.fail("horizon", "the horizon must be at least 1 step")
	case p.Horizon > bnb.MaxVariables/max(1, len(p.States)+len(p.Auxiliaries)) || len(p.Inputs) > bnb.MaxVariables:
		// Checked before any dense matrix is made; checkSize counts the rest.
		c.fail("horizon", "%w: %d steps need more than %d variables", bnb.ErrTooLarge, p.Horizon, bnb.MaxVariables)
	case p.Horizon > bnb.MaxRows/max(1, len(p.Outputs)+len(p.Disturbances)):
		c.fail("horizon", "%w: %d steps have more than %d values of outputs and disturbances", bnb.ErrTooLarge, p.Horizon, bnb.MaxRows)
	case p.ControlHorizon < 0 || p.ControlHorizon > p.Horizon:
		c.fail("control_horizon", "%d is not between 1 and the horizon, %d", p.ControlHorizon, p.Horizon)
	case p.ControlHorizon > 0 && p.Blocks != nil:
		c.fail("control_horizon", "give a number of moves or their blocks, not both")
	case p.Sampling > spec.Euler:
		c.fail("sampling", "unknown method %d", p.Sampling)
	case len(p.States) == 0:
		c.fail("states", "a plant needs at least one state")
	case len(p.Inputs) == 0:
		c.fail("inputs", "a plant needs at least one input")
	}
	c.checkBlocks("control_horizon", p.Blocks)
	c.checkNonNegative("sample_time", p.SampleTime)
	c.checkNonNegative("steps", float64(p.Steps))
}

func (c *compiler) checkBlocks(field string, blocks []int) {
	left := c.plant.Horizon
	for _, length := range blocks {
		if length < 1 || length > left {
			c.fail(field, "each move must last at least 1 step, and all together no longer than the horizon, %d", c.plant.Horizon)
			return
		}
		left -= length
	}
}

func (c *compiler) finish() {
	var watched []stage.Affine
	for _, s := range c.Signals {
		watched = append(watched, s.Value, s.Lower, s.Upper)
		if s.Safe != nil {
			watched = append(watched, *s.Safe)
		}
	}
	for _, m := range c.Measurements {
		watched = append(watched, m.Value)
	}
	for _, f := range c.References {
		if f.Formula != nil {
			watched = append(watched, *f.Formula)
		}
	}
	c.System.Finish(watched)
	switch variables, rows, terms := horizon.Size(c.System); {
	case variables > bnb.MaxVariables || rows > bnb.MaxRows:
		c.fail("horizon", "%w: about %d variables and %d rows, where the solver takes %d and %d",
			bnb.ErrTooLarge, variables, rows, bnb.MaxVariables, bnb.MaxRows)
	case max(terms, c.System.Cells(), c.System.Work(watched)/8) > maxNumbers:
		c.fail("horizon", "%w: a step would have more than %d numbers", bnb.ErrTooLarge, maxNumbers)
	case bytesPerNumber*max(terms, c.System.Cells())+bytesPerLine*(variables+rows) > memory.Budget():
		c.fail("horizon", "%w: about %d variables and %d rows need more memory than the process may have", bnb.ErrTooLarge, variables, rows)
	}
}

// claim reserves a name, and returns its field. All of a plant's names are distinct.
func (c *compiler) claim(section, name string) string {
	field := section + "." + name
	if first, taken := c.fields[name]; taken {
		c.fail(field, "the name is taken by %s", first)
	}
	c.check(field, spec.CheckName(name))
	c.fields[name] = field
	return field
}

func (c *compiler) declareNames() {
	p := c.plant
	for _, name := range slices.Sorted(maps.Keys(p.Parameters)) {
		c.checkFinite(c.claim("parameters", name), p.Parameters[name])
		c.scope.Names[name] = stage.Number(p.Parameters[name])
	}
	// The parts of the signals stay parts of it only if it never moves.
	c.Signals = make([]compiled.Signal, 0, len(p.States)+len(p.Inputs)+len(p.Auxiliaries)+len(p.Outputs))
	c.States = c.declareVariables("states", stage.State, p.States)
	c.Inputs = c.declareVariables("inputs", stage.Input, p.Inputs)
	c.Auxiliaries = c.declareVariables("auxiliaries", stage.Auxiliary, p.Auxiliaries)
	c.declareDisturbances()
	c.declareSwitches()
}

// setInitial makes the timeline from which step 0 begins.
func (c *compiler) setInitial() {
	c.Initial = c.System.NewTimeline()
	for i, s := range c.Signals[:len(c.States)+len(c.Inputs)] {
		initial, history := typed(s.Type, c.described[i].Initial), c.plant.History[s.Name]
		if i >= len(c.States) && initial != 0 && len(history) > 0 && history[0] != initial {
			c.fail("history."+s.Name, "it begins with %v, but the input's initial value is %v", history[0], initial)
		}
		c.Initial.Fill(s.Index, -c.System.Depth, initial)
	}
	for _, name := range slices.Sorted(maps.Keys(c.plant.History)) {
		c.check("history."+name, c.CheckHistory(name, c.plant.History))
	}
	if c.err == nil {
		c.Remember(c.Initial, c.plant.History)
	}
	for i := range c.Disturbances {
		c.Disturbances[i].HasPast = c.plant.History[c.Disturbances[i].Name] != nil
	}
}

func (c *compiler) buildProblem() {
	c.Problem = horizon.Build(c.System)
	if err := c.Problem.Model.Validate(); err != nil {
		c.fail("", "the numbers are too large: %w", err)
	}
}

package mpc

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/mpc/internal/expr"
	"github.com/miqp/miqp/mpc/internal/horizon"
)

// compiler checks a plant and reduces it to a [horizon.System]. It keeps the first error; a pass
// runs to its end whatever it finds, and may rely on the passes before it having found nothing.
type compiler struct {
	plant  *Plant
	system horizon.System
	scope  expr.Scope
	fields map[string]string // the field that declares each name
	// next is each state's sampled dynamics, or nil if that depends on the mode.
	next    []expr.Affine
	signals []declared
	known   []knownSignal
	err     error
}

// declared is a signal and what it stands for.
type declared struct {
	*Signal
	field string
	value expr.Affine
}

func compile(p *Plant) (*compiler, error) {
	if p == nil {
		return nil, &FieldError{Err: errors.New("the plant is nil")}
	}
	c := &compiler{plant: p, scope: expr.NewScope(p.Parameters), fields: map[string]string{}}
	for _, pass := range []func(){
		c.checkTiming, c.declareNames, c.declareOutputs, c.addLimits, c.addSwitches,
		c.addDynamics, c.addConstraints, c.addCosts, c.checkSize,
	} {
		if pass(); c.err != nil {
			return nil, c.err
		}
	}
	return c, nil
}

// check records err, if it is not nil, as a mistake in field, and reports whether all is still well.
func (c *compiler) check(field string, err error) bool {
	if err != nil && c.err == nil {
		c.err = c.plant.source.errorAt(field, err)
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
	if c.checkFinite(field, v); v < 0 {
		c.fail(field, "%v is negative", v)
	}
}

// checkMatrix reports whether m is finite and of the given size, which why explains.
func (c *compiler) checkMatrix(field string, m mat.Matrix, rows, columns int, why string) bool {
	if r, k := numeric.Dims(m); r != rows || k != columns {
		c.fail(field, "the matrix is %d by %d, but must be %d by %d: %s", r, k, rows, columns, why)
		return false
	}
	for i := range rows {
		for j := range columns {
			if v := m.At(i, j); !numeric.Finite(v) {
				c.fail(field, "entry (%d, %d) is %v", i+1, j+1, v)
			}
		}
	}
	return c.err == nil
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
	case p.Sampling > Euler:
		c.fail("sampling", "unknown method %d", p.Sampling)
	case len(p.States) == 0:
		c.fail("states", "a plant needs at least one state")
	case len(p.Inputs) == 0:
		c.fail("inputs", "a plant needs at least one input")
	}
	c.checkNonNegative("sample_time", p.SampleTime)
	c.checkNonNegative("steps", float64(p.Steps))
	c.system.Name, c.system.Horizon, c.system.ControlHorizon = p.Name, p.Horizon, cmp.Or(p.ControlHorizon, p.Horizon)
}

func (c *compiler) checkSize() {
	if variables, rows := c.system.Size(); variables > bnb.MaxVariables || rows > bnb.MaxRows {
		c.fail("horizon", "%w: about %d variables and %d rows, where the solver takes %d and %d",
			bnb.ErrTooLarge, variables, rows, bnb.MaxVariables, bnb.MaxRows)
	}
}

// claim reserves a name, and returns its field. All of a plant's names are distinct.
func (c *compiler) claim(section, name string) string {
	field := section + "." + name
	if first, taken := c.fields[name]; taken {
		c.fail(field, "the name is taken by %s", first)
	}
	c.check(field, checkName(name))
	c.fields[name] = field
	return field
}

func checkName(name string) error {
	if !expr.IsName(name) {
		return fmt.Errorf("%q is not a name: use letters, digits and _, and do not begin with a digit", name)
	}
	if expr.Reserved(name) {
		return fmt.Errorf("the name %q is reserved", name)
	}
	return nil
}

func (c *compiler) declareNames() {
	p := c.plant
	for _, name := range slices.Sorted(maps.Keys(p.Parameters)) {
		c.checkFinite(c.claim("parameters", name), p.Parameters[name])
	}
	c.system.States = c.declareVariables("states", expr.State, p.States)
	c.system.Inputs = c.declareVariables("inputs", expr.Input, p.Inputs)
	c.system.Auxiliaries = c.declareVariables("auxiliaries", expr.Auxiliary, p.Auxiliaries)
	for i, d := range p.Disturbances {
		field := c.claim("disturbances", d.Name)
		c.scope[d.Name] = expr.Of(expr.Disturbance, i)
		c.addKnown(field, d.Name, expr.Symbol{Role: expr.Disturbance, Index: i}, d.Value, d.Preview)
	}
	c.system.Disturbances = len(p.Disturbances)
}

func (c *compiler) addKnown(field, name string, symbol expr.Symbol, profile Profile, preview *int) {
	k := knownSignal{name: name, symbol: symbol, profile: profile, preview: c.plant.Horizon}
	if preview != nil {
		c.checkNonNegative(field+".preview", float64(*preview))
		k.preview = *preview
	}
	c.known = append(c.known, k)
}

// explain places an error from building the MIQP in the description.
func (c *compiler) explain(err error) error {
	if open, ok := errors.AsType[*horizon.UnboundedError](err); ok {
		return c.plant.source.errorAt(cmp.Or(c.fields[open.Signal], open.Rule), err)
	}
	return &FieldError{File: c.plant.source.file, Err: fmt.Errorf("the numbers are too large: %w", err)}
}

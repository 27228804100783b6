package compile

import (
	"cmp"
	"slices"
	"strings"

	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/estimate"
	"github.com/miqp/miqp/mpc/internal/spec"
	"github.com/miqp/miqp/mpc/internal/stage"
)

const (
	// maxUnknowns bounds the filter, whose step takes their cube.
	maxUnknowns = 500
	// The filter's defaults are these multiples of what the sensors resolve within resolvingSteps. They let a state
	// that is read directly move a quarter of the way to each reading, and all the way to the first.
	defaultProcessNoise, defaultUncertainty = 0.3, 30
	resolvingSteps                          = 10
)

func (c *compiler) addMeasurements() {
	for _, m := range c.plant.Measurements {
		field, text := "measurements."+m.Name, cmp.Or(m.Equals, m.Name)
		c.check(field, spec.CheckName(m.Name))
		c.checkNonNegative(field+".noise", m.Noise)
		if slices.ContainsFunc(c.Measurements, func(other compiled.Measurement) bool { return other.Name == m.Name }) {
			c.fail(field, "there are two measurements of this name")
		}
		value, err := c.scope.Read(text)
		if !c.check(field+".equals", err) {
			return
		}
		if first, taken := c.fields[m.Name]; taken && !value.Equal(c.scope.Names[m.Name]) {
			c.fail(field, "the name is taken by %s; a sensor may have the name of a signal only if it reads that", first)
		}
		sensor := compiled.Measurement{Name: m.Name, Field: field, Value: value, Noise: m.Noise}
		c.checkSensor(&sensor)
		c.Measurements = append(c.Measurements, sensor)
	}
}

func (c *compiler) checkSensor(m *compiled.Measurement) {
	field, informative := m.Field+".equals", false
	for _, t := range m.Value.Terms {
		switch signal := &c.System.Signals[t.Signal]; {
		case signal.Role == stage.Derived:
			c.fail(field, "a measurement must be linear: it cannot have abs, min, max, a condition or a product of signals")
		case signal.Decided && t.Lag == 0:
			c.fail(field, "a reading is taken before %q is chosen; write prev(%[1]s) for its last value", signal.Name)
		case signal.Role == stage.State && signal.Whole && m.Value.Equal(stage.Of(t.Signal)):
			m.Sets, informative = t.Signal, true
		case signal.Role == stage.State && !signal.Whole:
			informative = true
		}
	}
	if estimated := c.noteEstimates(field, "a measurement", m.Value); !informative && !estimated {
		c.fail(field, "the expression involves no continuous state and no estimated disturbance")
	}
	if m.Sets != 0 && m.Noise != 0 {
		c.fail(m.Field+".noise", "a binary or integer state is read without noise")
	}
}

// tuning is what a plant states of an unknown.
type tuning struct {
	field, name               string
	processNoise, uncertainty *float64
	gain                      float64
}

func (t tuning) isExact() bool {
	return t.processNoise != nil && *t.processNoise == 0 && t.uncertainty != nil && *t.uncertainty == 0
}

// tunings returns those of the continuous states and the estimated disturbances, by signal.
func (c *compiler) tunings() map[int]tuning {
	tunings := map[int]tuning{}
	note := func(signal int, t tuning, estimated bool) {
		for i, value := range []*float64{t.processNoise, t.uncertainty} {
			field := t.field + []string{".process_noise", ".uncertainty"}[i]
			switch {
			case value == nil:
			case !estimated:
				c.fail(field, "only a continuous state, or a disturbance with an estimate, has this")
			case len(c.Measurements) == 0:
				c.fail(field, "this tunes the filter of a plant with measurements, and the plant has none")
			default:
				c.checkNonNegative(field, *value)
			}
		}
		if estimated && !t.isExact() {
			tunings[signal] = t
		}
	}
	for i, d := range c.Signals {
		s := c.described[i]
		note(d.Index, tuning{d.Field, d.Name, s.ProcessNoise, s.Uncertainty, 1}, i < len(c.States) && d.Type == spec.Continuous)
	}
	for i, f := range c.Disturbances {
		d := &c.plant.Disturbances[i]
		note(f.Signal, tuning{f.Field, f.Name, d.ProcessNoise, d.Uncertainty, f.Gain}, f.Estimate != 0)
	}
	return tunings
}

// addFilter lists the unknowns, refuses those that cannot be observed, and tunes the rest.
func (c *compiler) addFilter() {
	tunings := c.tunings()
	if len(c.Measurements) == 0 || c.err != nil {
		return
	}
	c.listUnknowns(tunings)
	if len(c.Unknowns) > maxUnknowns {
		c.fail("measurements", "the filter would have %d states, past values and disturbances, and takes at most %d", len(c.Unknowns), maxUnknowns)
		return
	}
	survey := estimate.NewSurvey(&c.Plant)
	c.refuseHidden(survey.Hidden(), tunings)
	resolutions, present := survey.Resolutions(max(resolvingSteps, len(c.Unknowns))), 0
	for i := range c.Unknowns {
		u, t := &c.Unknowns[i], tunings[c.Unknowns[i].Signal]
		if u.Lag == 0 {
			present = i
			u.ProcessNoise = *cmp.Or(t.processNoise, new(defaultProcessNoise*t.gain*resolutions[i]))
		}
		u.Uncertainty = *cmp.Or(t.uncertainty, new(defaultUncertainty*resolutions[present]))
	}
}

func (c *compiler) listUnknowns(tunings map[int]tuning) {
	var read []stage.Affine
	for _, m := range c.Measurements {
		read = append(read, m.Value)
	}
	for _, r := range c.System.PhysicalRules(c.Switches) {
		read = append(read, r.Expr)
	}
	lags := map[int]int{}
	for _, a := range read {
		for _, t := range a.Terms {
			lags[t.Signal] = max(lags[t.Signal], t.Lag)
		}
	}
	for _, d := range c.States {
		_, unknown := tunings[d.Index]
		for lag := 0; unknown && lag <= lags[d.Index]; lag++ {
			c.Unknowns = append(c.Unknowns, compiled.Unknown{Symbol: stage.Symbol{Signal: d.Index, Lag: lag}})
		}
	}
	for _, f := range c.Disturbances {
		if _, unknown := tunings[f.Signal]; unknown {
			c.Unknowns = append(c.Unknowns, compiled.Unknown{Symbol: stage.Symbol{Signal: f.Signal}, Estimate: f.Estimate})
		}
	}
}

func (c *compiler) refuseHidden(hidden []compiled.Unknown, tunings map[int]tuning) {
	const mostNamed = 8
	var names []string
	remedy := "add a sensor, or give process_noise: 0 and uncertainty: 0 to a state that the model alone can follow"
	for _, u := range hidden {
		names = append(names, `"`+tunings[u.Signal].name+`"`)
		if u.Estimate != 0 {
			remedy = "add a sensor, or estimate fewer disturbances: each needs a sensor, and an effect that no state or other disturbance mimics"
		}
	}
	names = slices.Compact(names)
	if len(names) > mostNamed {
		names = append(names[:mostNamed], "more")
	}
	if hidden != nil {
		c.fail(tunings[hidden[0].Signal].field, "the measurements cannot observe %s; %s", strings.Join(names, ", "), remedy)
	}
}

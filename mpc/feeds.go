package mpc

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// feeds says where the known signals that have no definition get their values.
type feeds struct {
	disturbances, references []feed
	profiles                 []feed // those that stand for a number, such as a limit
	stepSignal, aheadSignal  int    // zero if no expression uses them
	// entries has those of A, B, Bz and Bd by rows, and then of the offset, if a step can give them.
	entries [offsetEntries + 1][]matrixEntry
	checks  []dataCheck
}

const offsetEntries = len(matrixKeys)

// feed is a known signal that follows a profile, unless an observation replaces it.
type feed struct {
	name    string
	signal  int
	profile Profile
	formula *stage.Affine // in place of the profile of a reference
	preview int
	hasPast bool // the plant gives its history

	estimate   int // the signal that is added to it, or zero
	gain       float64
	observable bool
}

type matrixEntry struct {
	signal  int
	nominal float64
}

// dataCheck says that a field's value must lie within an interval at the stages of a span.
type dataCheck struct {
	field  string
	value  stage.Affine
	span   stage.Span
	within stage.Interval
}

// fill checks the data of o, and writes those of a step to a timeline that has its measured values.
func (c *compiled) fill(t stage.Timeline, step int, o *Observation) error {
	if err := c.fillFeeds(t, step, "disturbance", c.disturbances, o.Disturbances); err != nil {
		return err
	}
	if err := c.fillDynamics(t, o.Dynamics); err != nil {
		return err
	}
	for i := range c.profiles {
		c.profiles[i].write(t, step, nil)
	}
	s := c.system
	if step == 0 {
		c.beginData(t, o.History)
	}
	for k := -s.Depth; k <= s.Horizon && c.stepSignal != 0; k++ {
		*t.At(c.stepSignal, k) = float64(max(0, step+k))
	}
	for k := 0; k <= s.Horizon && c.aheadSignal != 0; k++ {
		*t.At(c.aheadSignal, k) = float64(k)
	}
	if s.Leeway != 0 {
		t.Fill(s.Leeway, 0, 0)
	}
	t.Compute(s.Horizon)
	t.Measure()
	if err := c.fillFeeds(t, step, "reference", c.references, o.References); err != nil {
		return err
	}
	return c.checkData(t, step)
}

// beginData takes the data before step 0 to have been as they are then, unless there is a history.
func (c *compiled) beginData(t stage.Timeline, history map[string][]float64) {
	for _, group := range [][]feed{c.disturbances, c.profiles} {
		for _, f := range group {
			for k := -c.system.Depth; k < 0 && !f.hasPast && history[f.name] == nil; k++ {
				*t.At(f.signal, k) = *t.At(f.signal, 0)
			}
		}
	}
}

func (c *compiled) fillFeeds(t stage.Timeline, step int, what string, signals []feed, given map[string][]float64) error {
	for name, values := range given {
		if !slices.ContainsFunc(signals, func(f feed) bool { return f.name == name }) {
			return refuse("the plant has no %s for %q", what, name)
		}
		if len(values) == 0 {
			return refuse("the %s for %q has no values", what, name)
		}
	}
	for i := range signals {
		f := &signals[i]
		for k, value := range f.write(t, step, given[f.name]) {
			if !numeric.Finite(value) {
				return refuse("the %s for %q is %v at step %d", what, f.name, value, step+k)
			}
		}
	}
	return nil
}

// write fills the horizon, and returns the part that was seen.
func (f *feed) write(t stage.Timeline, step int, given []float64) []float64 {
	window := t.From(f.signal, 0)
	seen := copy(window, given)
	for known := seen > 0; !known && seen < len(window) && seen <= f.preview; seen++ {
		switch {
		case f.formula != nil:
			window[seen] = t.Value(*f.formula, seen)
		case f.profile != nil:
			window[seen] = f.profile(step + seen)
		default:
			window[seen], known = 0, true
		}
	}
	for k := 0; k < seen && f.estimate != 0; k++ {
		window[k] += *t.At(f.estimate, 0)
	}
	t.Fill(f.signal, seen, window[seen-1])
	return window[:seen]
}

func (c *compiled) fillDynamics(t stage.Timeline, given []StageDynamics) error {
	n := len(c.states)
	if len(given) > 0 && c.entries[offsetEntries] == nil {
		return refuse(`the plant's dynamics cannot be replaced; give them as matrices with "varying: true"`)
	}
	for _, entries := range c.entries {
		for _, e := range entries {
			t.Fill(e.signal, 0, e.nominal)
		}
	}
	for k := 0; k < c.system.Horizon && len(given) > 0; k++ {
		d := &given[min(k, len(given)-1)]
		for b, matrix := range d.all() {
			if matrix == nil {
				continue
			}
			width := len(c.entries[b]) / n
			if err := checkMatrix(matrix, n, width, "as in the plant"); err != nil {
				return refuse("%s of stage %d: %v", matrixKeys[b], k, err)
			}
			for e, entry := range c.entries[b] {
				*t.At(entry.signal, k) = matrix.At(e/width, e%width)
			}
		}
		if d.Offset != nil && (len(d.Offset) != n || slices.ContainsFunc(d.Offset, func(v float64) bool { return !numeric.Finite(v) })) {
			return refuse("the offset of stage %d must have a finite number for each of the %d states", k, n)
		}
		for i, offset := range d.Offset {
			*t.At(c.entries[offsetEntries][i].signal, k) = offset
		}
	}
	return nil
}

func (c *compiled) checkData(t stage.Timeline, step int) error {
	for i := range c.checks {
		check := &c.checks[i]
		for k := range c.system.Horizon + 1 {
			value := t.Value(check.value, k)
			if !check.span.Has(k, c.system.Horizon) || check.within.Min <= value && value <= check.within.Max {
				continue
			}
			if value < 0 && !math.IsInf(value, 0) {
				return refuse("%s is %v at step %d, and cannot be negative", check.field, value, step+k)
			}
			return refuse("%s is %v at step %d", check.field, value, step+k)
		}
	}
	return nil
}

package compiled

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/mpc/internal/spec"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// Feeds says where the known signals that have no definition get their values.
type Feeds struct {
	Disturbances, References []Feed
	Profiles                 []Feed // those that stand for a number, such as a limit
	StepSignal, AheadSignal  int    // zero if no expression uses them
	// Entries has those of A, B, Bz and Bd by rows, and then of the offset, if a step can give them.
	Entries [OffsetEntries + 1][]MatrixEntry
	Checks  []DataCheck
}

// OffsetEntries is the place of the offset in [Feeds.Entries].
const OffsetEntries = len(spec.MatrixKeys)

// Feed is a known signal that follows a profile, unless an observation replaces it.
type Feed struct {
	Name, Field string
	Signal      int
	Profile     spec.Profile  // nil is zero
	Written     *spec.Written // the profile as plain data; nil if it is a function that was made in Go
	Formula     *stage.Affine // in place of the profile of a reference
	Preview     int
	HasPast     bool // the plant gives its history

	Estimate int // the signal that is added to it, or zero
	Gain     float64
}

// MatrixEntry is the known signal for an entry, and its value at a step that gives none.
type MatrixEntry struct {
	Signal  int
	Nominal float64
}

// DataCheck says that a field's value must lie within an interval at the stages of a span.
type DataCheck struct {
	Field  string
	Value  stage.Affine
	Span   stage.Span
	Within stage.Interval
}

// Data is what a step is told in place of the plant's profiles and matrices. See mpc.Observation.
type Data struct {
	References, Disturbances, History map[string][]float64
	Dynamics                          []spec.StageDynamics
}

// Fill checks the data of o, and writes those of a step to a timeline that has its measured values.
func (p *Plant) Fill(t stage.Timeline, step int, o *Data) error {
	if err := p.fillFeeds(t, step, "disturbance", p.Disturbances, o.Disturbances); err != nil {
		return err
	}
	if err := p.fillDynamics(t, o.Dynamics); err != nil {
		return err
	}
	for i := range p.Profiles {
		p.Profiles[i].write(t, step, nil)
	}
	s := p.System
	if step == 0 {
		p.beginData(t, o.History)
	}
	for k := -s.Depth; k <= s.Horizon && p.StepSignal != 0; k++ {
		*t.At(p.StepSignal, k) = float64(max(0, step+k))
	}
	for k := 0; k <= s.Horizon && p.AheadSignal != 0; k++ {
		*t.At(p.AheadSignal, k) = float64(k)
	}
	if s.Leeway != 0 {
		t.Fill(s.Leeway, 0, 0)
	}
	t.Compute(s.Horizon)
	t.Measure()
	if err := p.fillFeeds(t, step, "reference", p.References, o.References); err != nil {
		return err
	}
	return p.checkData(t, step)
}

// beginData takes the data before step 0 to have been as they are then, unless there is a history.
func (p *Plant) beginData(t stage.Timeline, history map[string][]float64) {
	for _, group := range [][]Feed{p.Disturbances, p.Profiles} {
		for _, f := range group {
			for k := -p.System.Depth; k < 0 && !f.HasPast && history[f.Name] == nil; k++ {
				*t.At(f.Signal, k) = *t.At(f.Signal, 0)
			}
		}
	}
}

func (p *Plant) fillFeeds(t stage.Timeline, step int, what string, signals []Feed, given map[string][]float64) error {
	for name, values := range given {
		if !slices.ContainsFunc(signals, func(f Feed) bool { return f.Name == name }) {
			return Refuse("the plant has no %s for %q", what, name)
		}
		if len(values) == 0 {
			return Refuse("the %s for %q has no values", what, name)
		}
	}
	for i := range signals {
		f := &signals[i]
		for k, value := range f.write(t, step, given[f.Name]) {
			if !numeric.Finite(value) {
				return Refuse("the %s for %q is %v at step %d", what, f.Name, value, step+k)
			}
		}
	}
	return nil
}

// write fills the horizon, and returns the part that was seen.
func (f *Feed) write(t stage.Timeline, step int, given []float64) []float64 {
	window := t.From(f.Signal, 0)
	seen := copy(window, given)
	for known := seen > 0; !known && seen < len(window) && seen <= f.Preview; seen++ {
		switch {
		case f.Formula != nil:
			window[seen] = t.Value(*f.Formula, seen)
		case f.Profile != nil:
			window[seen] = f.Profile(step + seen)
		default:
			window[seen], known = 0, true
		}
	}
	for k := 0; k < seen && f.Estimate != 0; k++ {
		window[k] += *t.At(f.Estimate, 0)
	}
	t.Fill(f.Signal, seen, window[seen-1])
	return window[:seen]
}

func (p *Plant) fillDynamics(t stage.Timeline, given []spec.StageDynamics) error {
	n := len(p.States)
	if len(given) > 0 && p.Entries[OffsetEntries] == nil {
		return Refuse(`the plant's dynamics cannot be replaced; give them as matrices with "varying: true"`)
	}
	for _, entries := range p.Entries {
		for _, e := range entries {
			t.Fill(e.Signal, 0, e.Nominal)
		}
	}
	for k := 0; k < p.System.Horizon && len(given) > 0; k++ {
		d := &given[min(k, len(given)-1)]
		for b, matrix := range spec.EachMatrix(d.Matrices) {
			if matrix == nil {
				continue
			}
			width := len(p.Entries[b]) / n
			if err := spec.CheckMatrix(matrix, n, width, "as in the plant"); err != nil {
				return Refuse("%s of stage %d: %v", spec.MatrixKeys[b], k, err)
			}
			for e, entry := range p.Entries[b] {
				*t.At(entry.Signal, k) = matrix.At(e/width, e%width)
			}
		}
		if d.Offset != nil && (len(d.Offset) != n || slices.ContainsFunc(d.Offset, func(v float64) bool { return !numeric.Finite(v) })) {
			return Refuse("the offset of stage %d must have a finite number for each of the %d states", k, n)
		}
		for i, offset := range d.Offset {
			*t.At(p.Entries[OffsetEntries][i].Signal, k) = offset
		}
	}
	return nil
}

func (p *Plant) checkData(t stage.Timeline, step int) error {
	for i := range p.Checks {
		check := &p.Checks[i]
		for k := range p.System.Horizon + 1 {
			value := t.Value(check.Value, k)
			if !check.Span.Has(k, p.System.Horizon) || check.Within.Min <= value && value <= check.Within.Max {
				continue
			}
			if value < 0 && !math.IsInf(value, 0) {
				return Refuse("%s is %v at step %d, and cannot be negative", check.Field, value, step+k)
			}
			return Refuse("%s is %v at step %d", check.Field, value, step+k)
		}
	}
	return nil
}

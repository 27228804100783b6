// Package saved writes and reads the memory of a controller.
//
// The form names the plant's own signals and none of the compiler's, so it outlasts changes to the compiler and to the tuning.
package saved

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"

	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/spec"
	"github.com/miqp/miqp/mpc/internal/stage"
)

const (
	version = 1
	// MaxBytes is more than the largest timeline takes.
	MaxBytes = 256 << 20
)

// Memory is what a controller has from its earlier steps.
type Memory struct {
	Step       int
	Timeline   stage.Timeline // of the last step
	Planned    bool
	Covariance []float64 // of the plant's unknowns, by rows
}

// form is a memory as it is written. A list that ends early holds its last value.
type form struct {
	Version int `json:"version"`
	Step    int `json:"step"`
	// Past runs back from the last step, and Plan on from the step after it.
	Past      map[string]numbers `json:"past,omitempty"`
	Plan      map[string]numbers `json:"plan,omitempty"`
	Estimates map[string]numbers `json:"estimates,omitempty"`
	// Dynamics has the entries of the last step's matrices and offset, if a step can give them.
	Dynamics   numbers  `json:"dynamics,omitempty"`
	Unknowns   []string `json:"unknowns,omitempty"`
	Covariance numbers  `json:"covariance,omitempty"`
}

// numbers refuses null, which package json would take for zero.
type numbers []float64

func (n *numbers) UnmarshalJSON(text []byte) error {
	if bytes.Contains(text, []byte("null")) {
		return errors.New("a list of numbers has null")
	}
	return json.Unmarshal(text, (*[]float64)(n))
}

// trimmed returns a copy without the last value's repeats.
func trimmed(values []float64) numbers {
	end := len(values)
	for end > 1 && values[end-1] == values[end-2] {
		end--
	}
	return slices.Clone(values[:end])
}

func unknownsOf(p *compiled.Plant) (names []string) {
	for _, u := range p.Unknowns {
		name := p.System.Signals[u.Signal].Name
		if at := slices.IndexFunc(p.Disturbances, func(f compiled.Feed) bool { return f.Signal == u.Signal }); at >= 0 {
			name = p.Disturbances[at].Name
		}
		if u.Lag > 0 {
			name = fmt.Sprintf("prev(%s, %d)", name, u.Lag)
		}
		names = append(names, name)
	}
	return names
}

// Write writes one line.
func (m *Memory) Write(w io.Writer, p *compiled.Plant) error {
	f, t, depth := form{Version: version, Step: m.Step}, m.Timeline, p.System.Depth
	if m.Step == 0 {
		return json.NewEncoder(w).Encode(f)
	}
	f.Past, f.Plan, f.Estimates = map[string]numbers{}, map[string]numbers{}, map[string]numbers{}
	for name, signal := range p.Remembered {
		past := slices.Clone(t.From(signal, -depth)[:depth+1])
		slices.Reverse(past)
		f.Past[name] = trimmed(past)
		if p.System.Signals[signal].Role != stage.Known && m.Planned {
			f.Plan[name] = trimmed(t.From(signal, 1))
		}
	}
	for _, d := range p.Disturbances {
		if d.Estimate != 0 {
			f.Estimates[d.Name] = numbers{*t.At(d.Estimate, 0)}
		}
	}
	for _, e := range slices.Concat(p.Entries[:]...) {
		f.Dynamics = append(f.Dynamics, *t.At(e.Signal, 0))
	}
	f.Unknowns, f.Covariance = unknownsOf(p), m.Covariance
	return json.NewEncoder(w).Encode(f)
}

// Parse reads a memory, and checks that it fits a plant.
func Parse(text []byte, p *compiled.Plant) (*Memory, error) {
	f, err := decode(text)
	if err != nil || f.Step == 0 {
		return &Memory{}, err
	}
	if err := errors.Join(f.checkSignals(p), f.checkEstimates(p)); err != nil {
		return nil, err
	}
	return &Memory{Step: f.Step, Timeline: f.timeline(p), Planned: len(f.Plan) > 0, Covariance: f.Covariance}, nil
}

// decode reads the version before the other keys, which a later one may have changed.
func decode(text []byte) (f form, err error) {
	text = bytes.TrimPrefix(text, []byte("\ufeff"))
	var head struct{ Version *int }
	switch err := json.Unmarshal(text, &head); {
	case len(text) > MaxBytes:
		return f, fmt.Errorf("it is longer than %d MiB", MaxBytes>>20)
	case err != nil:
		return f, fmt.Errorf("it is not the JSON that a controller saves: %w", err)
	case head.Version == nil:
		return f, errors.New(`it has no "version"`)
	case *head.Version != version:
		return f, fmt.Errorf("this program reads version %d, not %d", version, *head.Version)
	}
	decoder := json.NewDecoder(bytes.NewReader(text))
	decoder.DisallowUnknownFields()
	f.Step = -1
	if err := decoder.Decode(&f); err != nil {
		return f, err
	}
	if f.Step < 0 || f.Step > math.MaxInt/2 {
		return f, errors.New(`"step" must be the number of steps that were made`)
	}
	return f, nil
}

func (f *form) checkSignals(p *compiled.Plant) error {
	for _, name := range slices.Sorted(maps.Keys(p.Remembered)) {
		if len(f.Past[name]) == 0 {
			return fmt.Errorf("it has no past for %q, so it is that of another plant", name)
		}
	}
	for _, lists := range []map[string]numbers{f.Past, f.Plan} {
		for _, name := range slices.Sorted(maps.Keys(lists)) {
			signal := p.Remembered[name]
			if signal == 0 {
				return fmt.Errorf("the plant has no signal %q, so it is that of another plant", name)
			}
			within := p.System.Signals[signal].Range
			if values := lists[name]; len(values) == 0 || slices.Min(values) < within.Min-stage.Threshold || slices.Max(values) > within.Max+stage.Threshold {
				return fmt.Errorf("%q cannot have the values %.10v", name, values[:min(len(values), 10)])
			}
		}
	}
	if entries := len(slices.Concat(p.Entries[:]...)); len(f.Dynamics) != entries {
		return fmt.Errorf("it has %d entries of varying dynamics, and the plant %d", len(f.Dynamics), entries)
	}
	return nil
}

func (f *form) checkEstimates(p *compiled.Plant) error {
	var estimated []string
	for _, d := range p.Disturbances {
		if d.Estimate != 0 && len(f.Estimates[d.Name]) == 1 {
			estimated = append(estimated, d.Name)
		} else if d.Estimate != 0 {
			return fmt.Errorf("it has no estimate of %q", d.Name)
		}
	}
	unknowns := unknownsOf(p)
	n := len(unknowns)
	switch {
	case len(estimated) != len(f.Estimates):
		return fmt.Errorf("it has estimates of %v, and the plant of %v", slices.Sorted(maps.Keys(f.Estimates)), estimated)
	case !slices.Equal(f.Unknowns, unknowns):
		return fmt.Errorf("its filter estimates %v, and the plant's %v", f.Unknowns, unknowns)
	case len(f.Covariance) != n*n:
		return fmt.Errorf("the covariance has %d entries, not %d", len(f.Covariance), n*n)
	}
	for i, name := range unknowns {
		// Rounding can leave that of something exactly known a little below zero.
		if f.Covariance[i*n+i] < -1e-9*max(slices.Max(f.Covariance), 1e-9) {
			return fmt.Errorf("the variance of %s is negative", name)
		}
	}
	return nil
}

// timeline rebuilds that of the last step.
func (f *form) timeline(p *compiled.Plant) stage.Timeline {
	t, data := p.System.NewTimeline(), compiled.Data{Disturbances: map[string][]float64{}}
	for _, d := range p.Disturbances {
		data.Disturbances[d.Name] = f.Past[d.Name][:1]
	}
	_ = p.Fill(t, f.Step-1, &data) // only references and limits can be refused, and those of a past step do not matter
	for name, signal := range p.Remembered {
		for k := -p.System.Depth; k <= p.System.Horizon; k++ {
			*t.At(signal, k) = spec.Series(f.Past[name]).At(-k)
			if plan := f.Plan[name]; k > 0 && plan != nil {
				*t.At(signal, k) = spec.Series(plan).At(k - 1)
			}
		}
	}
	for _, d := range p.Disturbances {
		if d.Estimate != 0 {
			t.Fill(d.Estimate, 0, f.Estimates[d.Name][0])
		}
	}
	for i, e := range slices.Concat(p.Entries[:]...) {
		t.Fill(e.Signal, 0, f.Dynamics[i])
	}
	t.Compute(p.System.Horizon)
	t.Measure()
	t.Derive()
	return t
}

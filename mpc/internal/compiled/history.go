package compiled

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/miqp/miqp/mpc/internal/spec"
	"github.com/miqp/miqp/mpc/internal/spelling"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// ErrObservation is wrapped by the errors that refuse what a step is told, or a profile's value.
var ErrObservation = errors.New("invalid observation")

// Refuse returns an error that wraps [ErrObservation].
func Refuse(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrObservation, fmt.Sprintf(format, args...))
}

// CheckValues asks only for finite values unless typed.
func CheckValues(what string, values []float64, signals []Signal, typed bool) error {
	if len(values) != len(signals) {
		return Refuse("%d values for %d %ss", len(values), len(signals), what)
	}
	for i, v := range values {
		t := spec.Continuous
		if typed {
			t = signals[i].Type
		}
		if err := spec.CheckValue(t, v); err != nil {
			return Refuse("%s %q: %v", what, signals[i].Name, err)
		}
	}
	return nil
}

// CheckHistory reports what is wrong with one entry of a history.
func (p *Plant) CheckHistory(name string, history map[string][]float64) error {
	index, values := p.Remembered[name], history[name]
	switch {
	case index == 0:
		return fmt.Errorf("only a state, input, auxiliary, disturbance or mode, as switch.mode, has one%s",
			spelling.Hint(name, slices.Sorted(maps.Keys(p.Remembered))))
	case len(values) == 0:
		return errors.New("it has no values")
	}
	for _, v := range values {
		if err := spec.CheckValue(p.typeOf(index), v); err != nil {
			return err
		}
	}
	for _, sibling := range p.siblings(index) {
		other := history[p.System.Signals[sibling].Name]
		for i := 0; sibling != index && len(other) > 0 && i < max(len(values), len(other)); i++ {
			if spec.Series(values).At(i) == 1 && spec.Series(other).At(i) == 1 {
				return fmt.Errorf("%q is on at the same step", p.System.Signals[sibling].Name)
			}
		}
	}
	return nil
}

func (p *Plant) typeOf(signal int) spec.Type {
	switch s := &p.System.Signals[signal]; {
	case s.Range == stage.Unit:
		return spec.Binary
	case s.Whole:
		return spec.Integer
	}
	return spec.Continuous
}

// siblings returns the modes of the switch that has this one, or nil if the signal is not a mode.
func (p *Plant) siblings(signal int) []int {
	name, _, _ := strings.Cut(p.System.Signals[signal].Name, ".")
	for _, sw := range p.Switches {
		if sw.Name == name && slices.Contains(sw.Modes, signal) {
			return sw.Modes
		}
	}
	return nil
}

// Remember writes a history that has been checked. Where a mode was on, its siblings were off; one of two was on where the other was off.
func (p *Plant) Remember(t stage.Timeline, history map[string][]float64) {
	for name, values := range history {
		index, latest := p.Remembered[name], -1
		siblings := p.siblings(index)
		if siblings != nil {
			latest = p.System.Signals[index].First() - 1
		}
		for k := latest; k >= -p.System.Depth; k-- {
			value := spec.Series(values).At(latest - k)
			for _, sibling := range siblings {
				if (value == 1 || len(siblings) == 2) && history[p.System.Signals[sibling].Name] == nil {
					*t.At(sibling, k) = 1 - value
				}
			}
			*t.At(index, k) = value
		}
	}
}

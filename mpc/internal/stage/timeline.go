package stage

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/numeric"
)

// Timeline holds every signal's values from [System.Depth] steps ago to the end of the horizon:
// the past, the data of a step, and a plan.
type Timeline struct {
	// Cells is indexed by [System.Cell]. Without its first k entries, it is the timeline as seen from stage k.
	Cells  []float64
	system *System
}

func (s *System) width() int { return s.Depth + s.Horizon + 1 }

// Cell returns where a timeline has the value of a symbol at stage k. The oldest value holds for all earlier steps.
func (s *System) Cell(symbol Symbol, k int) int {
	if symbol.Signal == 0 {
		return 0
	}
	return symbol.Signal*s.width() + max(0, s.Depth+k-symbol.Lag)
}

// Locate is the inverse of [System.Cell].
func (s *System) Locate(cell int) (signal, k int) { return cell / s.width(), cell%s.width() - s.Depth }

// Cells returns the length of a timeline.
func (s *System) Cells() int { return len(s.Signals) * s.width() }

// Work counts the terms that a step evaluates, for the definitions and for some expressions at every stage.
func (s *System) Work(expressions []Affine) (terms int) {
	for i := range s.Signals {
		if s.Signals[i].Op != Pick { // which evaluates only one of its pieces
			expressions = append(expressions, s.Signals[i].Args...)
		}
	}
	for _, a := range expressions {
		terms += len(a.Terms)
	}
	return terms * s.width()
}

// NewTimeline returns a timeline of zeros.
func (s *System) NewTimeline() Timeline {
	t := Timeline{Cells: make([]float64, s.Cells()), system: s}
	t.Fill(0, -s.Depth, 1)
	return t
}

// From returns the values of a signal from stage k on.
func (t Timeline) From(signal, k int) []float64 {
	width := t.system.width()
	return t.Cells[signal*width : (signal+1)*width][t.system.Depth+k:]
}

// At returns the place of a signal's value at stage k.
func (t Timeline) At(signal, k int) *float64 {
	return &t.Cells[signal*t.system.width()+t.system.Depth+k]
}

// Fill gives a signal one value from stage k on.
func (t Timeline) Fill(signal, k int, value float64) {
	values := t.From(signal, k)
	for i := range values {
		values[i] = value
	}
}

// Follow makes t the last step's timeline as seen one step later. Each signal keeps its last value.
func (t Timeline) Follow(last Timeline) {
	copy(t.Cells, last.Cells[1:])
	for end, width := len(t.Cells)-1, t.system.width(); end > 0; end -= width {
		t.Cells[end] = last.Cells[end]
	}
}

// Precede is the reverse of Follow for the past: t, up to stage 0, becomes the past of the next step's timeline.
func (t Timeline) Precede(next Timeline) {
	depth := t.system.Depth
	for signal := range t.system.Signals {
		copy(t.From(signal, 1-depth), next.From(signal, -depth)[:depth])
	}
}

// ActiveMode returns the position of the mode that is on at stage k, or -1.
func (t Timeline) ActiveMode(modes []int, k int) int {
	return slices.IndexFunc(modes, func(mode int) bool { return *t.At(mode, k) > 0.5 })
}

// Coefficient returns that of a symbol in an expression at stage 0.
func (t Timeline) Coefficient(a Affine, symbol Symbol) (coef float64) {
	for _, term := range a.Terms {
		if term.Symbol == symbol {
			coef += term.Coef * t.Cells[t.system.Cell(term.By, 0)]
		}
	}
	return coef
}

// Value returns that of an expression at stage k.
func (t Timeline) Value(a Affine, k int) float64 {
	sum := a.Constant
	for _, term := range a.Terms {
		sum += term.Coef * t.Cells[t.system.Cell(term.By, k)] * t.Cells[t.system.Cell(term.Symbol, k)]
	}
	return sum
}

// HasBadData reports whether a known part of an expression is not finite at stage k.
func (t Timeline) HasBadData(a Affine, k int) bool {
	return slices.ContainsFunc(a.Terms, func(term Term) bool {
		known := t.system.Signals[term.Signal].Role == Known
		return !numeric.Finite(t.Cells[t.system.Cell(term.By, k)]) || known && !numeric.Finite(t.Cells[t.system.Cell(term.Symbol, k)])
	})
}

// Holds reports whether a rule binds at stage k.
func (t Timeline) Holds(g *Guard, k int) bool {
	return g == nil || (t.Cells[t.system.Cell(g.Symbol, k)] > 0.5) == g.Value
}

// Compute fills in the known signals that have a definition, up to stage last.
func (t Timeline) Compute(last int) {
	for _, i := range t.system.KnownOrder {
		t.evaluate(i, -t.system.Depth, last)
	}
}

// Measure fills in the values of the derived signals that no longer depend on any decision.
func (t Timeline) Measure() {
	for _, i := range t.system.DerivedOrder {
		signal := &t.system.Signals[i]
		last := signal.First() - 1
		t.evaluate(i, -t.system.Depth, last)
		if signal.Op == Start {
			// Only the start of the present run counts, so a past that broke a dwell time cannot make the future infeasible.
			k := last
			for k > -t.system.Depth && t.Value(signal.Args[0], k) > 0.5 {
				k--
			}
			clear(t.From(i, -t.system.Depth)[:t.system.Depth+k+1])
		}
	}
}

// Derive gives the derived signals their exact values for the plan, which a solution only bounds.
func (t Timeline) Derive() {
	for _, i := range t.system.DerivedOrder {
		t.evaluate(i, t.system.Signals[i].First(), t.system.Horizon)
	}
}

func (t Timeline) evaluate(i, first, last int) {
	d := &t.system.Signals[i].Definition
	for k := first; k <= last; k++ {
		if d.Op == Sampling {
			d.Hold.write(t, k)
		} else {
			*t.At(i, k) = t.apply(d, k)
		}
	}
}

func (t Timeline) apply(d *Definition, k int) float64 {
	value := t.Value(d.Args[0], k)
	switch d.Op {
	case Formula:
		return d.evaluate(value, t.Value(d.Args[1], k))
	case Pick:
		after, _ := slices.BinarySearch(d.Starts, int(value)+1)
		return t.Value(d.Args[max(after, 1)], k)
	case Largest:
		for _, a := range d.Args[1:] {
			value = max(value, t.Value(a, k))
		}
		return value
	case All:
		for _, a := range d.Args[1:] {
			value = min(value, t.Value(a, k))
		}
		return math.Round(value)
	case AtLeast0:
		if value >= -Threshold {
			return 1
		}
		return 0
	case Gated:
		return math.Round(value) * t.Value(d.Args[1], k)
	default:
		return max(0, value-t.Value(d.Args[1], k))
	}
}

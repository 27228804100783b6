package spec

import (
	"reflect"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/mpc/internal/expr"
)

// Series is a file's list of values by step, of which the last is held. Unlike a [Profile], it has a known range.
type Series []float64

// Schedule is a file's map from steps to the data that begin there.
type Schedule struct {
	Starts []int
	Pieces []Datum
}

// At returns the value at a step.
func (s Series) At(step int) float64 { return s[max(0, min(step, len(s)-1))] }

// FormulaMatrix is a file's matrix in which some entries, counted by rows, are not constant. They read as zero.
type FormulaMatrix struct {
	mat.Matrix
	Formulas map[int]string
}

// Written is a [Profile] as plain data, from which code can be generated: either Values, or Pieces.
type Written struct {
	Values Series
	// Pieces[i] holds from step Starts[i] on, and Starts[0] is 0. The only name in a piece is "step".
	Starts []int
	Pieces []*expr.Node
}

func (w *Written) profile() Profile {
	if w.Values != nil {
		return w.Values.At
	}
	pieces := make([]Profile, len(w.Pieces))
	for i, piece := range w.Pieces {
		pieces[i] = expr.OfStep(piece)
	}
	return func(step int) float64 {
		after, _ := slices.BinarySearch(w.Starts, step+1)
		return pieces[max(0, after-1)](step)
	}
}

// Profile returns the function that w stands for, and remembers w as its written form.
func (s *Source) Profile(w *Written) Profile {
	if s.written == nil {
		s.written = map[reflect.Value]*Written{}
	}
	profile := w.profile()
	s.written[reflect.ValueOf(profile)] = w
	return profile
}

// Written returns the written form of a profile, or nil if it is not one of this file's.
func (s Source) Written(p Profile) *Written { return s.written[reflect.ValueOf(p)] }

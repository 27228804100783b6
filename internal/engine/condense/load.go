package condense

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/tolerance"
)

// offsetNoise is the share of its terms by which a constraint's offset may be wrong, after the solves behind it.
const offsetNoise = 4e-15

// Loaded is a reduction with data.
type Loaded struct {
	Data engine.Data
	// Constant is the objective, and Offset the value of each constraint of the condensed problem, where its variables are zero.
	Constant float64
	Offset   []float64

	linear, sides        []float64 // as stated; sides has an entry for each pivot
	rhs                  []float64 // the sides after the row operations, if forwarded
	forwarded            bool
	origin               []float64
	gradient             []float64 // scratch, like all below
	weights, size, point []float64
}

// NewLoaded returns room for the reduction's data. Memory may be nil.
func (r *Reduction) NewLoaded(memory *arena.Arena) Loaded {
	constraints, stated, count := r.Problem.Constraints(), kernel.Pad(r.stated.N), len(r.equalities.pivots)
	floats := arena.Make[float64](memory, 5*constraints+4*r.padded+4*stated+2*count+kernel.Pad(count))
	take := func(n int) []float64 { return arena.Cut(&floats, n) }
	return Loaded{
		Data: engine.Data{
			F: take(r.padded), BoxLower: take(r.padded), BoxUpper: take(r.padded),
			Lower: take(constraints), Upper: take(constraints), Tolerance: take(constraints), Slack: take(constraints),
		},
		Offset: take(constraints), linear: take(stated), origin: take(stated), gradient: take(stated),
		sides: take(count), rhs: take(count), weights: take(kernel.Pad(count)), point: take(stated), size: take(r.padded),
	}
}

// Load maps the stated problem's data into l.
func (r *Reduction) Load(l *Loaded, data *engine.Data) {
	for k, p := range r.equalities.pivots {
		l.sides[k] = data.Lower[p.constraint]
	}
	l.forwarded = false
	if r.inverse != nil {
		r.inverse.origin(l.origin, l.sides)
	} else {
		r.equalities.backward(l.origin, l.rightSides(r))
	}
	// The kept variables are zero at the origin.
	n, d := r.Problem.N, &l.Data
	for j, variable := range r.source[:n] {
		d.Lower[j], d.Upper[j], d.Tolerance[j], d.Slack[j] = data.Lower[variable], data.Upper[variable], data.Tolerance[variable], data.Slack[variable]
		d.BoxLower[j], d.BoxUpper[j] = data.BoxLower[variable], data.BoxUpper[variable]
	}
	for i := n; i < len(r.source); i++ {
		constraint := r.source[i]
		offset, size := r.stated.Value(int(constraint), l.origin)
		l.Offset[i], d.Lower[i], d.Upper[i] = offset, data.Lower[constraint]-offset, data.Upper[constraint]-offset
		d.Tolerance[i], d.Slack[i] = data.Tolerance[constraint]+offsetNoise*size, data.Slack[constraint]+offsetNoise*size
	}
	copy(l.linear, data.F[:r.stated.N])
	r.loadObjective(l)
}

// rightSides returns the equalities' sides after the row operations.
func (l *Loaded) rightSides(r *Reduction) []float64 {
	if !l.forwarded {
		r.equalities.forward(l.rhs, l.sides)
		l.forwarded = true
	}
	return l.rhs
}

func (r *Reduction) loadObjective(l *Loaded) {
	r.stated.Gradient(l.gradient, l.origin, l.linear)
	sums := kernel.Moments(l.origin, l.gradient, l.linear, l.linear)
	l.Constant = (sums[0] + sums[1]) / 2
	f, count := l.Data.F, len(l.sides)
	for j, variable := range r.source[:r.Problem.N] {
		f[j], l.size[j] = l.gradient[variable], math.Abs(l.gradient[variable])
	}
	for k, p := range r.equalities.pivots {
		l.weights[k] = -l.gradient[p.variable]
	}
	kernel.SubtractRows(f, r.z, r.padded, l.weights, 1, count, 1)
	for k, p := range r.equalities.pivots {
		l.weights[k] = -math.Abs(l.weights[k]) - math.Abs(l.linear[p.variable])
	}
	kernel.SubtractRows(l.size, r.absolute, r.padded, l.weights, 1, count, 1)
	// A slope that is only noise would make a flat direction unbounded.
	for j, slope := range f {
		if math.Abs(slope) <= tolerance.SumNoise*l.size[j] {
			f[j] = 0
		}
	}
}

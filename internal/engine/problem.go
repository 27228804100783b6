package engine

import (
	"errors"
	"fmt"
	"math"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/poll"
	"github.com/miqp/miqp/internal/linalg/sparse"
	"github.com/miqp/miqp/internal/tolerance"
)

// The errors with which an engine's set-up fails, beside [NonconvexError].
var (
	ErrStopped  = errors.New("stopped during set-up")
	ErrTooLarge = errors.New("model too large")
)

// NonconvexError reports that H has a direction of negative curvature, in which Variable takes part.
type NonconvexError struct{ Variable int }

func (e *NonconvexError) Error() string {
	return fmt.Sprintf("H has negative curvature along variable %d", e.Variable)
}

// Problem is the part of a QP that stays the same from solve to solve. Nothing writes to it once it is made.
type Problem struct {
	N int
	H Hessian
	// A has the indices of each row in rising order, and no zeros.
	A sparse.Matrix
}

// Constraints returns the number of bounds and rows.
func (p *Problem) Constraints() int { return p.N + p.A.Rows() }

// Value returns the product of a constraint with x, and the size of its terms.
func (p *Problem) Value(constraint int, x []float64) (value, size float64) {
	if constraint < p.N {
		return x[constraint], math.Abs(x[constraint])
	}
	index, row := p.A.Row(constraint - p.N)
	for k, j := range index {
		term := row[k] * x[j]
		value, size = value+term, size+math.Abs(term)
	}
	return value, size
}

// Product is Value without the size.
func (p *Problem) Product(constraint int, x []float64) float64 {
	if constraint < p.N {
		return x[constraint]
	}
	return p.A.Dot(constraint-p.N, x)
}

// Coefficients returns those of a constraint that are not zero.
func (p *Problem) Coefficients(constraint int) []float64 {
	if constraint < p.N {
		return unit
	}
	_, row := p.A.Row(constraint - p.N)
	return row
}

var unit = []float64{1}

// Kind is what is known in advance of a constraint's bounds.
type Kind uint8

// The kinds of constraint.
const (
	Ordinary    Kind = iota
	Equality         // its bounds are always equal
	Free             // it never has a bound
	Integer          // it is a variable that the search branches on
	WideInteger      // likewise, but with so many values that it acts like a real one
)

// Data is the part of a QP that changes from solve to solve.
type Data struct {
	F []float64
	// Lower and Upper have an entry for each constraint. They never cross.
	Lower, Upper []float64
	// Tolerance is, for each constraint, the violation that is not worth an iteration.
	// Slack is the larger one that is accepted when the only alternative is to call the problem infeasible.
	Tolerance, Slack []float64
	// BoxLower and BoxUpper enclose the feasible points of the model, and may be tighter than the variables' bounds.
	// An engine need not enforce them. They say how far a variable with a small slope could still move.
	BoxLower, BoxUpper []float64
}

// RoundedEquality reports whether a constraint's sides are equal, or differ only because they were rounded outwards.
func RoundedEquality(data *Data, index int) bool {
	lower, upper := data.Lower[index], data.Upper[index]
	return upper-lower <= math.MaxFloat64 && upper-lower < 4*tolerance.Epsilon*math.Abs(lower)+4*tolerance.Unseen(data.Tolerance[index])
}

// Between returns the one value that stands for the sides of a rounded equality.
func Between(lower, upper float64) float64 {
	if lower <= 0 && upper >= 0 {
		return 0
	}
	return lower + (upper-lower)/2
}

// Setup is what an engine is made from, beside its problem.
type Setup struct {
	// Reshaped says that the solver has taken curvature from the H that the user stated.
	Reshaped bool
	// Data are typical values, for scaling. Load must still be called.
	Data *Data
	// Stop, if set, is asked now and then whether to give up with [ErrStopped].
	Stop Stopper
	// Arena, if set, supplies the memory.
	Arena *arena.Arena
}

// Poller returns a poller of Stop.
func (s *Setup) Poller() poll.Poller { return poll.New(s.Stop) }

// Stopped reports whether the set-up should give up.
func (s *Setup) Stopped() bool { return s.Stop != nil && s.Stop.Stopped() }

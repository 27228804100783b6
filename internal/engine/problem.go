package engine

import (
	"errors"
	"fmt"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/linalg/sparse"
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

// Hessian is a symmetric matrix in one of two forms.
type Hessian struct {
	// Dense has kernel.Pad(N) rows and columns, or is nil.
	Dense []float64
	// Sparse is used if Dense is nil. It has N rows, with both triangles, rising indices and no zeros.
	Sparse sparse.Matrix
}

// DenseHessian returns H in its dense form, which the caller must not write to. Memory may be nil.
func (p *Problem) DenseHessian(memory *arena.Arena) []float64 {
	if p.H.Dense != nil {
		return p.H.Dense
	}
	padded := kernel.Pad(p.N)
	dense := arena.Make[float64](memory, padded*padded)
	for i := range p.N {
		p.H.Sparse.AddScaled(dense[i*padded:], i, 1)
	}
	return dense
}

// SparseHessian returns H in its sparse form, which the caller must not write to.
func (p *Problem) SparseHessian() *sparse.Matrix {
	if p.H.Dense == nil {
		return &p.H.Sparse
	}
	var h sparse.Matrix
	for i := range p.N {
		p.EachHessianEntry(i, h.Add)
		h.EndRow()
	}
	return &h
}

// EachHessianEntry visits the entries of row i of H that are not zero.
func (p *Problem) EachHessianEntry(i int, visit func(j int, value float64)) {
	if p.H.Dense == nil {
		index, value := p.H.Sparse.Row(i)
		for k, j := range index {
			visit(int(j), value[k])
		}
		return
	}
	for j, value := range p.H.Dense[i*kernel.Pad(p.N):][:p.N] {
		if value != 0 {
			visit(j, value)
		}
	}
}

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

// Setup is what an engine is made from, beside its problem.
type Setup struct {
	// Data are typical values, for scaling. Load must still be called.
	Data *Data
	// Stop, if set, is asked now and then whether to give up with [ErrStopped].
	Stop Stopper
	// Arena, if set, supplies the memory.
	Arena *arena.Arena
}

// Stopped reports whether the set-up should give up.
func (s *Setup) Stopped() bool { return s.Stop != nil && s.Stop.Stopped() }

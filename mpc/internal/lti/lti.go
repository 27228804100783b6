// Package lti holds the linear systems theory that setting up a controller needs.
package lti

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/internal/text/memory"
)

const (
	// maxExponent bounds the norm of A*h. Beyond it the exponential has no accurate digit.
	maxExponent = 1e12
	// doublings covers 2^doublings steps of the Riccati recursion.
	doublings = 50
	// converged is the relative change at which the doubling stops; it converges quadratically.
	converged = 1e-14
	// weightTolerance forgives asymmetry and negative eigenvalues at the level of rounding.
	weightTolerance = 1e-10
)

// MaxStates bounds the coupled states of an exponential or a Riccati equation, whose work grows with their cube.
// It is lower under a limit on memory, where a plant is to be refused soon rather than late.
func MaxStates() int {
	const most, bytesPerEntry = 2000, 4000
	return int(math.Sqrt(float64(memory.Fitting(bytesPerEntry, most*most))))
}

// Sampler samples x' = A x + v, with v held constant over a step. It keeps its working space from call to call.
type Sampler struct {
	A                   *mat.Dense // for the caller to fill
	block, exp, sampled *mat.Dense
}

// NewSampler returns a sampler for n states.
func NewSampler(n int) *Sampler {
	return &Sampler{
		A: mat.NewDense(n, n, nil), sampled: mat.NewDense(2*n, n, nil),
		block: mat.NewDense(2*n, 2*n, nil), exp: mat.NewDense(2*n, 2*n, nil),
	}
}

// Hold returns phi above gamma, where x+ = phi x + gamma v after a step of h. The next call overwrites them.
func (s *Sampler) Hold(h float64) (*mat.Dense, error) {
	n, _ := s.A.Dims()
	for i := range n {
		for j := range n {
			s.block.Set(i, j, h*s.A.At(i, j))
		}
		s.block.Set(i, n+i, 1)
	}
	if !(mat.Norm(s.block, 1) < maxExponent) || math.IsNaN(mat.Sum(s.A)) {
		return nil, errors.New("the dynamics are too fast for this sample time")
	}
	s.exp.Exp(s.block)
	for i := range n {
		for j := range n {
			s.sampled.Set(i, j, s.exp.At(i, j))
			s.sampled.Set(n+i, j, h*s.exp.At(i, n+j))
		}
	}
	return s.sampled, nil
}

// Riccati solves P = Q + A'PA - A'PB (R + B'PB)^-1 B'PA by structure-preserving doubling.
// A nil B leaves the Lyapunov equation P = Q + A'PA.
func Riccati(a, b, q mat.Matrix, r mat.Symmetric) (*mat.Dense, error) {
	n, _ := a.Dims()
	g := mat.NewDense(n, n, nil) // B R^-1 B'
	if b != nil {
		var factor mat.Cholesky
		var gain mat.Dense
		if !factor.Factorize(r) || factor.SolveTo(&gain, b.T()) != nil {
			return nil, errors.New("the Riccati equation needs a positive weight on every continuous input")
		}
		g.Mul(b, &gain)
	}
	power, p := mat.DenseCopyOf(a), mat.DenseCopyOf(q)
	for range doublings {
		change, ok := double(power, g, p)
		if !ok {
			break
		}
		if change <= converged*mat.Norm(p, 1) {
			var symmetric mat.Dense
			symmetric.Add(p, p.T())
			symmetric.Scale(0.5, &symmetric)
			return &symmetric, nil
		}
	}
	return nil, errors.New("the Riccati equation has no solution: the continuous inputs cannot stabilise the plant")
}

// double doubles, in place, the horizon that p is the cost of, and returns how much p changed.
func double(a, g, p *mat.Dense) (change float64, ok bool) {
	n, _ := a.Dims()
	var w, wa, wg, dg, dp mat.Dense
	w.Mul(g, p)
	for i := range n {
		w.Set(i, i, w.At(i, i)+1)
	}
	if math.IsInf(mat.Norm(&w, 1), 0) || math.IsNaN(mat.Sum(&w)) || wa.Solve(&w, a) != nil || wg.Solve(&w, g) != nil {
		return 0, false
	}
	dg.Product(a, &wg, a.T())
	dp.Product(a.T(), p, &wa)
	g.Add(g, &dg)
	p.Add(p, &dp)
	a.Mul(mat.DenseCopyOf(a), &wa)
	return mat.Norm(&dp, 1), math.Abs(mat.Sum(p)) <= math.MaxFloat64
}

// CheckWeight reports why the square, finite matrix w is not symmetric positive semidefinite.
func CheckWeight(w mat.Matrix) error {
	n, _ := w.Dims()
	// Scaling to a unit diagonal keeps a large weight from hiding a small negative one.
	scale := make([]float64, n)
	for i := range scale {
		if w.At(i, i) < 0 {
			return fmt.Errorf("the weight is indefinite: diagonal entry %d is %g", i+1, w.At(i, i))
		}
		scale[i] = math.Sqrt(w.At(i, i))
	}
	if _, diagonal := w.(mat.Diagonal); diagonal {
		return nil
	}
	scaled := mat.NewSymDense(n, nil)
	for i := range n {
		for j := range i {
			entry, limit := w.At(i, j), scale[i]*scale[j]
			if math.Abs(entry-w.At(j, i)) > weightTolerance*limit {
				return fmt.Errorf("the weight is not symmetric: entry (%d, %d) is %g and entry (%d, %d) is %g",
					i+1, j+1, entry, j+1, i+1, w.At(j, i))
			}
			if math.Abs(entry) > (1+weightTolerance)*limit {
				return fmt.Errorf("the weight is indefinite: entry (%d, %d) is too large for the diagonal", i+1, j+1)
			}
			if entry != 0 {
				scaled.SetSym(i, j, entry/limit)
			}
		}
		scaled.SetSym(i, i, 1+weightTolerance*float64(n))
	}
	if !new(mat.Cholesky).Factorize(scaled) {
		return errors.New("the weight is indefinite: it has a negative eigenvalue")
	}
	return nil
}

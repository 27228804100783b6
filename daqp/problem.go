// Package daqp solves dense convex quadratic programs
//
//	minimise ½ x'Hx + F'x  subject to  Lower <= x <= Upper,  RowLower <= Ax <= RowUpper
//
// by the dual active-set method of Arnström, Bemporad and Axehill (IEEE TAC 67(8), 2022).
// H and A are factorised once, by [New]. F and the bounds may then change, and each solve
// starts from the last one's working set and factor, which is what model predictive control needs.
//
// H may be singular: its flat directions get proximal-point iterations (the paper's Algorithm 2).
// Every bound and every verdict of infeasibility is confirmed on H and A themselves. A solve that
// fails such a check is repeated in extended precision.
//
// Constraints are numbered with the n variables' bounds first, then the rows of A.
package daqp

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/internal/engine/qp"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/linalg/sparse"
	"github.com/miqp/miqp/internal/numeric"
)

// The errors of this package wrap one of these.
var (
	ErrInvalid   = errors.New("invalid problem")
	ErrNonconvex = errors.New("nonconvex problem")
	ErrTooLarge  = errors.New("problem too large")
	ErrCallback  = errors.New("callback panicked")
)

// symmetryTolerance is the relative difference between H[i,j] and H[j,i] that is put down to rounding.
const symmetryTolerance = 1e-9

// Problem is a convex quadratic program. F sets the number of variables; any other field may be nil.
// An absent bound is an infinity, and a row with equal bounds is an equality. Equalities may be dependent.
type Problem struct {
	H                  mat.Matrix // symmetric and positive semidefinite
	F                  []float64
	A                  mat.Matrix
	RowLower, RowUpper []float64
	Lower, Upper       []float64
	// Softness has an entry for each row. A row with softness s > 0 may be violated, at a cost of violation²/2s.
	Softness []float64
}

func invalid(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrInvalid, fmt.Sprintf(format, args...))
}

// matrices validates and copies H, A and Softness.
func (p *Problem) matrices() (m qp.Matrices, err error) {
	m.N = len(p.F)
	rows, columns := numeric.Dims(p.A)
	if m.N > qp.MaxVariables || rows > qp.MaxRows {
		return m, fmt.Errorf("%w: %d variables and %d rows, where the limits are %d and %d",
			ErrTooLarge, m.N, rows, qp.MaxVariables, qp.MaxRows)
	}
	if rows > 0 && columns != m.N {
		return m, invalid("A has %d columns, but F has %d entries", columns, m.N)
	}
	m.H, err = p.hessian()
	if err != nil {
		return m, err
	}
	m.A = sparse.WithCapacity(nil, rows, min(rows*columns, 1<<16))
	for i := range rows {
		for j := range columns {
			if a := p.A.At(i, j); !numeric.Finite(a) {
				return m, invalid("A[%d,%d] is %v", i, j, a)
			} else if a != 0 {
				m.A.Add(j, a)
			}
		}
		m.A.EndRow()
	}
	m.Softness, err = p.softness(rows)
	return m, err
}

func (p *Problem) hessian() ([]float64, error) {
	n, padded := len(p.F), kernel.Pad(len(p.F))
	rows, columns := numeric.Dims(p.H)
	if rows+columns > 0 && (rows != n || columns != n) {
		return nil, invalid("H is %d by %d, but F has %d entries", rows, columns, n)
	}
	h := make([]float64, padded*padded)
	for i := range rows {
		for j := i; j >= 0; j-- {
			lower, upper := p.H.At(i, j), p.H.At(j, i)
			if !numeric.Finite(lower) || !numeric.Finite(upper) {
				return nil, invalid("H[%d,%d] is %v and H[%d,%d] is %v", i, j, lower, j, i, upper)
			}
			if lower != upper {
				scale := max(math.Abs(upper), math.Sqrt(math.Abs(h[i*padded+i]*h[j*padded+j])))
				if math.Abs(upper-lower) > symmetryTolerance*scale {
					return nil, invalid("H is not symmetric: H[%d,%d] is %v and H[%d,%d] is %v", i, j, lower, j, i, upper)
				}
				lower = lower/2 + upper/2
			}
			h[i*padded+j], h[j*padded+i] = lower, lower
		}
	}
	return h, nil
}

// softness returns an entry for each constraint, or nil if all are hard.
func (p *Problem) softness(rows int) (all []float64, err error) {
	if p.Softness != nil && len(p.Softness) != rows {
		return nil, invalid("Softness has %d entries, not %d", len(p.Softness), rows)
	}
	for i, s := range p.Softness {
		if s < 0 || !numeric.Finite(s) {
			return nil, invalid("Softness[%d] is %v", i, s)
		}
		if s > 0 && all == nil {
			all = append(make([]float64, len(p.F)), p.Softness...)
		}
	}
	return all, nil
}

func checkLinear(f []float64, n int) error {
	if len(f) != n {
		return invalid("F has %d entries, not %d", len(f), n)
	}
	for j, v := range f {
		if !numeric.Finite(v) {
			return invalid("F[%d] is %v", j, v)
		}
	}
	return nil
}

// copyBounds validates both sides before it writes either. The prefix completes their names.
func copyBounds(toLower, toUpper, lower, upper []float64, prefix string) error {
	sides := [...]struct {
		name     string
		to, from []float64
		absent   float64
	}{{"Lower", toLower, lower, math.Inf(-1)}, {"Upper", toUpper, upper, math.Inf(1)}}
	for _, side := range sides {
		if side.from != nil && len(side.from) != len(side.to) {
			return invalid("%s%s has %d entries, not %d", prefix, side.name, len(side.from), len(side.to))
		}
		for i, v := range side.from {
			if math.IsNaN(v) || v == -side.absent {
				return invalid("%s%s[%d] is %v", prefix, side.name, i, v)
			}
		}
	}
	for _, side := range sides {
		for i := copy(side.to, side.from); i < len(side.to); i++ {
			side.to[i] = side.absent
		}
	}
	return nil
}

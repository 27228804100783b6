package spec

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/mpc/internal/expr"
)

// CheckName reports why a plant cannot declare a name.
func CheckName(name string) error {
	if !expr.IsName(name) {
		return fmt.Errorf("%q is not a name: use letters, digits and _, and do not begin with a digit", name)
	}
	if expr.Reserved(name) {
		return fmt.Errorf("the name %q is reserved", name)
	}
	return nil
}

// CheckMatrix reports a matrix that is not finite, or not of the given size, which why explains.
func CheckMatrix(m mat.Matrix, rows, columns int, why string) error {
	if r, k := numeric.Dims(m); r != rows || k != columns {
		return fmt.Errorf("the matrix is %d by %d, but must be %d by %d: %s", r, k, rows, columns, why)
	}
	_, diagonal := m.(mat.Diagonal)
	for i := range rows {
		first, end := 0, columns
		if diagonal {
			first, end = i, i+1
		}
		for j := first; j < end; j++ {
			if v := m.At(i, j); !numeric.Finite(v) {
				return fmt.Errorf("entry (%d, %d) is %v", i+1, j+1, v)
			}
		}
	}
	return nil
}

// CheckValue reports why a signal of type t cannot have the value v.
func CheckValue(t Type, v float64) error {
	switch {
	case !numeric.Finite(v):
		return fmt.Errorf("%v is not a finite number", v)
	case t == Binary && v != 0 && v != 1:
		return fmt.Errorf("%v is neither 0 nor 1", v)
	case t == Integer && v != math.Round(v):
		return fmt.Errorf("%v is not a whole number", v)
	}
	return nil
}

// HasMatrix reports whether any of the matrices is given.
func HasMatrix(m Matrices) bool { return m.A != nil || m.B != nil || m.Bz != nil || m.Bd != nil }

// EachMatrix lists the matrices in the order of [MatrixKeys].
func EachMatrix(m Matrices) [4]mat.Matrix { return [...]mat.Matrix{m.A, m.B, m.Bz, m.Bd} }

// The name of each of the [Matrices], and what its columns stand for.
var (
	MatrixKeys    = [...]string{"A", "B", "Bz", "Bd"}
	MatrixColumns = [...]string{"state", "input", "auxiliary", "disturbance"}
)

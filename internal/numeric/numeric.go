// Package numeric holds the tests on numbers and matrices that several packages must agree on.
package numeric

import (
	"math"
	"reflect"

	"gonum.org/v1/gonum/mat"
)

// Finite reports whether v is neither infinite nor NaN.
func Finite(v float64) bool { return v-v == 0 }

// UsableBounds rules out NaN, and an infinity on the wrong side.
func UsableBounds(lower, upper float64) bool {
	return lower <= math.MaxFloat64 && upper >= -math.MaxFloat64
}

// AllZero reports whether v has no entry other than zero.
func AllZero(v []float64) bool {
	for _, x := range v {
		if x != 0 {
			return false
		}
	}
	return true
}

// Dims takes nil, and a nil pointer inside the interface, for an empty matrix.
func Dims(a mat.Matrix) (rows, columns int) {
	if v := reflect.ValueOf(a); a == nil || (v.Kind() == reflect.Pointer && v.IsNil()) {
		return 0, 0
	}
	return a.Dims()
}

package certify

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// tieTolerance is the relative difference below which two functions count as one.
// Between such a pair the solver's rounding decides, not the parameter.
const tieTolerance = 1e-10

// affine is the function a[0] + a[1:]·z of the scaled parameter z, which lies in [-1, 1]^p.
// As a condition or a face it stands for a(z) <= 0. Functions are shared, so none is changed once made.
type affine []float64

func (a affine) gradient() []float64 { return a[1:] }

func (a affine) at(z []float64) float64 { return a[0] + floats.Dot(a.gradient(), z) }

func (a affine) slope() float64 { return floats.Norm(a.gradient(), 2) }

// swing is how far the function moves from a[0] over the box.
func (a affine) swing() float64 { return floats.Norm(a.gradient(), 1) }

// size is the largest magnitude that the function takes over the box.
func (a affine) size() float64 { return math.Abs(a[0]) + a.swing() }

func (a affine) times(factor float64) affine {
	return floats.ScaleTo(make(affine, len(a)), factor, a)
}

func (a affine) plus(constant float64) affine {
	sum := slices.Clone(a)
	sum[0] += constant
	return sum
}

// minus returns a - b, and exactly zero if they tie.
func (a affine) minus(b affine) affine {
	difference := affine(floats.SubTo(make(affine, len(a)), a, b))
	if difference.size() <= tieTolerance*max(a.size(), b.size()) {
		clear(difference)
	}
	return difference
}

// Package tolerance defines, once, the thresholds on which several parts of the solver must agree.
// A threshold that only one package uses is defined there.
package tolerance

// Rounding.
const (
	// Epsilon is the distance from one to the next float64. One operation errs by at most half of it, relatively.
	Epsilon = 0x1p-52
	// SumNoise is the share of a sum's terms below which the sum may be nothing but rounding error.
	// It is the share that model.Check forgives.
	SumNoise = 1e-14
	// Vanishing is a size whose reciprocal, squared, is still far from overflow. Anything smaller is as good as zero.
	Vanishing = 1e-100
)

// Feasibility, in the model's own units.
const (
	// Feasibility is how far a returned point may violate a bound or a row.
	Feasibility = 1e-6
	// Slack is the violation that is accepted in place of a verdict of infeasibility. It is half of
	// Feasibility, so that a point which uses all of it still passes the check after rounding.
	Slack = Feasibility / 2
	// Pivot is the violation that is not worth an iteration. It is far below Feasibility, because a large
	// multiplier turns any violation into an error of the objective.
	Pivot = 1e-9
	// Integrality is the distance from a whole number within which a value is not worth branching on.
	// No point is accepted on that alone.
	Integrality = 1e-7
)

// LargeRow caps how far a row's tolerance grows with its coefficients.
const LargeRow = 50

// OfRow returns Pivot and Slack for a row whose largest coefficient has the given size. A row of small
// coefficients gets less than its units allow, since its user hardly means it to count for nothing.
func OfRow(size float64) (pivot, slack float64) {
	switch {
	case size > LargeRow:
		return Pivot * LargeRow, Slack
	case size < 1:
		return Pivot * size, Slack * size
	}
	return Pivot * size, Slack
}

// Directions in which nothing bounds a variable.
const (
	// Slope is the share of its terms below which a slope along such a direction can be rounding error.
	// No floating-point multiplier makes it exactly zero, so without this no bound would be finite.
	Slope = 1e-11
	// Far is the distance past which a bound is treated like none. Users write 1e10 and more for infinity,
	// and the rounding of any slope, carried that far, would exceed every gap.
	Far = 1e10
	// Horizon is the multiple of a variable's size over which such a slope is charged to a bound.
	Horizon = 1e3
	// RayHorizon is the same for a proof of infeasibility, whose margin is seldom thin.
	RayHorizon = 1e6
)

// Curvature is the negative curvature, as a share of the diagonal of H, that counts as none. It is what
// rounding to float64 and a factorisation of a few thousand rows can make of a semidefinite matrix.
const Curvature = 1e-9

// Concavity returns the share of its diagonal by which H may fall short of semidefinite. An H from which the solver
// itself has taken curvature gets little more than its rounding, or a bound could rest on curvature that the model never had.
func Concavity(reshaped bool) float64 {
	if reshaped {
		return 1e-13
	}
	return Curvature
}

// LargestCoefficient is the largest size that a model's coefficient may have, so that its squares and products do not overflow.
const LargestCoefficient = 1e60

// The relative and absolute gaps at which a search ends, unless it is given others.
const (
	DefaultGap    = 1e-6
	DefaultAbsGap = 1e-9
)

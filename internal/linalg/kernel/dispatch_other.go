//go:build !amd64 || purego

package kernel

const vectorised = false

// These stand in for the assembly so that the dispatch compiles. The constant above removes every call.
var (
	subtractRowsAVX2     func(*float64, int, *float64, int, *float64, int, int, float64, float64)
	subtractGatheredAVX2 func(*float64, *float64, int, **float64, *float64, int)
	addSquaresAVX2       func(*float64, *float64, int)
	compensatedDotAVX2   func(*float64, *float64, int, *[2 * Lanes]float64)
	momentsAVX2          func(_, _, _, _ *float64, _ int, _ *[Lanes]float64)
	dotRowsAVX2          func(*float64, int, *float64, int, *float64, int)
	mostViolatedAVX2     func(_, _, _, _, _ *float64, _ int, _ *[Lanes]float64, _ *[Lanes]int)
	forwardAVX2          func(*float64, int, *float64, int)
	backwardAVX2         func(*float64, int, *float64, int)
	borderAVX2           func(_, _, _ *float64, _ int, _ *[Lanes]float64)
	subtractOuterAVX2    func(_ *float64, _, _ int, _, _ *float64, _ int, _ *float64, _ int, _, _ *float64)
	solveFourAVX2 func(_ *float64, _, _ int, _ *[Lanes][Lanes]float64)
	removeAVX2           func(_ *float64, _ int, _, _, _ *float64, _, _ int)
)

//go:build !(amd64 || arm64) || purego

package kernel

const vectorised = false

// These stand in for the assembly so that the dispatch compiles. The constant above removes every call.
var (
	subtractRowsAsm     func(*float64, int, *float64, int, *float64, int, int, float64, float64)
	subtractGatheredAsm func(*float64, *float64, int, **float64, *float64, int)
	addSquaresAsm       func(_, _ *float64, _, _ int)
	compensatedDotAsm   func(*float64, *float64, int, *[2 * Lanes]float64)
	momentsAsm          func(_, _, _, _ *float64, _ int, _ *[Lanes]float64)
	pullAsm             func(_, _, _, _ *float64, _ int, _ float64, _ *[Lanes]float64)
	dotRowsAsm          func(*float64, int, *float64, int, *float64, int)
	mostViolatedAsm     func(_, _, _, _, _ *float64, _ int, _ *[Lanes]float64, _ *[Lanes]int)
	forwardAsm          func(*float64, int, *float64, int)
	backwardAsm         func(*float64, int, *float64, int)
	borderAsm           func(_, _, _ *float64, _ int, _ *[Lanes]float64)
	subtractFourAsm     func(_ *float64, _, _ int, _ *float64, _ int, _ *float64, _, _ int)
	scaleTopAsm         func(_ *float64, _ int, _ *float64, _ int, _, _ *float64)
	solveFourAsm        func(_ *float64, _, _ int, _ *[Lanes][Lanes]float64)
	removeAsm           func(_ *float64, _ int, _, _, _ *float64, _, _ int)
)

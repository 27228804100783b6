package instances

import (
	"math"
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/model"
)

// A three-level inverter and its induction machine, per unit.
const (
	statorResistance = 0.0108
	rotorResistance  = 0.0091
	mutualReactance  = 2.3489
	statorReactance  = 0.1493 + mutualReactance
	rotorReactance   = 0.1104 + mutualReactance
	linkVoltage      = 1.930
	rotorSpeed       = 0.9911
	switchingPeriod  = 25e-6 * 2 * math.Pi * 50

	leakage    = statorReactance*rotorReactance - mutualReactance*mutualReactance // D
	rotorTime  = rotorReactance / rotorResistance
	statorTime = rotorReactance * leakage /
		(statorResistance*rotorReactance*rotorReactance + rotorResistance*mutualReactance*mutualReactance)
)

var converterState = []string{"current_alpha", "current_beta", "flux_alpha", "flux_beta"}

// converter tracks a turning unit current with three switches that move at most one level a step.
func converter(spec Spec, rng *rand.Rand) *model.Model {
	dynamics := sampled(machineRates(), switchingPeriod)
	angle := uniform(rng, 0, 2*math.Pi)
	// The flux is that of the steady state, and the current is off by a typical ripple.
	flux := mutualReactance * cmplx.Rect(1, angle) / complex(1, rotorTime*(1-rotorSpeed))
	current := cmplx.Rect(1, angle) + cmplx.Rect(uniform(rng, 0, 0.08), uniform(rng, 0, 2*math.Pi))
	last := constants(float64(rng.IntN(3)-1), float64(rng.IntN(3)-1), float64(rng.IntN(3)-1))
	h := newHorizon(spec, converterState, spec.initialOr(real(current), imag(current), real(flux), imag(flux)))
	for range spec.Size {
		for phase, name := range []string{"switch_a", "switch_b", "switch_c"} {
			position := h.integer(name, -1, 1)
			move := position.plus(-1, last[phase])
			h.within(name+"_move", -1, move, 1)
			h.addSquares(1, move)
			last[phase] = position
		}
		h.advance(dynamics, nil, nil, last...)
		angle += switchingPeriod
		h.addSquares(100, h.x[0].shifted(-math.Cos(angle)), h.x[1].shifted(-math.Sin(angle)))
	}
	return h.finish()
}

// machineRates maps the current, the flux and the three switch positions to the rates of the first two.
func machineRates() *mat.Dense {
	const (
		decay     = mutualReactance / leakage / rotorTime
		induced   = mutualReactance / leakage * rotorSpeed
		magnetise = mutualReactance / rotorTime
		drive     = rotorReactance / leakage * linkVoltage / 2 * 2 / 3 // 2/3 scales the Clarke transform
	)
	across := drive * math.Sqrt(3) / 2
	return mat.NewDense(4, 7, []float64{
		-1 / statorTime, 0, decay, induced, drive, -drive / 2, -drive / 2,
		0, -1 / statorTime, -induced, decay, 0, across, -across,
		magnetise, 0, -1 / rotorTime, -rotorSpeed, 0, 0, 0,
		0, magnetise, rotorSpeed, -1 / rotorTime, 0, 0, 0,
	})
}

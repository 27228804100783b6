package instances

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/model"
)

var (
	satelliteState = []string{"angle", "rate", "wheel"}
	pwaState       = []string{"x1", "x2"}
	obstacleState  = []string{"east", "north", "east_speed", "north_speed"}
	vehicleState   = []string{"energy"}
	aircraftState  = []string{"speed", "attack", "pitch_rate", "pitch"}
)

// satellite turns with a reaction wheel and two on/off thrusters.
func satellite(spec Spec, rng *rand.Rand) *model.Model {
	dynamics := sampled(mat.NewDense(3, 6, []float64{
		0, 1, 0, 0, 0, 0,
		0, 0, 0, 2.5, 1, -1,
		0, 0, 0, -10, 0, 0,
	}), 0.1)
	angle := math.Copysign(uniform(rng, 0.3, 0.7), rng.NormFloat64())
	h := newHorizon(spec, satelliteState, spec.initialOr(angle, uniform(rng, -0.2, 0.2), 0))
	for range spec.Size {
		inputs := []affine{h.continuous("torque", -inf, inf), h.binary("thrust_up"), h.binary("thrust_down")}
		h.addSquares(10, inputs...)
		h.advance(dynamics, nil, nil, inputs...)
		for i, weight := range []float64{5000, 0.01, 0.1} {
			h.addSquares(weight, h.x[i])
		}
	}
	return h.finish()
}

// pwa is the example of Bemporad and Morari (Automatica, 1999): the state turns by +60 degrees
// if x1 >= 0 and by -60 degrees if x1 <= 0. With z = mode * x, the dynamics are linear in (x, u, z).
func pwa(spec Spec, rng *rand.Rand) *model.Model {
	const limit, smallWeight = 10, 1e-3
	c, s := 0.8*math.Cos(math.Pi/3), 0.8*math.Sin(math.Pi/3)
	dynamics := mat.NewDense(2, 5, []float64{
		c, s, 0, 0, -2 * s,
		-s, c, 1, 2 * s, 0,
	})
	limits := []float64{limit, limit}
	radius, bearing := uniform(rng, 5, 9), uniform(rng, 0, 2*math.Pi)
	h := newHorizon(spec, pwaState, spec.initialOr(radius*math.Cos(bearing), radius*math.Sin(bearing)))
	for range spec.Size {
		u, mode := h.continuous("u", -1, 1), h.binary("mode")
		ifOn, ifOff := mode.times(limit), mode.times(-limit).shifted(limit)
		h.atMost("mode_on", h.x[0], ifOn)
		h.atMost("mode_off", h.x[0].times(-1), ifOff)
		z := make([]affine, len(h.x))
		for i, name := range []string{"z1", "z2"} {
			z[i] = h.continuous(name, -limit, limit)
			h.atMost(name+"_off_max", z[i], ifOn)
			h.atMost(name+"_off_min", z[i].times(-1), ifOn)
			h.atMost(name+"_on_max", z[i].plus(-1, h.x[i]), ifOff)
			h.atMost(name+"_on_min", h.x[i].plus(-1, z[i]), ifOff)
		}
		if !spec.Singular {
			h.addSquares(smallWeight, mode, z[0], z[1])
		}
		h.advance(dynamics, negated(limits), limits, u, z[0], z[1])
		h.addSquares(1, u, h.x[0], h.x[1])
	}
	return h.finish()
}

const (
	maxBoxes  = 10
	arenaSize = 10 // also the big-M
)

// box holds the least and the greatest position of an obstacle along each axis.
type box [2]struct{ low, high float64 }

// obstacle steers a double integrator across a square, round boxes strewn along its diagonal.
func obstacle(spec Spec, rng *rand.Rand) *model.Model {
	dynamics := sampled(mat.NewDense(4, 6, []float64{
		0, 0, 1, 0, 0, 0,
		0, 0, 0, 1, 0, 0,
		0, 0, 0, 0, 1, 0,
		0, 0, 0, 0, 0, 1,
	}), 6/float64(spec.Size))
	lower, upper := []float64{0, 0, -2.5, -2.5}, []float64{arenaSize, arenaSize, 2.5, 2.5}
	goal, weights := []float64{9.5, 9.5, 0, 0}, []float64{1, 1, 0.1, 0.1}
	boxes := drawBoxes(rng, cmp.Or(spec.Count, 2))
	h := newHorizon(spec, obstacleState, spec.initialOr(0.5, uniform(rng, 0.5, 1.5), 0, 0))
	for k := range spec.Size {
		east, north := h.continuous("east_push", -2, 2), h.continuous("north_push", -2, 2)
		h.addSquares(1, east, north)
		h.advance(dynamics, lower, upper, east, north)
		for b := range boxes {
			stayOutside(h, fmt.Sprintf("box%d", b+1), boxes[b])
		}
		for i, weight := range weights {
			if k == spec.Size-1 {
				weight = 10
			}
			h.addSquares(weight, h.x[i].shifted(-goal[i]))
		}
	}
	return h.finish()
}

// drawBoxes keeps the strip east < 1 clear, so that standing still is feasible.
func drawBoxes(rng *rand.Rand, count int) []box {
	boxes := make([]box, count)
	for b := range boxes {
		for axis := range boxes[b] {
			half := uniform(rng, 0.7, 1.3)
			centre := arenaSize*float64(b+1)/float64(count+1) + uniform(rng, -0.6, 0.6)
			centre = min(max(centre, 1+half), arenaSize-half)
			boxes[b][axis].low, boxes[b][axis].high = centre-half, centre+half
		}
	}
	return boxes
}

// stayOutside gives each side of the box a binary that waives it, and lets at most three be waived.
func stayOutside(h *horizon, name string, b box) {
	var waived affine
	for axis, sides := range [][2]string{{"_left", "_right"}, {"_below", "_above"}} {
		low, high := h.binary(name+sides[0]+"_waived"), h.binary(name+sides[1]+"_waived")
		h.within(name+sides[0], -inf, h.x[axis].plus(-arenaSize, low), b[axis].low)
		h.within(name+sides[1], b[axis].high, h.x[axis].plus(arenaSize, high), inf)
		waived = waived.plus(1, low).plus(1, high)
	}
	h.within(name, -inf, waived, 3)
}

// vehicle shares a demand for power between a battery and an engine that costs to start and
// to keep on, after Takapoui, Moehle, Boyd and Bemporad.
func vehicle(spec Spec, rng *rand.Rand) *model.Model {
	const capacity = 40
	dynamics := mat.NewDense(1, 2, []float64{1, -4})
	period, phase := uniform(rng, 14, 24), uniform(rng, 0, 2*math.Pi)
	h := newHorizon(spec, vehicleState, spec.initialOr(uniform(rng, 20, 35)))
	var wasOn affine
	for k := range spec.Size {
		// The engine alone meets the mean demand, and the battery can bridge any peak.
		demand := 0.4 + 0.55*math.Sin(phase+2*math.Pi*float64(k)/period) + uniform(rng, -0.2, 0.2)
		battery, engine := h.continuous("battery", -2, 2), h.continuous("engine", 0, 1)
		on, start := h.binary("on"), h.continuous("start", 0, 1)
		h.within("demand", demand, battery.plus(1, engine), inf)
		h.atMost("needs_on", engine, on)
		h.atMost("needs_start", on.plus(-1, wasOn), start)
		h.addSquares(1, engine)
		h.addCost(1, engine.plus(0.5, on).plus(0.3, start))
		h.advance(dynamics, []float64{0}, []float64{capacity}, battery)
		wasOn = on
	}
	h.addSquares(0.1, h.x[0].shifted(-capacity))
	return h.finish()
}

// aircraft is the unstable AFTI-16, asked to pitch to ±10 degrees under a soft limit on its angle of attack.
func aircraft(spec Spec, rng *rand.Rand) *model.Model {
	const attackLimit = 0.5
	dynamics := sampled(mat.NewDense(4, 6, []float64{
		-0.0151, -60.5651, 0, -32.174, -2.516, -13.136,
		-0.0001, -1.3411, 0.9929, 0, -0.1689, -0.2514,
		0.00018, 43.2541, -0.86939, 0, -17.251, -1.5766,
		0, 0, 1, 0, 0, 0,
	}), 0.05)
	wanted := math.Copysign(10, rng.NormFloat64())
	last := constants(uniform(rng, -5, 5), uniform(rng, -20, 20))
	h := newHorizon(spec, aircraftState, spec.initialOr(
		uniform(rng, -200, 200), uniform(rng, -attackLimit, attackLimit), uniform(rng, -5, 5), uniform(rng, -10, 10)))
	slack := h.variable(model.Variable{Name: "slack", Upper: inf})
	h.addSquares(1e5, slack)
	for range spec.Size {
		u := []affine{h.continuous("elevator", -25, 25), h.continuous("flaperon", -25, 25)}
		h.addSquares(0.01/(50*50), u[0].plus(-1, last[0]), u[1].plus(-1, last[1]))
		h.advance(dynamics, nil, nil, u...)
		attack, pitch := h.x[1], h.x[3]
		h.within("attack_max", -inf, attack.plus(-1, slack), attackLimit)
		h.within("attack_min", -attackLimit, attack.plus(1, slack), inf)
		h.addSquares(100, attack)
		h.addSquares(100.0/(200*200), pitch.shifted(-wanted))
		last = u
	}
	return h.finish()
}

package instances

import (
	"cmp"
	"fmt"
	"math/rand/v2"

	"github.com/miqp/miqp/model"
)

const (
	maxMasses = 20
	maxCars   = 20
)

// body is the state of a mass or a car.
type body struct{ position, speed float64 }

// bodies returns the positions and the speeds at the first stage.
func bodies(initial []body) (positions, speeds []affine) {
	for _, b := range initial {
		positions, speeds = append(positions, affine{constant: b.position}), append(speeds, affine{constant: b.speed})
	}
	return positions, speeds
}

func masses(spec Spec, rng *rand.Rand) *model.Model {
	return massesFrom(spec.Size, 0, drawMasses(spec, rng))
}

func deadband(spec Spec, rng *rand.Rand) *model.Model {
	return massesFrom(spec.Size, 20, drawMasses(spec, rng))
}

// drawMasses starts the chain at rest, with displacements small enough for it to swing within its limits.
func drawMasses(spec Spec, rng *rand.Rand) []body {
	chain := make([]body, cmp.Or(spec.Count, 4))
	for i := range chain {
		chain[i].position = uniform(rng, -1.5, 1.5)
	}
	return chain
}

// massesFrom brings a chain of unit masses and springs between two walls to rest, with a force on each.
// For the first deadSteps, the force on the first mass is zero or at least 0.2 in size.
func massesFrom(steps, deadSteps int, initial []body) *model.Model {
	const period, strongest, weakest, limit = 0.05, 0.5, 0.2, 4
	h := newSparseHorizon()
	x, v := bodies(initial)
	forces := make([]affine, len(x))
	for range steps {
		for i := range forces {
			forces[i] = h.continuous(fmt.Sprint("force", i+1), -strongest, strongest)
		}
		if h.stage < deadSteps {
			push, pull := h.binary("push"), h.binary("pull")
			h.within("one_way", -inf, total(push, pull), 1)
			h.atMost("force_min", push.times(weakest).plus(-strongest, pull), forces[0])
			h.atMost("force_max", forces[0], push.times(strongest).plus(-weakest, pull))
		}
		h.stage++
		// The semi-implicit Euler step keeps the chain's energy, and its rows short.
		for i, force := range forces {
			acceleration := force.plus(-3, x[i]).plus(1, total(x[max(0, i-1):min(len(x), i+2)]...))
			v[i] = h.state(fmt.Sprint("speed", i+1), -limit, v[i].plus(period, acceleration), limit)
		}
		for i := range x {
			x[i] = h.state(fmt.Sprint("position", i+1), -limit, x[i].plus(period, v[i]), limit)
			h.addSquares(1, forces[i], x[i], v[i])
		}
	}
	return h.finish()
}

func platoon(spec Spec, rng *rand.Rand) *model.Model {
	cars, position := make([]body, cmp.Or(spec.Count, 3)), 3000.0
	for i := range cars {
		cars[i] = body{position, uniform(rng, 8, 32)}
		position -= uniform(rng, 70, 130)
	}
	return platoonFrom(spec.Size, cars)
}

// A car's least and greatest speed, in metres a second.
const slowest, fastest = 3.94, 45.84

// platoonFrom is after Mallick, Dabiri and De Schutter. The leader tracks a point that moves at 20 m/s, and each
// other car keeps 50 m behind the one before it, paying dearly for any metre under 25. A step is one second.
func platoonFrom(steps int, initial []body) *model.Model {
	h := newSparseHorizon()
	x, v := bodies(initial)
	accelerations := make([]affine, len(x))
	for range steps {
		for i := range x {
			accelerations[i] = drive(h, fmt.Sprint("car", i+1), v[i])
		}
		h.stage++
		for i := range x {
			name := fmt.Sprint("car", i+1)
			x[i] = h.state(name+"_position", -inf, total(x[i], v[i]), inf)
			v[i] = h.state(name+"_speed", slowest, total(v[i], accelerations[i]), fastest)
			if i == 0 {
				h.addSquares(1, x[0].shifted(-3100-20*float64(h.stage)))
				h.addSquares(0.1, v[0].shifted(-20))
				continue
			}
			gap, shortfall := x[i-1].plus(-1, x[i]), h.continuous(name+"_shortfall", 0, inf)
			h.within(name+"_gap", 25, total(gap, shortfall), inf)
			h.addCost(1e4, shortfall)
			h.addSquares(1, gap.shifted(-50))
			h.addSquares(0.1, v[i-1].plus(-1, v[i]))
		}
	}
	return h.finish()
}

// drive adds a car's throttle and its choice among seven ranges of speed, and returns its acceleration. The ranges
// are those of six gears, and the fourth is split where the two straight pieces of the drag meet.
func drive(h *horizon, name string, speed affine) affine {
	const (
		mass, rolling = 800, 0.098
		knee          = fastest / 2
		kneeDrag      = 3 * 0.5 * fastest * fastest / 16
		highSlope     = (0.5*fastest*fastest - kneeDrag) / (fastest - knee)
		bigM          = 10 // above any difference between the acceleration and a range's law
	)
	edges := []float64{slowest, 9.235, 12.855, 16.93, knee, 23.315, 32.47, fastest}
	throttle, acceleration := h.continuous(name+"_throttle", -1, 1), h.continuous(name+"_acceleration", -2, 2.5)
	h.addSquares(1, throttle)
	var chosen, least, most affine
	for r, traction := range []float64{4057, 2945, 2116, 1607, 1607, 1166, 838} {
		drag := speed.times(kneeDrag / knee)
		if edges[r] >= knee {
			drag = speed.shifted(-knee).times(highSlope).shifted(kneeDrag)
		}
		label := fmt.Sprintf("%s_range%d", name, r+1)
		in, miss := h.binary(label), acceleration.plus(-traction/mass, throttle).plus(1.0/mass, drag).shifted(rolling)
		h.within(label+"_max", -inf, miss.plus(bigM, in), bigM)
		h.within(label+"_min", -bigM, miss.plus(-bigM, in), inf)
		chosen, least, most = chosen.plus(1, in), least.plus(edges[r], in), most.plus(edges[r+1], in)
	}
	h.within(name+"_one_range", 1, chosen, 1)
	h.atMost(name+"_speed_min", least, speed)
	h.atMost(name+"_speed_max", speed, most)
	return acceleration
}

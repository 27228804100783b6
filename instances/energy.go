package instances

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/model"
)

const hoursADay = 24

var (
	heatPumpState  = []string{"temperature"}
	microgridState = []string{"charge"}
)

// priceShape is the market price at a time in hours, with a peak in the morning and one in the evening.
func priceShape(time float64) float64 {
	hour := math.Mod(time, hoursADay)
	peak := func(at, width float64) float64 { return math.Exp(-(hour - at) * (hour - at) / width) }
	return 0.5 + 0.2*math.Sin(math.Pi*(hour-6)/12) + 0.5*peak(8, 2) + 0.4*peak(18, 3) - 0.1*peak(3, 4)
}

// heatPump keeps a house near 21 degrees, after the manual of LinearMPC.jl. It stays on, or off, for three steps.
func heatPump(spec Spec, rng *rand.Rand) *model.Model {
	const hours = 0.25
	kept := math.Pow(0.95, hours)
	dynamics := mat.NewDense(1, 2, []float64{kept, 80 * (1 - kept)})
	h := newHorizon(spec, heatPumpState, spec.initialOr(uniform(rng, 17, 19)))
	var ran [3]affine // one, two and three steps ago
	for k := range spec.Size {
		run := h.binary("run")
		for ago := 2; ago <= len(ran); ago++ {
			// If the last step differs from that one, this step must repeat the last.
			h.within(fmt.Sprint("dwell", ago), 0, run.plus(-1, ran[0]).plus(1, ran[ago-1]), 1)
		}
		h.addCost(hours*priceShape(hours*float64(k)), run)
		h.advance(dynamics, nil, nil, run)
		h.addSquares(0.05*hours, h.x[0].shifted(-21))
		ran = [3]affine{run, ran[0], ran[1]}
	}
	return h.finish()
}

// machine is something that costs to start, and then stays on for a while.
type machine struct {
	name    string
	upSteps int
	on      affine // at the last stage
	starts  []affine
}

// next adds this stage's binary, and the variable that is one if the machine starts now.
func (m *machine) next(h *horizon) (on, start affine) {
	on, start = h.binary(m.name+"_on"), h.continuous(m.name+"_start", 0, 1)
	h.atMost(m.name+"_needs_start", on.plus(-1, m.on), start)
	m.on, m.starts = on, append(m.starts, start)
	h.atMost(m.name+"_stays_on", total(m.starts[max(0, len(m.starts)-m.upSteps):]...), on)
	return on, start
}

// switched adds a variable that is zero while on is, and otherwise lies between least and most.
func (h *horizon) switched(name string, on affine, least, most float64) affine {
	x := h.continuous(name, 0, most)
	h.atMost(name+"_max", x, on.times(most))
	if least > 0 {
		h.atMost(name+"_min", on.times(least), x)
	}
	return x
}

// profile is a power for each hour of a day.
type profile [hoursADay]float64

var (
	typicalLoad = profile{60, 60, 60, 60, 70, 80, 100, 150, 200, 220, 240, 250, 252, 255, 257, 255, 252, 250, 240, 220, 200, 150, 100, 80}
	clearSun    = profile{6: 10, 30, 45, 80, 100, 120, 125, 130, 100, 85, 60, 45, 30}
)

// microgrid draws a day that the battery can bridge, even if the horizon ends in the evening.
func microgrid(spec Spec, rng *rand.Rand) *model.Model {
	load, sun := typicalLoad, clearSun
	for hour := range load {
		load[hour] *= uniform(rng, 0.9, 1)
		sun[hour] *= uniform(rng, 0.8, 1.2)
	}
	return microgridDay(spec, load, sun)
}

// microgridDay is after Parisio, Rikos and Glielmo (2014). More than 24 steps divide the day more finely.
func microgridDay(spec Spec, load, sun profile) *model.Model {
	const efficiency, reserve = 0.95, 250
	stepsADay := max(spec.Size, hoursADay)
	hours := hoursADay / float64(stepsADay)
	dynamics := mat.NewDense(1, 3, []float64{1, hours * efficiency, -hours / efficiency})
	h := newHorizon(spec, microgridState, spec.initialOr(reserve))
	generator := machine{name: "generator", upSteps: (4*stepsADay + hoursADay - 1) / hoursADay}
	var generated affine
	for k := range spec.Size {
		hour := k * hoursADay / stepsADay
		grid, solar := h.continuous("grid", 0, 80), h.continuous("solar", 0, sun[hour])
		filling, draining := h.binary("filling"), h.binary("draining")
		into, out := h.switched("into", filling, 20, 125), h.switched("out", draining, 20, 125)
		h.within("one_way", -inf, total(filling, draining), 1)
		on, start := generator.next(h)
		power := h.switched("generator", on, 0, 100)
		h.within("ramp", -20*hours, power.plus(-1, generated), 20*hours)
		h.within("balance", load[hour], total(solar, out, grid, power).plus(-1, into), load[hour])

		h.addCost(hours, grid.times(0.3*priceShape(hours*float64(k))).plus(0.025, total(into, out)).plus(0.32, power))
		h.addCost(40, start)
		if !spec.Singular {
			h.addSquares(0.001*hours, power)
		}
		least := 100.0
		if k == spec.Size-1 {
			least = reserve
		}
		h.advance(dynamics, []float64{least}, []float64{500}, into, out)
		generated = power
	}
	return h.finish()
}

const maxUnits = 50

// thermalUnit costs standby + price p + curvature p² an hour at the output p, and startCost to start.
type thermalUnit struct {
	capacity, standby, price, curvature, startCost float64
	upHours                                        int
}

// commitment draws a demand that the units can follow with all of them on.
func commitment(spec Spec, rng *rand.Rand) *model.Model {
	units, capacity := make([]thermalUnit, cmp.Or(spec.Count, 4)), 0.0
	for i := range units {
		units[i] = thermalUnit{
			capacity: math.Round(uniform(rng, 100, 400)), standby: uniform(rng, 400, 1000), price: uniform(rng, 16, 27),
			curvature: uniform(rng, 5e-4, 7e-3), startCost: uniform(rng, 200, 2500), upHours: 2 + rng.IntN(4),
		}
		capacity += units[i].capacity
	}
	demand := make([]float64, spec.Size)
	for k := range demand {
		demand[k] = capacity * (0.57 - 0.24*math.Cos(2*math.Pi*float64(k-3)/hoursADay) + uniform(rng, -0.02, 0.02))
	}
	return commitmentOf(units, demand)
}

// commitmentOf has units that have long been on. Each gives at least 30% of its capacity, and ramps by 50% an hour.
func commitmentOf(units []thermalUnit, demand []float64) *model.Model {
	h := newSparseHorizon()
	machines, outputs := make([]machine, len(units)), make([]affine, len(units))
	for i, unit := range units {
		machines[i] = machine{name: fmt.Sprint("unit", i+1), upSteps: unit.upHours, on: affine{constant: 1}}
	}
	for _, needed := range demand {
		for i, unit := range units {
			name := machines[i].name
			on, start := machines[i].next(h)
			output := h.switched(name, on, 0.3*unit.capacity, unit.capacity)
			if h.stage > 0 {
				h.within(name+"_ramp", -unit.capacity/2, output.plus(-1, outputs[i]), unit.capacity/2)
			}
			h.addCost(1, on.times(unit.standby).plus(unit.price, output).plus(unit.startCost, start))
			h.addSquares(unit.curvature, output)
			outputs[i] = output
		}
		h.within("demand", needed, total(outputs...), needed)
		h.stage++
	}
	return h.finish()
}

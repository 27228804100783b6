package mpc_test

import (
	"math"
	"math/rand/v2"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/miqp/miqp/mpc"
)

const radiator = `version: 1
parameters: {scale: 1, draught: 0, unit: 1}
sample_time: 0.5
horizon: 10
steps: 300
states:
  room: {initial: 15*unit, weight: 1/unit^2, reference: 20*unit}
  water: {initial: 15}
inputs: {power: {min: 0, max: 40, rate: {weight: 0.05}}}
disturbances: {load: {value: draught, estimate: 0.3}}
measurements: {sensor: {equals: room, noise: 0.05*unit}}
dynamics:
  - room' = scale*0.3*(unit*water - room) - 0.1*room + unit*load
  - water' = power/scale - 0.5*(water - room/unit)
`

func TestOneNoisySensorSettlesAMismatchedPlantOnItsReference(t *testing.T) {
	settled := func(unit float64) (rooms []float64) {
		c := control(t, readWith(t, radiator, map[string]float64{"unit": unit}), mpc.Options{})
		actual := readWith(t, radiator, map[string]float64{"scale": 1.1, "draught": -0.8, "unit": unit})
		var readings []float64
		require.NoError(t, c.Simulate(t.Context(), mpc.Simulation{Plant: actual, Seed: 3}, func(s mpc.Sample) error {
			if s.Step >= 100 {
				rooms, readings = append(rooms, s.State[0]/unit), append(readings, (s.Measurement[0]-s.State[0])/unit)
			}
			return nil
		}))
		assert.InDelta(t, 0.05, stat.StdDev(readings, nil), 0.01)
		return rooms
	}
	rooms := settled(1)
	mean, spread := stat.MeanStdDev(rooms, nil)
	assert.InDelta(t, 20, mean, 0.015)
	assert.Less(t, spread, 0.05, "the room is steadier than its sensor")
	assert.InDeltaSlice(t, rooms, settled(1000), 1e-4, "the defaults do not depend on the units")
}

// textbook is a Kalman filter in matrices, for x+ = F x + B u.
type textbook struct {
	x    *mat.VecDense
	p, q *mat.Dense
}

func (k *textbook) predict(f *mat.Dense, push *mat.VecDense) {
	k.x.MulVec(f, k.x)
	k.x.AddVec(k.x, push)
	k.p.Product(f, mat.DenseCopyOf(k.p), f.T())
	k.p.Add(k.p, k.q)
}

func (k *textbook) correct(t *testing.T, h *mat.Dense, variances, readings []float64) {
	var s, gain, shrink mat.Dense
	var innovation, move mat.VecDense
	s.Product(h, k.p, h.T())
	s.Add(&s, mat.NewDiagDense(len(variances), variances))
	require.NoError(t, s.Inverse(&s))
	gain.Product(k.p, h.T(), &s)
	innovation.MulVec(h, k.x)
	innovation.SubVec(mat.NewVecDense(len(readings), readings), &innovation)
	move.MulVec(&gain, &innovation)
	k.x.AddVec(k.x, &move)
	shrink.Product(&gain, h, k.p)
	k.p.Sub(k.p, &shrink)
}

// Each plant is the same one, whose filter has the state (x, y, prev(y), bias).
func TestTheFilterIsTheTextbooksInTheActiveMode(t *testing.T) {
	const head = `version: 1
horizon: 2
states: {x: {initial: 1, weight: 1, process_noise: 0.1, uncertainty: 2}, y: {process_noise: 0.2, uncertainty: 3}}
inputs: {on: {type: binary}}
disturbances: {bias: {estimate: 1, process_noise: 0.05, uncertainty: 1}}
measurements: {a: {equals: x + prev(on), noise: 0.3}, b: {equals: prev(y) + bias, noise: 0.4}}
`
	for name, rest := range map[string]string{
		"a product":    "dynamics: [x+ = 0.8*x + on*(y/2 + 1), y+ = 0.7*y - 0.2*prev(y) + bias]",
		"modes":        "dynamics: [y+ = 0.7*y - 0.2*prev(y) + bias]\nswitches: {s: {off: {when: not on, dynamics: x+ = 0.8*x}, up: {when: on, dynamics: x+ = 0.8*x + y/2 + 1}}}",
		"auxiliaries":  "auxiliaries: [r, q]\nconstraints: [2*r = q, {if: on, then: q = y + 2, else: q = 0}]\ndynamics: [x+ = 0.8*x + r, y+ = 0.7*y - 0.2*prev(y) + bias]",
		"inequalities": "auxiliaries: [q]\nconstraints: [-99*on <= q <= 99*on, -99*(1 - on) <= q - y <= 99*(1 - on)]\ndynamics: [x+ = 0.8*x + q/2 + on, y+ = 0.7*y - 0.2*prev(y) + bias]",
		"a maximum":    "dynamics: ['x+ = 0.8*x + max(y/2 + 1 - 99*(1 - on), -99*on)', y+ = 0.7*y - 0.2*prev(y) + bias]",
	} {
		c, random := control(t, read(t, head+rest), mpc.Options{}), rand.New(rand.NewPCG(5, 5))
		k := textbook{
			x: mat.NewVecDense(4, []float64{1, 0, 0, 0}), p: mat.NewDense(4, 4, []float64{4, 0, 0, 0, 0, 9, 9, 0, 0, 9, 9, 0, 0, 0, 0, 1}),
			q: mat.DenseCopyOf(mat.NewDiagDense(4, []float64{0.01, 0.04, 0, 0.0025})),
		}
		applied := 0.0
		for now := range 20 {
			a, b, h := random.NormFloat64(), random.NormFloat64(), mat.NewDense(2, 4, []float64{1, 0, 0, 0, 0, 0, 1, 1})
			if now%3 == 2 {
				a = math.NaN()
				k.correct(t, mat.DenseCopyOf(h.Slice(1, 2, 0, 4)), []float64{0.16}, []float64{b})
			} else {
				k.correct(t, h, []float64{0.09, 0.16}, []float64{a - applied, b})
			}
			o := mpc.Observation{Measurement: []float64{a, b}, LastInput: []float64{applied}}
			_, err := c.Model(o)
			require.NoError(t, err, "which must leave the filter as it is")
			plan := step(t, c, o)
			require.InDeltaSlice(t, []float64{k.x.AtVec(0), k.x.AtVec(1), k.x.AtVec(3)}, append(plan.State[:2:2], plan.Disturbances[0][0]), 1e-9, "%s, step %d", name, now)
			applied = float64(random.IntN(2))
			k.predict(mat.NewDense(4, 4, []float64{0.8, applied / 2, 0, 0, 0, 0.7, -0.2, 1, 0, 1, 0, 0, 0, 0, 0, 1}), mat.NewVecDense(4, []float64{applied, 0, 0, 0}))
		}
	}
}

func TestWhatCannotBeObservedIsRefusedByName(t *testing.T) {
	const head = "{version: 1, horizon: 2, sample_time: 0.001, inputs: {u: {type: binary}}, "
	const pair = "states: [x, y], measurements: [x], "
	for rest, want := range map[string]string{
		pair + "dynamics: [x+ = x + u, y+ = 0.9*y + x]":                                                             `states.y: the measurements cannot observe "y";`,
		"states: [x, y], measurements: {s: x + y}, dynamics: [x' = u - x, y' = -y]":                                 `cannot observe "x", "y";`,
		"states: [p, v], measurements: [v], dynamics: [p' = v, v' = u]":                                             `cannot observe "p";`,
		pair + "disturbances: {a: {estimate: 1}, b: {estimate: 1}}, dynamics: [x' = y + a - x, y' = b - y]":         "estimate fewer disturbances",
		pair + "dynamics: [x' = y, y' = u]":                                                                         "",
		pair + "dynamics: [x' = u*(y - x), y' = -y]":                                                                "",
		pair + "dynamics: ['x+ = x + max(0, y - 3e4)', y+ = y]":                                                     "",
		pair + "disturbances: [speed], dynamics: [x' = speed*y, y' = u]":                                            "",
		"states: [x, a, b], measurements: [x], dynamics: [x+ = x + u, a+ = u + x, b+ = a]":                          "",
		"states: [x, y, z], measurements: [x], dynamics: [x' = 1e-3*y, y' = 1e3*z - y, z' = u]":                     "",
		"states: {x: {}, y: {process_noise: 0, uncertainty: 0}}, measurements: [x], dynamics: [x+ = x, y+ = y + u]": "",
		"states: [x], disturbances: {drift: {estimate: 1}}, measurements: {s: x + drift}, dynamics: x+ = x/2":       "",
		"states: [x], measurements: {s: x + u}, dynamics: x+ = x":                                                   `before "u" is chosen`,
		"states: [x], measurements: {s: abs(x)}, dynamics: x+ = x":                                                  "must be linear",
		"states: [x], measurements: {u: x}, dynamics: x+ = x":                                                       "the name is taken by inputs.u",
		"states: [x], measurements: {s: 0.05}, dynamics: x+ = x":                                                    "involves no continuous state",
		"states: [x], measurements: {x: {noise: -1}}, dynamics: x+ = x":                                             "measurements.x.noise: -1 is negative",
		"states: {x: {uncertainty: 1}}, dynamics: x+ = x":                                                           "the plant has none",
	} {
		_, err := mpc.New(read(t, head+rest+"}"), mpc.Options{})
		if want == "" {
			assert.NoError(t, err, rest)
		} else {
			assert.ErrorContains(t, err, want, rest)
		}
	}
}

func TestExactAndDiscreteReadingsAreTakenAsTheyAre(t *testing.T) {
	c := control(t, read(t, `{version: 1, horizon: 2, states: {x: {weight: 1}, open: {type: binary}}, inputs: {u: {type: binary}},
measurements: {x: {}, twin: x, open: {}}, dynamics: [x+ = x + open, open+ = u]}`), mpc.Options{})
	nan := math.NaN()
	assert.InDeltaSlice(t, []float64{3, 1}, step(t, c, mpc.Observation{Measurement: []float64{3, 3, 1}}).State, 1e-9)
	assert.InDeltaSlice(t, []float64{4, 1}, step(t, c, mpc.Observation{Measurement: []float64{nan, nan, nan}, LastInput: []float64{1}}).State, 1e-9)
	assert.InDeltaSlice(t, []float64{-2, 0}, step(t, c, mpc.Observation{State: []float64{-2, 0}}).State, 1e-9)
	assert.InDeltaSlice(t, []float64{7, 0}, step(t, c, mpc.Observation{Measurement: []float64{nan, 7, 0}}).State, 1e-9)
	for want, o := range map[string]mpc.Observation{
		"neither a measurement nor a state": {}, "not both": {State: []float64{0, 0}, Measurement: []float64{0, 0, 0}},
		"1 values for 3 measurements": {Measurement: []float64{0}}, `"open": 0.5 is neither`: {Measurement: []float64{0, 0, 0.5}},
		`"x": +Inf`: {Measurement: []float64{math.Inf(1), 0, 0}},
	} {
		_, err := c.Step(t.Context(), o)
		require.ErrorIs(t, err, mpc.ErrObservation)
		assert.ErrorContains(t, err, want)
	}
}

func TestASimulatedPlantNeedsOnlyWhatIsMeasured(t *testing.T) {
	c := control(t, read(t, radiator), mpc.Options{})
	const lumped = "{version: 1, sample_time: 0.5, states: {room: {initial: 18}}, inputs: [power], dynamics: room' = 0.6*power - 0.12*room}"
	var last float64
	require.NoError(t, c.Simulate(t.Context(), mpc.Simulation{Plant: read(t, lumped)}, func(s mpc.Sample) error {
		assert.True(t, math.IsNaN(s.State[1]))
		last = s.State[0]
		return nil
	}))
	assert.InDelta(t, 20, last, 0.3)
	assert.ErrorContains(t, c.Simulate(t.Context(), mpc.Simulation{Plant: read(t, strings.ReplaceAll(lumped, "room", "air"))}, nil), `unknown name "room"`)
}

func TestTheTanksFindTheirLeak(t *testing.T) {
	text, err := os.ReadFile(shippedPath("tanks"))
	require.NoError(t, err)
	leaking := readWith(t, string(text), map[string]float64{"hole": 12})
	require.NoError(t, control(t, shippedPlant(t, "tanks"), mpc.Options{}).Simulate(t.Context(), mpc.Simulation{Plant: leaking, Steps: 90}, func(s mpc.Sample) error {
		if s.Step >= 80 {
			assert.InDelta(t, 12, s.Plan.Disturbances[0][0], 1)
			assert.InDelta(t, 20, s.State[2], 0.3)
			assert.InDeltaSlice(t, s.State, s.Plan.State, 0.3)
		}
		return nil
	}))
}

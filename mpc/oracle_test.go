package mpc_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/mpc"
)

// toy is a piecewise-affine plant with every kind of cost and limit. Its inputs are discrete, so that
// its best cost can be found by trying each sequence on the equations as they are written out in cost.
type toy struct {
	a, b, c, wall         float64
	controlHorizon        int
	shared, terminal      bool
	referenceAhead, ahead int // the previews of the reference and the disturbance
}

const toyHorizon = 3

func toyReference(step int) float64   { return math.Sin(float64(step)) }
func toyDisturbance(step int) float64 { return 0.3 * math.Cos(2*float64(step)) }

func (t toy) plant() *mpc.Plant {
	p := &mpc.Plant{
		Parameters: map[string]float64{"a": t.a, "b": t.b, "c": t.c, "wall": t.wall},
		Horizon:    toyHorizon, ControlHorizon: t.controlHorizon,
		States: []mpc.Signal{
			{Name: "x", Min: new(-3.0), Max: new(3.0), Weight: 1, Reference: toyReference, Preview: &t.referenceAhead},
			{Name: "y", Min: new(-4.0), Max: new(4.0), Cost: 0.2},
			{Name: "was", Type: mpc.Binary, Cost: 0.1},
		},
		Inputs: []mpc.Signal{
			{Name: "u", Type: mpc.Integer, Min: new(-1.0), Max: new(1.0), Weight: 0.1, Rate: &mpc.Rate{Max: new(1.0), Weight: 0.2, Cost: 0.15}},
			{Name: "on", Type: mpc.Binary, Cost: -0.05},
		},
		Auxiliaries:  []mpc.Signal{{Name: "push", Weight: 0.05}},
		Disturbances: []mpc.Disturbance{{Name: "d", Value: toyDisturbance, Preview: &t.ahead}},
		Outputs: []mpc.Signal{
			{Name: "sum", Equals: "x + y + d", Min: new(-0.5), Max: new(1.0), Soft: &mpc.Penalty{Weight: 2, Cost: 0.5, Shared: t.shared}},
			{Name: "effort", Equals: "u + on - d + 1", Weight: 0.3, Reference: toyReference},
		},
		Dynamics: mpc.Dynamics{Equations: []string{"x+ = a*x + y/2 + u", "y+ = c*y + push + d", "was+ = on"}},
		Switches: []mpc.Switch{
			{Name: "zone", Modes: []mpc.Mode{
				{Name: "low", When: []mpc.Constraint{{Require: "x <= -1"}}, Dynamics: mpc.Dynamics{Equations: []string{"x+ = b*x + u + 0.3"}}},
				{Name: "middle", When: []mpc.Constraint{{Require: "-1 <= x <= 1"}}},
				{Name: "high", When: []mpc.Constraint{{Require: "x >= 1"}}, Dynamics: mpc.Dynamics{Equations: []string{"x+ = b*y - u"}}},
			}},
			{Name: "gap", Modes: []mpc.Mode{
				{Name: "below", When: []mpc.Constraint{{Require: "y <= wall"}}},
				{Name: "above", When: []mpc.Constraint{{Require: "y >= wall + 0.3"}}},
			}},
		},
		Constraints: []mpc.Constraint{
			{If: "on", Require: "push = x/2"}, {If: "not on", Require: "push = 0"},
			{If: "was", Require: "x + d <= 1.5"}, {Require: "u - prev(on) >= -1"},
		},
		Q: mat.NewDense(3, 3, []float64{1, 0.5, 0, 0.5, 1, 0, 0, 0, 0}),
	}
	if t.terminal {
		p.Terminal = mpc.Terminal{Weight: mat.NewDiagDense(3, []float64{3, 0, 0}), Constraints: []mpc.Constraint{{Require: "x - y <= 1"}}}
	}
	return p
}

// cost returns the cost of a sequence of inputs from step now, or +Inf if it breaks a limit.
func (t toy) cost(now int, o mpc.Observation, inputs [][]float64) float64 {
	x, y, last := o.State[0], o.State[1], o.LastInput
	var total, worst float64
	for k, input := range inputs {
		u, on, change := input[0], input[1], input[0]-last[0]
		d, nextD := toyDisturbance(now+min(k, t.ahead)), toyDisturbance(now+min(k+1, t.ahead))
		push, effort := on*x/2, u+on-d+1-toyReference(now+k)
		total += 0.1*u*u + 0.2*change*change + 0.15*math.Abs(change) - 0.05*on + 0.05*push*push + 0.3*effort*effort
		switch {
		case x < -1:
			x = t.b*x + u + 0.3
		case x > 1:
			x = t.b*y - u
		default:
			x = t.a*x + y/2 + u
		}
		y = t.c*y + push + d
		final, e := t.terminal && k == toyHorizon-1, x-toyReference(now+min(k+1, t.referenceAhead))
		if change > 1 || u-last[1] < -1 || math.Abs(x) > 3 || math.Abs(y) > 4 || y > t.wall && y < t.wall+0.3 ||
			on == 1 && x+nextD > 1.5 || final && x-y > 1 {
			return math.Inf(1)
		}
		total += 0.2*y + 0.1*on
		if final {
			total += 3 * e * e
		} else {
			total += 2*e*e + e*y + y*y
		}
		excess := max(0, x+y+nextD-1, -0.5-(x+y+nextD))
		worst, last = max(worst, excess), input
		if !t.shared {
			total += 2*excess*excess + 0.5*excess
		}
	}
	if t.shared {
		total += 2*worst*worst + 0.5*worst
	}
	return total
}

func (t toy) best(now int, o mpc.Observation, inputs [][]float64) float64 {
	if len(inputs) == toyHorizon {
		return t.cost(now, o, inputs)
	}
	if len(inputs) >= t.controlHorizon {
		return t.best(now, o, append(inputs, inputs[len(inputs)-1]))
	}
	least := math.Inf(1)
	for choice := range 6 {
		least = min(least, t.best(now, o, append(inputs, []float64{float64(choice/2 - 1), float64(choice % 2)})))
	}
	return least
}

func TestControllersAgreeWithEnumeration(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	within := func(limit float64) float64 { return limit * (2*random.Float64() - 1) }
	var feasible, infeasible int
	for range 40 {
		plant := toy{
			a: within(1), b: within(1), c: within(1), wall: within(1), controlHorizon: 1 + random.IntN(toyHorizon),
			shared: random.IntN(2) == 0, terminal: random.IntN(2) == 0, referenceAhead: random.IntN(5), ahead: random.IntN(5),
		}
		c := control(t, plant.plant(), mpc.Options{})
		for now := range 6 {
			o := mpc.Observation{ // the state may be outside its limits
				State:     []float64{within(4), within(5), float64(random.IntN(2))},
				LastInput: []float64{float64(random.IntN(3) - 1), float64(random.IntN(2))},
			}
			want := plant.best(now, o, nil)
			m, err := c.Model(o)
			require.NoError(t, err)
			assertSameCost(t, want, optimum(t, m), "exported %+v from %v", plant, o)
			plan := step(t, c, o)
			assertSameCost(t, want, plan.Objective, "%+v from %v", plant, o)
			if plan.Input == nil {
				infeasible++
				continue
			}
			feasible++
			assertSameCost(t, want, plant.cost(now, o, plan.Inputs), "the inputs of %+v from %v", plant, o)
		}
	}
	assert.Greater(t, feasible, 100)
	assert.Greater(t, infeasible, 5)
}

// Without limits, a Riccati terminal weight makes every horizon give the regulator's input.
func TestRiccatiWeightGivesTheRegulator(t *testing.T) {
	golden := (1 + math.Sqrt(5)) / 2 // solves P = 1 + P - P²/(1 + P)
	for _, weights := range []string{"Q: 1", "Q: 0.36\noutputs: {y: {equals: 0.4*x, weight: 4}}"} {
		for horizon := 1; horizon <= 4; horizon++ {
			p := read(t, "version: 1\nstates: {x: }\ninputs: {u: }\ndynamics: x+ = x + u\nR: 1\nterminal: {weight: riccati}\n"+weights)
			p.Horizon = horizon
			plan := step(t, control(t, p, mpc.Options{}), mpc.Observation{State: []float64{1}})
			assert.InDelta(t, -1/golden, plan.Input[0], 1e-9)
			assert.InDelta(t, golden-1, plan.Objective, 1e-9)
		}
	}
}

func TestADiscreteStateIsHeldDuringAContinuousStep(t *testing.T) {
	p := read(t, `{version: 1, horizon: 1, sample_time: 2, states: {x: , level: }, inputs: {u: {min: 7, max: 7}},
dynamics: [x' = level - x, level+ = u]}`)
	plan := step(t, control(t, p, mpc.Options{}), mpc.Observation{State: []float64{1, 3}})
	assert.InDeltaSlice(t, []float64{3 - 2*math.Exp(-2), 7}, plan.States[1], 1e-12)
}

package mpc_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/mpc"
)

// phrase is a random expression, as text and as a function of a run and of how many steps back it is read.
type phrase struct {
	text  string
	value func(r *run, lag int) float64
}

type phrases struct{ *rand.Rand }

func joined(format string, f func(a, b float64) float64, a, b phrase) phrase {
	return phrase{fmt.Sprintf(format, a.text, b.text), func(r *run, lag int) float64 { return f(a.value(r, lag), b.value(r, lag)) }}
}

func earlier(a phrase) phrase {
	return phrase{"prev(" + a.text + ")", func(r *run, lag int) float64 { return a.value(r, lag+1) }}
}

func (g phrases) constant() phrase {
	v := g.NormFloat64()
	return phrase{fmt.Sprint("(", v, ")"), func(*run, int) float64 { return v }}
}

// number always has a signal in it, with a coefficient of its own so that nothing cancels.
func (g phrases) number(depth int) phrase {
	times := func(a, b float64) float64 { return a * b }
	switch choice := g.IntN(2 + 7*min(depth, 1)); choice {
	case 0:
		return joined("%s*%s", times, g.constant(), phrase{"x", func(r *run, lag int) float64 { return r.x(0, lag) }})
	case 1:
		return joined("%s*%s", times, g.constant(), phrase{"u", func(r *run, lag int) float64 { return r.u(0, lag) }})
	case 2:
		return joined("(%s + %s)", func(a, b float64) float64 { return a + b }, g.number(depth-1), g.number(depth-1))
	case 3:
		return joined("max(%s, %s)", math.Max, g.number(depth-1), g.number(depth-1))
	case 4:
		return joined("min(%s, %s)", math.Min, g.number(depth-1), g.constant())
	case 5:
		return joined("abs(%s - %s)", func(a, b float64) float64 { return math.Abs(a - b) }, g.number(depth-1), g.constant())
	case 6:
		return joined("(%s)*%s", times, g.condition(depth-1), g.number(depth-1))
	case 7:
		return joined("%s*%s", times, phrase{"d", func(r *run, lag int) float64 { return math.Cos(max(0, r.step()-float64(lag))) }}, g.number(depth-1))
	}
	return earlier(g.number(depth - 1))
}

func (g phrases) condition(depth int) phrase {
	switch g.IntN(4 + 5*min(depth, 1)) {
	case 0:
		return phrase{"on", func(r *run, lag int) float64 { return r.u(1, lag) }}
	case 1:
		n := g.IntN(3) - 1
		return phrase{fmt.Sprint("u = ", n), func(r *run, lag int) float64 { return is(r.u(0, lag) == float64(n)) }}
	case 2:
		return joined("%s <= %s", func(a, b float64) float64 { return is(a <= b) }, g.number(depth), g.constant())
	case 3:
		return joined("%s > %s", func(a, b float64) float64 { return is(a > b) }, g.number(depth), g.constant())
	case 4, 5:
		return joined("(%s or %s)", math.Max, g.condition(depth-1), g.condition(depth-1))
	case 6:
		return joined("(%s and %s)", math.Min, g.condition(depth-1), g.condition(depth-1))
	case 7:
		return joined("not (%s and %s)", func(a, b float64) float64 { return 1 - a*b }, g.condition(depth-1), g.condition(depth-1))
	}
	return earlier(g.condition(depth - 1))
}

func randomMeaning(seed uint64) meaning {
	g := phrases{rand.New(rand.NewPCG(seed, 13))}
	push, charged, squared, when, then, otherwise := g.number(2), g.number(2), g.number(1), g.condition(1), g.condition(2), g.condition(1)
	limits := []string{"", "min: -50, max: 50"}[seed%2]
	// Each part involves an input, so that all apply at the same stages.
	return meaning{file: fmt.Sprintf(`
horizon: 2
states: {x: {weight: 1, %s}}
inputs: {u: {type: integer, min: -1, max: 1}, on: {type: binary}, free: {type: binary, cost: 3}}
disturbances: {d: {value: cos(step)}}
outputs: {a: {equals: %s + on/7, cost: 1}, b: {equals: %s + on/7, weight: 1}}
dynamics: x+ = x/2 + u + (%s)/4
constraints: {if: not free, then: {if: %s, then: 0 or %s, else: %s or free}}`, limits, charged.text, squared.text, push.text, when.text, then.text, otherwise.text),
		choices: [][]float64{trit, bit, bit},
		stage: func(r *run) ([]float64, float64) {
			x, holds := r.x(0, 0)/2+r.u(0, 0)+push.value(r, 0)/4, otherwise
			if when.value(r, 0) == 1 {
				holds = then
			}
			return []float64{x}, x*x + 3*r.u(2, 0) + charged.value(r, 0) + r.u(1, 0)/7 + square(squared.value(r, 0)+r.u(1, 0)/7) +
				unless(r.u(2, 0) == 1 || holds.value(r, 0) == 1, limits == "" || math.Abs(x) <= 50)
		}}
}

func TestRandomExpressionsMeanWhatTheySay(t *testing.T) {
	for seed := range uint64(60) {
		m := randomMeaning(seed)
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			p := read(t, "version: 1"+m.file)
			assert.Equal(t, 8, m.checkLoop(t, p, control(t, p, mpc.Options{}), rand.New(rand.NewPCG(seed, 1)), true))
			m.checkLoop(t, p, control(t, p, mpc.Options{}), rand.New(rand.NewPCG(seed, 1)), false)
			if t.Failed() {
				t.Log(m.file)
			}
		})
	}
}

// A controller that is overridden at every step, and told nothing else, must predict what the plant does.
func TestRandomPlantsArePredictedUnderAnyInput(t *testing.T) {
	for seed := range uint64(40) {
		m, random := randomMeaning(seed), rand.New(rand.NewPCG(seed, 2))
		if seed%2 == 1 {
			m = randomFlow(seed)
		}
		p := read(t, "version: 1"+m.file)
		p.Horizon = 1
		for _, s := range p.States {
			p.Measurements = append(p.Measurements, mpc.Measurement{Name: s.Name})
		}
		c, r := control(t, p, mpc.Options{}), run{decisions: [][]float64{make([]float64, len(m.choices))}}
		o, state := mpc.Observation{Measurement: slices.Repeat([]float64{math.NaN()}, len(p.States))}, initial(p).State
		for ; r.now < 6; r.now++ {
			plan := step(t, c, o)
			require.InDeltaSlice(t, state, plan.State, 1e-6, "step %d of%s", r.now, m.file)
			decision := m.decisionsOf(plan)[0] // a mode that the plant leaves open stays as it was planned
			for i := range p.Inputs {
				decision[i] = m.choices[i][random.IntN(len(m.choices[i]))]
			}
			r.states, r.decisions, o.LastInput = append(r.states, state), append(r.decisions, decision), decision[:len(p.Inputs)]
			state, _ = m.stage(&r)
		}
	}
}

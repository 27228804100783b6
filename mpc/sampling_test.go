package mpc_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"gonum.org/v1/gonum/floats"

	"github.com/miqp/miqp/mpc"
)

// slope is a random derivative, as text and as a function of a run at the start of a stage and of the states within it.
type slope struct {
	text  string
	value func(r *run, x []float64) float64
}

// gate returns a binary that is constant over a step. Decisions 0 and 1 are inputs, and 2 is the mode of a switch.
func (g phrases) gate() phrase {
	a, b := phrase{"a", func(r *run, lag int) float64 { return r.u(0, lag) }}, phrase{"b", func(r *run, lag int) float64 { return r.u(1, lag) }}
	return []phrase{
		a, b, earlier(a), joined("(%s and not %s)", func(a, b float64) float64 { return a * (1 - b) }, a, b),
		{"(1 - b)", func(r *run, _ int) float64 { return 1 - r.u(1, 0) }},
		{"gear.high", func(r *run, _ int) float64 { return r.u(2, 0) }},
		{"(x >= 0.1)", func(r *run, _ int) float64 { return is(r.x(0, 0) >= 0.1) }},
		{"d", func(r *run, _ int) float64 { return math.Cos(r.step()) }},
	}[g.IntN(8)]
}

func (g phrases) slope(depth int) slope {
	if depth == 0 {
		i, coef, offset := g.IntN(2), g.NormFloat64(), g.NormFloat64()
		return slope{fmt.Sprintf("(%v*%c + %v*b + 0.2)", coef, "xy"[i], offset), func(r *run, x []float64) float64 { return coef*x[i] + offset*r.u(1, 0) + 0.2 }}
	}
	gate, inner, rest := g.gate(), g.slope(depth-1), g.slope(0)
	return slope{
		fmt.Sprintf("(%s*%s + %s)", gate.text, inner.text, rest.text),
		func(r *run, x []float64) float64 { return gate.value(r, 0)*inner.value(r, x) + rest.value(r, x) },
	}
}

// integrate takes small steps of the classical Runge-Kutta method.
func integrate(x []float64, duration float64, derivative func(x []float64) []float64) []float64 {
	const steps = 50
	h, x := duration/steps, slices.Clone(x)
	along := func(by float64, direction []float64) []float64 {
		return derivative(floats.AddScaledTo(make([]float64, len(x)), x, by, direction))
	}
	for range steps {
		k1 := derivative(x)
		k2 := along(h/2, k1)
		k3 := along(h/2, k2)
		for i, k4 := range along(h, k3) {
			x[i] += h / 6 * (k1[i] + 2*k2[i] + 2*k3[i] + k4)
		}
	}
	return x
}

func randomFlow(seed uint64) meaning {
	g := phrases{rand.New(rand.NewPCG(seed, 19))}
	x, low, high := g.slope(2), g.slope(1), g.slope(0)
	return meaning{file: fmt.Sprintf(`
horizon: 2
sample_time: 0.3
states: {x: {weight: 1}, y: {weight: 1, reference: 0.5}}
inputs: {a: {type: binary, cost: -0.1}, b: {type: binary}}
disturbances: {d: {value: cos(step)}}
dynamics: x' = %s
switches: {gear: {low: {dynamics: y' = %s}, high: {dynamics: y' = %s}}}`, x.text, low.text, high.text),
		choices: [][]float64{bit, bit, bit},
		stage: func(r *run) ([]float64, float64) {
			y := []slope{low, high}[int(r.u(2, 0))]
			next := integrate([]float64{r.x(0, 0), r.x(1, 0)}, 0.3, func(at []float64) []float64 { return []float64{x.value(r, at), y.value(r, at)} })
			return next, square(next[0]) + square(next[1]-0.5) - 0.1*r.u(0, 0)
		}}
}

func TestRandomDerivativesAgreeWithFineIntegration(t *testing.T) {
	for seed := range uint64(16) {
		m := randomFlow(seed)
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			p := read(t, "version: 1"+m.file)
			c := control(t, p, mpc.Options{})
			assert.Empty(t, c.Warnings())
			assert.Equal(t, 8, m.checkLoop(t, p, c, rand.New(rand.NewPCG(seed, 1)), true), m.file)
		})
	}
}

func TestAValveFillsATankExactly(t *testing.T) {
	const tank = `{version: 1, sample_time: 2.5, horizon: 3, states: [level], inputs: {open: {type: binary, cost: -1}},
disturbances: {upstream: {value: 1}}, dynamics: level' = open*(upstream - level)}`
	levels := func(text string) []float64 {
		p := read(t, text)
		return column(step(t, control(t, p, mpc.Options{}), initial(p)).States, 0)
	}
	assert.InDeltaSlice(t, []float64{0, 1 - math.Exp(-2.5), 1 - math.Exp(-5), 1 - math.Exp(-7.5)}, levels(tank), 1e-9)
	assert.InDeltaSlice(t, []float64{0, 2.5, -1.25, 4.375}, levels(strings.Replace(tank, "horizon", "sampling: euler, horizon", 1)), 1e-9)
}

func TestTooManyGatesAreHeldWithAWarning(t *testing.T) {
	p := read(t, `{version: 1, sample_time: 1, horizon: 1, repeat: {i: 1..9}, states: {x: {initial: 1, min: -9, max: 9}},
inputs: {g$i: {type: binary, cost: -1}}, dynamics: x' = -sum(g$i*x)/10}`)
	c := control(t, p, mpc.Options{})
	assert.Contains(t, strings.Join(c.Warnings(), "\n"), "more than 256 combinations of binaries")
	assert.InDelta(t, 0.1, step(t, c, initial(p)).States[1][0], 1e-9)
}

package expr

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func testScope() Scope {
	s := NewScope()
	s["mass"], s["θ"], s["or"], s["android"] = 4, 2, 1, 0
	return s
}

func TestConstants(t *testing.T) {
	for text, want := range map[string]float64{
		"1 + 2*3": 7, "(1 + 2)*3": 9, "8/4/2": 1, "1 - 2 - 3": -4, "-2^2": -4, "2^3^2": 512, "2^-1": 0.5, "--3": 3,
		"010": 10, ".5e1": 5, "25E-2": 0.25, "3.": 3, "sqrt(mass)": 2, "cos(pi)": -1, "mod(-1, 3)": 2, "1_000/θ": 500,
		"max(1, min(5, mass))": 4, "sign(-0.1) + sign(0)": -1, "floor(-0.5)": -1, "max(1, 7, 3)": 7,
		"1 <= 2 <= 3": 1, "1 <= 3 <= 2": 0, "3*0.1 <= 0.3": 1, "3*0.1 > 0.3": 0, "1 == 1": 1, "5*(2 > 1)": 5,
		"1 or 1 and 0": 1, "not 1 or 1": 1, "not 1 > 2": 1, "not not 1": 1, "not(0)": 1, "or or android": 1, "or and android": 0,
	} {
		got, err := testScope().Number(text)
		require.NoError(t, err, text)
		assert.Equal(t, want, got, text)
	}
}

func TestMistakes(t *testing.T) {
	for text, want := range map[string]string{
		"": "expected a number or a name at the end", "2θ": `expected an operator at "θ"`, "(1": `expected ")"`,
		"1_": "expected an operator", "θ**2": "expected a number or a name", "θ/0": "not a finite", "log(-1)": "not a finite",
		"1e999": "too large", "mas": `did you mean "mass"`, "mass(θ)": "unknown function", "sin(1, 2)": "one argument",
		"max(1)": "two arguments", "θ => 1": "expected", "1 and": "at the end", "0 <= (1 <= 2) <= 3": "middle of a chain",
		strings.Repeat("(", 200): "nested too deeply", strings.Repeat("1+", 1<<15): "longer than",
	} {
		_, err := testScope().Number(text)
		assert.ErrorContains(t, err, want, "%.20s", text)
	}
}

func TestANegationHasTheOppositeValue(t *testing.T) {
	for _, text := range []string{"θ <= 2", "θ < 2", "θ = 2", "1 <= θ <= 3", "not θ >= 2", "or and (θ > 2 or android)", "android"} {
		n, err := Parse(text)
		require.NoError(t, err)
		for theta := range 5 {
			s := testScope()
			s["θ"] = float64(theta)
			value, err := s.number(n)
			require.NoError(t, err)
			opposite, err := s.number(Negation(n))
			require.NoError(t, err)
			assert.Equal(t, 1-value, opposite, "%s at %d", text, theta)
		}
	}
}

func TestEquations(t *testing.T) {
	for text, want := range map[string]bool{"x' = gear.low": true, "x+ = gear.low": false} {
		state, derivative, right, err := ParseEquation(text)
		require.NoError(t, err)
		assert.Equal(t, []any{"x", want, &Node{Name: "gear.low"}}, []any{state, derivative, right})
		assert.Equal(t, []string{"gear.low"}, Names(text))
	}
	for text, want := range map[string]string{"x = u": "for a derivative", "x += u": `"+=" is not`} {
		_, _, _, err := ParseEquation(text)
		assert.ErrorContains(t, err, want, text)
	}
}

func TestFormula(t *testing.T) {
	f, err := testScope().InSteps("mass*time - abs(1 - step) + 10*(step = 1)", 0.5)
	require.NoError(t, err)
	assert.Equal(t, []float64{-1, 12, 4}, []float64{OfStep(f)(0), OfStep(f)(1), OfStep(f)(3)})
	_, err = testScope().InSteps("time", 0)
	assert.ErrorIs(t, err, ErrNoSampleTime)
}

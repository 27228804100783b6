package expr

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

var x, y, u = Of(State, 0), Of(State, 1), Of(Input, 0)

func testScope() Scope {
	s := NewScope(map[string]float64{"mass": 4})
	s["x"], s["θ"], s["u"] = x, y, u
	return s
}

func TestConstants(t *testing.T) {
	for text, want := range map[string]float64{
		"1 + 2*3": 7, "(1 + 2)*3": 9, "8/4/2": 1, "1 - 2 - 3": -4, "-2^2": -4, "2^3^2": 512, "2^-1": 0.5, "--3": 3,
		"010": 10, ".5e1": 5, "25E-2": 0.25, "3.": 3, "sqrt(mass)": 2, "cos(pi)": -1, "mod(-1, 3)": 2,
		"max(1, min(5, mass))": 4, "sign(-0.1) + sign(0)": -1, "floor(-0.5)": -1, "x - x": 0,
	} {
		got, err := testScope().Affine(text)
		require.NoError(t, err, text)
		assert.True(t, got.Equal(Affine{Constant: want}), "%s gave %v", text, got)
	}
}

func TestAffine(t *testing.T) {
	got, err := testScope().Affine("u/mass - 2*(x - 3*θ + 1) + prev(2*u) + x*0.5")
	require.NoError(t, err)
	assert.Equal(t, Affine{Constant: -2, Terms: []Term{
		{Symbol{State, 0}, -1.5}, {Symbol{State, 1}, 6}, {Symbol{Input, 0}, 0.25}, {Symbol{Previous, 0}, 2},
	}}, got)
}

func TestMistakes(t *testing.T) {
	for text, want := range map[string]string{
		"": "expected a number or a name at the end", "2x": `expected an operator at "x"`, "(1": `expected ")"`,
		"1_": "expected an operator", "x**2": "expected a number or a name", "x*u": "product of two signals",
		"1/x": "not linear", "abs(x)": "not linear", "x^2": "not linear", "x/0": "not a finite", "log(-1)": "not a finite",
		"1e999": "too large", "mas": `did you mean "mass"`, "mass(x)": "unknown function", "sin(1, 2)": "one argument",
		"max(1)": "two arguments", "prev(x)": "inputs", "prev(prev(u))": "inputs",
		strings.Repeat("(", 200): "nested too deeply", strings.Repeat("1+", 1<<15): "longer than",
	} {
		_, err := testScope().Affine(text)
		assert.ErrorContains(t, err, want, "%.20s", text)
	}
}

func TestRelations(t *testing.T) {
	inf := math.Inf(1)
	for text, want := range map[string][]Relation{
		"x <= 1":       {{x, -inf, 1}},
		"1 <= x":       {{x, 1, inf}},
		"x == 2":       {{x, 2, 2}},
		"x >= u + 1":   {{x.Plus(-1, u), 1, inf}},
		"-1 <= x <= 2": {{x, -1, 2}},
		"2 >= x >= -1": {{x, -1, 2}},
		"0 <= x <= u":  {{x, 0, inf}, {x.Plus(-1, u), -inf, 0}},
	} {
		got, err := testScope().Relations(text)
		require.NoError(t, err, text)
		assert.Equal(t, want, got, text)
	}
	for text, want := range map[string]string{"x": "expected a relation", "x < 1": "write <=", "1 <= 2": "no signal", "x => 1": "expected"} {
		_, err := testScope().Relations(text)
		assert.ErrorContains(t, err, want, text)
	}
}

func TestEquations(t *testing.T) {
	got, err := testScope().Equation("θ' = u")
	require.NoError(t, err)
	assert.Equal(t, Equation{State: 1, Derivative: true, Expr: u}, got)
	got, err = testScope().Equation("x+ = θ")
	require.NoError(t, err)
	assert.Equal(t, Equation{Expr: y}, got)
	for text, want := range map[string]string{
		"x = u": "for a derivative", "x += u": `"+=" is not`, "u+ = x": "not a state", "mass' = 1": "not a state", "v' = 1": "unknown name",
	} {
		_, err := testScope().Equation(text)
		assert.ErrorContains(t, err, want, text)
	}
}

func TestFormula(t *testing.T) {
	f, err := testScope().Formula("mass*time - abs(1 - step)", 0.5)
	require.NoError(t, err)
	assert.Equal(t, []float64{-1, 2, 4}, []float64{f(0), f(1), f(3)})
	_, err = testScope().Formula("time", 0)
	assert.ErrorContains(t, err, "sample_time")
}

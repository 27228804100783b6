package lp_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/miqp/miqp/model"
)

// Gurobi misreads a bare constant, CPLEX a name like e1, and both refuse a row with two bounds.
func TestWriteKeepsToWhatOtherSolversRead(t *testing.T) {
	m := &model.Model{Constant: -7.5}
	x, e := m.Continuous("my x", -inf, 4), m.Integer("e1", 0, 1)
	m.AddCost(2, x)
	m.AddProduct(3, x, x)
	m.AddRow("band[1,a]", 1, 5, x.Times(1), e.Times(-2))
	m.Variables[e].Priority = 3
	assert.Equal(t, `\ miqp/1 variable my_x "my x"
\ miqp/1 variable _e1 "e1"
\ miqp/1 constant Constant ""
\ miqp/1 row band(1,a) "band[1,a]"
\ miqp/1 range band(1,a) "band(1,a)_upper"
\ miqp/1 priority _e1 "3"
Minimize
 obj: + 2 my_x + 0 _e1 - 7.5 Constant + [ + 6 my_x ^2 ] / 2
Subject To
 band(1,a): + 1 my_x - 2 _e1 >= 1
 band(1,a)_upper: + 1 my_x - 2 _e1 <= 5
Bounds
 -inf <= my_x <= 4
 Constant = 1
Binaries
 _e1
End
`, codec.Text(t, m))
	codec.RoundTrip(t, m)
}

// Others take a semi-continuous variable for 0 or at least its lower bound, or refuse a negative one.
func TestANegativeSemiContinuousVariableIsWrittenAsMinusAPositiveOne(t *testing.T) {
	m := &model.Model{Constant: 2}
	m.AddVariable(model.Variable{Name: "x", Lower: -4, Upper: -1, Cost: 1, Kind: model.SemiInteger})
	m.AddRow("x_negated", -3, inf, model.Var(0).Times(1))
	text := codec.Text(t, m)
	assert.Contains(t, text, " x_negated_2: + 1 x + 1 x_negated_2 = 0\nBounds\n -4 <= x <= 0\n")
	assert.Contains(t, text, " 1 <= x_negated_2 <= 4\nGenerals\n x\nSemi-continuous\n x_negated_2\n")
	codec.RoundTrip(t, m)

	edited := codec.Parse(t, strings.Replace(text, "x_negated_2 = 0", "x_negated_2 = 1", 1), "does not fit the model")
	assert.Len(t, edited.Variables, 2)
}

package lp_test

import (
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

package model_test

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/model"
)

// A heater costs 3 to switch on, and gives no power while it is off.
func Example() {
	m := model.New()
	on, power := m.Binary("on"), m.Continuous("power", 0, 10)
	m.AddRow("off means cold", math.Inf(-1), 0, power.Times(1), on.Times(-10))

	// Minimise 3 on + (power - 4)².
	m.AddCost(3, on)
	m.AddProduct(1, power, power)
	m.AddCost(-8, power)
	m.Constant = 16

	for _, x := range [][]float64{{1, 4}, {0, 0}, {0, 4}} {
		fmt.Println(m.Objective(x), m.Check(x, model.Tolerance))
	}
	// Output:
	// 3 <nil>
	// 16 <nil>
	// 0 row "off means cold" is violated by 4
}

func ExampleFromMatrices() {
	m, err := model.FromMatrices(model.Matrices{
		H:        mat.NewSymDense(2, []float64{2, 1, 1, 4}),
		F:        []float64{-1, 0},
		A:        mat.NewDense(1, 2, []float64{1, 1}),
		RowLower: []float64{1},
		Integers: []int{1},
	})
	if err != nil {
		fmt.Println(err)
		return
	}
	fmt.Println(m.Objective([]float64{1, 1}))
	fmt.Println(m.Check([]float64{1, 0.25}, model.Tolerance))
	// Output:
	// 3
	// the integrality of "x2" is violated by 0.25
}

package daqp_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/daqp"
)

// Project a moving target onto the triangle x >= 0, x1 + x2 <= 1, on one factorisation.
func Example() {
	solver, err := daqp.New(daqp.Problem{
		H: mat.NewDiagDense(2, []float64{1, 1}), F: []float64{0, 0},
		A: mat.NewDense(1, 2, []float64{1, 1}), RowUpper: []float64{1},
		Lower: []float64{0, 0},
	}, daqp.Settings{})
	if err != nil {
		log.Fatal(err)
	}
	for _, target := range [][]float64{{1, 1}, {1, 0.5}} {
		err = solver.SetLinear([]float64{-target[0], -target[1]})
		if err != nil {
			log.Fatal(err)
		}
		result, err := solver.Solve(context.Background())
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("%v %.2f after %d iterations\n", result.Status, result.X, result.Iterations)
	}
	// Output:
	// optimal [0.50 0.50] after 1 iterations
	// optimal [0.75 0.25] after 0 iterations
}

package bnb_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/heuristics"
	"github.com/miqp/miqp/model"
)

// generator is a plant that costs 5 to switch on and x² to run, and sells its output x at 6.
func generator() (m *model.Model, on, x model.Var) {
	m = model.New()
	on, x = m.Binary("on"), m.Continuous("x", 0, 10)
	m.AddCost(5, on)
	m.AddCost(-6, x)
	m.AddProduct(1, x, x)
	m.AddRow("capacity", math.Inf(-1), 0, x.Times(1), on.Times(-10))
	return m, on, x
}

func ExampleSolve() {
	m, on, x := generator()
	result, err := bnb.Solve(context.Background(), m, bnb.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: on = %v, x = %.2f, cost %.2f\n", result.Status, result.X[on], result.X[x], result.Objective)
	// Output: optimal: on = 1, x = 3.00, cost -4.00
}

// A Solver is set up once, and solves again as the price changes.
func ExampleSolver() {
	m, on, x := generator()
	solver, err := bnb.NewSolver(m, bnb.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, price := range []float64{4, 5, 8} {
		err = solver.SetCost(x, -price)
		if err != nil {
			log.Fatal(err)
		}
		result, err := solver.Solve(context.Background())
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf("price %v: on = %v, x = %.2f\n", price, result.X[on], result.X[x])
	}
	// Output:
	// price 4: on = 0, x = 0.00
	// price 5: on = 1, x = 2.50
	// price 8: on = 1, x = 4.00
}

// A heuristic of your own sees relaxed solutions, and tries out values for the integers.
func ExampleOptions_heuristics() {
	m, on, _ := generator()
	roundUp := heuristics.Func(func(search heuristics.Search) {
		fmt.Printf("the relaxation has on = %.2f\n", search.Relaxed()[on])
		search.Try([]float64{math.Ceil(search.Relaxed()[on]), math.NaN()})
	})
	result, err := bnb.Solve(context.Background(), m, bnb.Options{Heuristics: []heuristics.Heuristic{roundUp}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Status)
	// Output:
	// the relaxation has on = 0.28
	// optimal
}

package mpc_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/mpc"
)

const target = 0.7

// advance takes one Runge-Kutta step of the unstable plant x' = x³ - b (Buerger et al., 2023).
func advance(x, b float64) float64 {
	const h = 0.05
	slope := func(x float64) float64 { return x*x*x - b }
	k1 := slope(x)
	k2 := slope(x + h/2*k1)
	k3 := slope(x + h/2*k2)
	return x + h/6*(k1+2*k2+2*k3+slope(x+h*k3))
}

// linearise returns a model for each stage, along the path that reaches the target soonest if b may be fractional.
func linearise(x float64, stages int) (models []mpc.StageDynamics) {
	central := &fd.Settings{Formula: fd.Central}
	for range stages {
		b := 1.0
		inB := func(b float64) float64 { return advance(x, b) }
		for range 3 { // Newton's method
			b = min(max(b-(inB(b)-target)/fd.Derivative(inB, b, central), 0), 1)
		}
		A, B := fd.Derivative(func(x float64) float64 { return advance(x, b) }, x, central), fd.Derivative(inB, b, central)
		models = append(models, mpc.StageDynamics{
			Matrices: mpc.Matrices{A: mat.NewDense(1, 1, []float64{A}), B: mat.NewDense(1, 1, []float64{B})},
			Offset:   []float64{inB(b) - A*x - B*b},
		})
		x = inB(b)
	}
	return models
}

// unstablePlant has a binary input that must stay on for three steps, and leaves its dynamics to each step.
func unstablePlant() *mpc.Plant {
	return &mpc.Plant{
		Horizon:  30,
		States:   []mpc.Signal{{Name: "x", Weight: 0.5, Reference: func(int) float64 { return target }}},
		Inputs:   []mpc.Signal{{Name: "b", Type: mpc.Binary, Switching: mpc.Switching{MinUp: 3}}},
		Dynamics: mpc.Dynamics{Varying: true},
	}
}

// A nonlinear plant is linearised afresh at each step, along a path from the measured state.
func Example_linearised() {
	plant := unstablePlant()
	controller, err := mpc.New(plant, mpc.Options{})
	if err != nil {
		log.Fatal(err)
	}
	x := 0.8
	for range 6 {
		plan, err := controller.Step(context.Background(), mpc.Observation{State: []float64{x}, Dynamics: linearise(x, plant.Horizon)})
		if err != nil || plan.Input == nil {
			log.Fatal("no plan: ", plan.Status, err)
		}
		fmt.Printf("x = %.3f, b = %v, cost %.7f\n", x, plan.Input[0], plan.Objective)
		x = advance(x, plan.Input[0])
	}
	// Output:
	// x = 0.800, b = 1, cost 0.0156891
	// x = 0.774, b = 1, cost 0.0133263
	// x = 0.746, b = 1, cost 0.0123547
	// x = 0.716, b = 1, cost 0.0123961
	// x = 0.683, b = 0, cost 0.0126478
	// x = 0.700, b = 0, cost 0.0131535
}

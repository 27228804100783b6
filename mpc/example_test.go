package mpc_test

import (
	"context"
	"fmt"
	"log"
	"time"

	"github.com/miqp/miqp/mpc"
)

// A tank is filled by up to three pumps, of which at most one may start or stop at a step.
func Example() {
	plant := &mpc.Plant{
		Horizon: 6,
		States:  []mpc.Signal{{Name: "level", Min: new(0.0), Max: new(10.0), Weight: 1}},
		Inputs: []mpc.Signal{{
			Name: "pumps", Type: mpc.Integer, Min: new(0.0), Max: new(3.0),
			Rate: &mpc.Rate{Min: new(-1.0), Max: new(1.0), Weight: 0.1},
		}},
		Dynamics: mpc.Dynamics{Equations: []string{"level+ = level + pumps - 1"}},
	}
	controller, err := mpc.New(plant, mpc.Options{Deadline: time.Minute})
	if err != nil {
		log.Fatal(err)
	}
	level := 2.0
	for range 5 {
		plan, err := controller.Step(context.Background(), mpc.Observation{
			State: []float64{level}, References: map[string][]float64{"level": {6}},
		})
		if err != nil || plan.Input == nil {
			log.Fatal("no plan: ", plan.Status, err)
		}
		fmt.Println("level", level, "pumps", plan.Input[0])
		level += plan.Input[0] - 1
	}
	// Output:
	// level 2 pumps 1
	// level 2 pumps 2
	// level 3 pumps 3
	// level 5 pumps 2
	// level 6 pumps 1
}

func ExampleController_Simulate() {
	plant, err := mpc.ReadFile("../instances/mpc/pwa.yaml")
	if err != nil {
		log.Fatal(err)
	}
	controller, err := mpc.New(plant, mpc.Options{})
	if err != nil {
		log.Fatal(err)
	}
	err = controller.Simulate(context.Background(), mpc.Simulation{Steps: 2}, func(s mpc.Sample) error {
		fmt.Printf("x = %.2f, u = %.2f, %s\n", s.State, s.Input, plant.Switches[0].Modes[s.Modes[0]].Name)
		return nil
	})
	if err != nil {
		log.Fatal(err)
	}
	// Output:
	// x = [5.00 -4.00], u = [-1.00], anticlockwise
	// x = [4.77 0.86], u = [-1.00], anticlockwise
}

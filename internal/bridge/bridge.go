// Package bridge lets the program reach what package mpc keeps out of its public API.
//
// Go lets only the tree under mpc import mpc/internal. So package mpc sets these functions when it is
// initialised, and a controller is passed as any: it must be an *mpc.Controller.
package bridge

import "github.com/miqp/miqp/internal/scene"

// Scene returns the limits, references and regions at the present stage of a controller's last step.
var Scene func(controller any, planes []scene.Plane) scene.Scene

// Tally adds up what a closed loop really cost.
type Tally interface {
	// Add charges the controller's last step, at the true values of its sample.
	Add(state, auxiliaries, next []float64)
	Totals() (cost float64, limits []scene.Violations)
}

// NewTally returns an empty tally for a controller.
var NewTally func(controller any) Tally

// Package forward searches the plans of a plant whose decisions are all discrete, forward in time and depth first.
//
// A [Program] computes every other signal from the decisions so far. A sequence is cut once its cost so far,
// plus the least that the rest can cost, reaches the best. With linear dynamics and a quadratic cost that least
// is the unconstrained cost to go, which makes the search a sphere decoder (Geyer and Quevedo, 2014).
package forward

import (
	"github.com/miqp/miqp/mpc/internal/causal"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// Program builds the plans of a problem, one decision at a time.
type Program struct {
	Problem *causal.Problem
	Levels  []Level
	// Recursion is that of the costs that curve, or nil if there are none. They are charged by [Deviate].
	Recursion *causal.Recursion
}

// Level is a decision, with all that can be computed once it is made.
type Level struct {
	Turn int
	// Cells is the variable that takes the value Lower + option, or the modes of which the option is on, or nothing.
	Cells   []int
	Lower   float64
	Options int
	// Passive says that the option changes nothing that follows, so one that passes its checks is enough.
	Passive bool
	Steps   []Step
	// Linear has the costs of the level that can be negative.
	Linear []Linear
}

// Linear is Weight*(Known + s), for a sum s of variables that lies within the interval.
type Linear struct {
	Weight, Known causal.Form
	stage.Interval
}

// Action is what a [Step] does.
type Action uint8

// The actions. A and B are the step's first two forms.
const (
	Assign  Action = iota // Cell = A
	Keep                  // Cell = its value in the last plan
	Raise                 // Cell = max(Cell, A)
	Lower                 // Cell = min(Cell, A)
	Derive                // Cell = Operation(Forms)
	Round                 // Cell = the nearest whole number, or fail if that is far
	Check                 // fail unless A lies within the interval
	Charge                // cost += the product of the Forms
	Deviate               // cost += Scale*(A - its value at the unconstrained optimum)², where A is Cell less its gains
)

// Step is one action, which is left out unless its guard, if it has one, holds.
type Step struct {
	Action    Action
	Operation stage.Operation
	Cell      int
	Forms     []causal.Form
	Guard     *causal.Literal
	Scale     float64
	stage.Interval
}

// Search returns the program that reaches every plan, or nil if something that is not discrete must be chosen.
func Search(c *causal.Problem) *Program {
	b := newBuilder(c)
	b.priced = true
	if b.factorise() {
		b.build()
	}
	if !b.exhaustive {
		return nil
	}
	return &b.Program
}

// Follow returns the program that keeps as close to the last plan as the rows allow. It charges nothing.
func Follow(c *causal.Problem) *Program {
	b := newBuilder(c)
	b.build()
	return &b.Program
}

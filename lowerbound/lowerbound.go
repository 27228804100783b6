// Package lowerbound is the arithmetic by which branch-and-bound turns the bounds of a dual
// active-set method into decisions. Everything here is stated for minimisation.
//
// Each dual-feasible iterate bounds its relaxation from below, by equation (18) of Arnström, Bemporad and
// Axehill (IEEE TAC 67(8), 2022). A node can therefore stop as soon as that bound passes the
// [Tolerance.Cutoff]. The same multipliers bound the node's children before they are solved ([Lookahead]),
// and limit how far a variable can move from its bound in any point worth finding ([Reach]).
// A search of your own on package daqp can pass the cutoff to its SetCutoff.
package lowerbound

import "math"

// Tolerance says how close to the optimum a point must be proved to lie.
type Tolerance struct {
	Relative, Absolute float64
	// Step, if positive, is a number of which all differences between feasible objective values are multiples.
	Step float64
}

// Cutoff returns the bound at which a node holds nothing worth finding, given the best objective so far.
func (t Tolerance) Cutoff(incumbent float64) float64 {
	if math.IsInf(incumbent, 0) {
		return incumbent
	}
	// A bound must clear the next better value by this share of a step, which is far more than its rounding.
	const clearance = 1e-3
	return incumbent - max(t.Absolute, t.Relative*math.Abs(incumbent), t.Step*(1-clearance))
}

// Global returns the best bound that follows from the least bound of any node, open or closed.
func (t Tolerance) Global(incumbent, least float64) float64 {
	const clearance = 5e-4
	switch {
	case least >= incumbent:
		return incumbent
	case t.Step > 0 && !math.IsInf(incumbent-least, 0):
		return max(least, incumbent-t.Step*math.Floor((incumbent-least)/t.Step+clearance))
	default:
		return least
	}
}

// Gap returns |incumbent - bound| / |incumbent|. It is zero if they agree, and +Inf if either is infinite.
func Gap(incumbent, bound float64) float64 {
	switch {
	case math.IsInf(incumbent, 0) || math.IsInf(bound, 0):
		return math.Inf(1)
	case incumbent == bound:
		return 0
	default:
		return math.Abs((incumbent - bound) / incumbent)
	}
}

// Lookahead bounds a child from its parent's optimum (after Fletcher and Leyffer, 1998). The child
// adds a constraint with the given violation s > 0 and pivot δ, equation (15). Raising its multiplier to t
// lifts the dual function by t s - t²δ/2, until at t = room another multiplier reaches zero.
// Lookahead returns the best such t and its gain. Both are infinite if the child is infeasible.
func Lookahead(violation, pivot, room float64) (multiplier, gain float64) {
	multiplier = room
	if violation < pivot*room {
		multiplier = violation / pivot
	}
	if math.IsInf(multiplier, 1) {
		return multiplier, multiplier
	}
	return multiplier, multiplier * (violation - multiplier*pivot/2)
}

// Reach returns how far a constraint can be from the side on which its multiplier acts,
// in any point whose objective is less than room above the dual function's value.
func Reach(multiplier, room float64) float64 { return room / math.Abs(multiplier) }

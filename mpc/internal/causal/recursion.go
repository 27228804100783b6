package causal

import (
	"math"
	"slices"
)

const (
	// flatShare is the share of the terms that made a pivot below which it is taken for their rounding.
	flatShare = 1e-13
	// concaveShare is how far below zero, in the same measure, rounding is taken to be able to push one.
	concaveShare = 1e-9
	// leastPivot is the smallest share of a row's largest coefficient by which it is divided.
	leastPivot = 1e-3
)

// Recursion factorises the Hessian of some costs on the set where the problem's equalities hold, by eliminating
// the variables from the last to the first. For linear dynamics that is the Riccati recursion. It stands for the
// paper's R and M = A R⁻¹, in memory that is linear in the horizon, and stays accurate on an unstable plant.
//
// Along the equalities, d'Hd is the sum over the free variables of Pivot*(d - Σ Gains*d)².
type Recursion struct {
	problem *Problem
	costs   []Cost // those that curve
	Links   []Link // by variable
}

// Link is the part of a [Recursion] for one variable.
type Link struct {
	Row        int     // the equality that defines the variable, or None if it is free
	Definition Form    // that equality, solved for the variable
	Gains      []Term  // how it moves with the variables before it
	Pivot      float64 // zero if it is defined, or if the cost is flat along it
}

// Eliminate returns the recursion for the costs that curve. It uses the equalities that pass the test,
// have no guard and do not change from step to step. It returns nil if the cost is not convex.
func (c *Problem) Eliminate(costs []Cost, usable func(*Row) bool) *Recursion {
	r := &Recursion{problem: c, Links: slices.Repeat([]Link{{Row: None}}, len(c.Variables))}
	r.costs = slices.DeleteFunc(slices.Clone(costs), func(cost Cost) bool { return !c.Curves(cost) })
	r.define(usable)
	h := r.hessian()
	for j := len(r.Links) - 1; j >= 0; j-- {
		link, pivot := &r.Links[j], *h.at(j, j)
		switch {
		case link.Row != None:
			h.substitute(j, r.indexed(link.Gains))
		case pivot > flatShare*h.size[j]:
			link.Pivot = pivot
			for _, e := range h.minimise(j) {
				link.Gains = append(link.Gains, Term{Cell: c.Variables[e.index].Cell, Coef: e.value})
			}
		case !(pivot >= -concaveShare*h.size[j]):
			return nil
		}
	}
	return r
}

// define gives each variable the first equality in which it is last, and a state its dynamics.
func (r *Recursion) define(usable func(*Row) bool) {
	c := r.problem
	for i := range c.Rows {
		row := &c.Rows[i]
		if !row.IsEquality() || row.Guard != nil || row.Last == None || c.Moves(row.Form) || !usable(row) {
			continue
		}
		cell, link := c.Variables[row.Last].Cell, &r.Links[row.Last]
		dwarfs := func(t Term) bool {
			return c.IsVariable(t.Cell) && leastPivot*math.Abs(t.Coef) > math.Abs(row.Coefficient(cell))
		}
		if row.Rule != nil && row.Rule.Advances() || link.Row == None && !slices.ContainsFunc(row.Terms, dwarfs) {
			link.Row, link.Definition = i, row.SolvedFor(cell, row.Min)
			link.Gains = slices.DeleteFunc(slices.Clone(link.Definition.Terms), func(t Term) bool { return !c.IsVariable(t.Cell) })
		}
	}
}

func (r *Recursion) indexed(terms []Term) (entries []entry) {
	for _, t := range terms {
		if i := r.problem.index[t.Cell]; i != None && t.Coef != 0 {
			entries = append(entries, entry{i, t.Coef})
		}
	}
	return entries
}

func (r *Recursion) hessian() *band {
	width := 0
	widen := func(last int, terms []Term) {
		for _, e := range r.indexed(terms) {
			width = max(width, last-e.index)
		}
	}
	for j, link := range r.Links {
		widen(j, link.Gains)
	}
	for _, cost := range r.costs {
		widen(cost.Last, slices.Concat(cost.Left.Terms, cost.Right.Terms))
	}
	h := newBand(len(r.Links), width)
	for _, cost := range r.costs {
		h.addProduct(cost.Weight.Constant, r.indexed(cost.Left.Terms), r.indexed(cost.Right.Terms))
	}
	return h
}

// Backward turns a gradient, by cell, into the slope along each free variable while the later ones follow their gains.
func (r *Recursion) Backward(g []float64) {
	for j := len(r.Links) - 1; j >= 0; j-- {
		if slope := g[r.problem.Variables[j].Cell]; slope != 0 {
			for _, t := range r.Links[j].Gains {
				g[t.Cell] += t.Coef * slope
			}
		}
	}
}

// Optimum overwrites the variables of a timeline with the least of the costs that curve, under no limits, and returns
// that cost. It takes a Newton step from the timeline's plan, so the numbers stay small wherever the plant has its origin.
// Both scratch slices are as long as the timeline.
func (r *Recursion) Optimum(cells, moves, slopes []float64) (cost float64) {
	c := r.problem
	follow := func(link *Link) (move float64) {
		for _, t := range link.Gains {
			move += t.Coef * moves[t.Cell]
		}
		return move
	}
	for j := range r.Links {
		link, cell := &r.Links[j], c.Variables[j].Cell
		value := cells[cell] + follow(link)
		if link.Row != None {
			value = link.Definition.Value(cells)
		}
		moves[cell], cells[cell], slopes[cell] = value-cells[cell], value, 0
	}
	for i := range r.costs {
		each := &r.costs[i]
		weight, left, right := each.Weight.Constant, each.Left.Value(cells), each.Right.Value(cells)
		cost += weight * left * right
		for _, t := range each.Left.Terms {
			slopes[t.Cell] += weight * right * t.Coef
		}
		for _, t := range each.Right.Terms {
			slopes[t.Cell] += weight * left * t.Coef
		}
	}
	r.Backward(slopes)
	for j := range r.Links {
		link, cell := &r.Links[j], c.Variables[j].Cell
		moves[cell] = follow(link)
		if link.Pivot > 0 {
			moves[cell] -= slopes[cell] / link.Pivot
			cost -= slopes[cell] * slopes[cell] / link.Pivot / 2
		}
		cells[cell] += moves[cell]
	}
	return cost
}

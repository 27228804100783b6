package bnb

import (
	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/internal/reformulate/restate"
	"github.com/miqp/miqp/internal/tolerance"
)

// pseudocostWeight is how far the history is trusted against a look-ahead, which sees the present node.
const pseudocostWeight = 0.5

// pseudocosts remembers by how much branching has raised the bound, for each unit of distance.
type pseudocosts struct {
	history []average // at 2 * variable + side
	overall average
	// leaders gives each gate of an ordered set the first one, plus one, whose history they share. It is nil without sets.
	leaders []int
}

func (p *pseudocosts) share(variables int, sets []restate.Chain) {
	p.leaders = nil
	if len(sets) > 0 {
		p.leaders = make([]int, variables)
	}
	for _, set := range sets {
		for k := 1; k <= set.Gates(); k++ {
			p.leaders[set.Gate(k)] = int(set.Gate(1)) + 1
		}
	}
}

func (p *pseudocosts) inSet(variable int) bool { return p.leaders != nil && p.leaders[variable] > 0 }

// of returns the history of a variable's two sides.
func (p *pseudocosts) of(variable int) []average {
	if p.inSet(variable) {
		variable = p.leaders[variable] - 1
	}
	return p.history[2*variable:][:2]
}

type average struct{ sum, count float64 }

func (a *average) add(v float64) { a.sum, a.count = a.sum+v, a.count+1 }

// faded returns the same mean with the weight of half an observation.
func (a *average) faded() average {
	if a.count == 0 {
		return average{}
	}
	return average{a.sum / a.count / 2, 0.5}
}

// observe records the bound that a child reached.
func (p *pseudocosts) observe(branch *branching, bound, cutoff float64) {
	gain := min(bound, cutoff) - branch.parentBound
	if !branch.change.Decision || branch.distance <= tolerance.Integrality || !numeric.Finite(gain) {
		return
	}
	rate := max(gain, 0) / branch.distance
	p.of(int(branch.change.Variable))[branch.change.Event()&1^1].add(rate)
	p.overall.add(rate)
}

// expected estimates an arm's gain: at least its look-ahead, or what the push would cost
// with no other constraint active, and more if the history says so.
func (p *pseudocosts) expected(variable, side int, a *arm, least float64) float64 {
	gain := least
	if a.gain > gain {
		gain = a.gain
	}
	past := &p.of(variable)[side]
	if past.count == 0 {
		past = &p.overall
	}
	if past.count == 0 && gain == 0 {
		return a.distance // With nothing to go on, the most fractional comes first.
	}
	if guess := pseudocostWeight * past.sum * a.distance; guess > gain*past.count {
		return guess / past.count
	}
	return gain
}

// observations returns the shorter of a variable's two histories.
func (p *pseudocosts) observations(variable int) float64 {
	sides := p.of(variable)
	return min(sides[0].count, sides[1].count)
}

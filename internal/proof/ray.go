package proof

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/tolerance"
)

const (
	// strayShare is the share of a ray's largest terms below which those of a variable may be only the engine's rounding.
	strayShare = 1e-7
	// mostTrims limits how often a ray is checked again without such terms. Each trim can lay bare a neighbour's.
	mostTrims = 12
)

// Ray confirms that a proposal's multipliers leave no feasible point. They do if their combination of the rows,
// which is at most zero at any such point, is positive all over the box.
//
// One stray multiplier, however small, undoes that if its row has an unbounded variable that no other row balances.
// Any multipliers may be tried, so the check is then repeated without it.
func (c *Checker) Ray(proposal *engine.Result) Fact {
	if !soundTails(proposal) {
		return Nothing()
	}
	for j := range c.statement.Problem.N {
		c.at.x[j] = 0
		if j < len(proposal.Values) && math.Abs(proposal.Values[j]) <= math.MaxFloat64 {
			c.at.x[j] = proposal.Values[j]
		}
		lower, upper := boxOf(c.data, j)
		c.at.x[j] = min(max(c.at.x[j], lower), upper)
	}
	ray := engine.Result{Multipliers: proposal.Multipliers, Tails: proposal.Tails}
	for range mostTrims {
		if excess := c.contradiction(&ray); excess > 0 {
			return Fact{Bound: math.Inf(1), Multipliers: c.multipliers, Excess: excess}
		}
		trimmed := c.trim(&ray)
		if !trimmed {
			break
		}
	}
	return Nothing()
}

// contradiction returns the least of a ray's combination over the box, less what is no reason to give up on a model:
// a part of the rows' tolerances, which an engine in extended precision has already weighed, and the rounding of their sides.
func (c *Checker) contradiction(ray *engine.Result) float64 {
	var sides, tolerated float64
	for _, m := range ray.Multipliers {
		if side := m.Side(c.data.Lower, c.data.Upper); m.Index >= c.statement.Problem.N && !math.IsInf(side, 0) {
			sides, tolerated = sides+math.Abs(m.Value*side), tolerated+math.Abs(m.Value)*c.data.Tolerance[m.Index]
		}
	}
	forgiven := tolerance.Epsilon * sides
	if ray.Tails == nil {
		c.clearObjective()
		c.addRows(ray.Multipliers)
		excess, doubt := c.minimise(0, false)
		forgiven += tolerated / 4
		if excess > forgiven || excess+doubt <= forgiven {
			return excess - forgiven
		}
	}
	c.evaluateWide(ray, false)
	c.allowForDecimals()
	excess, _ := c.minimise(0, false)
	return excess - forgiven
}

// allowForDecimals makes the slopes as uncertain as the coefficients that may have been typed as decimals.
// The evaluation has charged that at its own point, which for a ray may be far from where the combination is least.
func (c *Checker) allowForDecimals() {
	at, p := &c.at, c.statement.Problem
	at.given = at.objectiveTerms // which a ray has no use for
	for _, m := range c.multipliers {
		index, row := p.A.Row(m.Index - p.N)
		for k, j := range index {
			at.given[j] += math.Abs(m.Value) * tolerance.Misread(row[k])
		}
	}
}

// trim zeroes the multipliers of the rows that hold a variable along which the last combination fell for ever,
// if the terms of all such variables are slight. It reports whether it did.
func (c *Checker) trim(ray *engine.Result) bool {
	if len(c.unstopped) == 0 {
		return false
	}
	at, p, largest := &c.at, c.statement.Problem, 0.0
	size := func(j int) float64 { return at.terms[j] * max(1, math.Abs(at.x[j])) }
	for j := range p.N {
		largest = max(largest, size(j))
	}
	stray := c.own
	clear(stray)
	for _, j := range c.unstopped {
		if !(size(int(j)) <= strayShare*largest) {
			return false
		}
		stray[j] = 1
	}
	c.trimmed = append(c.trimmed[:0], ray.Multipliers...)
	for k, m := range c.trimmed {
		if m.Index < p.N {
			continue
		}
		if index, _ := p.A.Row(m.Index - p.N); slices.ContainsFunc(index, func(j int32) bool { return stray[j] != 0 }) {
			c.trimmed[k].Value = 0
		}
	}
	ray.Multipliers = c.trimmed
	return true
}

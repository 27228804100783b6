// Package proof is the one place where a bound or a ray is accepted.
//
// A [Checker] multiplies an engine's proposal out on rows that are the user's own, coefficient for coefficient,
// and allows for every rounding error that it makes. It uses no engine's factor, scaling or eliminated data.
// A [Ledger] then closes nodes on the bounds that result, and an [Audit] lets a test watch every exclusion.
package proof

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/linalg/wide"
	"github.com/miqp/miqp/internal/proof/convexity"
	"github.com/miqp/miqp/internal/tolerance"
)

// Statement is the QP about which things are proved.
type Statement struct {
	Problem *engine.Problem
	// Curvature is what package convexity found when it showed H to be semidefinite.
	Curvature convexity.Curvature
	// Equalities lists the constraints on which alone H is known to be semidefinite. A point must then meet them.
	Equalities []int32
	// Eliminated lists the equalities that the engine meets by itself, whatever multipliers it is given.
	Eliminated []int32
	// Objective is nil if H and F are the user's own numbers. Otherwise it is where they came from.
	Objective Objective
}

// Objective is an objective as its user stated it, of which H, F and the constant are roundings.
type Objective interface {
	// Errors returns how far each entry of F may be from the truth, or nil if none is, and how far the constant may be.
	Errors() (linear []float64, constant float64)
	// Evaluate returns the objective at x less the rounded constant, and overwrites gradient with its gradient.
	// It also returns the size of the value's terms, and overwrites sizes with those of the gradient's.
	Evaluate(x, gradient []wide.Number, sizes []float64) (value wide.Number, size float64)
}

// Fact is a confirmed bound, with the multipliers behind it.
type Fact struct {
	// Bound is +Inf if no point is feasible, and -Inf if nothing could be confirmed. Every feasible point has
	// an objective of at least Bound + Σ |multiplier| * (its distance from the side on which that acts).
	Bound       float64
	Multipliers []engine.Multiplier
	// Overstated is the most by which the size of a multiplier on a variable may be too large for that.
	// It is never too small, so moving a side outwards lowers Bound by no more than the multiplier says.
	Overstated float64
	// Objective is the value at the proposal's point, and Doubt how much of Bound's shortfall may be the check's own rounding.
	Objective, Doubt float64
	// Imbalance is the largest share of its terms that the proposal's multipliers leave of a slope.
	// That matters to someone who reads them, if not to the bound.
	Imbalance float64
	// Excess is, for a ray, by how much Σ |multiplier| * (the move of its side) may grow before a point could fit.
	Excess float64
}

// Nothing returns the fact that holds for every problem.
func Nothing() Fact { return Fact{Bound: math.Inf(-1)} }

// Checker confirms proposals for one worker. Each fact is valid until its next call.
type Checker struct {
	statement Statement
	data      *engine.Data
	memory    *arena.Arena

	// roots bounds the entries of a dense H: |H_ij| <= roots_i * roots_j.
	roots []float64
	// bends has the sum of the sizes in each row of H, if that is convex only on the equalities.
	bends []float64
	// compliance is 1/2c_j, or +Inf for a variable with no curvature of its own.
	compliance []float64
	linear     []float64 // F, padded
	leastSlope float64

	at          lagrangian
	own         []float64 // the proposal's multiplier on each variable's bounds
	multipliers []engine.Multiplier
	imbalance   float64
	overstated  float64
	wideX       []wide.Number
	wideSlope   []wide.Number
	// unstopped lists the variables along which the last Lagrangian fell for ever.
	unstopped []int32
	trimmed   []engine.Multiplier // scratch
}

// lagrangian is the Lagrangian at one point, without the variables' bounds.
type lagrangian struct {
	x, slope []float64
	// Each entry of slope errs by at most rounding * terms, plus given.
	terms, given []float64
	rounding     float64
	// objectiveTerms is the part of terms that is due to the objective.
	objectiveTerms []float64
	// astray is about how far the point is from the equalities on which convexity rests.
	astray float64
	// tails holds what x lacks of the point, or is nil.
	tails []float64
	// The Lagrangian is within doubt of value + valueTail.
	value, valueTail, doubt float64
	objective               float64
}

// Init prepares the checker for a statement. Memory may be nil.
func (c *Checker) Init(statement Statement, memory *arena.Arena) {
	p := statement.Problem
	padded := kernel.Pad(p.N)
	floats := arena.Make[float64](memory, 8*padded)
	vector := func() []float64 { return arena.Cut(&floats, padded) }
	*c = Checker{
		statement: statement, memory: memory, roots: vector(), compliance: vector(), linear: vector(), own: vector(),
		at:          lagrangian{x: vector(), slope: vector(), terms: vector(), objectiveTerms: vector()},
		multipliers: arena.Make[engine.Multiplier](memory, p.N+min(p.N+1, p.A.Rows()))[:0],
		unstopped:   arena.Dirty[int32](memory, p.N)[:0],
	}
	for j := range p.N {
		c.compliance[j] = 1 / (2 * statement.Curvature.Of(j))
	}
	if p.H.Dense != nil {
		c.measureHessian()
	}
	if len(statement.Equalities) > 0 {
		c.bends = arena.Make[float64](memory, p.N)
		for j := range c.bends {
			p.EachHessianEntry(j, func(_ int, h float64) { c.bends[j] += math.Abs(h) })
		}
	}
}

// Reserve allocates now what only some checks need.
func (c *Checker) Reserve() {
	n := c.statement.Problem.N
	c.wideX, c.wideSlope, c.trimmed = make([]wide.Number, n), make([]wide.Number, n), make([]engine.Multiplier, 0, cap(c.multipliers))
}

func (c *Checker) measureHessian() {
	p, padded := c.statement.Problem, len(c.roots)
	for j := range p.N {
		largest := math.Abs(p.H.Dense[j*padded+j])
		if len(c.statement.Equalities) > 0 {
			// The diagonal bounds the rest only in a semidefinite matrix.
			for _, v := range p.H.Dense[j*padded:][:p.N] {
				largest = max(largest, math.Abs(v))
			}
		}
		c.roots[j] = math.Sqrt(largest)
	}
}

// Load gives the checker its data. It reads F now, and the bounds as they stand at each check.
// They must hold for the model exactly, so a side that was computed must have been rounded outwards.
func (c *Checker) Load(data *engine.Data) {
	c.data, c.leastSlope = data, 1
	copy(c.linear, data.F[:c.statement.Problem.N])
	for _, f := range c.linear {
		if size := math.Abs(f); size < c.leastSlope && size > 0 {
			c.leastSlope = size
		}
	}
}

// ReplaceRows moves to a problem in which added rows have come and gone. The loaded data must follow it.
func (c *Checker) ReplaceRows(next *engine.Problem) { c.statement.Problem = next }

// Bound confirms as much of a proposal's estimate as it can, with the given constant in the objective.
// It goes on to extended precision if rounding alone keeps the bound below wanted.
func (c *Checker) Bound(proposal *engine.Result, constant, wanted float64) Fact {
	if proposal.Tails != nil {
		return c.BoundPrecisely(proposal, constant)
	}
	if !c.takePoint(proposal) {
		return Nothing()
	}
	c.evaluateObjective()
	c.addRows(proposal.Multipliers)
	fact := c.conclude(constant)
	if fact.Bound >= wanted || fact.Bound+fact.Doubt < wanted {
		return fact
	}
	return c.BoundPrecisely(proposal, constant)
}

// BoundPrecisely is [Checker.Bound] in extended precision.
func (c *Checker) BoundPrecisely(proposal *engine.Result, constant float64) Fact {
	if !soundTails(proposal) || !c.takePoint(proposal) {
		return Nothing()
	}
	c.evaluateWide(proposal, true)
	return c.conclude(constant)
}

// Objective returns the value at x, with the given constant, as exactly as extended precision gives it.
func (c *Checker) Objective(x []float64, constant float64) float64 {
	copy(c.at.x, x[:c.statement.Problem.N])
	c.evaluateWide(&engine.Result{}, true)
	return wide.Number{Hi: c.at.value, Lo: c.at.valueTail}.Plus(wide.Of(constant)).Hi
}

// takePoint copies a proposal's point, and reports whether it has one that a bound can be taken at.
func (c *Checker) takePoint(proposal *engine.Result) bool {
	n := c.statement.Problem.N
	if len(proposal.Values) < n {
		return false
	}
	copy(c.at.x, proposal.Values[:n])
	return c.measureStraying(proposal.Tails)
}

// soundTails reports whether a proposal's tails, if it has any, lie below the last digits of their numbers.
// A larger one could turn the sign of a multiplier.
func soundTails(proposal *engine.Result) bool {
	tails := proposal.Tails
	if tails == nil {
		return true
	}
	sound := len(tails.X) <= len(proposal.Values) && len(tails.Multipliers) >= len(proposal.Multipliers)
	for j, tail := range tails.X {
		sound = sound && math.Abs(tail) <= tolerance.Epsilon*math.Abs(proposal.Values[j])
	}
	for k, m := range proposal.Multipliers {
		sound = sound && math.Abs(tails.Multipliers[k]) <= tolerance.Epsilon*math.Abs(m.Value)
	}
	return sound
}

func (c *Checker) conclude(constant float64) Fact {
	bound, doubt := c.minimise(constant, true)
	return Fact{
		Bound: bound, Multipliers: c.multipliers, Overstated: c.overstated,
		Objective: c.at.objective + constant, Doubt: doubt, Imbalance: c.imbalance,
	}
}

// boxOf returns the tighter of a variable's bounds and its box.
func boxOf(data *engine.Data, j int) (lower, upper float64) {
	lower, upper = data.Lower[j], data.Upper[j]
	if v := data.BoxLower[j]; v > lower {
		lower = v
	}
	if v := data.BoxUpper[j]; v < upper {
		upper = v
	}
	if lower > upper {
		// No point fits exactly, but one may within the tolerance.
		return data.Lower[j], data.Upper[j]
	}
	return lower, upper
}

// measureStraying sets astray, and reports whether the point meets those equalities to rounding.
// A step to a feasible point strays from them as far, and so may meet the negative curvature of H.
func (c *Checker) measureStraying(tails *engine.Tails) (near bool) {
	// An error this many times that of the worst equality is taken to be enough to mend them all.
	const mending = 16
	p := c.statement.Problem
	c.at.astray = 0
	for _, index := range c.statement.Equalities {
		variables, coefficients := []int32{index}, p.Coefficients(int(index))
		if int(index) >= p.N {
			variables, _ = p.A.Row(int(index) - p.N)
		}
		miss, size, largest := wide.Of(-c.data.Lower[index]), 0.0, 0.0
		for k, j := range variables {
			x := wide.Of(c.at.x[j])
			if tails != nil && tails.X != nil {
				x.Lo = tails.X[j]
			}
			miss, size, largest = miss.Plus(x.Scaled(coefficients[k])), size+math.Abs(coefficients[k]*x.Hi), max(largest, math.Abs(coefficients[k]))
		}
		if !(math.Abs(miss.Hi) <= c.data.Tolerance[index]+tolerance.Slope*size) {
			return false
		}
		c.at.astray = max(c.at.astray, mending*(math.Abs(miss.Hi)+(c.data.Upper[index]-c.data.Lower[index]))/largest)
	}
	return true
}

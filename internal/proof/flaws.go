package proof

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/tolerance"
)

// flaws says how far a point p, with multipliers μ on the eliminated equalities E, is from minimising a Lagrangian,
// whose gradient there is r. Each is a norm, rounded up, so those of a sum of points are at most the sums of theirs.
type flaws struct {
	slope  float64 // Σ |r_j|
	flat   float64 // the same over the variables without curvature
	curved float64 // the root of Σ r_j²/2c_j over the others
	point  float64 // max |p_j|
	pull   float64 // Σ |μ_e|
	unmet  float64 // the largest error of an equality
}

func (f *flaws) add(other *flaws, weight float64) {
	f.slope += weight * other.slope
	f.flat += weight * other.flat
	f.curved += weight * other.curved
	f.point += weight * other.point
	f.pull += weight * other.pull
	f.unmet += weight * other.unmet
}

// loss returns how far the least of the Lagrangian over the box can lie below the quadratic of [Gram].
//
// Since p_i'H p_k = -a_i'p_k + r_i'p_k - μ_i'E p_k, the Lagrangian at the summed point is within slope * point +
// pull * unmet of the quadratic, counted once for the origin and twice for a table that keeps only one triangle.
// From there it falls by at most curved² along the curved variables, and by flat times the distance along the others.
func (f *flaws) loss(b *box) float64 {
	const counted, ownRounding = 3, 1.001
	distance := f.point + b.extent
	if b.anyLoose {
		distance += (1 + tolerance.Horizon) * (1 + f.point) // as in [Checker.reach]
	}
	return ownRounding * (counted*(f.slope*f.point+f.pull*f.unmet) + f.curved*f.curved + f.flat*distance)
}

// box is what the root's bounds say of the variables without curvature.
type box struct {
	root *engine.Data
	// loose marks those that have no bound near, and extent is the largest size that the others can have.
	loose    []bool
	anyLoose bool
	extent   float64
}

// read takes the root's bounds, and reports whether a variable has come loose, which no earlier column allowed for.
func (b *box) read(c *Checker) (loosened bool) {
	b.extent = 0
	for j := range b.loose {
		if b.loose[j] || !math.IsInf(c.compliance[j], 1) {
			continue
		}
		lower, upper := boxOf(b.root, j)
		if size := max(-lower, upper); size < tolerance.Far {
			b.extent = max(b.extent, size)
		} else {
			b.loose[j], b.anyLoose, loosened = true, true, true
		}
	}
	return loosened
}

// measure returns the flaws of a proposal for the origin, or with a dominant multiplier those of its column.
// They are infinite if it is of no use. It leaves the point and its objective in the checker.
func (g *Gram) measure(proposal *engine.Result, far *engine.Multiplier) flaws {
	c := g.checker
	p, at, useless := c.statement.Problem, &c.at, flaws{flat: math.Inf(1)}
	var f flaws
	owed := far
	for _, m := range proposal.Multipliers {
		switch {
		case owed != nil && m == *owed:
			owed = nil
		case g.place[m.Index] != eliminated || math.IsInf(m.Side(c.data.Lower, c.data.Upper), 0):
			return useless
		default:
			f.pull += math.Abs(m.Value)
		}
	}
	if owed != nil || len(proposal.Values) < p.N {
		return useless
	}
	copy(at.x, proposal.Values[:p.N])
	c.evaluateObjective()
	doubt := at.doubt
	c.addRows(proposal.Multipliers)
	at.doubt = doubt
	for j, loose := range g.box.loose {
		slope := math.Abs(at.slope[j]+c.own[j])*(1+tolerance.Epsilon) + at.rounding*at.terms[j]
		if at.given != nil {
			slope += at.given[j]
		}
		if loose && !(slope <= tolerance.Slope*(at.terms[j]+c.leastSlope)) {
			return useless
		}
		if far != nil {
			slope += math.Abs(c.linear[j]) // which is no part of a column's equations
		}
		f.slope += slope
		if size := math.Abs(at.x[j]); size > f.point {
			f.point = size
		}
		if compliance := c.compliance[j]; compliance <= math.MaxFloat64 {
			f.curved += slope * slope * compliance
		} else {
			f.flat += slope
		}
	}
	f.curved, f.unmet = math.Sqrt(f.curved), g.unmet(far == nil)
	if far == nil {
		return f
	}
	var scaled flaws
	scaled.add(&f, 1/dominant)
	return scaled
}

// unmet returns the largest error of an eliminated equality at the checker's point: from either side, or else from zero.
func (g *Gram) unmet(withSides bool) (largest float64) {
	c := g.checker
	p, root := c.statement.Problem, g.box.root
	for _, index := range c.statement.Eliminated {
		value, size := p.Value(int(index), c.at.x)
		off := math.Abs(value)
		if withSides {
			off = max(root.Upper[index]-value, value-root.Lower[index])
		}
		largest = max(largest, off+tolerance.Epsilon*float64(len(p.Coefficients(int(index))))*size)
	}
	return largest
}

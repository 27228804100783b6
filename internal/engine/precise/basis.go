package precise

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/wide"
)

// grip says how a direction's constraint is held.
type grip uint8

const (
	free    grip = iota // the direction holds none, and the objective is least along it
	loose               // where it happens to be, so it may go either way
	atLower             // at that bound
	atUpper
	fixed // for good
)

// direction moves the constraint that it holds by one, and no other held constraint.
// The free directions are conjugate to each other, so each can be minimised alone.
type direction struct {
	along      vector
	grip       grip
	constraint int
	curvature  wide.Number // of a free direction
	idle       bool        // its slope has been found to lead nowhere
}

// basis is N directions that span the space.
type basis struct {
	problem    *engine.Problem
	directions []direction
	held       []bool // for each constraint
}

// newBasis holds every variable loosely.
func newBasis(p *engine.Problem) basis {
	b := basis{problem: p, directions: make([]direction, p.N), held: make([]bool, p.Constraints())}
	for j := range b.directions {
		b.directions[j], b.held[j] = direction{along: make(vector, p.N), grip: loose, constraint: j}, true
		b.directions[j].along[j] = wide.Of(1)
	}
	return b
}

// rate returns how fast a direction moves a constraint, or zero if that is rounding error.
func (b *basis) rate(d *direction, constraint int) wide.Number {
	rate, size := rowTimes(b.problem, constraint, d.along)
	if math.Abs(rate.Hi) <= sumNoise*size {
		return wide.Number{}
	}
	return rate
}

// hold makes d the one direction that moves a constraint.
func (b *basis) hold(d *direction, constraint int, how grip) {
	if d.grip != free {
		b.held[d.constraint] = false
	}
	d.along.divide(b.rate(d, constraint))
	d.grip, d.constraint, b.held[constraint] = how, constraint, true
	for k := range b.directions {
		other := &b.directions[k]
		other.idle = false
		if rate := b.rate(other, constraint); other != d && rate.Hi != 0 {
			other.along.add(d.along, rate.Negated())
		}
	}
}

// release makes d, which is conjugate to the free directions, one of them.
func (b *basis) release(d *direction, curvature wide.Number) {
	b.held[d.constraint], d.grip, d.curvature = false, free, curvature
}

// conjugate makes d conjugate to the free directions, given Hd.
func (b *basis) conjugate(d *direction, bent slope) {
	for k := range b.directions {
		if other := &b.directions[k]; other.grip == free {
			if product, size := other.along.dot(bent.value, bent.size); math.Abs(product.Hi) > sumNoise*size {
				d.along.add(other.along, product.Over(other.curvature).Negated())
			}
		}
	}
}

// gather recombines the free directions, still conjugate, so that only one moves a constraint. It returns that one, or nil.
func (b *basis) gather(constraint int) (mover *direction) {
	var moverRate wide.Number
	for k := range b.directions {
		other := &b.directions[k]
		if other.grip != free {
			continue
		}
		rate := b.rate(other, constraint)
		if rate.Hi == 0 {
			continue
		}
		// The direction that moves the constraint more cheaply leads, which keeps the multiples small.
		if mover == nil || rate.Hi*rate.Hi/other.curvature.Hi > moverRate.Hi*moverRate.Hi/mover.curvature.Hi {
			mover, other, moverRate, rate = other, mover, rate, moverRate
		}
		if other == nil {
			continue
		}
		ratio, old := rate.Over(moverRate), slices.Clone(mover.along)
		share := ratio.Times(mover.curvature).Over(other.curvature)
		mover.along.add(other.along, share)
		other.along.add(old, ratio.Negated())
		growth := wide.Of(1).Plus(share.Times(ratio))
		moverRate = moverRate.Times(growth)
		mover.curvature, other.curvature = mover.curvature.Times(growth), other.curvature.Times(growth)
	}
	return mover
}

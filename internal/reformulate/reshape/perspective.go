package reshape

import (
	"math"

	"github.com/miqp/miqp/internal/reformulate/presolve"
	"github.com/miqp/miqp/model"
)

const (
	// leastOn is the value of a binary below which its pair's centre moves no faster, since x/b is then mostly noise.
	leastOn = 0.15
	// definite is the share by which a binary gets more curvature than makes its pair semidefinite, against rounding.
	definite = 1e-6
)

// Perspective reshapes each square q x² that H ties to nothing else, and that a binary b turns off, into
//
//	q (x - c b)² + 2 q c x - q c² b.
//
// That is the square itself wherever b is 0 or 1, for any centre c. It lies below the perspective q x²/b and touches
// it along x = c b, so the right centres give the perspective's bound with no new row or variable
// (Frangioni, Furini and Gentile, 2016). It needs nothing dense.
type Perspective struct {
	shape Shape
	pairs []pair
}

type pair struct {
	x, b      model.Var
	on        float64 // the value of b that lets x be nonzero
	curvature float64 // q
}

// share returns how far the pair is on at a point.
func (p *pair) share(x []float64) float64 { return 1 - math.Abs(x[p.b]-p.on) }

// NewPerspective returns nil if there is no such square.
func NewPerspective(r *presolve.Reduction, options *presolve.Options) *Perspective {
	p := &Perspective{}
	p.shape.binaries(r, options)
	for _, t := range p.shape.onOffPairs(r, options) {
		column, entries := int(r.Column[t.First]), 0
		r.Problem.EachHessianEntry(column, func(int, float64) { entries++ })
		if curvature := r.Problem.Diagonal(column) / 2; entries == 1 && curvature > 0 {
			p.pairs = append(p.pairs, pair{t.First, t.Second, t.SecondRoot, curvature})
		}
	}
	if len(p.pairs) == 0 {
		return nil
	}
	return p
}

// Promise returns what the perspective adds to the objective at a point of the model, which is the most that the bound can gain.
func (p *Perspective) Promise(x []float64) (gain float64) {
	for i := range p.pairs {
		pair := &p.pairs[i]
		if share := pair.share(x); share > 0 {
			gain += pair.curvature * x[pair.x] * x[pair.x] * (1/share - 1)
		}
	}
	return gain
}

// Centres returns the given centres, or zeros for nil, moved by a step towards those that suit a relaxation's solution.
func (p *Perspective) Centres(from, x []float64, step float64) []float64 {
	centres := make([]float64, len(p.pairs))
	copy(centres, from)
	for i := range p.pairs {
		share := p.pairs[i].share(x)
		centres[i] += step * (x[p.pairs[i].x] - centres[i]*share) / max(share, leastOn)
	}
	return centres
}

// Shape returns the addend for some centres.
func (p *Perspective) Shape(centres []float64) Shape {
	shape := p.shape
	for i, pair := range p.pairs {
		if c := centres[i]; c != 0 {
			shape.Addend = append(shape.Addend,
				presolve.Vanishing{First: pair.x, Second: pair.b, SecondRoot: pair.on, Weight: -2 * pair.curvature * c * (2*pair.on - 1)},
				presolve.Vanishing{First: pair.b, Second: pair.b, SecondRoot: 1, Weight: pair.curvature * c * c * (1 + definite)})
		}
	}
	return shape
}

package proof

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/tolerance"
)

// descent is the share of its terms by which the objective must fall along a ray, to be sure that it does.
const descent = 1e-12

// unbent is the share of its terms that the curvature along a ray may keep, judged by Hd. In d'Hd itself
// rounding hides all below 1e-16, which a direction 1e-8 off the null space of H stays under.
const unbent = descent * descent

// Descends confirms that the objective falls for ever along a proposal's direction, which no bound or row stops.
// With one feasible point of the node, that makes the model unbounded. A rate counts as zero within its rounding.
func (c *Checker) Descends(proposal *engine.Result) bool {
	p, direction := c.statement.Problem, proposal.Direction
	if len(direction) < p.N || (len(c.statement.Equalities) > 0 && len(proposal.Values) < p.N) {
		return false
	}
	var slope, slopeSize, curvature, curvatureSize, leastCurvature float64
	for i, d := range direction[:p.N] {
		slope, slopeSize = slope+c.linear[i]*d, slopeSize+math.Abs(c.linear[i]*d)
		bent := 0.0
		p.EachHessianEntry(i, func(j int, h float64) {
			bent += h * direction[j]
			term := d * h * direction[j]
			curvature, curvatureSize = curvature+term, curvatureSize+math.Abs(term)
			// If H is semidefinite, no curvature means that Hd is zero. On equalities alone it need not be.
			if len(c.statement.Equalities) > 0 {
				pull := d * h * proposal.Values[j]
				slope, slopeSize = slope+pull, slopeSize+math.Abs(pull)
			}
		})
		if diagonal := p.Diagonal(i); diagonal > 0 && len(c.statement.Equalities) == 0 {
			leastCurvature = max(leastCurvature, bent*bent/diagonal) // by Cauchy and Schwarz
		}
	}
	if !(slope < -descent*slopeSize) || !(curvature <= tolerance.SumNoise*curvatureSize) ||
		!(leastCurvature <= unbent*curvatureSize) {
		return false
	}
	for index := range p.Constraints() {
		if c.Stops(direction, index, c.data.Lower[index], c.data.Upper[index]) {
			return false
		}
	}
	return true
}

// Meets reports whether a point lies within the slack of every constraint, and the rounding of its terms.
func (c *Checker) Meets(x []float64) bool {
	p, d := c.statement.Problem, c.data
	for index := range p.Constraints() {
		value, size := p.Value(index, x)
		if !(max(d.Lower[index]-value, value-d.Upper[index]) <= d.Slack[index]+tolerance.SumNoise/2*size) {
			return false
		}
	}
	return true
}

// Stops reports whether a constraint with the given bounds would stop a direction.
func (c *Checker) Stops(direction []float64, index int, lower, upper float64) bool {
	rate, size := c.statement.Problem.Value(index, direction)
	noise := 2 * tolerance.SumNoise * size
	return (rate > noise && !math.IsInf(upper, 1)) || (rate < -noise && !math.IsInf(lower, -1))
}

package relaxation

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/proof"
	"github.com/miqp/miqp/internal/tolerance"
)

// The facts that come from this file are valid until the QP's next check. None replaces its answer.

// Push is a bound that the QP's iterate violates.
type Push struct {
	Index int
	Side  float64
	// Excess is the iterate's value less Side: positive above an upper bound, negative below a lower one.
	// Zero means that nothing is violated.
	Excess float64
}

// Norm returns how soft a constraint is: moving it by t costs about t²/2Norm² or more. It is one if the engine cannot say.
func (q *QP) Norm(index int) float64 {
	if norms := q.answer.Proposal.Norms; norms != nil {
		return norms[index] + tolerance.Vanishing
	}
	return 1
}

// LeastGain returns about what a push costs with no other constraint active, or zero if the engine cannot say.
func (q *QP) LeastGain(push Push) float64 {
	if q.answer.Proposal.Norms == nil {
		return 0
	}
	scaled := push.Excess / q.Norm(push.Index)
	return scaled * scaled / 2
}

// Look says what pushing a constraint away from the optimum just found would cost at first.
func (q *QP) Look(index int) engine.Lookahead {
	if q.Recovered() {
		return engine.Lookahead{Pivot: 1}
	}
	return q.engines.First().Look(index)
}

// Ahead confirms a look-ahead: a fact about the present node with the push's bound added.
// The multiplier is the step's length, which is infinite for a ray.
func (q *QP) Ahead(push Push, multiplier float64) proof.Fact {
	sides := q.data.Lower
	if push.Excess > 0 {
		sides = q.data.Upper
	}
	proposal := q.engines.First().Step(push.Index, push.Side, math.Copysign(multiplier, push.Excess))
	old := sides[push.Index]
	sides[push.Index] = push.Side
	defer func() { sides[push.Index] = old }()
	if math.IsInf(multiplier, 0) {
		return q.refute(&proposal)
	}
	if proposal.Values == nil {
		return q.confirmMultipliers(proposal.Multipliers)
	}
	return q.confirm(&proposal)
}

// Trial takes at most the given number of iterations on the present node. It returns the engine's estimate of the bound
// there, and as much of it as was worth confirming. It overwrites the answer's proposal, and moves the working set.
func (q *QP) Trial(iterations int) (estimate, bound float64) {
	q.prepare(Rough, iterations)
	q.request.Brief = true
	proposal := q.engines.Solve(0, &q.request)
	switch {
	case proposal.Status == engine.Infeasible:
		complete(&proposal)
		bound = q.refute(&proposal).Bound
	case proposal.Status == engine.NumericalError || proposal.Status == engine.Unbounded:
		bound = math.Inf(-1)
	case proposal.Estimate >= q.Settings.Cutoff.Get():
		complete(&proposal)
		bound = q.confirm(&proposal).Bound
	default:
		return proposal.Estimate, math.Inf(-1)
	}
	return bound, bound
}

// Reuse returns the fact that the multipliers of another solve give about the present node.
func (q *QP) Reuse(multipliers []engine.Multiplier, ray bool) proof.Fact {
	if ray {
		return q.refute(&engine.Result{Multipliers: multipliers})
	}
	return q.confirmMultipliers(multipliers)
}

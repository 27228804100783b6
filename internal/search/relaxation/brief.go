package relaxation

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/proof"
)

// briefEffort is the effort of a brief check, for each multiplier.
const briefEffort = 60

// Most bounds are far from the cutoff, on one side or the other. For those it is enough to check the multipliers
// with a [proof.Gram], which needs no point. The close ones, and the nodes that give a point, get the full check.

func complete(proposal *engine.Result) {
	if proposal.Rest != nil {
		proposal.Rest.Complete(proposal)
	}
}

// Forget drops what earlier solves have measured, so that a cold solve repeats exactly.
func (q *QP) Forget() { q.gram.Forget() }

// Hasten starts the brief checks at once, whatever they cost.
func (q *QP) Hasten() { q.gram.Hasten() }

// confirmBriefly returns a fact, and whether a full check could add nothing to it that matters.
func (q *QP) confirmBriefly(multipliers []engine.Multiplier) (fact proof.Fact, enough bool) {
	fact = q.gram.Bound(multipliers, q.constant, q.engines.First())
	if math.IsInf(fact.Bound, -1) {
		return fact, false
	}
	q.counts.Effort += briefEffort * int64(10+len(multipliers))
	q.audit(fact.Bound)
	cutoff := q.Settings.Cutoff.Get()
	return fact, fact.Bound >= cutoff || (fact.Bound+fact.Doubt < cutoff && fact.Doubt <= Rough.at(fact.Bound))
}

// judgeBriefly is judge for a rough solve, from its multipliers alone. If that settles nothing, it changes nothing.
func (q *QP) judgeBriefly() (settled bool) {
	proposal := &q.answer.Proposal
	if proposal.Status != engine.Optimal && proposal.Status != engine.CutOff {
		return false
	}
	fact, enough := q.confirmBriefly(proposal.Multipliers)
	switch {
	case !enough:
		return false
	case fact.Bound >= q.Settings.Cutoff.Get():
		q.answer.Status = engine.CutOff
		if proposal.Status == engine.CutOff {
			q.counts.EarlyCuts++
		}
	case proposal.Status == engine.Optimal && math.Abs(proposal.Objective-fact.Bound) <= Rough.at(fact.Bound):
		q.answer.Status = engine.Optimal
	default:
		return false
	}
	q.keep(&fact)
	return true
}

// Sharpen gives a brief answer the full check, which also says how good its point is.
func (q *QP) Sharpen() {
	if q.answer.brief {
		complete(&q.answer.Proposal)
		q.answer.brief, q.answer.Fact = false, proof.Nothing()
		fact := q.confirm(&q.answer.Proposal)
		q.keep(&fact)
	}
}

// confirmMultipliers checks multipliers that came without a point.
func (q *QP) confirmMultipliers(given []engine.Multiplier) proof.Fact {
	// They may lie in the engine's memory, which Evaluate reuses.
	multipliers := q.given[:0]
	for _, m := range given {
		if math.Abs(m.Side(q.data.Lower, q.data.Upper)) <= math.MaxFloat64 {
			multipliers = append(multipliers, m)
		}
	}
	q.given = multipliers
	if q.linear {
		fact, enough := q.confirmBriefly(multipliers)
		if enough {
			return fact
		}
	}
	proposal := q.engines.First().Evaluate(multipliers)
	return q.confirm(&proposal)
}

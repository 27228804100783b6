package bnb

import (
	"math"
)

// pseudocosts remembers by how much branching has raised the bound, for each variable and side.
type pseudocosts struct {
	history []average // at 2 * variable + side
	overall average
}

type average struct{ sum, count float64 }

func (a *average) add(v float64) { a.sum, a.count = a.sum+v, a.count+1 }

func (p *pseudocosts) reset(variables int) {
	p.history, p.overall = roomFor(p.history, 2*variables)[:2*variables], average{}
	clear(p.history)
}

// observe records the bound that a child reached.
func (p *pseudocosts) observe(branch *branching, bound, cutoff float64) {
	gain := min(bound, cutoff) - branch.parentBound
	if !branch.change.Decision || branch.push <= integrality || !finite(gain) {
		return
	}
	at := 2 * branch.change.Variable
	if !branch.change.Upper {
		at++
	}
	rate := max(gain, 0) / measure(branch.push)
	p.history[at].add(rate)
	p.overall.add(rate)
}

func measure(distance float64) float64 {
	if knobSquare > 0 {
		return distance * distance
	}
	return distance
}

// expected estimates an arm's gain: at least its look-ahead, and what the history suggests.
// Before either is known, it is the gain that the push would have with no other constraint active.
func (p *pseudocosts) expected(variable, side int, a *arm, norm float64) float64 {
	known := max(a.gain, a.Excess*a.Excess/(2*norm*norm))
	switch past := p.history[2*variable+side]; {
	case knobPseudo == 0:
		return known
	case past.count > 0:
		return mix(known, past.sum/past.count*measure(a.distance))
	case p.overall.count > 0 && knobOverall > 0:
		return mix(known, p.overall.sum/p.overall.count*measure(a.distance))
	}
	return known
}

func mix(known, guess float64) float64 {
	if knobPseudo == 2 {
		return known + guess*knobWeight
	}
	return math.Max(known, guess*knobWeight)
}

// strengthen is strong branching on the candidates whose history is too short to rely on.
func (b *brancher) strengthen(w *worker, best *candidate) *candidate {
	if knobReliable == 0 || len(b.candidates) == 1 || w.probing || w.QP.Recovered || w.stats.Nodes < int64(knobStrongAfter) {
		return best
	}
	saved := false
	length, parent := len(w.Path()), w.QP.Bound
	for i := range b.candidates {
		c := &b.candidates[i]
		if c.rowGain > 0 || min(b.history[2*c.variable].count, b.history[2*c.variable+1].count) >= knobReliable {
			continue
		}
		if !saved {
			w.QP.Save(&w.scratch, true)
			saved = true
		}
		c.score = 1
		for side := range c.arms {
			a := &c.arms[side]
			if a.bound = math.Inf(1); w.Domain.Apply(c.change(side)) && w.Propagate() {
				a.bound = w.QP.Probe(knobProbe)
				w.QP.Restore(&w.scratch)
			}
			w.Retreat(length)
			b.observe(&branching{c.change(side), parent, a.distance}, a.bound, w.cutoff())
			a.estimate = max(a.bound-parent, 0)
			c.score *= max(min(a.estimate, w.cutoff()-parent, 1e100), 1e-9*(1+math.Abs(parent)))
		}
		if max(c.arms[0].bound, c.arms[1].bound) >= w.cutoff() {
			best = c
			break
		}
		best = &b.candidates[0]
		for k := range b.candidates {
			if b.candidates[k].score > best.score {
				best = &b.candidates[k]
			}
		}
	}
	if saved {
		w.QP.Bound, w.QP.Proof = parent, w.QP.Proof[:0]
	}
	return best
}

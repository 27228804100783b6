package bnb

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/reformulate/presolve"
	"github.com/miqp/miqp/internal/search/relaxation"
	"github.com/miqp/miqp/internal/tolerance"
	"github.com/miqp/miqp/model"
)

// cheapLook is the size of working set up to which every gate of a violated row gets a look-ahead.
const cheapLook = 32

func (b *brancher) describeGate(w *worker, c *candidate, j int) {
	c.variable, c.below, c.rowGain, c.looked = j, 0, 0, false
	for side := range c.arms {
		a, literal := &c.arms[side], presolve.LiteralOf(j, side)
		*a = arm{push: w.state.Violation(literal), cost: w.state.Problem.ExtraCost(literal), bound: math.Inf(-1)}
		if a.push.Excess != 0 {
			a.distance = math.Abs(a.push.Excess) / w.state.QP.Norm(a.push.Index)
		}
	}
}

// addGates lists the gates that fit the relaxation's solution at neither value,
// and one from each row that the values which do fit cannot satisfy.
func (b *brancher) addGates(w *worker) {
	p := w.state.Problem
	if len(p.Gates) == 0 {
		return
	}
	b.leaning = arena.Room(w.state.Arena, b.leaning, p.Variables())[:p.Variables()]
	for _, j := range p.Gates {
		b.leaning[j] = w.state.Domain.Lower[j]
		if w.state.Domain.Fixed(j) {
			continue
		}
		if b.costs.inSet(j) {
			b.leaning[j] = relaxation.Undecided // addSet looks at the whole set.
			continue
		}
		switch off, on := w.state.Meets(presolve.LiteralOf(j, 0)), w.state.Meets(presolve.LiteralOf(j, 1)); {
		case off && on:
			b.leaning[j] = relaxation.Undecided
		case on:
			b.leaning[j] = 1
		case !off:
			b.leaning[j] = relaxation.Undecided
			b.add(w, b.ratedGate(w, j, false))
		}
	}
	for _, i := range p.GateRows {
		b.addRow(w, &p.Logic.List[i])
	}
}

// addRow lists, from a row that the leanings violate, the gate that would cost most to turn.
// One child then pays that cost, and the other comes a step nearer to forcing the rest.
func (b *brancher) addRow(w *worker, row *model.Row) {
	var least, most float64
	for _, t := range row.Terms {
		if v := b.leaning[t.Var]; v != relaxation.Undecided {
			least, most = least+t.Coef*v, most+t.Coef*v
		} else if t.Coef < 0 {
			least += t.Coef
		} else {
			most += t.Coef
		}
	}
	tooHigh := least > row.Upper+tolerance.Slack
	if !tooHigh && most >= row.Lower-tolerance.Slack {
		return
	}
	var dearest candidate
	for _, t := range row.Terms {
		j := int(t.Var)
		if v := b.leaning[j]; v == relaxation.Undecided || w.state.Domain.Fixed(j) || (t.Coef > 0 == tooHigh) != (v == 1) {
			continue
		}
		c := b.ratedGate(w, j, w.state.QP.Active() <= cheapLook)
		c.rowGain = max(c.arms[0].estimate, c.arms[1].estimate)
		if c.rowGain > dearest.rowGain {
			dearest = *c
		}
	}
	if dearest.rowGain > 0 {
		dearest.multiplyEstimates(w)
		b.add(w, &dearest)
	}
}

// ratedGate returns the split of one gate, in scratch memory.
func (b *brancher) ratedGate(w *worker, j int, lookAhead bool) *candidate {
	b.describeGate(w, &b.single, j)
	if lookAhead {
		b.single.look(&w.state.QP)
	}
	b.rate(w, &b.single)
	return &b.single
}

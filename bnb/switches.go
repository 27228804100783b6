package bnb

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/reformulate/presolve"
	"github.com/miqp/miqp/model"
)

// undecided is the leaning of a switch that the relaxation's solution does not force to one value.
const undecided = 0.5

// cheapLook is the size of working set up to which every switch of a violated row gets a look-ahead.
const cheapLook = 32

func (b *brancher) describeSwitch(w *worker, c *candidate, j int) {
	c.variable, c.below, c.rowGain, c.looked = j, 0, 0, false
	for side := range c.arms {
		a, literal := &c.arms[side], presolve.LiteralOf(j, side)
		*a = arm{Push: w.Violation(literal), cost: w.Problem.ExtraCost(literal), bound: math.Inf(-1)}
		if a.Excess != 0 {
			a.distance = math.Abs(a.Excess) / w.QP.Norm(a.Index)
		}
	}
}

// addSwitches lists the switches that fit the relaxation's solution at neither value,
// and one from each row that the values which do fit cannot satisfy.
func (b *brancher) addSwitches(w *worker) {
	p := w.Problem
	if len(p.Switches) == 0 {
		return
	}
	b.leaning = arena.Room(w.Memory, b.leaning, len(p.Roles))[:len(p.Roles)]
	for _, j := range p.Switches {
		if b.leaning[j] = w.Domain.Lower[j]; w.Domain.Fixed(j) {
			continue
		}
		switch off, on := w.Meets(presolve.LiteralOf(j, 0)), w.Meets(presolve.LiteralOf(j, 1)); {
		case off && on:
			b.leaning[j] = undecided
		case on:
			b.leaning[j] = 1
		case !off:
			b.leaning[j] = undecided
			b.add(w, b.rated(w, j, false))
		}
	}
	for _, i := range p.SwitchRows {
		b.addRow(w, &p.Logic.List[i])
	}
}

// addRow lists, from a row that the leanings violate, the switch that would cost most to turn.
// One child then pays that cost, and the other comes a step nearer to forcing the rest.
func (b *brancher) addRow(w *worker, row *model.Row) {
	var least, most float64
	for _, t := range row.Terms {
		if v := b.leaning[t.Var]; v != undecided {
			least, most = least+t.Coef*v, most+t.Coef*v
		} else if t.Coef < 0 {
			least += t.Coef
		} else {
			most += t.Coef
		}
	}
	tooHigh := least > row.Upper+presolve.Slack
	if !tooHigh && most >= row.Lower-presolve.Slack {
		return
	}
	var dearest candidate
	for _, t := range row.Terms {
		j := int(t.Var)
		if v := b.leaning[j]; v == undecided || w.Domain.Fixed(j) || (t.Coef > 0 == tooHigh) != (v == 1) {
			continue
		}
		c := b.rated(w, j, w.QP.Members() <= cheapLook)
		if c.rowGain = max(c.arms[0].estimate, c.arms[1].estimate); c.rowGain > dearest.rowGain {
			dearest = *c
		}
	}
	if dearest.rowGain > 0 {
		dearest.multiplyEstimates(w)
		b.add(w, &dearest)
	}
}

// rated returns the split of one switch, in scratch memory.
func (b *brancher) rated(w *worker, j int, lookAhead bool) *candidate {
	if b.describeSwitch(w, &b.single, j); lookAhead {
		b.single.look(w)
	}
	b.rate(w, &b.single)
	return &b.single
}

package bnb

import (
	"math"

	"github.com/miqp/miqp/internal/presolve"
	"github.com/miqp/miqp/internal/relaxation"
)

// integrality is the distance from a whole number within which a value is not worth branching on.
// A point is never accepted on that alone.
const integrality = 1e-7

// brancher chooses how to split nodes.
type brancher struct {
	pseudocosts
	candidates []candidate
	members    []candidate // of one row among switches
	leaning    []float64   // for each variable, the value to which the relaxation forces a switch
	single     candidate
	priority   int // of the candidates
}

// choose returns the best split, or nil if the relaxation's solution seems to need none.
func (b *brancher) choose(w *worker) *candidate {
	b.candidates, b.priority = b.candidates[:0], math.MinInt
	b.addIntegers(w)
	b.addSwitches(w)
	if len(b.candidates) == 0 {
		return nil
	}
	b.shortlist(knobShort)
	best := &b.candidates[0]
	for i := range b.candidates {
		c := &b.candidates[i]
		c.look(w)
		b.rate(w, c)
		if c.score > best.score || i == 0 {
			best = c
		}
		if w.QP.Bound+max(c.arms[0].gain, c.arms[1].gain) >= w.cutoff() && knobCutFirst > 0 {
			return c // One child is already closed, so the split is free.
		}
	}
	return b.strengthen(w, best)
}

// add lists a candidate, unless others have a higher priority.
func (b *brancher) add(w *worker, c *candidate) {
	switch priority := w.Problem.Model.Variables[c.variable].Priority; {
	case priority < b.priority:
		return
	case priority > b.priority:
		b.candidates, b.priority = b.candidates[:0], priority
	}
	b.candidates = append(b.candidates, *c)
}

// shortlist keeps the given number of candidates with the best scores.
func (b *brancher) shortlist(count int) {
	if len(b.candidates) <= count {
		return
	}
	for i := range count {
		best := i
		for k := i + 1; k < len(b.candidates); k++ {
			if b.candidates[k].score > b.candidates[best].score {
				best = k
			}
		}
		b.candidates[i], b.candidates[best] = b.candidates[best], b.candidates[i]
	}
	b.candidates = b.candidates[:count]
}

// addIntegers lists the QP's integers that are fractional, or whose value brings a violated link into force.
func (b *brancher) addIntegers(w *worker) {
	linked := len(w.Problem.Links) > 0
	for _, j := range w.Problem.Integers {
		lower, upper := w.Domain.Lower[j], w.Domain.Upper[j]
		if lower == upper {
			continue
		}
		value := w.Value(j)
		whole := math.Floor(value + 0.5)
		if math.Abs(value-whole) <= integrality || value < lower || value > upper {
			if !linked || !w.Problem.Binary(j) || w.Violation(presolve.LiteralOf(j, int(min(max(whole, 0), 1)))).Excess == 0 {
				continue
			}
		}
		b.describeInteger(w, &b.single, j, value)
		b.rate(w, &b.single)
		b.add(w, &b.single)
	}
}

func (b *brancher) describeInteger(w *worker, c *candidate, j int, value float64) {
	image := &w.Problem.Variables[j]
	c.variable, c.rowGain, c.below = j, 0, min(max(math.Floor(value), w.Domain.Lower[j]), w.Domain.Upper[j]-1)
	for side := range c.arms {
		a, target := &c.arms[side], c.below+float64(side)
		*a = arm{distance: (value - target) * float64(1-2*side), bound: math.Inf(-1)}
		switch {
		case a.distance > integrality && image.InQP():
			bound := (target - image.Offset) / image.Scale
			a.Push = relaxation.Push{Index: image.Index, Side: bound, Excess: w.QP.Values[image.Index] - bound}
		case w.Problem.Binary(j):
			a.Push, a.distance = w.Violation(presolve.LiteralOf(j, side)), 0
		}
	}
}

func (b *brancher) describeSwitch(w *worker, c *candidate, j int) {
	c.variable, c.rowGain, c.below = j, 0, 0
	for side := range c.arms {
		a, literal := &c.arms[side], presolve.LiteralOf(j, side)
		*a = arm{Push: w.Violation(literal), cost: w.Problem.ExtraCost(literal), bound: math.Inf(-1)}
		if a.Excess != 0 {
			a.distance = math.Abs(a.Excess) / w.QP.Norm(a.Index)
		}
	}
}

// addSwitches lists the switches that fit the relaxation's solution at neither value.
// If there are none, it lists one from each row that the values which do fit cannot satisfy.
func (b *brancher) addSwitches(w *worker) {
	p := w.Problem
	if len(p.Switches) == 0 {
		return
	}
	b.leaning = roomFor(b.leaning, len(p.Roles))[:len(p.Roles)]
	for _, j := range p.Switches {
		if b.leaning[j] = w.Domain.Lower[j]; w.Domain.Fixed(j) {
			continue
		}
		off, on := w.Violation(presolve.LiteralOf(j, 0)).Excess == 0, w.Violation(presolve.LiteralOf(j, 1)).Excess == 0
		switch {
		case off && on:
			b.leaning[j] = 0.5
		case on:
			b.leaning[j] = 1
		case !off:
			b.leaning[j] = 0.5
			b.describeSwitch(w, &b.single, j)
			b.rate(w, &b.single)
			b.add(w, &b.single)
		}
	}
	for _, i := range p.SwitchRows {
		b.addRow(w, i)
	}
}

// addRow lists one switch of a row that the leanings violate. Some of its switches must give way,
// so the row's bound will rise by at least the gain of the cheapest that are enough.
func (b *brancher) addRow(w *worker, i int) {
	row := &w.Problem.Logic.List[i]
	var least, most float64
	for _, t := range row.Terms {
		if v := b.leaning[t.Var]; v == 0.5 {
			least, most = least+min(t.Coef, 0), most+max(t.Coef, 0)
		} else {
			least, most = least+t.Coef*v, most+t.Coef*v
		}
	}
	excess, sign := least-row.Upper, 1.0
	if excess <= presolve.Slack {
		if excess, sign = row.Lower-most, -1; excess <= presolve.Slack {
			return
		}
	}
	cheapest, dearest, count, oneIsEnough := 0, 0, 0, true
	b.members = b.members[:0]
	for _, t := range row.Terms {
		j := int(t.Var)
		if v := b.leaning[j]; v == 0.5 || w.Domain.Fixed(j) || (sign*t.Coef > 0) != (v == 1) {
			continue
		}
		b.describeSwitch(w, &b.single, j)
		if knobRowLook > 0 {
			b.single.look(w)
		}
		b.rate(w, &b.single)
		b.single.score = max(b.single.arms[0].estimate, b.single.arms[1].estimate)
		b.members = append(b.members, b.single)
		if b.single.score < b.members[cheapest].score {
			cheapest = count
		}
		if b.single.score > b.members[dearest].score {
			dearest = count
		}
		count++
		oneIsEnough = oneIsEnough && math.Abs(t.Coef) >= excess-presolve.Slack
	}
	if count == 0 {
		return
	}
	c := &b.members[dearest]
	if oneIsEnough && count <= knobClause {
		c = &b.members[cheapest]
	}
	c.rowGain = c.score
	b.rate(w, c)
	b.add(w, c)
}

// rate estimates both children's gains, and scores the split by their product.
func (b *brancher) rate(w *worker, c *candidate) {
	floor := 1e-9 * (1 + math.Abs(w.QP.Bound))
	most := w.cutoff() - w.QP.Bound
	c.score = 1
	for side := range c.arms {
		a := &c.arms[side]
		if a.estimate = a.cost; a.Excess != 0 {
			a.estimate += b.expected(c.variable, side, a, w.QP.Norm(a.Index))
		}
		c.score *= max(min(a.estimate, most, 1e100), floor)
	}
	if c.rowGain > 0 {
		c.score = c.rowGain * c.rowGain
	}
}

// onSwitch returns the split of one switch.
func (b *brancher) onSwitch(w *worker, j int) *candidate {
	b.describeSwitch(w, &b.single, j)
	b.single.look(w)
	b.rate(w, &b.single)
	return &b.single
}

// fractional returns a blind split of the first fractional integer, or nil.
func (b *brancher) fractional(w *worker) *candidate {
	b.candidates, b.priority = b.candidates[:0], math.MinInt
	if b.addIntegers(w); len(b.candidates) == 0 {
		return nil
	}
	return b.blindly(w, b.candidates[0].variable)
}

// blindly splits variable j near its value, without trusting the relaxation for anything else.
func (b *brancher) blindly(w *worker, j int) *candidate {
	value := w.Value(j)
	if !(math.Abs(value) < 1e15) {
		value = 0
	}
	c := &b.single
	*c = candidate{variable: j, below: min(max(math.Floor(value), w.Domain.Lower[j]), w.Domain.Upper[j]-1)}
	c.arms[0].bound, c.arms[1].bound = math.Inf(-1), math.Inf(-1)
	c.arms[0].estimate, c.arms[1].estimate = value-c.below, c.below+1-value
	return c
}

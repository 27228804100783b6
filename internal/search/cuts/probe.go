package cuts

import (
	"cmp"
	"math"
	"slices"
)

const (
	// largestChoice limits the binaries of a choice, whose probing takes time in the square of their number.
	largestChoice = 32
	// mostChoices limits the choices that one binary is in.
	mostChoices = 4
	// probeBudget is the number of coefficients read to follow up one mode.
	probeBudget = 120
	// none stands for the binary of the mode in which all of a choice's binaries are zero.
	none = -1
)

// prober finds the choices and their modes.
type prober struct {
	shallow bool       // it reads only a binary's own short rows
	bounds  []interval // of all modes
	table   modeTable
	scratch inequality
}

// choice is a set of binaries of which at most one is 1. A binary in no such set is a choice by itself.
type choice struct {
	binaries []int32
	exact    bool   // one of them is 1
	modes    []mode // those that probing could not rule out; at every feasible point exactly one holds
}

// mode is one way to make a choice.
type mode struct {
	choice int32
	binary int32      // the one that is 1, or none
	bounds []interval // what follows, with each constraint at most once
}

// weight returns how far the mode holds at x.
func (c *choice) weight(m *mode, x []float64) float64 {
	if m.binary != none {
		return x[m.binary]
	}
	rest := 1.0
	for _, j := range c.binaries {
		rest -= x[j]
	}
	return rest
}

// base returns the constant with which to write a limit that depends on the mode as base + Σ (limit - base) binary.
// If one of the binaries must be 1, any constant will do, and the largest limit is the one that most often repeats.
func (c *choice) base(limits []float64) float64 {
	if last := len(c.modes) - 1; c.modes[last].binary == none {
		return limits[last]
	}
	return slices.Max(limits)
}

// limitByMode gives q, which has no limit yet, the limit of whichever mode holds.
func (c *choice) limitByMode(q *inequality, limits []float64) {
	base := c.base(limits)
	q.limit.add(base, 1)
	for m, limit := range limits {
		if limit != base && c.modes[m].binary != none {
			t := q.at(c.modes[m].binary)
			t.add(base, 1)
			t.add(limit, -1)
		}
	}
}

// findChoices lists the choices in the order of their variables, which is mostly the order of time.
func (s *separation) findChoices() {
	taken := make([]uint8, s.n)
	binaries := make([]int32, 0, s.n)
	for i := range s.rows.Rows() {
		start := len(binaries)
		var exact bool
		binaries, exact = s.appendChoice(binaries, i)
		if slices.ContainsFunc(binaries[start:], func(j int32) bool { return taken[j] == mostChoices }) {
			binaries = binaries[:start]
		}
		for _, j := range binaries[start:] {
			taken[j]++
		}
		if len(binaries) > start {
			s.choices = append(s.choices, choice{binaries: binaries[start:], exact: exact})
		}
	}
	for j := range s.n {
		if s.binary(j) && taken[j] == 0 {
			binaries = append(binaries, j)
			s.choices = append(s.choices, choice{binaries: binaries[len(binaries)-1:]})
		}
	}
	slices.SortStableFunc(s.choices, func(a, b choice) int { return cmp.Compare(a.binaries[0], b.binaries[0]) })
}

// appendChoice appends the binaries of row i, if it allows at most one of them to be 1.
func (s *separation) appendChoice(to []int32, i int) (binaries []int32, exact bool) {
	index, value := s.rows.Row(i)
	start, a := len(to), 0.0
	for k, j := range index {
		if s.lower[j] == 0 && s.upper[j] == 0 {
			continue
		}
		if !s.binary(j) || a != 0 && value[k] != a {
			return to[:start], false
		}
		to, a = append(to, j), value[k]
	}
	least, most := s.lower[int(s.n)+i]/a, s.upper[int(s.n)+i]/a
	if a < 0 {
		least, most = most, least
	}
	if count := len(to) - start; count < 2 || count > largestChoice || most > 1.5 {
		return to[:start], false
	}
	return to, least > 0.5
}

// run tries each mode of each choice, and follows the rows to see what bounds it implies. That rules out modes,
// narrows the [Separator.Box], and is the source of the implied bounds. It reports whether any point may remain.
func (p *prober) run(s *separation) bool {
	for j := range s.n {
		if s.fixed(j) && !s.imply(j) {
			return false
		}
	}
	for i, stopped := 0, s.stopped(); i < s.rows.Rows() && !stopped; i++ {
		s.enqueue(int32(i))
	}
	if !s.commit(4 * len(s.rows.Index)) {
		return false
	}
	if !s.stopped() {
		s.findChoices()
	}
	s.modes, p.bounds = make([]mode, 0, 2*len(s.choices)), make([]interval, 0, 4*s.n)
	for i := range s.choices {
		if i%16 == 0 && s.stopped() {
			s.choices = s.choices[:i]
			break
		}
		if !p.probe(s, int32(i)) {
			return false
		}
	}
	p.boundImpliedRows(s)
	p.collectImpliedBounds(s)
	s.collectMoves(len(p.bounds))
	return true
}

// commit propagates changes that hold at every feasible point, and makes them permanent.
func (s *separation) commit(budget int) bool {
	feasible := s.propagate(budget)
	s.trail = s.trail[:0]
	return feasible
}

// probe finds the modes of a choice, and keeps the bounds that hold in all of them.
func (p *prober) probe(s *separation, number int32) bool {
	c, start := &s.choices[number], len(s.modes)
	for _, j := range c.binaries {
		p.try(s, number, j)
	}
	if !c.exact {
		p.try(s, number, none)
	}
	c.modes = s.modes[start:]
	if len(c.modes) == 0 {
		return false
	}
	p.table.fill(c, &s.domain)
	for k, index := range p.table.constraints {
		lower, upper := p.table.row(k)
		// The modes' bounds lie within the present ones, so they cannot cross them.
		s.narrow(interval{index, slices.Min(lower), slices.Max(upper)})
	}
	return s.commit(probeBudget)
}

// try adds the mode in which this binary is 1, unless it is infeasible.
func (p *prober) try(s *separation, number, binary int32) {
	feasible := true
	for _, j := range s.choices[number].binaries {
		value := 0.0
		if j == binary {
			value = 1
		}
		feasible = feasible && s.narrow(interval{j, value, value})
	}
	budget := probeBudget
	if !feasible || p.shallow {
		budget = 0
	}
	if s.propagate(budget) && feasible {
		start := len(p.bounds)
		p.scratch.reset(len(s.lower))
		for _, was := range s.trail {
			p.scratch.at(was.index)
		}
		for _, t := range p.scratch.terms {
			p.bounds = append(p.bounds, interval{t.index, s.lower[t.index], s.upper[t.index]})
		}
		s.modes = append(s.modes, mode{number, binary, p.bounds[start:]})
	}
	s.undo()
}

// enter assumes the bounds of a mode, until the next undo.
func (s *separation) enter(m *mode) {
	for _, b := range m.bounds {
		s.assume(b)
	}
	s.work += len(m.bounds)
}

// boundImpliedRows gives the rows of implications the bounds that the box sets, which serve as their big-Ms.
func (p *prober) boundImpliedRows(s *separation) {
	for _, rule := range s.implications {
		c := int32(rule.Constraint)
		if c < s.n {
			continue
		}
		to := interval{c, -p.reach(s, c, -1), p.reach(s, c, 1)}
		s.assume(to)
	}
	s.trail = s.trail[:0]
}

// reach returns a number that sign times constraint c does not pass in the box.
func (p *prober) reach(s *separation, c int32, sign float64) float64 {
	p.scratch.reset(len(s.lower))
	s.addConstraint(&p.scratch, c, sign)
	greatest := p.scratch.greatest(s.lower, s.upper)
	if math.Abs(greatest) < far {
		return greatest
	}
	return math.Inf(1)
}

// modeTable holds the bounds, in each mode of one choice, of the constraints that some mode narrows.
type modeTable struct {
	constraints  []int32
	lower, upper []float64
	modes        int
	place        []int32 // for each constraint, one more than its row, or zero
}

func (t *modeTable) row(k int) (lower, upper []float64) {
	return t.lower[k*t.modes:][:t.modes], t.upper[k*t.modes:][:t.modes]
}

func (t *modeTable) fill(c *choice, d *domain) {
	for _, index := range t.constraints {
		t.place[index] = 0
	}
	t.constraints, t.lower, t.upper, t.modes = t.constraints[:0], t.lower[:0], t.upper[:0], len(c.modes)
	for m := range c.modes {
		for _, b := range c.modes[m].bounds {
			if t.place[b.index] == 0 {
				t.constraints = append(t.constraints, b.index)
				t.place[b.index] = int32(len(t.constraints))
				for range t.modes {
					t.lower, t.upper = append(t.lower, d.lower[b.index]), append(t.upper, d.upper[b.index])
				}
			}
			at := int(t.place[b.index]-1)*t.modes + m
			t.lower[at], t.upper[at] = max(t.lower[at], b.lower), min(t.upper[at], b.upper)
		}
	}
}

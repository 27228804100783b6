package forward

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/numeric"
)

// Limits end a search.
type Limits struct {
	Nodes int
	// Gap and AbsoluteGap say by how much a plan must beat the best, as in bnb.Options.
	Gap, AbsoluteGap float64
}

// Result is what a search found.
type Result struct {
	// Cost is that of the best plan, or +Inf. No plan costs less than Bound.
	Cost, Bound float64
	// Complete says that every sequence was tried or cut.
	Complete bool
	Nodes    int
}

// Searcher runs a program of [Search]. It is not safe for concurrent use.
type Searcher struct {
	*Program
	machine              *machine
	frames               []frame
	trial, moves, slopes []float64
	best                 []float64 // by variable
}

// frame is the state of a level.
type frame struct {
	cost, floor             float64 // before the level, and the least of those after it
	preferred, option, left int
}

// NewSearcher makes room for a search.
func NewSearcher(p *Program) *Searcher {
	cells := p.Problem.System.Cells()
	return &Searcher{
		Program: p, machine: newMachine(p), frames: make([]frame, len(p.Levels)),
		trial: make([]float64, cells), moves: make([]float64, cells), slopes: make([]float64, cells), best: make([]float64, len(p.Problem.Variables)),
	}
}

// Run searches with the data of a timeline, trying the decisions that it has first. It leaves the best plan there,
// if it finds any. Data that are not finite leave the search incomplete. It asks whether it is stopped every few hundred nodes.
func (s *Searcher) Run(cells []float64, limits Limits, stopped func() bool) Result {
	if !s.prepare(cells) {
		return Result{Cost: math.Inf(1), Bound: math.Inf(-1)}
	}
	r := s.explore(limits, stopped)
	if math.IsInf(r.Cost, 1) {
		return r
	}
	for j, v := range s.Problem.Variables {
		cells[v.Cell] = s.best[j] + 0 // turns -0 into 0
	}
	s.markLargest(cells)
	charged, cost := r.Cost, 0.0
	for i := range s.Problem.Costs {
		c := &s.Problem.Costs[i]
		cost += c.Weight.Value(cells) * c.Left.Value(cells) * c.Right.Value(cells)
	}
	// The squares must add up to the plant's own cost. If rounding has parted them, nothing is proved.
	if !(math.Abs(cost-charged) <= max(limits.Gap*math.Abs(cost), limits.AbsoluteGap)/16+1e-13*math.Abs(cost)) {
		r.Complete, r.Bound = false, math.Inf(-1)
	}
	r.Cost, r.Bound = cost, min(cost, r.Bound+cost-charged)
	return r
}

func (s *Searcher) prepare(cells []float64) bool {
	if !s.machine.load(cells) {
		return false
	}
	copy(s.trial, cells)
	s.frames[0].cost = 0
	if s.Recursion != nil {
		s.frames[0].cost = s.Recursion.Optimum(s.trial, s.moves, s.slopes)
		s.machine.aim(s.trial)
	}
	floor := 0.0
	for i := len(s.Levels) - 1; i >= 0; i-- {
		l, f := &s.Levels[i], &s.frames[i]
		f.floor, f.preferred = floor, l.planned(cells)
		for _, linear := range l.Linear {
			floor += linear.Least(cells)
		}
	}
	return numeric.Finite(s.frames[0].cost) && !math.IsNaN(floor)
}

// planned returns the option nearest to what a timeline has.
func (l *Level) planned(cells []float64) int {
	if len(l.Cells) == 1 {
		if wanted := cells[l.Cells[0]] - l.Lower + 0.5; wanted > 0 {
			return int(min(wanted, float64(l.Options-1)))
		}
	}
	return max(0, slices.IndexFunc(l.Cells, func(cell int) bool { return cells[cell] > 0.5 }))
}

func (l *Level) choose(option int, x []float64) {
	if len(l.Cells) == 1 {
		x[l.Cells[0]] = l.Lower + float64(option)
		return
	}
	for mode, cell := range l.Cells {
		if x[cell] = 0; mode == option {
			x[cell] = 1
		}
	}
}

func (s *Searcher) explore(limits Limits, stopped func() bool) Result {
	const nodesPerLook = 1 << 9
	r, cutoff, x := Result{Cost: math.Inf(1), Bound: math.Inf(-1)}, math.Inf(1), s.trial
	leastCut := math.Inf(1)
	s.frames[0].option, s.frames[0].left = s.frames[0].preferred, s.Levels[0].Options
	for at := 0; at >= 0; {
		l, f := &s.Levels[at], &s.frames[at]
		if f.left == 0 {
			at--
			continue
		}
		if r.Nodes == limits.Nodes || r.Nodes%nodesPerLook == nodesPerLook-1 && stopped() {
			return r
		}
		r.Nodes++
		l.choose(f.option, x)
		f.left--
		if f.option++; f.option == l.Options {
			f.option = 0
		}
		room := cutoff - f.floor
		early := room
		if l.Linear != nil { // the level's own cost may yet fall
			early = math.Inf(1)
		}
		cost := run(s.machine.code[at], x, f.cost, early)
		if !(cost < room) {
			if cut := cost + f.floor; cut < leastCut {
				leastCut = cut
			}
			continue
		}
		if l.Passive {
			f.left = 0
		}
		if at+1 < len(s.Levels) {
			at++
			next := &s.frames[at]
			next.cost, next.option, next.left = cost, next.preferred, s.Levels[at].Options
			continue
		}
		for j := range s.best {
			s.best[j] = x[s.Problem.Variables[j].Cell]
		}
		r.Cost, cutoff = cost, cost-max(limits.Gap*math.Abs(cost), limits.AbsoluteGap)/2
	}
	r.Complete, r.Bound = true, min(leastCut, r.Cost)
	return r
}

// markLargest sets the modes that say which argument a maximum equals. The search has no need of them, but the MIQP does.
func (s *Searcher) markLargest(cells []float64) {
	c := s.Problem
	for _, l := range s.Levels {
		for i := range l.Steps {
			step := &l.Steps[i]
			if step.Action != Derive {
				continue
			}
			which := c.SignalOf(step.Cell).Which
			_, k := c.System.Locate(step.Cell)
			largest := 0
			for m, mode := range which {
				if cells[c.Cell(mode, k)] = 0; step.Forms[m].Value(cells) > step.Forms[largest].Value(cells) {
					largest = m
				}
			}
			if which != nil {
				cells[c.Cell(which[largest], k)] = 1
			}
		}
	}
}

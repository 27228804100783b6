package bnb

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/reformulate/presolve"
	"github.com/miqp/miqp/internal/reformulate/restate"
	"github.com/miqp/miqp/internal/search/relaxation"
	"github.com/miqp/miqp/internal/tolerance"
)

// style is how much an engine's nodes make it worth spending on the choice of a split.
type style struct {
	// The numbers of candidates, the best by a cheap score, that get a closer look: at first, and once the tree has grown.
	firstCandidates, candidates int
	// looksAhead says that a look-ahead is cheap and tells much. At a degenerate vertex it tells nothing.
	looksAhead bool
	// Trial solves begin at a tree of trialsAfter nodes, end at reliable observations, and take at most trialShare of the effort.
	trialsAfter          int64
	reliable, trialShare float64
}

var (
	denseStyle  = style{firstCandidates: 3, candidates: 8, looksAhead: true, trialsAfter: 200, reliable: 4, trialShare: 0.25}
	sparseStyle = style{firstCandidates: 8, candidates: 8, reliable: 1, trialShare: 1}
)

// grownTree is the number of nodes from which a tree has grown.
const grownTree = 64

// brancher chooses how to split nodes.
type brancher struct {
	style       *style
	costs       pseudocosts
	candidates  []candidate
	leaning     []float64 // for each variable, the value to which the relaxation forces a gate
	single      candidate
	trialEffort int64
	priority    int   // of the candidates
	late        []int // see noteLate
}

func (b *brancher) reset(memory *arena.Arena, variables int, sets []restate.Chain) {
	b.costs.share(variables, sets)
	b.late = b.late[:0]
	b.costs.history, b.costs.overall = arena.Zeros(memory, b.costs.history, 2*variables), average{}
	b.candidates = arena.Room(memory, b.candidates, b.style.candidates)
}

// choose returns the best split, or nil if the relaxation's solution seems to need none.
func (b *brancher) choose(w *worker) *candidate {
	b.candidates, b.priority = b.candidates[:0], math.MinInt
	b.addIntegers(w)
	b.addGates(w)
	for i, sets := 0, w.search.form.Chains(); i < len(sets); i++ {
		b.addSet(w, &sets[i])
	}
	if len(b.candidates) == 0 {
		return nil
	}
	for i := range b.candidates {
		if c := &b.candidates[i]; !c.looked && (b.style.looksAhead || b.costs.inSet(c.variable)) {
			c.look(&w.state.QP)
			b.rate(w, c)
		}
	}
	decisive := b.tryOut(w)
	if decisive != nil {
		return decisive
	}
	best := &b.candidates[0]
	for i := range b.candidates {
		if b.candidates[i].score > best.score {
			best = &b.candidates[i]
		}
	}
	return b.beforeDrifting(w, best)
}

// add lists a candidate, unless others have a higher priority or enough have a better score.
func (b *brancher) add(w *worker, c *candidate) {
	switch priority := w.priority(c.variable); {
	case priority < b.priority:
		return
	case priority > b.priority:
		b.candidates, b.priority = b.candidates[:0], priority
	}
	if count := len(b.candidates); count < b.style.firstCandidates || (count < b.style.candidates && w.stats.Nodes >= grownTree) {
		b.candidates = append(b.candidates, *c)
		return
	}
	worst := &b.candidates[0]
	for i := range b.candidates {
		if b.candidates[i].score < worst.score {
			worst = &b.candidates[i]
		}
	}
	if c.score > worst.score {
		*worst = *c
	}
}

// addIntegers lists the QP's integers that are fractional, or whose value brings a violated link into force.
func (b *brancher) addIntegers(w *worker) {
	linked := w.state.Problem.HasLinks()
	for _, j := range w.state.Problem.Integers {
		lower, upper := w.state.Domain.Lower[j], w.state.Domain.Upper[j]
		if lower == upper {
			continue
		}
		value := w.state.Value(j)
		if !linked && (value <= lower+tolerance.Integrality || value >= upper-tolerance.Integrality) {
			continue
		}
		if !w.search.sums.onSums && w.search.form.IsSum(j) {
			continue
		}
		whole := math.Floor(value + 0.5)
		if math.Abs(value-whole) <= tolerance.Integrality || value < lower || value > upper {
			if !linked || !w.state.Problem.Binary(j) || w.state.Meets(presolve.LiteralOf(j, int(min(max(whole, 0), 1)))) {
				continue
			}
		}
		b.describeInteger(w, &b.single, j, value)
		b.rate(w, &b.single)
		b.add(w, &b.single)
	}
}

func (b *brancher) describeInteger(w *worker, c *candidate, j int, value float64) {
	c.variable, c.rowGain, c.looked, c.below = j, 0, false, min(max(math.Floor(value), w.state.Domain.Lower[j]), w.state.Domain.Upper[j]-1)
	for side := range c.arms {
		a, target := &c.arms[side], c.below+float64(side)
		*a = arm{distance: (value - target) * float64(1-2*side), bound: math.Inf(-1)}
		switch {
		case a.distance > tolerance.Integrality:
			a.push = relaxation.Push{Index: w.state.Problem.Column(j), Side: target, Excess: value - target}
		case w.state.Problem.Binary(j):
			a.push, a.distance = w.state.Violation(presolve.LiteralOf(j, side)), 0
		}
	}
}

// rate estimates both children's gains, and scores the split.
func (b *brancher) rate(w *worker, c *candidate) {
	for side := range c.arms {
		a := &c.arms[side]
		a.estimate = a.cost
		if a.push.Excess != 0 {
			a.estimate += b.costs.expected(c.variable, side, a, w.state.QP.LeastGain(a.push))
		}
	}
	c.multiplyEstimates(w)
}

// fractional returns a blind split of the first fractional integer, or nil.
func (b *brancher) fractional(w *worker) *candidate {
	b.candidates, b.priority = b.candidates[:0], math.MinInt
	b.addIntegers(w)
	if len(b.candidates) == 0 {
		return nil
	}
	return b.blindly(w, b.candidates[0].variable)
}

// blindly splits variable j near its value, without trusting the relaxation for anything else.
func (b *brancher) blindly(w *worker, j int) *candidate {
	value := w.state.Value(j)
	if !(math.Abs(value) < 1e15) {
		value = 0
	}
	c := &b.single
	*c = candidate{variable: j, below: min(max(math.Floor(value), w.state.Domain.Lower[j]), w.state.Domain.Upper[j]-1)}
	c.arms[0].bound, c.arms[1].bound = math.Inf(-1), math.Inf(-1)
	c.arms[0].estimate, c.arms[1].estimate = value-c.below, c.below+1-value
	return c
}

package interior

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
)

const (
	// A path is given up after maxSteps, after patience steps in which no measure of its progress has halved,
	// or once its point or its multipliers have grown by the factor divergence.
	maxSteps, patience, divergence = 300, 20, 1e15
	// Pins are tried before the end if the gap is below earlyGap of the objective, and the last step changed its mind
	// on at most steadyShare of the sides. After a failure the gap must fall by the factor retryGap.
	earlyGap, steadyShare, retryGap = 1e-2, 1e-2, 1e-3
	// At the end, up to settlingSteps further steps are taken while more than settledShare of the sides still change.
	settlingSteps, settledShare = 6, 3e-3
	// An iterate that is accurate enough is still not the answer until this many sets of pins have failed.
	// Unlike theirs, its multipliers are not zero on the inactive constraints.
	pinAttempts = 3
	// gapNoise is the share of the objective, without its constant, below which a gap may be beyond the path's reach.
	gapNoise = 1e-12
)

// follow runs the interior-point method until there is an answer, or no more progress.
// If cautious, it refines every direction, and keeps to firmer proximal terms and shorter steps from further inside.
func (e *Engine) follow(cautious bool) {
	p := &e.path
	if !e.begin(cautious) {
		return
	}
	e.measure()
	first, best := p.progress, p.progress
	idle, tries := 0, tries{failedAt: math.Inf(1)}
	for steps := 0; steps < maxSteps && idle < patience; steps++ {
		if !(p.primalSize+p.dualSize < divergence*(1+first.primalSize+first.dualSize)) || math.IsNaN(p.gap()) {
			break
		}
		if steps > 0 {
			e.tryToFinish(&tries)
		}
		if (tries.failures >= pinAttempts && e.answer.shortfall <= e.wanted) || tries.failures > patience {
			return
		}
		if !e.goesOn() || !e.step() {
			break
		}
		if cautious {
			e.guess.consider(p)
		}
		idle++
		if best.improveBy(p.progress) {
			idle = 0
		}
	}
	if e.halted == engine.IterationLimit {
		e.proposeIterate()
	} else if e.goesOn() {
		e.finish()
	}
}

// guess is the working set of the iterate that came nearest to the optimum, for another engine to finish from.
type guess struct {
	members []engine.Multiplier
	gap     float64
}

func (g *guess) consider(p *path) {
	if !(p.gap() < min(g.gap, earlyGap*math.Abs(p.objective))) {
		return
	}
	g.members, g.gap = g.members[:0], p.gap()
	for i := range p.sides {
		s, last := &p.sides[i], len(g.members)-1
		switch member := (engine.Multiplier{Index: s.index, Value: s.sign * s.dual}); {
		case s.dual*p.primalSize < s.gap*p.dualSize:
		case last < 0 || g.members[last].Index != s.index:
			g.members = append(g.members, member)
		case s.dual > math.Abs(g.members[last].Value):
			g.members[last] = member
		}
	}
}

// tries records a path's attempts at an answer.
type tries struct {
	// failedAt is the gap at the last early attempt. The counts are of accurate iterates.
	failedAt        float64
	waits, failures int
}

func (e *Engine) tryToFinish(t *tries) {
	p := &e.path
	flipped, done := float64(p.flips)/float64(len(p.sides)+1), e.nearlyDone()
	switch {
	case done && flipped > settledShare && t.waits < settlingSteps:
		if e.answer.shortfall > 1 {
			e.proposeIterate()
		}
		t.waits++
	case done:
		e.finish()
		t.failures++
	case flipped <= steadyShare && min(p.primalShare, p.dualShare) > 0.5 && p.gap() < min(earlyGap*math.Abs(p.objective), retryGap*t.failedAt):
		e.pinFromPath()
		e.settle(finalPasses, 0)
		t.failedAt = p.gap()
	}
}

func (e *Engine) nearlyDone() bool {
	p := &e.path
	enough := max(e.wanted*e.accuracy(p.objective), gapNoise*math.Abs(p.objective-e.request.Constant))
	// If only the doubts are left, they may be rounding error.
	return (p.gap() <= enough || p.complementarity <= enough/1000) && p.primal < 1e-6*(1+p.primalSize)
}

// finish tries the pins, and failing that the iterate itself.
func (e *Engine) finish() {
	e.pinFromPath()
	e.settle(finalPasses, 0)
	if e.goesOn() {
		e.proposeIterate()
	}
}

// proposeIterate proposes the iterate. If a slope along an unbounded variable leaves a feasible one with no bound at all,
// a cautious path takes a few steps that do nothing but balance the gradient.
func (e *Engine) proposeIterate() {
	const mostBalancings = 6
	for steps := 0; ; steps++ {
		unbalanced := e.proposePoint()
		if !unbalanced || !e.cautious || steps == mostBalancings || e.answer.shortfall <= 1 || !e.balance() {
			return
		}
	}
}

func (e *Engine) proposePoint() (unbalanced bool) {
	multipliers := e.work[0]
	clear(multipliers)
	for i := range e.path.sides {
		s := &e.path.sides[i]
		multipliers[s.index] += s.sign * s.dual
	}
	for j, f := range e.linear {
		if e.lower[j] == e.upper[j] {
			multipliers[j] = -e.path.product[j] - f
		}
	}
	return e.propose(e.path.point, multipliers, len(e.path.sides) == 0)
}

// improveBy takes from now each measure that has halved, and reports whether there was one.
func (p *progress) improveBy(now progress) (improved bool) {
	take := func(best *float64, now float64) {
		if now < *best/2 {
			*best, improved = now, true
		}
	}
	take(&p.primal, now.primal)
	take(&p.dual, now.dual)
	if now.gap() < p.gap()/2 {
		p.complementarity, p.primalDoubt, p.dualDoubt, improved = now.complementarity, now.primalDoubt, now.dualDoubt, true
	}
	return improved
}

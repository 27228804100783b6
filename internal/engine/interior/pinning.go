package interior

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/tolerance"
)

const (
	// The most passes from a working set, which may be empty, and from the end of a path.
	warmPasses, finalPasses = 12, 3
	// A rise by fewMoves says nothing about where the passes are heading.
	fewMoves = 4
	// A pass takes at most proximalSteps. Its relative residual is rough enough to move pins by, and at last exact.
	proximalSteps, rough, exact = 8, 1e-6, 1e-15
)

// pinning is a guess at the active constraints, with the point that solves the problem if the guess is right.
type pinning struct {
	// signs is 1 for a constraint held at its upper bound, -1 for one at its lower, and 0 for one that is ignored.
	signs []int8
	// point holds the variables and then the rows' multipliers. Others holds the variables' multipliers and then the rows' values.
	point, others []float64
	// residual is what the point leaves of the pinned problem's equations, and relative is its size against their terms.
	residual []float64
	relative float64
	// unpinned counts the constraints that have a bound and are not equalities.
	unpinned int
}

// clearPins pins only the equalities.
func (e *Engine) clearPins() {
	g := &e.pinning
	if g.signs == nil {
		g.signs, g.point, g.others, g.residual = arena.Make[int8](e.memory, len(e.scale)), e.vector(), e.vector(), e.work[0]
	}
	g.unpinned = 0
	for k, lower := range e.lower {
		g.signs[k] = 0
		if lower == e.upper[k] {
			g.signs[k] = 1
		} else if lower > -math.MaxFloat64 || e.upper[k] < math.MaxFloat64 {
			g.unpinned++
		}
	}
}

// worthTryingUnpinned reports whether the problem may have a single optimum without its inequalities, to start pins from.
func (e *Engine) worthTryingUnpinned() bool {
	held := 0
	for k, lower := range e.lower {
		if lower == e.upper[k] || (k < e.n && e.curvature[k] > 0) {
			held++
		}
	}
	return held >= e.n
}

// pinMembers pins the working set. The last answer's point, if there is one, decides among equally good ones.
func (e *Engine) pinMembers() {
	g := &e.pinning
	e.clearPins()
	e.resetWeights(false)
	e.dualWeight /= 100 // no barrier makes this matrix worse, and a lighter weight saves a step
	clear(g.point)
	if len(e.members) > 0 && e.answer.Values != nil {
		for j, x := range e.answer.Values[:e.n] {
			g.point[j] = x / e.scale[j]
		}
	}
	for _, m := range e.members {
		if math.IsInf(m.Side(e.lower, e.upper), 0) {
			continue
		}
		g.signs[m.Index] = int8(math.Copysign(1, m.Value))
		if m.Index >= e.n {
			g.point[m.Index] = m.Value / e.scale[m.Index]
		}
	}
}

// pinFromPath pins the sides that look active. Of two on one constraint it takes the nearer.
func (e *Engine) pinFromPath() {
	e.clearPins()
	g, sides := &e.pinning, e.path.sides
	copy(g.point, e.path.point)
	for i := range sides {
		s := &sides[i]
		if s.active && (g.signs[s.index] == 0 || s.gap < sides[i-1].gap) {
			g.signs[s.index] = int8(s.sign)
		}
	}
}

func (e *Engine) pinnedSide(k int) float64 {
	if e.pinning.signs[k] > 0 {
		return e.upper[k]
	}
	return e.lower[k]
}

// settle solves with the pins and moves them, and proposes the point at which they stay. This is the primal-dual
// active-set method (Hintermüller, Ito and Kunisch, 2002). It is quick or hopeless, so it gives up
// unless the number of moves keeps falling, from about last.
func (e *Engine) settle(passes, last int) {
	g, slow := &e.pinning, 0
	for pass := range passes {
		if !e.factorisePinned() {
			return
		}
		e.measurePinned()
		e.stepPinned()
		e.solvePinned(rough)
		moves := e.movePins()
		if moves == 0 {
			e.solvePinned(exact)
			moves = e.movePins()
		}
		if moves == 0 || e.counts.Iterations == e.lastIteration {
			e.propose(g.point, g.others, true)
			return
		}
		if pass > 0 && 4*moves > 3*last {
			slow++
		}
		if moves > last+last/2+fewMoves || slow > 1 {
			return
		}
		last = moves
	}
}

func (e *Engine) factorisePinned() bool {
	g := &e.pinning
	for k, sign := range g.signs {
		switch {
		case k < e.n && sign != 0:
			e.shift[k], g.point[k] = frozen, e.pinnedSide(k)
		case k < e.n:
			e.shift[k] = e.primalWeight
		case sign != 0:
			e.shift[k] = -e.dualWeight
		default:
			e.shift[k], g.point[k] = -frozen, 0
		}
	}
	return e.factorise()
}

// solvePinned takes proximal steps until the residual is small enough, or no longer falls.
func (e *Engine) solvePinned(enough float64) {
	g, last := &e.pinning, math.Inf(1)
	for steps := 0; steps < proximalSteps && g.relative > enough && g.relative < last/2 && !e.stopped(); steps++ {
		last = g.relative
		e.stepPinned()
	}
}

func (e *Engine) stepPinned() {
	e.solve(e.pinning.residual)
	e.addUnfrozen(e.pinning.point, e.pinning.residual)
	e.measurePinned()
}

func (e *Engine) measurePinned() {
	g, n, residual := &e.pinning, e.n, e.pinning.residual
	e.multiply(g.others, g.point)
	e.counts.Effort += int64(50 * len(residual))
	dualSize := max(largest(g.others[:n]), largest(g.point[n:]), largest(e.linear), tolerance.Vanishing)
	for j, f := range e.linear {
		residual[j], g.others[j] = -f-g.others[j], 0
		if g.signs[j] != 0 {
			residual[j], g.others[j] = 0, residual[j]
		}
	}
	for k := n; k < len(residual); k++ {
		residual[k] = 0
		if g.signs[k] != 0 {
			residual[k] = e.pinnedSide(k) - g.others[k]
		}
	}
	g.relative = max(largest(residual[:n])/dualSize, largest(residual[n:])/max(largest(g.point[:n]), tolerance.Vanishing))
}

// movePins pins what is violated and frees what pulls the wrong way. It returns the number of moves.
func (e *Engine) movePins() (moves int) {
	g := &e.pinning
	noise := exact * max(largest(g.others[:e.n]), largest(g.point[e.n:]))
	for k, sign := range g.signs {
		value, multiplier := &g.point[k], &g.others[k]
		if k >= e.n {
			value, multiplier = multiplier, value
		}
		switch pull := float64(sign) * *multiplier; {
		case e.lower[k] == e.upper[k]:
		case pull < -noise:
			g.signs[k] = 0
		case pull < 0:
			*multiplier = 0
		case sign != 0:
		case *value > e.upper[k] && *value-e.upper[k] > e.data.Tolerance[k]*e.unit(k):
			g.signs[k] = 1
		case *value < e.lower[k] && e.lower[k]-*value > e.data.Tolerance[k]*e.unit(k):
			g.signs[k] = -1
		}
		if g.signs[k] != sign {
			moves++
		}
	}
	return moves
}

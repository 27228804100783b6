// Package simplex is the sparse engine that starts warm: the simplex method for convex QP
// (van de Panne and Whinston, 1964), on one sparse LU factor of the equations of optimality.
//
// Each constraint has two unknowns, its value and its multiplier, and a basis holds one of them: the multiplier
// if the constraint is in the working set. A dual iteration drives a violated value to its bound while the
// multipliers keep their signs, so the objective is a rising lower bound. With H = 0 that is the bounded dual
// simplex method, and with H definite it is that of Goldfarb and Idnani. A primal iteration is its mirror image,
// and finishes a solve whose multipliers had to be excused at the start.
//
// Time and memory follow the nonzeros of the factor. An iteration visits only the unknowns that it changes.
package simplex

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/lu"
	"github.com/miqp/miqp/internal/linalg/sparse"
)

// effortPerVisit converts the entries visited, at about a nanosecond each, to engine.Counts.Effort.
const effortPerVisit = 12

// Engine implements [engine.Engine].
type Engine struct {
	*system
	original *sparse.Matrix // H as given
	memory   *arena.Arena

	data    data
	point   point
	basis   basis
	pricing pricing
	run     run
	ratio   ratioTest
	// column is the entering unknown's column in terms of the basis, and shift any other solution.
	column, shift lu.Solution
	// scratch has an entry for each unknown, and is zero between uses.
	scratch []float64

	answer, aside answer
	counts        engine.Counts
	visits        int64 // the work outside the factor
}

// data is engine.Data, scaled.
type data struct {
	cost   []float64
	limits []limits
	// typicalCost is the size against which a multiplier is small.
	typicalCost float64
	// fingerprint tells the system with these costs from any other.
	fingerprint uint64
	// widened holds the bounds as they were before the last solve gave up some of their slack.
	widened []widening
}

type interval struct{ lower, upper float64 }

type limits struct {
	interval
	tolerance, slack float64
}

var (
	_ engine.Engine  = (*Engine)(nil)
	_ engine.Tableau = (*Engine)(nil)
)

// New returns a cold engine for a problem whose H is semidefinite. It factorises nothing yet.
func New(p *engine.Problem, setup *engine.Setup) (*Engine, error) {
	h := p.SparseHessian()
	if err := checkSize(p, h); err != nil {
		return nil, err
	}
	if setup.Stopped() {
		return nil, engine.ErrStopped
	}
	var costs []float64
	if setup.Data != nil {
		costs = setup.Data.F
	}
	e := &Engine{original: h, memory: setup.Arena}
	poller := setup.Poller()
	scale := chooseScaling(p, h, costs, e.memory, &poller)
	if poller.StopsAfter(len(p.A.Index)) {
		return nil, engine.ErrStopped
	}
	s := newSystem(p, h, scale, e.memory)
	if poller.StopsAfter(len(s.columns.Index)) {
		return nil, engine.ErrStopped
	}
	e.adopt(s)
	return e, nil
}

func checkSize(p *engine.Problem, h *sparse.Matrix) error {
	if len(h.Index)+2*len(p.A.Index)+p.Constraints() > maxEntries {
		return engine.ErrTooLarge
	}
	return nil
}

// adopt sizes the engine for a system, and leaves it cold.
func (e *Engine) adopt(s *system) {
	e.system = s
	memory := e.memory
	e.data = data{cost: arena.Zeros(memory, e.data.cost, s.n), limits: arena.Zeros(memory, e.data.limits, s.total)}
	e.point.reset(s.total, memory)
	e.basis.reset(s, memory)
	e.pricing.weight = arena.Fill(arena.Zeros(memory, e.pricing.weight, s.total), 1)
	e.pricing.first = 0
	e.scratch = arena.Zeros(memory, e.scratch, 2*s.total)
	e.ratio.blockers = arena.Room(memory, e.ratio.blockers, s.total+1)
	for kind, part := range e.ratio.parts {
		e.ratio.parts[kind] = arena.Room(memory, part, s.total)
	}
	e.visits += int64(4*len(s.columns.Index) + 20*s.total)
}

// Fork returns a cold engine that shares the scaled problem.
func (e *Engine) Fork() engine.Engine {
	fork := &Engine{original: e.original}
	fork.adopt(e.system)
	return fork
}

// Load replaces the costs, the bounds and the tolerances.
func (e *Engine) Load(given *engine.Data) {
	d := &e.data
	fingerprint, typical := e.fingerprint, geometricMean{}
	for j := range d.cost {
		d.cost[j] = given.F[j] * e.unit[j] * e.objective
		fingerprint = mix(fingerprint, d.cost[j])
		typical.add(d.cost[j])
	}
	d.typicalCost, d.widened = typical.value(), d.widened[:0]
	if len(e.curved) > 0 {
		d.typicalCost = max(d.typicalCost, 1)
	}
	if fingerprint != d.fingerprint {
		d.fingerprint, e.point.solved = fingerprint, false
	}
	for k, unit := range e.unit {
		scale := 1 / unit
		d.limits[k] = limits{interval{given.Lower[k] * scale, given.Upper[k] * scale}, given.Tolerance[k] * scale, given.Slack[k] * scale}
		e.point.unsettled.add(int32(k))
	}
	e.visits += int64(4 * e.total)
}

// SetBounds replaces the bounds of one constraint.
func (e *Engine) SetBounds(index int, lower, upper float64) {
	e.restoreWidened()
	bounds := interval{lower / e.unit[index], upper / e.unit[index]}
	if e.data.limits[index].interval != bounds {
		e.data.limits[index].interval = bounds
		e.point.unsettled.add(int32(index))
	}
}

// ReplaceRows keeps the working set and the pricing weights of the constraints that stay. The next solve factorises.
func (e *Engine) ReplaceRows(next *engine.Problem, origin []int32) error {
	if err := checkSize(next, e.original); err != nil {
		return err
	}
	var before engine.Start
	e.Save(&before, false)
	weights := append([]float64(nil), e.pricing.weight...)
	e.adopt(newSystem(next, e.original, e.scaling, e.memory))
	if len(before.States) == 0 {
		return nil
	}
	for k := range e.total {
		old := k
		if k >= e.n {
			if origin[k-e.n] < 0 {
				continue
			}
			old = e.n + int(origin[k-e.n])
		}
		e.point.place[k], e.pricing.weight[k] = place(before.States[old]), weights[old]
	}
	e.basis.stage = guessed
	return nil
}

// Counts returns the work done so far. An iteration adds or drops one constraint, or exchanges two.
func (e *Engine) Counts() engine.Counts {
	counts := e.counts
	counts.Effort = effortPerVisit * e.work()
	return counts
}

func (e *Engine) work() int64 { return e.visits + e.basis.factor.Work }

var infinity = math.Inf(1)

package ladder

import (
	"errors"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/precise"
)

// preciseEffort is the effort of an iteration in extended precision, for each entry of its basis.
const preciseEffort = 20

// Ladder is one worker's engines. The first does nearly all of the work, and holds the working set.
type Ladder struct {
	Plan *Plan

	first, second engine.Engine
	secondIsWarm  bool
	suspects      []engine.Multiplier // the first engine's ray for the present problem, in its memory
	data          *engine.Data
	added         []int32      // the IDs of the rows that follow the stated ones; replaced, never written to
	start         engine.Start // scratch
	records       [mostRungs]record
	precise       int64 // the iterations in extended precision
}

// Fork returns a cold ladder for another worker, with the rows that this one has now. Load must follow.
func (l *Ladder) Fork() *Ladder { return &Ladder{Plan: l.Plan, first: l.first.Fork(), added: l.added} }

// First returns the engine that holds the working set.
func (l *Ladder) First() engine.Engine { return l.first }

// Tableau returns that of the first engine, or nil if it has none.
func (l *Ladder) Tableau() engine.Tableau {
	tableau, _ := l.first.(engine.Tableau)
	return tableau
}

// Rungs returns the number of attempts that there are.
func (l *Ladder) Rungs() int { return len(l.Plan.rungs) }

// record is how a rung has fared of late.
type record struct {
	failures int // in a row
	rest     int // how many more times it is passed over
}

// From returns the first rung, from the given one on, that is worth trying. The last always is.
func (l *Ladder) From(rung int) int {
	for ; rung < l.Rungs()-1 && l.records[rung].rest > 0; rung++ {
		l.records[rung].rest--
	}
	return rung
}

// Note records whether a rung's answer was of any use. One that keeps failing rests for ever longer.
func (l *Ladder) Note(rung int, useful bool) {
	const forgiven, longestRest = 2, 64
	r := &l.records[rung]
	r.failures++
	if useful {
		r.failures = 0
	}
	r.rest = min(max(r.failures-forgiven, 0)*r.failures, longestRest)
}

// KeepsFactor reports whether the first engine's factor belongs to an answer from the given rung.
func (l *Ladder) KeepsFactor(rung int) bool {
	return l.Plan.rungs[rung].by == firstEngine
}

// Load gives the engines their data. The ladder keeps it, and must be told of each change by Follow.
func (l *Ladder) Load(data *engine.Data) {
	l.data, l.records, l.suspects = data, [mostRungs]record{}, nil
	l.load(l.first)
}

// load closes the rounded equalities, since an engine does better with true ones.
func (l *Ladder) load(e engine.Engine) {
	e.Load(l.data)
	for index, lower := range l.data.Lower {
		if upper := l.data.Upper[index]; lower < upper && engine.RoundedEquality(l.data, index) {
			value := engine.Between(lower, upper)
			e.SetBounds(index, value, value)
		}
	}
}

// Follow passes on a change of one constraint's bounds.
func (l *Ladder) Follow(index int) {
	lower, upper := l.data.Lower[index], l.data.Upper[index]
	if engine.RoundedEquality(l.data, index) {
		lower = engine.Between(lower, upper)
		upper = lower
	}
	l.first.SetBounds(index, lower, upper)
}

// Solve makes the attempt of one rung. It sets the request's care.
func (l *Ladder) Solve(rung int, request *engine.Request) engine.Result {
	request.Care = l.Plan.rungs[rung].care
	switch l.Plan.rungs[rung].by {
	case firstEngine:
		result := l.first.Solve(request)
		if rung == 0 {
			l.suspects = nil
		}
		if result.Status == engine.Infeasible && l.Plan.Family == Sparse {
			l.suspects = result.Multipliers
		}
		return result
	case secondEngine:
		return l.solveSecond(request)
	default:
		result, iterations := precise.Solve(l.Plan.problem, l.data, l.members(), request)
		l.precise += iterations
		if result.Status == engine.Optimal {
			l.first.Restore(&engine.Start{})
			l.first.Restore(&engine.Start{Members: result.Multipliers})
		}
		return result
	}
}

// members returns the first engine's working set, in scratch memory.
func (l *Ladder) members() []engine.Multiplier {
	l.first.Save(&l.start, false)
	return l.start.Members
}

func (l *Ladder) solveSecond(request *engine.Request) engine.Result {
	if l.second == nil {
		second, err := l.Plan.second(l.Plan.problem, &engine.Setup{Data: l.data, Stop: request.Stop})
		if errors.Is(err, engine.ErrStopped) {
			return engine.Result{Status: engine.Interrupted}
		} else if err != nil {
			return engine.Result{Status: engine.NumericalError}
		}
		l.second = second
	}
	l.load(l.second)
	switch {
	case l.Plan.Family == Sparse:
		l.second.Restore(&engine.Start{Members: l.members()})
	case !l.secondIsWarm:
		l.second.Restore(&engine.Start{})
	}
	if l.suspects != nil && !request.AnyPoint {
		if result, final := l.refute(request); final {
			return result
		}
	}
	// An engine that has lost its way is not worth waiting for, when another comes after it.
	const patience = 4
	limited := *request
	if l.Plan.rungs[l.Rungs()-1].by == extendedPrecision {
		limited.Iterations = patience * (l.Plan.problem.Constraints() + 10)
	}
	result := l.second.Solve(&limited)
	l.secondIsWarm = result.Status == engine.Optimal || result.Status == engine.CutOff || result.Status == engine.Infeasible
	return result
}

// Counts returns the work of all engines.
func (l *Ladder) Counts() engine.Counts {
	counts := l.first.Counts()
	n := int64(l.Plan.problem.N)
	counts.Iterations, counts.Effort = counts.Iterations+l.precise, counts.Effort+l.precise*preciseEffort*n*n
	if l.second != nil {
		more := l.second.Counts()
		counts.Iterations, counts.Effort = counts.Iterations+more.Iterations, counts.Effort+more.Effort
	}
	return counts
}

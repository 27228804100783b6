package interior

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
)

// Solve implements [engine.Engine]. More care asks for a smaller gap than the request's, where one can be had.
// A solve that finds no optimum has already tried all that it has, so it is not repeated on the same data.
func (e *Engine) Solve(request *engine.Request) engine.Result {
	if e.failed && request.Care > engine.Quick {
		return nothing(engine.NumericalError)
	}
	result := e.attempt(request)
	e.failed = result.Status == engine.NumericalError || result.Status == engine.Infeasible || result.Status == engine.Unbounded
	if result.Status == engine.NumericalError {
		e.members = append(e.members, e.guess.members...)
	}
	return result
}

func (e *Engine) attempt(request *engine.Request) engine.Result {
	e.guess = guess{members: e.guess.members[:0], gap: math.Inf(1)}
	e.prepare(request)
	e.optimise()
	if e.goesOn() && e.answer.shortfall > 1 {
		verdict := e.diagnose()
		if verdict.Status == engine.Infeasible || verdict.Status == engine.Unbounded {
			return verdict
		}
	}
	if e.goesOn() && e.answer.shortfall > 1 {
		e.counts.Recoveries++
		e.follow(true)
	}
	return e.conclude()
}

func (e *Engine) prepare(request *engine.Request) {
	e.scaleBounds()
	e.request, e.halted, e.answer.shortfall, e.answer.Status = *request, 0, math.Inf(1), 0
	e.wanted, e.lastIteration = math.Pow(0.01, float64(request.Care)), math.MaxInt64
	if request.Iterations > 0 {
		e.lastIteration = e.counts.Iterations + int64(request.Iterations)
	}
}

func (e *Engine) optimise() {
	if len(e.members) > 0 || e.worthTryingUnpinned() {
		e.pinMembers()
		e.settle(warmPasses, e.pinning.unpinned/5)
	}
	if e.goesOn() {
		e.follow(e.request.Care > engine.Quick)
	}
}

// goesOn reports whether the solve has neither its answer nor a reason to give up.
func (e *Engine) goesOn() bool {
	return e.halted == 0 && !(e.answer.shortfall <= e.wanted && e.answer.exact)
}

func (e *Engine) stopped() bool {
	if e.request.Stop != nil && e.request.Stop.Stopped() {
		e.halted = engine.Interrupted
	}
	return e.halted == engine.Interrupted
}

// conclude gives the answer its status, and keeps its working set for the next solve.
func (e *Engine) conclude() engine.Result {
	status := engine.NumericalError
	if e.answer.shortfall <= 1 {
		status = engine.Optimal
	} else if e.halted != 0 {
		status = e.halted
	}
	e.members = e.members[:0]
	if e.answer.Status == 0 {
		return nothing(status)
	}
	e.answer.Status = status
	if status == engine.Optimal {
		e.members = e.answer.appendActive(arena.Room(e.memory, e.members, len(e.answer.Multipliers)), &e.data)
	}
	return e.answer.Result
}

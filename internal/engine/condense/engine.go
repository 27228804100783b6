package condense

import (
	"errors"
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/kernel"
)

// entryCost is the cost of one entry of a sparse product, in vectorised multiply-adds.
const entryCost = 9

// Maker makes the engine of a condensed problem.
type Maker func(p *engine.Problem, setup *engine.Setup) (engine.Engine, error)

// Engine solves a problem through an engine for its reduction. The equalities must stay equalities.
type Engine struct {
	reduction *Reduction
	loaded    Loaded
	inner     engine.Engine
	memory    *arena.Arena
	effort    int64

	// A solve and a look-ahead each have their own memory, since the first must outlive the second.
	solved, ahead proposal
	kept          []float64 // the inner engine's point behind solved
	norms         []float64
	hasNorms      bool
	direction     []float64
	start         engine.Start // scratch, like the request
	request       engine.Request
}

type proposal struct {
	values      []float64
	multipliers []engine.Multiplier
}

// NewEngine fails as the maker does. It numbers the variable of an [*engine.NonconvexError] as the stated problem does.
func NewEngine(r *Reduction, maker Maker, setup *engine.Setup) (*Engine, error) {
	e := newEngine(r, setup.Arena)
	r.Load(&e.loaded, setup.Data)
	inner := *setup
	inner.Data = &e.loaded.Data
	var err error
	e.inner, err = maker(&r.Problem, &inner)
	if nonconvex, ok := errors.AsType[*engine.NonconvexError](err); ok {
		nonconvex.Variable = r.Source(nonconvex.Variable)
	}
	if err != nil {
		return nil, err
	}
	return e, nil
}

func newEngine(r *Reduction, memory *arena.Arena) *Engine {
	e := arena.New[Engine](memory)
	e.reduction, e.loaded, e.memory = r, r.NewLoaded(memory), memory
	// The kernels read a whole padded x from the start of the values.
	width, most := max(r.stated.Constraints(), kernel.Pad(r.stated.N)), r.stated.N+r.Problem.N+2
	floats, multipliers := arena.Make[float64](memory, 3*width), arena.Make[engine.Multiplier](memory, 2*most)
	e.solved = proposal{arena.Cut(&floats, width), arena.Cut(&multipliers, most)}
	e.ahead, e.norms = proposal{arena.Cut(&floats, width), multipliers}, floats
	return e
}

// Fork implements [engine.Engine].
func (e *Engine) Fork() engine.Engine {
	fork := newEngine(e.reduction, nil)
	fork.inner = e.inner.Fork()
	return fork
}

// Load implements [engine.Engine].
func (e *Engine) Load(data *engine.Data) {
	e.reduction.Load(&e.loaded, data)
	e.inner.Load(&e.loaded.Data)
}

// SetBounds implements [engine.Engine].
func (e *Engine) SetBounds(index int, lower, upper float64) {
	if i := e.reduction.Index[index]; i >= 0 {
		e.inner.SetBounds(int(i), lower-e.loaded.Offset[i], upper-e.loaded.Offset[i])
	}
}

// ReplaceRows implements [engine.Engine]. It writes the new rows in the kept variables, and eliminates nothing again.
func (e *Engine) ReplaceRows(next *engine.Problem, origin []int32) error {
	r, innerOrigin := e.reduction.withRows(next, origin)
	if err := e.inner.ReplaceRows(&r.Problem, innerOrigin); err != nil {
		return err
	}
	fresh := newEngine(r, nil)
	fresh.inner, fresh.effort = e.inner, e.effort+int64(len(r.Problem.A.Index))
	*e = *fresh
	return nil
}

// Solve implements [engine.Engine].
func (e *Engine) Solve(request *engine.Request) engine.Result {
	e.request = *request
	e.request.Constant += e.loaded.Constant
	result := e.inner.Solve(&e.request)
	values, r := e.solved.values, e.reduction
	if result.Values != nil {
		for i, constraint := range r.source {
			values[constraint] = result.Values[i] + e.loaded.Offset[i]
		}
		for k, p := range r.equalities.pivots {
			values[p.constraint] = e.loaded.sides[k]
		}
	}
	if result.Norms != nil && !e.hasNorms {
		for i, constraint := range r.source {
			e.norms[constraint] = result.Norms[i]
		}
		e.hasNorms = true
	}
	if result.Norms != nil {
		result.Norms = e.norms
	}
	if result.Status == engine.Unbounded {
		e.direction = arena.Zeros(e.memory, e.direction, r.stated.N)
		e.expand(e.direction, result.Direction, nil)
		result.Direction = e.direction
	}
	e.renumber(&result, &e.solved)
	if result.Values == nil {
		return engine.Result{Status: result.Status}
	}
	e.kept, result.Values = result.Values, values[:r.stated.Constraints()]
	result.Rest = e
	if !request.Brief {
		e.Complete(&result)
	}
	return result
}

// Complete implements [engine.Completer].
func (e *Engine) Complete(result *engine.Result) {
	e.lift(result, e.kept, &e.solved, result.Status != engine.Infeasible, e.request.Care == engine.Quick)
}

// renumber moves a proposal's multipliers into the given memory, numbered as the stated problem has them.
func (e *Engine) renumber(result *engine.Result, into *proposal) {
	multipliers, source := into.multipliers[:0], e.reduction.source
	for _, m := range result.Multipliers {
		multipliers = append(multipliers, engine.Multiplier{Index: int(source[m.Index]), Value: m.Value})
	}
	into.multipliers, result.Multipliers, result.Tails = multipliers, multipliers, nil
}

// expand writes all variables into x, given the kept ones.
func (e *Engine) expand(x, kept, rhs []float64) {
	r := e.reduction
	for j, variable := range r.source[:r.Problem.N] {
		x[variable] = kept[j]
	}
	r.equalities.backward(x, rhs)
}

// lift maps the point of a renumbered proposal back, and completes its multipliers with those of the equalities.
// A ray balances without the objective.
func (e *Engine) lift(result *engine.Result, kept []float64, into *proposal, withObjective, quick bool) {
	r, l := e.reduction, &e.loaded
	inverted := quick && withObjective && r.inverse != nil
	if inverted {
		r.inverse.expand(l.point, l.origin, kept[:r.Problem.N])
		copy(into.values, l.point[:r.stated.N])
	} else {
		e.expand(into.values, kept, l.rightSides(r))
	}
	if withObjective {
		r.stated.Gradient(l.gradient, into.values, l.linear)
	} else {
		clear(l.gradient)
	}
	for _, m := range into.multipliers {
		if m.Index < r.stated.N {
			l.gradient[m.Index] += m.Value
		} else {
			r.stated.A.AddScaled(l.gradient, m.Index-r.stated.N, m.Value)
		}
	}
	if inverted {
		r.inverse.balance(l.weights, l.gradient)
		for k, p := range r.equalities.pivots {
			if l.weights[k] != 0 {
				into.multipliers = append(into.multipliers, engine.Multiplier{Index: p.constraint, Value: l.weights[k]})
			}
		}
	} else {
		into.multipliers = r.equalities.balance(into.multipliers, l.gradient, l.weights)
	}
	result.Values, result.Multipliers, result.Rest = into.values[:r.stated.Constraints()], into.multipliers, nil
	e.effort += entryCost * int64(3*len(r.equalities.upper.Index)+4*r.stated.N)
}

// Look implements [engine.Engine].
func (e *Engine) Look(index int) engine.Lookahead {
	if i := e.reduction.Index[index]; i >= 0 {
		return e.inner.Look(int(i))
	}
	return engine.Lookahead{}
}

// Step implements [engine.Engine].
func (e *Engine) Step(index int, side, multiplier float64) engine.Result {
	i := e.reduction.Index[index]
	if i < 0 {
		return engine.Result{}
	}
	result := e.inner.Step(int(i), side-e.loaded.Offset[i], multiplier)
	e.restateAhead(&result, !math.IsInf(multiplier, 0))
	return result
}

// Evaluate implements [engine.Engine].
func (e *Engine) Evaluate(multipliers []engine.Multiplier) engine.Result {
	result := e.inner.Evaluate(e.lower(multipliers))
	e.restateAhead(&result, true)
	return result
}

// restateAhead maps a proposal back, with its point if it has one, and leaves the last solve's alone.
func (e *Engine) restateAhead(result *engine.Result, withObjective bool) {
	e.renumber(result, &e.ahead)
	if result.Values != nil {
		e.lift(result, result.Values, &e.ahead, withObjective, true)
	}
}

// lower returns the multipliers as the condensed problem numbers them, in scratch memory.
func (e *Engine) lower(multipliers []engine.Multiplier) []engine.Multiplier {
	e.start.Members = arena.Room(e.memory, e.start.Members, len(multipliers))
	for _, m := range multipliers {
		if i := e.reduction.Index[m.Index]; i >= 0 {
			e.start.Members = append(e.start.Members, engine.Multiplier{Index: int(i), Value: m.Value})
		}
	}
	return e.start.Members
}

// Save implements [engine.Engine].
func (e *Engine) Save(start *engine.Start, withFactor bool) {
	e.inner.Save(start, withFactor)
	for k, m := range start.Members {
		start.Members[k].Index = e.reduction.Source(m.Index)
	}
}

// Restore implements [engine.Engine].
func (e *Engine) Restore(start *engine.Start) (hadFactor bool) {
	e.lower(start.Members)
	e.start.States, e.start.Factor = start.States, start.Factor
	return e.inner.Restore(&e.start)
}

// Counts implements [engine.Engine].
func (e *Engine) Counts() engine.Counts {
	counts := e.inner.Counts()
	counts.Effort += e.effort
	return counts
}

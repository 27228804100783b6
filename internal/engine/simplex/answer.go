package simplex

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/wide"
	"github.com/miqp/miqp/internal/numeric"
)

// answer is the memory of a result, in the caller's units.
type answer struct {
	values, direction []float64
	multipliers       []engine.Multiplier
}

func (a *answer) begin(e *Engine) {
	a.values, a.multipliers = arena.Room(e.memory, a.values, e.total)[:e.total], arena.Room(e.memory, a.multipliers, e.total)
}

func (a *answer) add(k int, multiplier float64) {
	a.multipliers = append(a.multipliers, engine.Multiplier{Index: k, Value: multiplier})
}

func (e *Engine) result(status engine.Status) engine.Result {
	a, result := &e.answer, engine.Result{Status: status, Estimate: -infinity}
	if status == engine.NumericalError || !e.point.solved || e.basis.stage != factored {
		return result
	}
	if status != engine.Infeasible {
		a.begin(e)
		e.listMultipliers(a)
	}
	unknowns := e.point.unknowns
	for k, unit := range e.unit {
		a.values[k] = unknowns[2*k].value * unit
	}
	e.visits += int64(3 * e.total)
	result.Values, result.Multipliers = a.values, a.multipliers
	result.Objective = e.objectiveValue()/e.objective + e.run.request.Constant
	if e.run.careful {
		result.Objective = e.wideObjective()
	}
	switch status {
	case engine.Infeasible:
		result.Estimate = infinity
	case engine.Unbounded:
		result.Direction = a.direction
	default:
		if !numeric.Finite(result.Objective) {
			e.basis.stage = cold
			return engine.Result{Status: engine.NumericalError, Estimate: -infinity}
		}
		result.Estimate = result.Objective - e.shortfall()/e.objective
	}
	return result
}

// listMultipliers leaves out those that have the wrong sign for want of a bound, or by no more than rounding.
func (e *Engine) listMultipliers(to *answer) {
	unknowns, list, count := e.point.unknowns, to.multipliers[:e.total], 0
	for k, unit := range e.unit {
		q := &unknowns[2*k+1]
		list[count] = engine.Multiplier{Index: k, Value: q.value / (unit * e.objective)}
		count += oneIf(q.value*q.value > 0) & oneIf(q.value >= q.lower) & oneIf(q.value <= q.upper)
	}
	to.multipliers = list[:count]
	suspects := e.point.suspects[dual]
	for k := suspects.next(0); k >= 0; k = suspects.next(k + 1) {
		if e.isWrong(k) && e.travel(k) < infinity {
			to.add(k, unknowns[multiplierOf(k)].value/(e.unit[k]*e.objective))
		}
	}
}

// oneIf compiles to no branch.
func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

// objectiveValue returns the scaled objective, without the constant.
func (e *Engine) objectiveValue() (sum float64) {
	unknowns := e.point.unknowns
	for j, cost := range e.data.cost {
		sum += cost * unknowns[2*j].value
	}
	h, t := &e.hessian, int32(0)
	for _, j := range e.curved {
		var slope float64
		for ; t < h.End[j]; t++ {
			slope += h.Value[t] * unknowns[2*h.Index[t]].value
		}
		sum += slope / 2 * unknowns[2*j].value
	}
	e.visits += int64(e.n + 2*len(h.Index))
	return sum
}

// wideObjective returns the objective as the caller states it, without the cancellation of a plain sum.
func (e *Engine) wideObjective() float64 {
	var sum wide.Number
	unknowns := e.point.unknowns
	for j, cost := range e.data.cost {
		slope := wide.Of(cost)
		index, value := e.hessian.Row(j)
		for t, i := range index {
			slope = slope.Plus(wide.Of(value[t] / 2).Scaled(unknowns[2*i].value))
		}
		sum = sum.Plus(slope.Scaled(unknowns[2*j].value))
	}
	e.visits += int64(8 * (e.n + len(e.hessian.Index)))
	return sum.Scaled(1 / e.objective).Plus(wide.Of(e.run.request.Constant)).Hi
}

// shortfall returns how far the dual bound may be below the objective, for multipliers of the wrong sign.
func (e *Engine) shortfall() (sum float64) {
	suspects := e.point.suspects[dual]
	for k := suspects.next(0); k >= 0; k = suspects.next(k + 1) {
		if e.isWrong(k) {
			sum += math.Abs(e.point.unknowns[multiplierOf(k)].value) * e.travel(k)
		}
	}
	return sum
}

// travel returns the distance from a constraint's value to the bound on which its multiplier acts.
func (e *Engine) travel(k int) float64 {
	z, l := e.point.unknowns[valueOf(k)].value, &e.data.limits[k]
	if e.point.unknowns[multiplierOf(k)].value > 0 {
		return l.upper - z
	}
	return z - l.lower
}

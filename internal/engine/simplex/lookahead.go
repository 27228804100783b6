package simplex

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
)

// maxSweeps limits the coordinate descent of Evaluate, which needs one sweep if H is diagonal.
const maxSweeps = 20

// push solves for the column of a constraint's multiplier. It reports false if there is no iterate,
// or if the constraint is in the working set.
func (e *Engine) push(k int) (curvature float64, ok bool) {
	if !e.point.solved || e.basis.stage <= guessed || e.align(infinity) != nil || e.point.place[k] != inside {
		return 0, false
	}
	return e.solveColumn(multiplierOf(k), valueOf(k)), true
}

// Look costs one sparse solve. It finds no room for a constraint of the working set.
func (e *Engine) Look(index int) engine.Lookahead {
	curvature, ok := e.push(index)
	if !ok {
		return engine.Lookahead{}
	}
	room := [2]float64{infinity, infinity}
	for _, entry := range e.ratio.parts[dual] {
		size := math.Abs(entry.Value)
		if size <= noisePivot*e.ratio.size {
			continue
		}
		q := &e.point.unknowns[entry.Index]
		down, up := q.value-q.lower, q.upper-q.value
		if entry.Value < 0 {
			down, up = up, down
		}
		if down < room[0]*size {
			room[0] = max(down, 0) / size
		}
		if up < room[1]*size {
			room[1] = max(up, 0) / size
		}
	}
	e.visits += int64(5 * len(e.ratio.parts[dual]))
	scale := e.unit[index] * e.objective
	return engine.Lookahead{
		Pivot: e.confirmCurvature(multiplierOf(index), curvature) * scale * e.unit[index],
		Room:  [2]float64{room[0] / scale, room[1] / scale},
	}
}

// Step costs one sparse solve and a pass over the constraints. The multiplier is positive if side is an upper bound.
func (e *Engine) Step(index int, side, multiplier float64) engine.Result {
	if _, ok := e.push(index); !ok {
		return engine.Result{Status: engine.NumericalError, Estimate: -infinity}
	}
	a, unknowns := &e.aside, e.point.unknowns
	a.begin(e)
	result := engine.Result{Status: engine.Infeasible, Estimate: infinity, Values: a.values[:e.n]}
	if math.IsInf(multiplier, 0) {
		e.recordRay(a, multiplierOf(index), math.Copysign(1, multiplier))
		for j := range e.n {
			a.values[j] = unknowns[valueOf(j)].value * e.unit[j]
		}
		result.Multipliers = a.multipliers
		return result
	}
	length := multiplier * e.unit[index] * e.objective
	for _, entry := range e.column.Entries {
		e.scratch[entry.Index] = -length * entry.Value
	}
	e.scratch[multiplierOf(index)] = length
	for k, unit := range e.unit {
		a.values[k] = (unknowns[2*k].value + e.scratch[2*k]) * unit
		q := &unknowns[2*k+1]
		if v := q.value + e.scratch[2*k+1]; v != 0 && v >= q.lower && v <= q.upper {
			a.add(k, v/(unit*e.objective))
		}
	}
	clear(e.scratch)
	e.visits += int64(4 * e.total)
	before, after := unknowns[valueOf(index)].value*e.unit[index], a.values[index]
	result.Status, result.Multipliers = engine.IterationLimit, a.multipliers
	result.Objective = e.objectiveValue()/e.objective + e.run.request.Constant + multiplier*(before-after)/2
	result.Estimate = result.Objective + multiplier*(after-side)
	return result
}

// Evaluate minimises the Lagrangian of the given rows over the variables' bounds, one curved variable at a time.
// That is exact for a diagonal H. The estimate is unknown, and is left to the proof.
func (e *Engine) Evaluate(multipliers []engine.Multiplier) engine.Result {
	a := &e.aside
	a.begin(e)
	x, slope := a.values[:e.n], e.scratch[:e.n]
	copy(slope, e.data.cost)
	for _, m := range multipliers {
		if m.Index >= e.n {
			e.columns.AddScaled(slope, int(multiplierOf(m.Index)), m.Value*e.unit[m.Index]*e.objective)
		}
	}
	for j := range x {
		l := &e.data.limits[j]
		x[j] = min(max(e.point.unknowns[valueOf(j)].value, l.lower), l.upper)
	}
	for sweep, moved := 0, true; sweep < maxSweeps && moved; sweep++ {
		moved = false
		for _, j := range e.curved {
			l, curvature := &e.data.limits[j], diagonal(&e.hessian, int(j))
			if curvature > 0 {
				next := min(max(x[j]-(slope[j]+e.hessian.Dot(int(j), x))/curvature, l.lower), l.upper)
				x[j], moved = next, moved || math.Abs(next-x[j]) > 1e-13*math.Abs(next)
			}
		}
		e.visits += int64(3*len(e.hessian.Index) + 8*len(e.curved))
	}
	clear(slope)
	for j := range x {
		x[j] *= e.unit[j]
	}
	e.visits += int64(len(e.columns.Index))
	a.multipliers = append(a.multipliers, multipliers...)
	return engine.Result{Status: engine.IterationLimit, Values: x, Multipliers: a.multipliers, Estimate: -infinity}
}

// Combination implements [engine.Tableau], for one sparse solve.
func (e *Engine) Combination(index int) []engine.Multiplier {
	if _, ok := e.push(index); !ok {
		return nil
	}
	e.recordRay(&e.aside, multiplierOf(index), -1)
	return e.aside.multipliers[1:]
}

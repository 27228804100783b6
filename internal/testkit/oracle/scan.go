package oracle

import (
	"slices"

	"github.com/miqp/miqp/model"
)

// scanBudget is how many values of wide integers are tried before giving up, as one must on 2x - 2y = 1.
const scanBudget = 3000

// scan settles the integers whose ranges are too wide to list, once every other choice is made.
// It reports whether the QP without their integrality could improve on the best point.
// With anyPoint that QP is known to be unbounded, and since its data are rational,
// one integer point is enough to make the model unbounded.
func (e *enumeration) scan(anyPoint bool) bool {
	relaxed, err := e.solveRest(anyPoint)
	if err != nil {
		e.err = err
		return false
	}
	if relaxed.status == Infeasible {
		return false
	}
	if relaxed.status == Unbounded {
		return e.scan(true)
	}
	if !anyPoint && e.best.status == Optimal && !relaxed.value.less(e.best.value) {
		return false
	}
	switch k := slices.IndexFunc(e.variables, e.open); {
	case k >= 0:
		e.scanOutwards(e.variables[k], relaxed.x[k].floor(), anyPoint)
	case anyPoint:
		e.best = outcome{status: Unbounded}
	default:
		e.best = relaxed
	}
	return true
}

func (e *enumeration) open(v model.Var) bool {
	return e.model.Variables[v].Kind.Integral() && !e.bounds[v].fixed()
}

// scanOutwards tries values on both sides of the relaxed minimiser. The relaxed value is convex
// in v, so the first value on a side that cannot improve is the last that needs trying.
func (e *enumeration) scanOutwards(v model.Var, below float64, anyPoint bool) {
	improves := func(value float64) (promising bool) {
		e.scanned++
		if e.scanned > scanBudget {
			e.err = ErrUndecided
		}
		if !e.finished() && value >= e.bounds[v].lower && value <= e.bounds[v].upper {
			within(&e.bounds[v], interval{value, value}, func() { promising = e.scan(anyPoint) })
		}
		return promising
	}
	for step, down, up := 0.0, true, true; down || up; step++ {
		down = down && improves(below-step)
		up = up && improves(below+1+step)
	}
}

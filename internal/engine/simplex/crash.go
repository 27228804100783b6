package simplex

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/arena"
)

// crashPivot is the least scaled coefficient through which a first working set ties a variable to a row.
const crashPivot = 0.1

// crash guesses a first working set that spares the iterations with a foregone result. The curved variables
// are free, the equalities hold, and the linear variables that either of these needs form a triangle.
func (e *Engine) crash() {
	p := &e.point
	clear(p.unknowns)
	arena.Fill(e.pricing.weight, 1)
	for k := range e.total {
		p.place[k] = inside
		if k < e.n && !e.startsFree(k) {
			p.place[k] = e.restingPlace(k, -e.data.cost[k])
		}
		p.unsettled.add(int32(k))
	}
	// A variable is used once a chosen row involves it, and cannot then be tied to another.
	used := e.scratch[:e.n]
	for j, cost := range e.data.cost {
		wrong := p.place[j] == parked || (p.place[j] == atLower) != (cost > 0)
		if cost != 0 && wrong && p.place[j] != inside && p.place[j] != pinned && used[j] == 0 {
			e.tieToStopper(j, used)
		}
	}
	for k := e.n; k < e.total; k++ {
		if l := &e.data.limits[k]; l.lower == l.upper && p.place[k] == inside {
			e.tieEquality(k, used)
		}
	}
	clear(used)
	p.solved, e.basis.stage = false, guessed
	e.visits += int64(len(e.columns.Index) + 8*e.total)
}

// startsFree reports whether a variable's own curvature holds it within its bounds.
func (e *Engine) startsFree(j int) bool {
	curvature, l := diagonal(&e.hessian, j), &e.data.limits[j]
	if curvature <= 0 || l.lower == l.upper {
		return false
	}
	best := -e.data.cost[j] / curvature
	return l.lower <= best && best <= l.upper
}

// restingPlace returns the bound that suits a multiplier, or else the one nearer to the value, or else none.
func (e *Engine) restingPlace(k int, multiplier float64) place {
	l := &e.data.limits[k]
	lower, upper := l.lower > -far, l.upper < far
	switch {
	case l.lower == l.upper:
		return pinned
	case lower && upper:
		return sideOf(multiplier, &quantity{value: e.point.unknowns[valueOf(k)].value, interval: l.interval})
	case lower:
		return atLower
	case upper:
		return atUpper
	default:
		return parked
	}
}

// tieToStopper frees a variable that no bound of its own stops, and holds a row that does.
func (e *Engine) tieToStopper(j int, used []float64) {
	index, value := e.rowsOf(j)
	for t, k := range index {
		side := e.restingPlace(int(k), -e.data.cost[j]*value[t])
		stops := side == pinned || (side != parked && (side == atUpper) == (e.data.cost[j]*value[t] < 0))
		if stops && math.Abs(value[t]) >= crashPivot && e.point.place[k] == inside {
			e.point.place[j] = inside
			e.holdRow(int(k), side, used)
			return
		}
	}
}

// tieEquality holds an equality if it has a free variable, or one without a cost that can be freed.
func (e *Engine) tieEquality(k int, used []float64) {
	index, value := e.normal(k)
	best, widest, hasFree := -1, 0.0, false
	for t, j := range index {
		hasFree = hasFree || (e.point.place[j] == inside && e.isCurved(int(j)))
		l := &e.data.limits[j]
		width := min(l.upper-l.lower, far) * math.Abs(value[t])
		if used[j] == 0 && math.Abs(value[t]) >= crashPivot && width > widest && (e.data.cost[j] == 0 || e.point.place[j] == inside) {
			best, widest = int(j), width
		}
	}
	if best >= 0 && (!hasFree || widest >= crashPivot*far) {
		e.point.place[best], hasFree = inside, true
	}
	if hasFree {
		e.holdRow(k, pinned, used)
	}
}

func (e *Engine) holdRow(k int, side place, used []float64) {
	e.point.place[k] = side
	index, _ := e.normal(k)
	for _, j := range index {
		used[j] = 1
	}
}

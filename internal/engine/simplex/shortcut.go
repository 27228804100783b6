package simplex

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/interior"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/proof/convexity"
)

const (
	// manyFree is the number of free curved variables from which a cold solve is quicker through the interior.
	// Each iteration here moves all of them, and the number of iterations grows with them too.
	manyFree = 500
	// manyConstraints is the size from which that holds even for a linear problem.
	manyConstraints = 8000
	// The interior-point method need only get near enough to tell which constraints are active.
	shortcutAccuracy, shortcutIterations = 1e-6, 100
)

// shortcut gives a cold engine the working set that the interior-point engine finds, where that pays and works.
func (e *Engine) shortcut() {
	free := 0
	for _, j := range e.curved {
		free += oneIf(e.startsFree(int(j)))
	}
	if free < manyFree && e.total < manyConstraints {
		return
	}
	data, stop := e.unscaledData(), e.run.request.Stop
	guide, err := interior.New(e.problem, convexity.Curvature{}, &engine.Setup{Data: data, Stop: stop})
	if err != nil {
		return
	}
	guide.Load(data)
	result := guide.Solve(&engine.Request{
		Constant: e.run.request.Constant, AbsoluteAccuracy: shortcutAccuracy / e.objective, RelativeAccuracy: shortcutAccuracy,
		Iterations: shortcutIterations, Stop: stop,
	})
	e.visits += guide.Counts().Effort / effortPerVisit
	if result.Status == engine.Optimal {
		e.restoreInterior(&result, data)
	}
}

// restoreInterior takes the constraints whose multipliers outweigh their distances from the bound.
// An interior point gives all the others a small multiplier too.
func (e *Engine) restoreInterior(result *engine.Result, data *engine.Data) {
	var members []engine.Multiplier
	for _, m := range result.Multipliers {
		unit := e.unit[m.Index]
		distance := math.Abs(m.Side(data.Lower, data.Upper)-result.Values[m.Index]) / unit
		if math.Abs(m.Value)*unit*e.objective > distance*e.data.typicalCost {
			members = append(members, m)
		}
	}
	e.restoreMembers(members)
	// A variable that a vertex has no room for then goes to the nearer of its bounds.
	for k, unit := range e.unit {
		e.point.unknowns[valueOf(k)].value = result.Values[k] / unit
	}
}

func (e *Engine) unscaledData() *engine.Data {
	vector := func(length int) []float64 { return make([]float64, length) }
	data := &engine.Data{
		F: vector(e.n), Lower: vector(e.total), Upper: vector(e.total), Tolerance: vector(e.total), Slack: vector(e.total),
		BoxLower: arena.Fill(vector(e.n), -infinity), BoxUpper: arena.Fill(vector(e.n), infinity),
	}
	for j, cost := range e.data.cost {
		data.F[j] = cost / (e.unit[j] * e.objective)
	}
	for k, l := range e.data.limits {
		unit := e.unit[k]
		data.Lower[k], data.Upper[k], data.Tolerance[k], data.Slack[k] = l.lower*unit, l.upper*unit, l.tolerance*unit, l.slack*unit
	}
	return data
}

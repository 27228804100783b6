package interior

import (
	"math"

	"github.com/miqp/miqp/internal/tolerance"
)

// The proximal terms are centred on the iterate, so they slow the method but do not move its limit. A row that is
// eliminated before its variables adds 1/dualWeight to them, with its rounding error. So too light a weight
// spoils the gradient, and too heavy a one holds back the rows' residuals; the path finds its own way between.
const (
	lightPrimalWeight, cautiousPrimalWeight    = 1e-12, 1e-10
	firstFirmness, leastFirmness, mostFirmness = 1e-8, 1e-18, 1e-5
)

// proximal holds the weights of the proximal terms.
type proximal struct {
	primalWeight, dualWeight float64
	// firmness is the dual weight for a point and multipliers of the same size.
	firmness float64
	cautious bool
}

// weigh sets the weights for a point and multipliers of the given sizes.
func (w *proximal) weigh(primalSize, dualSize float64) {
	balance := math.Sqrt(min(max((dualSize+1e-9)/(primalSize+1e-9), 1e-8), 1e8))
	w.primalWeight, w.dualWeight = lightPrimalWeight*balance, w.firmness/balance
	if w.cautious {
		w.primalWeight = cautiousPrimalWeight * balance
	}
}

// adapt learns from the step that led from before to the present iterate.
func (e *Engine) adapt(before progress) {
	p := &e.path
	held := e.dualWeight * largest(p.direction.point[e.n:])
	heavy := held > before.primal/10 && held > tolerance.SumNoise*p.primalSize && p.primalDoubt > p.complementarity/10
	// A repaired pivot holds its variable back, which the largest residual need not show.
	repairs, _ := e.factor.Repairs()
	stuck := repairs > 0 && p.dualDoubt > max(p.complementarity, before.dualDoubt/2, 10*p.primalDoubt)
	switch {
	case stuck, p.refining && p.inexact > 1 && (!heavy || p.dualDoubt > p.primalDoubt):
		e.firmness = min(e.firmness*10, mostFirmness)
	case heavy:
		e.firmness = max(e.firmness/10, leastFirmness)
	}
	// The factor's error grows as the products fall. Guessing how fast spares most steps from measuring it.
	p.inexact = max(p.inexact, 1e-9) * max(10, before.complementarity/(p.complementarity+tolerance.Vanishing))
}

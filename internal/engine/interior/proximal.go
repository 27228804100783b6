package interior

import (
	"math"

	"github.com/miqp/miqp/internal/tolerance"
)

// The proximal terms are centred on the iterate, so they slow the method but do not move its limit. A row that is
// eliminated before its variables adds 1/dualWeight to them, with its rounding error, and a variable that goes before
// its rows adds 1/primalWeight to those. So too light a weight spoils the other block's equations, and too heavy
// a one holds back the residuals of its own; the path finds its own way between.
const (
	leastDamping, cautiousDamping, mostDamping = 1e-12, 1e-10, 1e-5
	firstFirmness, leastFirmness, mostFirmness = 1e-8, 1e-18, 1e-5
)

// proximal holds the weights of the proximal terms.
type proximal struct {
	primalWeight, dualWeight float64
	// damping and firmness are those weights for a point and multipliers of the same size.
	damping, firmness float64
	cautious          bool
}

// weigh sets the weights for a point and multipliers of the given sizes.
func (w *proximal) weigh(primalSize, dualSize float64) {
	balance := math.Sqrt(min(max((dualSize+1e-9)/(primalSize+1e-9), 1e-8), 1e8))
	w.primalWeight, w.dualWeight = w.damping*balance, w.firmness/balance
}

// stiffen raises the weight whose lightness has spoilt the last direction, and reports whether it could.
func (e *Engine) stiffen() bool {
	switch {
	case e.path.rowsSpoilt && e.damping < mostDamping:
		e.damping = min(e.damping*10, mostDamping)
	case e.firmness < mostFirmness:
		e.firmness *= 10
	default:
		return false
	}
	return true
}

// adapt learns from the step that led from before to the present iterate.
func (e *Engine) adapt(before progress) {
	p := &e.path
	held := e.dualWeight * largest(p.direction.point[e.n:])
	heavy := held > before.primal/10 && held > tolerance.SumNoise*p.primalSize && p.primalDoubt > p.complementarity/10
	damped := e.primalWeight * largest(p.direction.point[:e.n])
	// A repaired pivot holds its variable back, which the largest residual need not show.
	repairs, _ := e.factor.Repairs()
	stuck := repairs > 0 && p.dualDoubt > max(p.complementarity, before.dualDoubt/2, 10*p.primalDoubt)
	spoilt := p.refining && p.inexact > 1
	switch {
	case spoilt && p.rowsSpoilt:
		e.stiffen()
	case damped > before.dual/10 && damped > tolerance.SumNoise*p.dualSize:
		e.damping = max(e.damping/10, leastDamping)
	}
	switch {
	case stuck, spoilt && !p.rowsSpoilt && (!heavy || p.dualDoubt > p.primalDoubt):
		e.firmness = min(e.firmness*10, mostFirmness)
	case heavy:
		e.firmness = max(e.firmness/10, leastFirmness)
	}
	// The factor's error grows as the products fall. Guessing how fast spares most steps from measuring it.
	p.inexact = max(p.inexact, 1e-9) * max(10, before.complementarity/(p.complementarity+tolerance.Vanishing))
}

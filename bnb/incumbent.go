package bnb

import (
	"math"
	"sync"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/internal/proof"
	"github.com/miqp/miqp/internal/search/relaxation"
	"github.com/miqp/miqp/lowerbound"
	"github.com/miqp/miqp/model"
)

const (
	// objectiveNoise is the share of the objective's terms below which no gap can be resolved.
	objectiveNoise = 2e-15
	// snapping is the relative distance outside a bound within which a value is put on it.
	snapping = 2e-9
)

// incumbent is the best point so far, and the cutoff that follows from it. Workers may offer points concurrently.
type incumbent struct {
	model     *model.Model
	sense     float64
	tolerance lowerbound.Tolerance
	cutoff    engine.Cutoff
	// ceiling is the cutoff with no gap. Deductions use it, so that they need not enter the reported bound.
	ceiling engine.Cutoff
	audit   *proof.Audit

	mutex sync.Mutex
	x     []float64
	value float64 // in the minimised sense
	count int     // of improvements
}

func (b *incumbent) reset(m *model.Model, options *Options) {
	b.model, b.sense, b.value, b.count = m, 1, math.Inf(1), 0
	if m.Maximize {
		b.sense = -1
	}
	b.tolerance = lowerbound.Tolerance{Relative: options.Gap, Absolute: options.AbsGap}
	b.audit = options.audit
	b.cutoff.Set(math.Inf(1))
	b.ceiling.Set(math.Inf(1))
	if options.excursion != nil {
		b.value = options.excursion.best.objective()
		b.cutoff.Set(b.tolerance.Cutoff(b.value))
		b.ceiling.Set(b.value)
	}
}

func (b *incumbent) found() bool { return b.count > 0 }

// accuracy returns the accuracy with which a relaxation's bound closes its node, once its point has been taken.
func (b *incumbent) accuracy() relaxation.Accuracy {
	const share, coarsest, finest = 0.25, 1e-7, 1e-15
	return relaxation.Accuracy{
		Absolute: min(max(share*b.tolerance.Absolute, finest), coarsest),
		Relative: min(max(share*b.tolerance.Relative, finest), coarsest),
	}
}

// conclude gives the verdict from the least bound of all nodes. Otherwise is the status if a gap remains.
func (b *incumbent) conclude(least float64, otherwise Status) verdict {
	v := verdict{status: otherwise, bound: b.tolerance.Global(b.value, least)}
	switch {
	case b.found() && least >= b.cutoff.Get():
		v.status = Optimal
	case math.IsInf(least, 1):
		v.status = Infeasible
	}
	return v
}

// offerSolved offers a point that the solver computed, with values just outside a bound put on it.
// A large coefficient can make that break a row, and then the point goes as it was. So does one from extended
// precision, whose last digits matter. Scratch is as long as x.
func (b *incumbent) offerSolved(x, scratch []float64, precise bool) (improved, feasible bool) {
	if precise {
		return b.offer(x)
	}
	snapped := false
	for j := range b.model.Variables {
		v, lower, upper := x[j], b.model.Variables[j].Lower, b.model.Variables[j].Upper
		if v < lower && lower-v <= snapping*(1+math.Abs(lower)) {
			v, snapped = lower, true
		} else if v > upper && v-upper <= snapping*(1+math.Abs(upper)) {
			v, snapped = upper, true
		}
		scratch[j] = v
	}
	improved, feasible = b.offer(scratch)
	if feasible || !snapped {
		return improved, feasible
	}
	return b.offer(x)
}

// offer rounds the integers of x in place, checks it on the user's model, and keeps it if it is the best.
func (b *incumbent) offer(x []float64) (improved, feasible bool) {
	x = x[:len(b.model.Variables)]
	for j := range x {
		if b.model.Variables[j].Kind.Integral() {
			x[j] = math.RoundToEven(x[j])
		}
		x[j] += 0 // turns a negative zero into zero
	}
	if b.model.Check(x, model.Tolerance) != nil {
		return false, false
	}
	return b.take(x, b.sense*b.model.Objective(x))
}

// take is offer for a point that has passed the model's check, and has the given value in the minimised sense.
func (b *incumbent) take(x []float64, value float64) (improved, feasible bool) {
	size := math.Abs(b.model.Constant)
	for j, v := range x {
		size += math.Abs(b.model.Variables[j].Cost * v)
	}
	if !numeric.Finite(size) || !numeric.Finite(value) {
		return false, false
	}
	return b.keep(x, value, min(b.tolerance.Cutoff(value), value-objectiveNoise*size)), true
}

func (b *incumbent) keep(x []float64, value, cutoff float64) bool {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if value >= b.value {
		return false
	}
	b.x = append(b.x[:0], x...)
	if b.x == nil {
		b.x = []float64{}
	}
	b.value = value
	b.count++
	ceiling := lowerbound.Tolerance{Step: b.tolerance.Step}.Cutoff(value)
	b.audit.Reach(ceiling)
	b.ceiling.Set(ceiling)
	b.cutoff.Set(min(cutoff, b.cutoff.Get()))
	return true
}

// adopt takes the other's point if it is better. Nothing may be offered to the other meanwhile.
func (b *incumbent) adopt(other *incumbent) bool {
	return other.found() && b.keep(other.x, other.value, other.cutoff.Get())
}

// read returns the best value, with the point appended to dst.
func (b *incumbent) read(dst []float64) ([]float64, float64) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.found() {
		dst = append(dst, b.x...)
	}
	return dst, b.value
}

func (b *incumbent) objective() float64 {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	return b.value
}

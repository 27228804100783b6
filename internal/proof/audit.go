package proof

import (
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/tolerance"
	"github.com/miqp/miqp/model"
)

// Audit follows a point that is known to be feasible through a solve, and panics at the first step that excludes it,
// which finds a fault at its source. Only tests make one. Every method of a nil Audit does nothing.
type Audit struct {
	mutex   sync.Mutex
	ceiling engine.Cutoff // a point that is not below it may be excluded

	point []float64
	value float64 // in the minimised sense
	noise float64
	steps atomic.Int64
	reset func()
}

// NewAudit returns an audit of a point of m. Its entries may be rounded to the nearest float64.
func NewAudit(m *model.Model, point []float64) *Audit {
	a := &Audit{}
	a.take(m, slices.Clone(point))
	a.reset = a.Mark()
	return a
}

func (a *Audit) take(m *model.Model, point []float64) {
	size := math.Abs(m.Constant)
	for j, v := range m.Variables {
		size += math.Abs(v.Cost * point[j])
	}
	for _, p := range m.Quadratic {
		size += math.Abs(p.Coef * point[p.I] * point[p.J])
	}
	a.point, a.value, a.noise = point, m.Objective(point), 10*tolerance.SumNoise*size+tolerance.Pivot
	if m.Maximize {
		a.value = -a.value
	}
}

// Steps returns how many steps have been checked against the point.
func (a *Audit) Steps() int64 { return a.steps.Load() }

// Point returns the point, in the variables of the last restatement.
func (a *Audit) Point() []float64 { return a.point }

// Require fails unless the step kept the point.
func (a *Audit) Require(kept bool, step string) {
	if a == nil {
		return
	}
	a.steps.Add(1)
	if !kept {
		panic(fmt.Sprintf("audit: %s excludes the known point %v, which is worth %v", step, a.point, a.value))
	}
}

// Restate moves to another model, in which the mapped point must be feasible and no worse.
func (a *Audit) Restate(step string, m *model.Model, mapped func(x []float64) []float64) {
	if a == nil {
		return
	}
	limit := a.value + a.noise
	a.take(m, mapped(a.point))
	a.Require(m.Check(a.point, tolerance.Pivot) == nil && a.value <= limit+a.noise, step)
}

// Mark returns a function that takes back every restatement from now on.
func (a *Audit) Mark() (undo func()) {
	if a == nil {
		return func() {}
	}
	point, value, noise := slices.Clone(a.point), a.value, a.noise
	return func() { a.point, a.value, a.noise = slices.Clone(point), value, noise }
}

// Reset takes back every restatement.
func (a *Audit) Reset() {
	if a != nil {
		a.reset()
	}
}

// Within reports whether the point lies within bounds on all variables. It is false for a nil Audit.
func (a *Audit) Within(lower, upper []float64) bool {
	if a == nil {
		return false
	}
	for j, x := range a.point {
		if !Between(x, math.Abs(x), lower[j], upper[j]) {
			return false
		}
	}
	return true
}

// Between reports whether a value, from terms of the given size that were rounded, can lie within bounds.
func Between(value, size, lower, upper float64) bool {
	return value+tolerance.SumNoise*size >= lower && value-tolerance.SumNoise*size <= upper
}

// Bound checks a bound that was proved for a region which holds the point.
func (a *Audit) Bound(step string, bound float64) {
	if a != nil {
		a.Require(bound <= a.value+a.noise, fmt.Sprintf("%s, with the bound %v,", step, bound))
	}
}

// Exclude checks a step which gave a region that holds the point this bound, or else nothing below the ceiling.
func (a *Audit) Exclude(step string, bound float64) {
	if a != nil && a.ceiling.Get() > a.value+a.noise {
		a.Bound(step, bound)
	}
}

// Reach notes that the search now wants only points below the given ceiling.
func (a *Audit) Reach(ceiling float64) {
	if a != nil {
		a.mutex.Lock()
		defer a.mutex.Unlock()
		a.ceiling.Set(min(ceiling, a.ceiling.Get()))
	}
}

package estimate

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/mpc/internal/compiled"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// Integrator integrates the errors of the predicted states into the estimates of disturbances, where the whole state is measured.
type Integrator struct {
	feeds    []*compiled.Feed
	dynamics []*stage.Rule
	errors   []float64   // by rule; zero for those of other modes
	effects  [][]float64 // by feed: how much a unit of it would have reduced the errors
	normal   *mat.SymDense
	change   *mat.Dense
}

// NewIntegrator returns nil if the plant estimates nothing.
func NewIntegrator(c *compiled.Plant) *Integrator {
	e := &Integrator{}
	for i := range c.System.Rules {
		if r := &c.System.Rules[i]; r.Advances() {
			e.dynamics, e.errors = append(e.dynamics, r), append(e.errors, 0)
		}
	}
	for i := range c.Disturbances {
		if f := &c.Disturbances[i]; f.Estimate != 0 {
			e.feeds, e.effects = append(e.feeds, f), append(e.effects, make([]float64, len(e.errors)))
		}
	}
	if e.feeds == nil {
		return nil
	}
	e.normal, e.change = mat.NewSymDense(len(e.feeds), nil), mat.NewDense(len(e.feeds), 1, nil)
	return e
}

// Update takes a timeline with the measured state and the last step. It finds by least squares
// the change of the disturbances that explains that step, and adds each gain's share of it to the estimate.
func (e *Integrator) Update(t stage.Timeline) {
	// The ridge settles disturbances that have the same effect, or none in this mode.
	const ridge, tiny = 1e-10, 1e-300
	e.measureErrors(t, e.errors)
	for i, f := range e.feeds {
		cell := t.At(f.Signal, -1)
		value := *cell
		*cell++ // the dynamics are linear in it
		e.measureErrors(t, e.effects[i])
		*cell = value
		floats.SubTo(e.effects[i], e.errors, e.effects[i])
		for j := range i {
			e.normal.SetSym(j, i, floats.Dot(e.effects[j], e.effects[i]))
		}
		e.normal.SetSym(i, i, (1+ridge)*floats.Dot(e.effects[i], e.effects[i])+tiny)
		e.change.Set(i, 0, floats.Dot(e.effects[i], e.errors))
	}
	factor, definite := lapack64.Potrf(e.normal.RawSymmetric())
	if !definite {
		return
	}
	lapack64.Potrs(factor, e.change.RawMatrix())
	for i, f := range e.feeds {
		t.Fill(f.Estimate, 0, *t.At(f.Estimate, 0)+f.Gain*e.change.At(i, 0))
	}
}

func (e *Integrator) measureErrors(t stage.Timeline, errors []float64) {
	t.Compute(-1)
	t.Measure()
	for i, r := range e.dynamics {
		errors[i] = 0
		if t.Holds(r.Guard, -1) {
			errors[i] = t.Value(r.Expr, -1)
		}
	}
}

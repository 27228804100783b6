package ladder

import (
	"math"
	"testing"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/activeset"
	"github.com/miqp/miqp/internal/proof/convexity"
)

// Fault is what is wrong with every engine but the precise one.
type Fault struct {
	// Problem, if set, returns the problem that an engine solves in place of the given one.
	Problem func(*engine.Problem) *engine.Problem
	// Wrap, if set, changes what it says.
	Wrap func(engine.Engine) engine.Engine
	// Boast multiplies the curvature that the dense engine claims by ten to this power.
	Boast float64
}

type faultyDense struct {
	engine.Engine
	honest denseEngine
	boast  float64
}

func (f faultyDense) Flat() bool { return f.honest.Flat() }

func (f faultyDense) Curvature() []float64 {
	claimed := f.honest.Curvature()
	for j := range claimed {
		claimed[j] = (claimed[j] + f.boast/1000) * math.Pow(10, f.boast)
	}
	return claimed
}

// Inject gives the engines a fault until the test ends.
func Inject(t *testing.T, f Fault) {
	t.Helper()
	honest := makers
	t.Cleanup(func() { makers = honest })
	if f.Problem == nil {
		f.Problem = func(p *engine.Problem) *engine.Problem { return p }
	}
	if f.Wrap == nil {
		f.Wrap = func(e engine.Engine) engine.Engine { return e }
	}
	makers.dense = func(p *engine.Problem, setup *engine.Setup, options activeset.Options) (denseEngine, error) {
		options.Convex = true
		e, err := honest.dense(f.Problem(p), setup, options)
		return faultyDense{f.Wrap(e), e, f.Boast}, err
	}
	makers.simplex = func(p *engine.Problem, setup *engine.Setup) (engine.Engine, error) {
		e, err := honest.simplex(f.Problem(p), setup)
		return f.Wrap(e), err
	}
	makers.interior = func(p *engine.Problem, curvature convexity.Curvature, setup *engine.Setup) (engine.Engine, error) {
		e, err := honest.interior(f.Problem(p), curvature, setup)
		return f.Wrap(e), err
	}
}

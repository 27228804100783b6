package ladder

import (
	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/activeset"
	"github.com/miqp/miqp/internal/engine/interior"
	"github.com/miqp/miqp/internal/engine/simplex"
	"github.com/miqp/miqp/internal/proof/convexity"
)

// denseEngine also tells what its factorisation of H found.
type denseEngine interface {
	engine.Engine
	Curvature() []float64
	Flat() bool
}

// makers makes the engines. Only a test writes to it, to put engines that lie in their place.
var makers = struct {
	dense    func(*engine.Problem, *engine.Setup, activeset.Options) (denseEngine, error)
	simplex  func(*engine.Problem, *engine.Setup) (engine.Engine, error)
	interior func(*engine.Problem, convexity.Curvature, *engine.Setup) (engine.Engine, error)
}{
	dense: func(p *engine.Problem, setup *engine.Setup, options activeset.Options) (denseEngine, error) {
		return activeset.NewEngine(p, setup, options)
	},
	simplex: func(p *engine.Problem, setup *engine.Setup) (engine.Engine, error) { return simplex.New(p, setup) },
	interior: func(p *engine.Problem, curvature convexity.Curvature, setup *engine.Setup) (engine.Engine, error) {
		return interior.New(p, curvature, setup)
	},
}

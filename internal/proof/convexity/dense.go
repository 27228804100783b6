package convexity

import (
	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/dense"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/linalg/poll"
	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/internal/tolerance"
)

// Confirm checks the curvature that a dense engine has read from its factor, by factorising H - diag(claimed).
// If that fails, H gets the plain test, and the variables that it ties together get no curvature.
// The error is an *engine.NonconvexError or engine.ErrStopped.
func Confirm(p *engine.Problem, claimed []float64, setup *engine.Setup) (Curvature, error) {
	if isDiagonal(p) {
		return Isolated(&p.H.Sparse, setup.Arena), nil
	}
	t := denseTest{h: p.DenseHessian(setup.Arena), n: p.N, shift: tolerance.Concavity(setup.Reshaped), stop: setup.Stop}
	spare := arena.Dirty[float64](setup.Arena, p.N)
	err := t.run(setup.Arena, claimed, spare)
	if _, refuted := err.(*engine.NonconvexError); refuted { //nolint:errorlint // run wraps nothing
		err = t.run(setup.Arena, nil, spare)
	}
	if err != nil {
		return Curvature{}, err
	}
	return Curvature{spare}, nil
}

// DenseSemidefinite is [Semidefinite] for a padded matrix of order n, at any shift. Memory may be nil.
func DenseSemidefinite(memory *arena.Arena, h []float64, n int, shift float64, stop engine.Stopper) error {
	t := denseTest{h: h, n: n, shift: shift, stop: stop}
	return t.run(memory, nil, arena.Dirty[float64](memory, n))
}

// denseTest is a padded H, and the share of its diagonal by which it may fall short of semidefinite.
type denseTest struct {
	h     []float64
	n     int
	shift float64
	stop  engine.Stopper
}

// run factorises H without the claimed curvature, which may be nil, and writes into spare what that shows.
func (t *denseTest) run(memory *arena.Arena, claimed, spare []float64) error {
	padded, added := kernel.Pad(t.n), arena.Dirty[float64](memory, t.n)
	poller := poll.New(t.stop)
	for j := range spare {
		if poller.StopsAfter(t.n) {
			return engine.ErrStopped
		}
		row := t.h[j*padded:][:t.n]
		isolated := (j == 0 || row[j-1] == 0) && numeric.AllZero(row[j+1:]) && numeric.AllZero(row[:j])
		switch diagonal := row[j]; {
		case isolated && diagonal >= 0:
			spare[j], added[j] = diagonal, 1
		case !(diagonal > 0):
			return &engine.NonconvexError{Variable: j}
		case claimed != nil && claimed[j] > 0:
			spare[j], added[j] = claimed[j], -claimed[j]
		default:
			spare[j], added[j] = 0, t.shift*diagonal+tolerance.Vanishing
		}
	}
	factor := dense.NewCholesky(memory, t.n)
	failed := factor.Factorise(t.h, &dense.Diagonal{Added: added}, &poller)
	switch {
	case failed >= 0:
		return &engine.NonconvexError{Variable: failed}
	case poller.Stopped():
		return engine.ErrStopped
	}
	return nil
}

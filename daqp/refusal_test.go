package daqp_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/daqp"
)

var nan = math.NaN()

func TestNewRefusesMalformedData(t *testing.T) {
	for name, spoil := range map[string]func(*qp){
		"H of the wrong size":  func(p *qp) { p.H = mat.NewDense(2, 3, nil) },
		"H with a NaN":         func(p *qp) { p.H = mat.NewDense(2, 2, []float64{1, 0, 0, nan}) },
		"H not symmetric":      func(p *qp) { p.H = mat.NewDense(2, 2, []float64{1, 0.5, 0, 1}) },
		"F infinite":           func(p *qp) { p.F[1] = inf },
		"A too wide":           func(p *qp) { p.A = mat.NewDense(3, 3, nil) },
		"A infinite":           func(p *qp) { p.A = mat.NewDense(3, 2, []float64{0, 0, 0, -inf, 0, 0}) },
		"row bounds without A": func(p *qp) { p.A = nil },
		"RowLower short":       func(p *qp) { p.RowLower = p.RowLower[:2] },
		"RowUpper NaN":         func(p *qp) { p.RowUpper[0] = nan },
		"Lower +Inf":           func(p *qp) { p.Lower[0] = inf },
		"Upper long":           func(p *qp) { p.Upper = append(p.Upper, 1) },
		"Softness short":       func(p *qp) { p.Softness = []float64{1} },
		"Softness negative":    func(p *qp) { p.Softness = []float64{0, -1, 0} },
		"Softness NaN":         func(p *qp) { p.Softness = []float64{0, nan, 0} },
	} {
		p := dense(2, 3, 1)
		spoil(&p)
		_, err := daqp.New(p.Problem, daqp.Settings{})
		assert.ErrorIs(t, err, daqp.ErrInvalid, name)
	}
}

func TestNewRefusesSenselessSettings(t *testing.T) {
	for _, settings := range []daqp.Settings{
		{Tolerance: -1}, {Tolerance: nan}, {MaxIterations: -1}, {Proximal: -1}, {Proximal: inf}, {Certifiable: true, Proximal: 1},
	} {
		_, err := daqp.New(dense(2, 3, 1).Problem, settings)
		assert.ErrorIs(t, err, daqp.ErrInvalid, "%+v", settings)
	}
}

func TestNewRefusesAnIndefiniteHessian(t *testing.T) {
	for _, h := range [][]float64{{-1, 0, 0, 1}, {0, 1, 1, 0}, {1, 1.001, 1.001, 1}, {1, 0, 0, -1e-5}} {
		for _, settings := range []daqp.Settings{{}, {Proximal: 10}} {
			_, err := daqp.New(daqp.Problem{H: mat.NewDense(2, 2, h), F: []float64{1, 1}}, settings)
			assert.ErrorIs(t, err, daqp.ErrNonconvex, "%v, %+v", h, settings)
		}
	}
}

func TestNewRefusesAHugeProblem(t *testing.T) {
	_, err := daqp.New(daqp.Problem{F: make([]float64, 1e6)}, daqp.Settings{})
	assert.ErrorIs(t, err, daqp.ErrTooLarge)
}

func TestAbsentFieldsMeanNoTermAndNoBound(t *testing.T) {
	got := solve(t, newSolver(t, qp{Problem: daqp.Problem{H: mat.NewDense(1, 1, []float64{2}), F: []float64{-6}}}, daqp.Settings{}))
	assert.InDeltaSlice(t, []float64{3}, got.X, 1e-12)

	p := daqp.Problem{H: (*mat.Dense)(nil), A: (*mat.Dense)(nil), F: []float64{-1}, Upper: []float64{4}}
	assert.InDeltaSlice(t, []float64{4}, solve(t, newSolver(t, qp{Problem: p}, daqp.Settings{})).X, 1e-9)
}

func TestARefusedCallChangesNothing(t *testing.T) {
	p := dense(2, 3, 1)
	solver, stranger := newSolver(t, p, daqp.Settings{}), newSolver(t, dense(2, 3, 2), daqp.Settings{})
	solve(t, stranger)
	for k, err := range []error{
		solver.SetLinear([]float64{1}), solver.SetLinear([]float64{100, nan}),
		solver.SetBounds([]float64{7, 7}, []float64{8}), solver.SetBounds([]float64{7, 7}, []float64{8, nan}),
		solver.SetRowBounds([]float64{7, 7}, nil), solver.SetRowBounds([]float64{7, 7, inf}, nil),
		solver.WarmStart([]daqp.Active{{Index: 5}}), solver.WarmStart([]daqp.Active{{Index: -1}}),
		solver.Restore(nil), solver.Restore(new(daqp.Snapshot)), solver.Restore(stranger.Snapshot()),
	} {
		require.ErrorIs(t, err, daqp.ErrInvalid, "call %d", k)
	}
	p.requireRight(t, solve(t, solver))
}

func TestTheCallersDataAreNeitherChangedNorKept(t *testing.T) {
	p, original := dense(4, 6, 1), dense(4, 6, 1)
	solver := newSolver(t, p, daqp.Settings{})
	p.load(t, solver)
	solve(t, solver)
	require.Equal(t, original, p)

	for _, values := range [][]float64{p.F, p.Lower, p.Upper, p.RowLower, p.RowUpper} {
		clear(values)
	}
	p.H.(*mat.SymDense).Zero()
	p.A.(*mat.Dense).Zero()
	solver.Reset()
	original.requireRight(t, solve(t, solver))
}

func TestAPanicInAnObserverComesBackAsAnError(t *testing.T) {
	p, panics := dense(4, 6, 1), 0
	once := func() {
		panics++
		if panics == 2 {
			panic("out of paper")
		}
	}
	for _, settings := range []daqp.Settings{{OnBound: func(float64) { once() }}, {OnPivot: func(daqp.Pivot) { once() }}} {
		panics = 0
		solver := newSolver(t, p, settings)
		_, err := solver.Solve(t.Context())
		require.ErrorIs(t, err, daqp.ErrCallback)
		require.ErrorContains(t, err, "out of paper")
		p.requireRight(t, solve(t, solver))
	}
}

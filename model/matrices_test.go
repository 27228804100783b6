package model_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/model"
)

func sampleMatrices() model.Matrices {
	return model.Matrices{
		H:        mat.NewDense(2, 2, []float64{2, -3, -3, 8}),
		F:        []float64{1, -1},
		A:        mat.NewDense(1, 2, []float64{0, 5}),
		RowUpper: []float64{7},
		Lower:    []float64{0, -2},
		Integers: []int{1},
	}
}

func TestFromMatricesStatesTheSameProblem(t *testing.T) {
	p := sampleMatrices()
	m, err := model.FromMatrices(p)
	require.NoError(t, err)
	assert.Equal(t, []model.Variable{
		{Name: "x1", Lower: 0, Upper: inf, Cost: 1},
		{Name: "x2", Lower: -2, Upper: inf, Cost: -1, Kind: model.Integer},
	}, m.Variables)
	assert.Equal(t, []model.Row{{Name: "r1", Terms: []model.Term{{Var: 1, Coef: 5}}, Lower: -inf, Upper: 7}}, m.Rows)
	for _, x := range [][]float64{{1, 0}, {0, 1}, {3, -7}} {
		v := mat.NewVecDense(2, x)
		assert.Equal(t, mat.Inner(v, p.H, v)/2+x[0]-x[1], m.Objective(x))
	}
	assert.Equal(t, sampleMatrices(), p)
}

func TestFromMatricesTakesNilPointersAsAbsent(t *testing.T) {
	m, err := model.FromMatrices(model.Matrices{H: (*mat.SymDense)(nil), A: (*mat.Dense)(nil), F: []float64{1}})
	require.NoError(t, err)
	assert.Equal(t, &model.Model{Variables: []model.Variable{{Name: "x1", Lower: -inf, Upper: inf, Cost: 1}}}, m)
}

func TestFromMatricesForgivesRoundingInH(t *testing.T) {
	p := sampleMatrices()
	p.H = mat.NewDense(2, 2, []float64{2, 1e-17, -1e-17, 8})
	_, err := model.FromMatrices(p)
	assert.NoError(t, err)
}

func TestFromMatricesNamesTheFault(t *testing.T) {
	for want, spoil := range map[string]func(*model.Matrices){
		"H is 2 by 3":            func(p *model.Matrices) { p.H = mat.NewDense(2, 3, nil) },
		"H is not symmetric":     func(p *model.Matrices) { p.H = mat.NewDense(2, 2, []float64{1, 1, 0, 1}) },
		`"x1" * "x2" is NaN`:     func(p *model.Matrices) { p.H = mat.NewDense(2, 2, []float64{1, 0, nan, 1}) },
		"A has 3 columns":        func(p *model.Matrices) { p.A = mat.NewDense(1, 3, nil) },
		`"r1" has coefficient`:   func(p *model.Matrices) { p.A = mat.NewDense(1, 2, []float64{inf, 0}) },
		"RowUpper has 1 entries": func(p *model.Matrices) { p.A = nil },
		"RowLower has 2 entries": func(p *model.Matrices) { p.RowLower = []float64{0, 0} },
		"Lower has 1 entries":    func(p *model.Matrices) { p.Lower = []float64{0} },
		"Upper has 0 entries":    func(p *model.Matrices) { p.Upper = []float64{} },
		"Integers holds -1":      func(p *model.Matrices) { p.Integers = []int{-1} },
		`"x2" has cost NaN`:      func(p *model.Matrices) { p.F[1] = nan },
	} {
		p := sampleMatrices()
		spoil(&p)
		m, err := model.FromMatrices(p)
		assert.Nil(t, m, want)
		require.ErrorIs(t, err, model.ErrInvalid, want)
		assert.ErrorContains(t, err, want)
	}
}

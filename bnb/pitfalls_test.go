package bnb_test

import (
	"testing"

	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/model"
)

func diagonal(values ...float64) mat.Matrix { return mat.NewDiagDense(len(values), values) }

func matrix(columns int, values ...float64) mat.Matrix {
	return mat.NewDense(len(values)/columns, columns, values)
}

// pitfalls are shrunk from campaigns, in which each is too rare for a quick run to meet.
var pitfalls = map[string]model.Matrices{
	"a row nearly parallel to a bound": {
		H: matrix(2, 2, -2, -2, 2), F: []float64{9 << 23, 0}, Lower: []float64{-4, 0.5}, Upper: []float64{2, 4.5},
		A: matrix(2, -3, 3<<27), RowUpper: []float64{3<<26 + 4},
	},
	"two big Ms nearly parallel to each other": {
		H: diagonal(2, 0), F: []float64{-3, 0}, Lower: []float64{-inf, 0}, Upper: []float64{inf, 1}, Integers: []int{1},
		A: matrix(2, 1, 1e9, 1, -1e9), RowUpper: []float64{1e9, 0},
	},
	"a big M beside a small coefficient": {
		H: diagonal(8, 0), F: []float64{0, 0}, Lower: []float64{-inf, 0}, Upper: []float64{4, 1}, Integers: []int{1},
		A: matrix(2, -2, 2, -2, 4-1e9), RowUpper: []float64{-2.5, -3},
	},
	"a big M that is reached": {
		F: []float64{4, 0}, Lower: []float64{-inf, 0}, Upper: []float64{inf, 1}, Integers: []int{1},
		A: matrix(2, 1, 1e9), RowLower: []float64{0},
	},
	"fixed charges not worth paying": {
		H: matrix(4, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 10, 4, 0, 0, 4, 12), F: []float64{5, 1, 2, -3},
		Lower: []float64{0, 0, 0, 0}, Upper: []float64{1, 1, 4, 4}, Integers: []int{0, 1},
		A: matrix(4, 0, -32, 1, 0, -1e5, 0, 0, 1), RowUpper: []float64{0, 0},
	},
	"a Hessian that vanishes on an equality": {
		H: matrix(3, 0, 0, 8, 0, 0, 12, 8, 12, 0), F: []float64{-3, -3, 0}, Lower: []float64{-2.5, -inf, -1}, Upper: []float64{1.5, 2.5, 1},
		A: matrix(3, -2, -3, 0), RowLower: []float64{6.5}, RowUpper: []float64{6.5},
	},
	"two switched rows that make an equality": {
		H: diagonal(0, 2, 0, 2, 2, 2, 2, 0, 0, 0), F: []float64{0, 0, 0, 0, 1, -4, 0, 0, 0, 0}, Integers: []int{0, 2, 8},
		Lower: []float64{0, -inf, 0, -1, -inf, -inf, -1, -1, 0, -1}, Upper: []float64{1, inf, 1, 1, inf, inf, 1, 1, 1, -1},
		A: matrix(10,
			4096, -1, 0, 1, 0, 0.5, 0, 0, 0, 0,
			0, 0, -4096, 0, 1, 0, 0, -1, 0, 1.5,
			0, 0, 4096, 0, 1, 0, 0, -1, 0, 1.5,
			0, 0, -4096, 0, 0, 0, 0, 0, 0, 1,
			0, 0, 0, 0, -0.5, 1, -1, 0, 4096, 0,
			0, 0, 0, 0, -1, 0, 0, 0, 4096, 0),
		RowLower: []float64{-inf, -inf, 0, -4096, -inf, -inf}, RowUpper: []float64{4096, 0, inf, inf, 4096, 4096},
	},
}

func TestPitfalls(t *testing.T) {
	for name, matrices := range pitfalls {
		t.Run(name, func(t *testing.T) {
			m, err := model.FromMatrices(matrices)
			require.NoError(t, err)
			for _, disable := range []bnb.Technique{0, bnb.Presolve} {
				require.Equal(t, bnb.Optimal, requireRight(t, exercise{Model: m, Setting: setting{Threads: 1, Disable: disable}}).Status)
			}
		})
	}
}

package main

import (
	"math/rand/v2"

	"github.com/miqp/miqp/internal/linalg/kernel"
)

// size is the length of each vector, and the order of each matrix.
const size = 64

type call struct {
	name string
	run  func()
}

// kernels returns a call of each kernel, on data without zeros, which some of them would skip.
func kernels() []call {
	const stride = size + kernel.Lanes
	rng := rand.New(rand.NewPCG(1, 2))
	random := func(n int) []float64 {
		v := make([]float64, n)
		for i := range v {
			v[i] = (1 + rng.Float64()) / size
		}
		return v
	}
	x, y, z, d, scratch := random(size), random(size), random(size), random(size), random(kernel.Lanes*size)
	matrix, columns, factor := random(size*size), random(kernel.Lanes*size), make([]float64, size*stride)
	rows := make([]*float64, size)
	for j := range size {
		rows[j] = &matrix[j*size]
		copy(factor[j*stride+j+1:], random(size-j-1))
	}
	var triangle [kernel.Lanes][kernel.Lanes]float64
	for j := range triangle {
		copy(triangle[j][:], random(kernel.Lanes))
	}
	return []call{
		{"SubtractRows", func() { kernel.SubtractRows(x, matrix, size, y, 1, size, 1) }},
		{"SubtractGathered", func() { kernel.SubtractGathered(x, z, rows, y) }},
		{"DotRows", func() { kernel.DotRows(x, matrix, size, y) }},
		{"Scale", func() { kernel.Scale(x, 2) }},
		{"AddSquares", func() { kernel.AddSquares(x, matrix, size) }},
		{"Moments", func() { kernel.Moments(x, y, z, d) }},
		{"Pull", func() { kernel.Pull(x, y, z, d, 1) }},
		{"CompensatedDot", func() { kernel.CompensatedDot(x, y, 0) }},
		{"MostViolated", func() { kernel.MostViolated(y, z, z, d, d) }},
		{"Forward", func() { kernel.Forward(factor, stride, x) }},
		{"Backward", func() { kernel.Backward(factor, stride, x) }},
		{"Border", func() { kernel.Border(x, d, z) }},
		{"Remove", func() { kernel.Remove(factor, stride, d, z, scratch, size/4, size) }},
		{"SubtractFour", func() { kernel.SubtractFour(columns, size, size, matrix, size, matrix, size, size) }},
		{"SubtractOuter", func() { kernel.SubtractOuter(columns, size, size, matrix, matrix, size, d, scratch, x) }},
		{"SolveFour", func() { kernel.SolveFour(columns, size, size, &triangle) }},
	}
}

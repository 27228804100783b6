package cuts

import (
	"slices"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/sparse"
	"github.com/miqp/miqp/model"
)

// lists holds a list of numbers for each key.
type lists struct{ start, items []int32 }

func (l *lists) of(key int32) []int32 { return l.items[l.start[key]:l.start[key+1]] }

// fill replaces the lists by the pairs that each visits. It calls each twice.
func (l *lists) fill(keys int, each func(visit func(key, item int32))) {
	l.start = zeros(l.start, keys+2)
	each(func(key, _ int32) { l.start[key+2]++ })
	for key := range keys {
		l.start[key+2] += l.start[key+1]
	}
	l.items = zeros(l.items, int(l.start[keys+1]))
	each(func(key, item int32) {
		l.items[l.start[key+1]] = item
		l.start[key+1]++
	})
}

// zeros returns n zeros, in the memory of s if that is large enough.
func zeros[T any](s []T, n int) []T {
	s = slices.Grow(s[:0], n)[:n]
	clear(s)
	return s
}

// transposed returns the columns of a matrix with n of them.
func transposed(a *sparse.Matrix, n int) sparse.Matrix {
	next := make([]int32, n+1)
	for _, j := range a.Index {
		next[j+1]++
	}
	for j := range n {
		next[j+1] += next[j]
	}
	t := sparse.Matrix{End: next[:n], Index: make([]int32, len(a.Index)), Value: make([]float64, len(a.Index))}
	for i := range a.Rows() {
		index, value := a.Row(i)
		for k, j := range index {
			t.Index[next[j]], t.Value[next[j]] = int32(i), value[k]
			next[j]++
		}
	}
	return t
}

// termsOf returns the rows of a matrix in the form that package propagate reads.
func termsOf(a *sparse.Matrix) [][]model.Term {
	all, rows := make([]model.Term, len(a.Index)), make([][]model.Term, a.Rows())
	for k, j := range a.Index {
		all[k] = model.Var(j).Times(a.Value[k])
	}
	for i := range rows {
		index, _ := a.Row(i)
		rows[i] = arena.Cut(&all, len(index))
	}
	return rows
}

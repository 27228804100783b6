package sparse

import "github.com/miqp/miqp/internal/linalg/arena"

// Symmetric returns the Hessian of a sum of products coef * x_i * x_j of n variables, with rising indices
// and no zeros. It calls products twice, and must get the same each time. Memory may be nil.
func Symmetric(memory *arena.Arena, n int, products func(visit func(i, j int32, coef float64))) Matrix {
	counts := arena.Make[int32](memory, 2*n+1)
	start, next := counts[:n+1], counts[n+1:]
	products(func(i, j int32, _ float64) {
		start[i+1]++
		start[j+1]++
	})
	for i := range n {
		start[i+1] += start[i]
	}
	total := int(start[n])
	indices, values := arena.Make[int32](memory, 2*total), arena.Make[float64](memory, 2*total)
	index, value := arena.Cut(&indices, total), arena.Cut(&values, total)
	copy(next, start)
	products(func(i, j int32, coef float64) {
		index[next[i]], value[next[i]] = j, coef
		next[i]++
		index[next[j]], value[next[j]] = i, coef
		next[j]++
	})
	// Transposing sorts each row, and changes nothing else.
	copy(next, start)
	for i := range int32(n) {
		for k := start[i]; k < start[i+1]; k++ {
			at := &next[index[k]]
			indices[*at], values[*at] = i, value[k]
			*at++
		}
	}
	m := Matrix{End: next[:0], Index: index[:0], Value: value[:0]}
	for i := range n {
		for k := start[i]; k < start[i+1]; {
			j, sum := indices[k], 0.0
			for ; k < start[i+1] && indices[k] == j; k++ {
				sum += values[k]
			}
			if sum != 0 {
				m.Add(int(j), sum)
			}
		}
		m.EndRow()
	}
	return m
}

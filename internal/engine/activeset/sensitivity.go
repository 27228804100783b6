package activeset

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/kernel"
)

// LogDeterminant returns log det H, proximal terms included.
func (p *Prepared) LogDeterminant() (sum float64) {
	for j := range p.qp.N {
		sum -= 2 * math.Log(p.mt[j*p.stride+j])
	}
	return sum
}

// Compliance returns two square matrices that say how far each of the given constraints moves under a unit
// force on another: free with no constraint active, and held with the working set active.
func (s *Solver) Compliance(indices []int) (free, held []float64) {
	count, members := len(indices), kernel.Pad(s.set.size())
	free, held = make([]float64, count*count), make([]float64, count*count)
	products := make([]float64, kernel.Pad(count)*members)
	for a, j := range indices {
		for i, column := range s.set.columns {
			products[a*members+i] = entry(column, j)
		}
	}
	response, taken := make([]float64, members), make([]float64, kernel.Pad(count))
	for a, j := range indices {
		copy(response, products[a*members:])
		s.set.factor.Solve(response)
		kernel.DotRows(taken, products, members, response)
		column := s.gram.column(j)
		for b, i := range indices {
			free[a*count+b] = entry(column, i)
			held[a*count+b] = free[a*count+b] - taken[b]
		}
	}
	return free, held
}

package activeset

import (
	"unsafe"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/dense"
	"github.com/miqp/miqp/internal/linalg/kernel"
)

// cachedEntries is the size of M past which it leaves the first-level cache, so that four products cost little more than one.
const cachedEntries = 6 << 10

// gramColumn returns column j of G, without softness.
func (s *Solver) gramColumn(j int) *float64 {
	if c := s.prepared.gram[j].Load(); c != nil {
		return c
	}
	c := s.newColumns(1)[:s.prepared.width]
	if s.qp.N > 0 {
		s.prepared.combine(c, s.prepared.mt[j:], s.prepared.stride, -1)
	}
	// Racing workers compute the same values, so either column will do.
	s.prepared.gram[j].Store(&c[0])
	return &c[0]
}

func (s *Solver) newColumns(count int) []float64 {
	stride := s.prepared.stride
	if len(s.spare) < count*stride {
		s.spare = arena.Make[float64](s.memory, stride*(count+min(s.Members()/4, 16)/count*count))
	}
	s.work += count * s.qp.N * s.prepared.width
	return arena.Cut(&s.spare, count*stride)
}

func entry(column *float64, j int) float64 {
	return *(*float64)(unsafe.Add(unsafe.Pointer(column), 8*j)) //nolint:gosec // every column has an entry for each constraint
}

// anticipate computes the column of the most violated constraint j together with those of the next three,
// which are likely to enter soon. Each has the bits that gramColumn would give it.
func (s *Solver) anticipate(j int) {
	p, n := s.prepared, s.qp.N
	if n*p.width <= cachedEntries || n >= p.sparseFrom || p.gram[j].Load() != nil {
		return
	}
	chosen := s.runnersUp(j)
	if chosen[lanes-1] < 0 {
		return
	}
	s.scratch.four = arena.Room(s.memory, s.scratch.four, lanes*n)[:lanes*n]
	four := s.scratch.four
	for i := range n {
		row := p.mt[i*p.stride:][:p.width]
		*(*[lanes]float64)(four[i*lanes:]) = [lanes]float64{row[chosen[0]], row[chosen[1]], row[chosen[2]], row[chosen[3]]}
	}
	first, columns := dense.FirstNonzeroRow(four, lanes, lanes, n), s.newColumns(lanes)
	kernel.SubtractFour(columns, p.stride, p.width, p.mt[first*p.stride:], p.stride, four[first*lanes:], lanes, n-first)
	kernel.Scale(columns, -1)
	for k, index := range chosen {
		p.gram[index].Store(&columns[k*p.stride])
	}
}

// runnersUp returns j, and then the most violated constraints that have no column yet, or -1 where there are too few.
func (s *Solver) runnersUp(j int) [lanes]int {
	chosen, scores := [lanes]int{j, -1, -1, -1}, [lanes]float64{}
	count := s.Constraints()
	lower, upper, weight := s.Lower[:count], s.Upper[:count], s.set.weight[:count]
	for i, v := range s.Values[:count] {
		above, below := (v-upper[i])*weight[i], (lower[i]-v)*weight[i]
		if !(above > scores[lanes-1] || below > scores[lanes-1]) || i == j || s.prepared.gram[i].Load() != nil {
			continue
		}
		score, k := max(above, below), lanes-1
		for ; k > 1 && score > scores[k-1]; k-- {
			chosen[k], scores[k] = chosen[k-1], scores[k-1]
		}
		chosen[k], scores[k] = i, score
	}
	return chosen
}

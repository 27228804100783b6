package activeset

import (
	"unsafe"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/dense"
	"github.com/miqp/miqp/internal/linalg/kernel"
)

// cachedEntries is the size of M past which it leaves the first-level cache, so that four products cost little more than one.
const cachedEntries = 6 << 10

// gram supplies one solver with the columns of G, without softness. It computes those that no solver has needed yet.
type gram struct {
	prepared *Prepared
	meter    *meter
	memory   *arena.Arena
	spare    []float64 // for new columns
	made     int
	four     []float64 // columns of M', side by side
}

func entry(column *float64, j int) float64 {
	return *(*float64)(unsafe.Add(unsafe.Pointer(column), 8*j)) //nolint:gosec // every column has an entry for each constraint
}

func (g *gram) has(j int) bool { return g.prepared.gram[j].Load() != nil }

func (g *gram) column(j int) *float64 {
	p := g.prepared
	if c := p.gram[j].Load(); c != nil {
		return c
	}
	c := g.newColumns(1)[:p.width]
	if p.qp.N > 0 {
		p.combine(c, p.mt[j:], p.stride, -1)
	}
	// Racing workers compute the same values, so either column will do.
	p.gram[j].Store(&c[0])
	return &c[0]
}

func (g *gram) newColumns(count int) []float64 {
	p := g.prepared
	if len(g.spare) < count*p.stride {
		g.spare = arena.Make[float64](g.memory, p.stride*(count+min(g.made/4, 16)/count*count))
	}
	g.made, g.meter.work = g.made+count, g.meter.work+count*p.qp.N*p.width
	return arena.Cut(&g.spare, count*p.stride)
}

// computesFours reports whether columns are better computed four at a time.
func (g *gram) computesFours() bool {
	p := g.prepared
	return p.qp.N*p.width > cachedEntries && p.qp.N < p.sparseFrom
}

// computeFour computes four columns together. Each has the bits that column would give it.
func (g *gram) computeFour(chosen [lanes]int) {
	p, n := g.prepared, g.prepared.qp.N
	g.four = arena.Room(g.memory, g.four, lanes*n)[:lanes*n]
	four := g.four
	for i := range n {
		row := p.mt[i*p.stride:][:p.width]
		*(*[lanes]float64)(four[i*lanes:]) = [lanes]float64{row[chosen[0]], row[chosen[1]], row[chosen[2]], row[chosen[3]]}
	}
	first, columns := dense.FirstNonzeroRow(four, lanes, lanes, n), g.newColumns(lanes)
	kernel.SubtractFour(columns, p.stride, p.width, p.mt[first*p.stride:], p.stride, four[first*lanes:], lanes, n-first)
	kernel.Scale(columns, -1)
	for k, index := range chosen {
		p.gram[index].Store(&columns[k*p.stride])
	}
}

// reserve makes room for all columns, and computes them if that takes only a few milliseconds.
func (g *gram) reserve() {
	const mostWork = 3e7
	p, count := g.prepared, g.prepared.qp.Constraints()
	g.spare = make([]float64, count*p.stride)
	if count*p.width*p.qp.N <= mostWork {
		for j := range count {
			g.column(j)
		}
		g.meter.work = 0
	}
}

package simplex

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/poll"
	"github.com/miqp/miqp/internal/linalg/sparse"
)

const (
	scalingPasses = 2
	// widestSpread keeps a stray tiny coefficient from deciding the scale of its row or column.
	widestSpread = 1e-6
)

// scaling holds powers of two, so that it rounds nothing.
type scaling struct {
	// unit is, for each constraint, the caller's value of a scaled one.
	unit []float64
	// objective is the scaled value of the caller's one.
	objective float64
}

// extent is the least and the largest of some sizes. The zero value has none.
type extent struct{ least, largest float64 }

func (x *extent) include(size float64) {
	if size > x.largest {
		x.largest = size
	}
	if size < x.least || x.least == 0 {
		x.least = size
	}
}

func (x extent) middle() float64 {
	if x.largest == 0 {
		return 1
	}
	return math.Sqrt(max(x.least, widestSpread*x.largest)) * math.Sqrt(x.largest)
}

// geometricMean is that of the nonzero numbers added, to within a factor of two.
type geometricMean struct{ exponents, count int }

func (g *geometricMean) add(v float64) {
	if v != 0 {
		g.exponents, g.count = g.exponents+int(math.Float64bits(v)>>52&0x7ff)-1023, g.count+1
	}
}

func (g geometricMean) value() float64 { return math.Ldexp(1, g.exponents/max(g.count, 1)) }

// chooseScaling brings the entries of A near one, and then the diagonal of H or, failing that, the costs.
func chooseScaling(p *engine.Problem, h *sparse.Matrix, costs []float64, memory *arena.Arena, poller *poll.Poller) scaling {
	unit, extents := arena.Fill(arena.Make[float64](memory, p.N), 1), arena.Make[extent](memory, p.N)
	for range scalingPasses {
		clear(extents)
		// The root of H's diagonal counts like one more row.
		typical := typicalCurvature(h, unit)
		for j := range extents {
			if d := diagonal(h, j); d > 0 {
				extents[j].include(math.Sqrt(d / typical))
			}
		}
		for i := range p.A.Rows() {
			index, value := p.A.Row(i)
			if poller.StopsAfter(4 * len(index)) {
				break
			}
			scale := 1 / rowExtent(&p.A, i, unit).middle()
			for k, j := range index {
				extents[j].include(math.Abs(value[k]) * scale)
			}
		}
		for j, x := range extents {
			unit[j] = powerOfTwo(1 / x.middle())
		}
	}
	if len(h.Index) > 0 {
		return scaling{unit, 1 / typicalCurvature(h, unit)}
	}
	var slope geometricMean
	for j, cost := range costs[:min(len(costs), p.N)] {
		slope.add(cost * unit[j])
	}
	return scaling{unit, 1 / slope.value()}
}

func typicalCurvature(h *sparse.Matrix, unit []float64) float64 {
	var mean geometricMean
	for j, u := range unit {
		mean.add(diagonal(h, j) * u * u)
	}
	return mean.value()
}

func rowExtent(a *sparse.Matrix, i int, unit []float64) (x extent) {
	index, value := a.Row(i)
	for k, j := range index {
		x.include(math.Abs(value[k]) * unit[j])
	}
	return x
}

// rowUnit returns the unit that brings a row's largest entry near one.
func rowUnit(a *sparse.Matrix, i int, unit []float64) float64 {
	if x := rowExtent(a, i, unit); x.largest > 0 {
		return powerOfTwo(x.largest)
	}
	return 1
}

// powerOfTwo returns the nearest one, within limits that keep products of a few far from overflow.
func powerOfTwo(v float64) float64 {
	const limit, fraction = 0x1p200, 1<<52 - 1
	return math.Float64frombits(math.Float64bits(min(max(v, 1/limit), limit)*math.Sqrt2) &^ fraction)
}

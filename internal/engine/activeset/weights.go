package activeset

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/poll"
)

const (
	// linearWeight is the proximal weight of a variable that H ignores, as a share of the typical curvature.
	// A smaller one needs fewer proximal iterations and makes G worse conditioned.
	linearWeight = 3e-4
	// widestScale limits a column's scale, so that a big-M does not freeze its variable.
	widestScale   = 1e3
	scalingPasses = 4
)

// nearlyLinear reports whether a variable's curvature, over its whole range, is lost beside its slope.
// Left as it is, it would put the unconstrained minimiser so far away that no iterate kept its digits.
func (s *Setup) nearlyLinear(j int, curvature float64) bool {
	const ratio = 1e7
	return curvature > 0 && !s.Strict && !s.Exact && math.Abs(s.F[j]) > ratio*curvature*(s.Upper[j]-s.Lower[j]) && s.Lower[j] < s.Upper[j]
}

// proximalScale holds the magnitudes from which the weights of linear variables follow. They are taken
// in the units in which A is equilibrated, since the weights are the metric of G.
type proximalScale struct {
	columns           []float64 // a variable times its entry is in those units
	curvature, length float64
	poller            *poll.Poller
}

func (s *proximalScale) weight(p *Prepared, setup *Setup, j int) float64 {
	if s.columns == nil {
		s.measure(p, setup)
	}
	// A variable that ranges widely needs a lighter weight to cross its range in one step.
	stretch := 1.0
	if span := (setup.Upper[j] - setup.Lower[j]) * s.columns[j]; !math.IsInf(span, 1) && span > s.length {
		stretch = min(span/s.length, 1e3)
	}
	return min(max(linearWeight*s.curvature*s.columns[j]*s.columns[j]/stretch, 1e-60), 1e60)
}

func (s *proximalScale) measure(p *Prepared, setup *Setup) {
	units := equilibrate(p, setup.Arena, s.poller)
	s.columns = units[:p.qp.N]
	var curvatures, slopes, lengths geometricMean
	for j, c := range s.columns {
		diagonal := p.qp.H[j*p.padded+j]
		if diagonal == 0 || setup.nearlyLinear(j, diagonal) {
			slopes.add(setup.F[j] / c)
		} else {
			curvatures.add(diagonal / (c * c))
		}
	}
	for j, unit := range units {
		lengths.add(setup.Lower[j] * unit)
		lengths.add(setup.Upper[j] * unit)
	}
	s.length = max(1, lengths.value(1))
	fromSlopes := slopes.value(0) / s.length
	s.curvature = curvatures.value(fromSlopes)
	switch {
	case s.curvature == 0:
		s.curvature = 1
	case fromSlopes > 0 && fromSlopes < s.curvature:
		s.curvature = math.Sqrt(s.curvature * fromSlopes)
	}
}

// equilibrate returns a factor for each constraint's value, such that in those units the largest and
// the smallest entry of each row and column of A lie about equally far from one.
func equilibrate(p *Prepared, memory *arena.Arena, poller *poll.Poller) []float64 {
	units, columns := arena.Fill(arena.Make[float64](memory, p.qp.Constraints()), 1), arena.Make[extremes](memory, p.qp.N)
	for range scalingPasses {
		clear(columns)
		for i := range p.qp.A.Rows() {
			index, value := p.qp.A.Row(i)
			if poller.StopsAfter(2 * sparseEntryCost * len(index)) {
				return units
			}
			var row extremes
			for k, j := range index {
				row.add(math.Abs(value[k]) / units[j])
			}
			units[p.qp.N+i] = 1 / row.middle()
			for k, j := range index {
				columns[j].add(math.Abs(value[k]) * units[p.qp.N+i] / units[j])
			}
		}
		for j, column := range columns {
			units[j] = min(max(units[j]*column.middle(), 1/widestScale), widestScale)
		}
	}
	return units
}

type extremes struct{ least, most float64 }

func (e *extremes) add(size float64) {
	if size < e.least || e.least == 0 {
		e.least = size
	}
	if size > e.most {
		e.most = size
	}
}

// middle ignores how far the least lies below a millionth of the most, since such an entry may be only fill.
func (e *extremes) middle() float64 {
	if e.most == 0 {
		return 1
	}
	return math.Sqrt(e.most) * math.Sqrt(max(e.least, 1e-6*e.most))
}

// geometricMean averages binary exponents, ignoring zeros and infinities.
type geometricMean struct{ exponents, count int }

func (g *geometricMean) add(v float64) {
	if v != 0 && !math.IsInf(v, 0) {
		_, exponent := math.Frexp(v)
		g.exponents, g.count = g.exponents+exponent-1, g.count+1
	}
}

func (g *geometricMean) value(otherwise float64) float64 {
	if g.count == 0 {
		return otherwise
	}
	return math.Ldexp(1, g.exponents/g.count)
}

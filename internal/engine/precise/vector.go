package precise

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/wide"
)

type vector []wide.Number

// dot returns the product with a vector that has few zeros, and the size of its terms given those of that vector's entries.
func (v vector) dot(other vector, sizes []float64) (sum wide.Number, size float64) {
	for i, a := range v {
		if a.Hi != 0 {
			sum, size = sum.Plus(a.Times(other[i])), size+math.Abs(a.Hi)*sizes[i]
		}
	}
	return sum, size
}

// add adds a multiple of another vector. What cancels becomes exactly zero, which keeps directions sparse.
func (v vector) add(other vector, multiple wide.Number) {
	for i, a := range other {
		if a.Hi == 0 {
			continue
		}
		sum := v[i].Plus(a.Times(multiple))
		if math.Abs(sum.Hi) <= cancelled*math.Abs(v[i].Hi) {
			sum = wide.Number{}
		}
		v[i] = sum
	}
}

func (v vector) divide(by wide.Number) {
	for i, a := range v {
		if a.Hi != 0 {
			v[i] = a.Over(by)
		}
	}
}

func (v vector) largest() (size float64) {
	for _, a := range v {
		if math.Abs(a.Hi) > size {
			size = math.Abs(a.Hi)
		}
	}
	return size
}

// rowTimes returns the product of a constraint with v, and the size of its terms.
func rowTimes(p *engine.Problem, constraint int, v vector) (sum wide.Number, size float64) {
	if constraint < p.N {
		return v[constraint], math.Abs(v[constraint].Hi)
	}
	index, row := p.A.Row(constraint - p.N)
	for k, j := range index {
		if v[j].Hi != 0 {
			sum, size = sum.Plus(v[j].Scaled(row[k])), size+math.Abs(v[j].Hi*row[k])
		}
	}
	return sum, size
}

// slope is a gradient, with the size of each entry's terms.
type slope struct {
	value vector
	size  []float64
}

func newSlope(n int) slope { return slope{make(vector, n), make([]float64, n)} }

func (s slope) clear() {
	clear(s.value)
	clear(s.size)
}

func (s slope) add(j int, term wide.Number) {
	s.value[j], s.size[j] = s.value[j].Plus(term), s.size[j]+math.Abs(term.Hi)
}

// addRow adds a multiple of a constraint.
func (s slope) addRow(p *engine.Problem, constraint int, multiple float64) {
	if constraint < p.N {
		s.add(constraint, wide.Of(multiple))
		return
	}
	index, row := p.A.Row(constraint - p.N)
	for k, j := range index {
		s.add(int(j), wide.Of(row[k]).Scaled(multiple))
	}
}

// setProduct sets s to Hv.
func (s slope) setProduct(p *engine.Problem, v vector) {
	s.clear()
	for i, a := range v {
		if a.Hi != 0 {
			p.EachHessianEntry(i, func(j int, h float64) { s.add(j, a.Scaled(h)) })
		}
	}
}

package causal

import "math"

type entry struct {
	index int
	value float64
}

// band is a symmetric matrix whose entries lie within a width of the diagonal. Elimination from the end keeps it so.
type band struct {
	width   int
	entries []float64
	size    []float64 // the sum of the magnitudes that went into each diagonal entry
}

func newBand(n, width int) *band {
	return &band{width: width, entries: make([]float64, n*(width+1)), size: make([]float64, n)}
}

func (h *band) at(i, j int) *float64 {
	i, j = max(i, j), min(i, j)
	return &h.entries[i*(h.width+1)+i-j]
}

// addProduct adds the Hessian of weight*(a'x)*(b'x).
func (h *band) addProduct(weight float64, a, b []entry) {
	for _, p := range a {
		for _, q := range b {
			term := weight * p.value * q.value
			if p.index == q.index {
				term *= 2
				h.size[p.index] += math.Abs(term)
			}
			*h.at(p.index, q.index) += term
		}
	}
}

func (h *band) before(j int) (entries []entry) {
	for i := max(0, j-h.width); i < j; i++ {
		if value := *h.at(j, i); value != 0 {
			entries = append(entries, entry{i, value})
		}
	}
	return entries
}

// substitute eliminates the last variable j, which is gains'x.
func (h *band) substitute(j int, gains []entry) {
	h.addProduct(1, gains, h.before(j))
	h.addProduct(*h.at(j, j)/2, gains, gains)
	for _, g := range gains { // a diagonal that has cancelled hands its doubt on, but not so that it can grow
		h.size[g.index] = max(h.size[g.index], min(1, g.value*g.value)*h.size[j])
	}
}

// minimise eliminates the last variable j at its best value, which is gains'x.
func (h *band) minimise(j int) (gains []entry) {
	gains, pivot := h.before(j), *h.at(j, j)
	for i := range gains {
		gains[i].value /= -pivot
	}
	h.addProduct(-pivot/2, gains, gains)
	return gains
}

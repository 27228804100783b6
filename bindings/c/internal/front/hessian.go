package front

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/miqp/miqp/model"
)

// symmetryTolerance is the relative difference that is put down to rounding, as in model.FromMatrices.
const symmetryTolerance = 1e-9

// symmetry judges the entries of H against their mirror images, on the scale of the diagonal.
type symmetry []float64

func symmetryOf(n int, diagonal func(i int) float64) symmetry {
	scales := make(symmetry, n)
	for i := range scales {
		scales[i] = math.Sqrt(math.Abs(diagonal(i)))
	}
	return scales
}

func (s symmetry) check(i, j int, entry, mirror float64) error {
	if math.Abs(entry-mirror) > symmetryTolerance*max(min(math.Abs(entry), math.Abs(mirror)), s[i]*s[j]) {
		return fmt.Errorf("the matrix H must be symmetric, with both triangles given, but H[%d,%d] is %v and H[%d,%d] is %v",
			i, j, entry, j, i, mirror)
	}
	return nil
}

// product returns the term of x'Hx/2 for an entry with i <= j.
func product(i, j int, entry, mirror float64) model.Product {
	if i == j {
		mirror = 0
	}
	return model.Product{I: model.Var(i), J: model.Var(j), Coef: entry/2 + mirror/2}
}

// denseProducts returns the terms of x'Hx/2, in the order of the upper triangle's rows. It allocates little else.
func denseProducts(n int, h []float64) ([]model.Product, error) {
	if err := checkDenseSize("H", n, n, h); err != nil || len(h) == 0 {
		return nil, err
	}
	nonzeros := 0
	for k, v := range h {
		if !(math.Abs(v) <= largestCoefficient) {
			return nil, errEntry("H", k/n, k%n, v)
		}
		if v != 0 {
			nonzeros++
		}
	}
	// The mirror images are read a strip of columns at a time, since one column would use a word of each cache line.
	const stripWidth = 16
	strip, products := make([]float64, min(n, stripWidth)*n), make([]model.Product, 0, min(nonzeros, (nonzeros+n)/2))
	symmetric := symmetryOf(n, func(i int) float64 { return h[i*n+i] })
	for i := range n {
		for j := i; j < n && i%stripWidth == 0; j++ {
			for k, v := range h[j*n+i:][:min(stripWidth, n-i)] {
				strip[k*n+j] = v
			}
		}
		row, mirrors := h[i*n:][:n], strip[i%stripWidth*n:][:n]
		for j := i; j < n; j++ {
			if row[j] != mirrors[j] {
				if err := symmetric.check(i, j, row[j], mirrors[j]); err != nil {
					return nil, err
				}
			} else if row[j] == 0 {
				continue
			}
			products = append(products, product(i, j, row[j], mirrors[j]))
		}
	}
	return products, nil
}

// products is denseProducts for a sparse matrix, whose stored zeros it keeps.
func (a matrix) products() ([]model.Product, error) {
	// The rows are searched for ever later columns, so each search goes on from the last.
	passed, stored := make([]int, len(a)), 0
	at := func(i, j int) (value float64, found bool) {
		row, k := a[i], passed[i]
		for k < len(row) && int(row[k].Var) < j {
			k++
		}
		passed[i] = k
		if k == len(row) || int(row[k].Var) > j {
			return 0, false
		}
		return row[k].Coef, true
	}
	symmetric := symmetryOf(len(a), func(i int) float64 {
		stored += len(a[i])
		diagonal, _ := at(i, i)
		return diagonal
	})
	clear(passed)
	products, inOrder := make([]model.Product, 0, min(stored, (stored+len(a))/2)), true
	for i, row := range a {
		for _, t := range row {
			j := int(t.Var)
			mirror, found := at(j, i)
			if err := symmetric.check(i, j, t.Coef, mirror); err != nil {
				return nil, err
			}
			if i <= j || !found {
				products, inOrder = append(products, product(min(i, j), max(i, j), t.Coef, mirror)), inOrder && i <= j
			}
		}
	}
	if !inOrder {
		slices.SortFunc(products, func(p, q model.Product) int { return cmp.Or(cmp.Compare(p.I, q.I), cmp.Compare(p.J, q.J)) })
	}
	return products, nil
}

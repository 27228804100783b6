package front

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/miqp/miqp/model"
)

// Columns is a matrix in compressed-column form.
type Columns struct {
	Starts, Indices []int32
	Values          []float64
}

// matrix has the terms of each row, in the order of the columns and with no repeats.
type matrix [][]model.Term

// denseMatrix takes the entries row after row, or none for a zero matrix.
func denseMatrix(name string, rows, columns int, values []float64) (matrix, error) {
	if len(values) != 0 && len(values) != rows*columns {
		return nil, fmt.Errorf("%s has %d entries, but must be %d by %d", name, len(values), rows, columns)
	}
	nonzeros := 0
	for _, v := range values {
		if v != 0 {
			nonzeros++
		}
	}
	a, terms := make(matrix, rows), make([]model.Term, 0, nonzeros)
	for i := 0; i < rows && nonzeros > 0; i++ {
		for j, v := range values[i*columns:][:columns] {
			if v != 0 {
				terms = append(terms, model.Var(j).Times(v))
			}
		}
		a[i], terms = slices.Clip(terms), terms[len(terms):]
	}
	return a, a.checkEntries(name)
}

// sparseMatrix keeps stored zeros, so that a caller can reserve a place for a later value.
func sparseMatrix(name string, rows int, c Columns) (matrix, error) {
	if c.Starts[0] != 0 || !slices.IsSorted(c.Starts) {
		return nil, fmt.Errorf("the column starts of %s must begin at 0 and never fall", name)
	}
	lengths := make([]int, rows)
	for k, i := range c.Indices {
		if i < 0 || int(i) >= rows {
			return nil, fmt.Errorf("entry %d of %s is in row %d, but there are %d rows", k, name, i, rows)
		}
		lengths[i]++
	}
	a, terms := make(matrix, rows), make([]model.Term, len(c.Indices))
	for i, length := range lengths {
		a[i], terms = terms[:0:length], terms[length:]
	}
	for j := range model.Var(len(c.Starts) - 1) {
		for k := c.Starts[j]; k < c.Starts[j+1]; k++ {
			row := a[c.Indices[k]]
			if last := len(row) - 1; last >= 0 && row[last].Var == j {
				row[last].Coef += c.Values[k]
			} else {
				a[c.Indices[k]] = append(row, j.Times(c.Values[k]))
			}
		}
	}
	return a, a.checkEntries(name)
}

func (a matrix) checkEntries(name string) error {
	for i, row := range a {
		for _, t := range row {
			if !coefficient.allows(t.Coef) {
				return fmt.Errorf("%s[%d,%d] is %v, but must be %s", name, i, t.Var, t.Coef, coefficient.wanted)
			}
		}
	}
	return nil
}

func (a matrix) at(i, j model.Var) (value float64, stored bool) {
	k, stored := slices.BinarySearchFunc(a[i], j, func(t model.Term, j model.Var) int { return cmp.Compare(t.Var, j) })
	if !stored {
		return 0, false
	}
	return a[i][k].Coef, true
}

// symmetryTolerance is the relative difference that is put down to rounding, as in model.FromMatrices.
const symmetryTolerance = 1e-9

// products returns the terms of x'Hx/2, in the order of the upper triangle's rows.
func (a matrix) products() ([]model.Product, error) {
	scales := make([]float64, len(a))
	for i := range model.Var(len(a)) {
		diagonal, _ := a.at(i, i)
		scales[i] = math.Sqrt(math.Abs(diagonal))
	}
	var products []model.Product
	for i := range model.Var(len(a)) {
		for _, t := range a[i] {
			j := t.Var
			mirror, stored := a.at(j, i)
			if math.Abs(t.Coef-mirror) > symmetryTolerance*max(math.Abs(t.Coef), scales[i]*scales[j]) {
				return nil, fmt.Errorf("the matrix H must be symmetric, with both triangles given, but H[%d,%d] is %v and H[%d,%d] is %v",
					i, j, t.Coef, j, i, mirror)
			}
			switch {
			case i == j:
				products = append(products, model.Product{I: i, J: i, Coef: t.Coef / 2})
			case i < j || !stored:
				products = append(products, model.Product{I: min(i, j), J: max(i, j), Coef: t.Coef/2 + mirror/2})
			}
		}
	}
	slices.SortFunc(products, func(p, q model.Product) int { return cmp.Or(cmp.Compare(p.I, q.I), cmp.Compare(p.J, q.J)) })
	return products, nil
}

// overlay walks the entries that a solver has beside the wanted ones, both in one order. It calls put with each
// old entry's index and the wanted entry in the same place, or nil, and reports whether all had a place.
func overlay[T any](old, wanted []T, samePlace func(a, b *T) bool, put func(k int, entry *T)) bool {
	for k := range old {
		if len(wanted) > 0 && samePlace(&old[k], &wanted[0]) {
			put(k, &wanted[0])
			wanted = wanted[1:]
		} else {
			put(k, nil)
		}
	}
	return len(wanted) == 0
}

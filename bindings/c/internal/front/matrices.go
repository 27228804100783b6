package front

import (
	"fmt"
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
	if err := checkDenseSize(name, rows, columns, values); err != nil {
		return nil, err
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
				return errEntry(name, i, int(t.Var), t.Coef)
			}
		}
	}
	return nil
}

func errEntry(name string, i, j int, value float64) error {
	return fmt.Errorf("%s[%d,%d] is %v, but must be %s", name, i, j, value, coefficient.wanted)
}

func checkDenseSize(name string, rows, columns int, values []float64) error {
	if len(values) != 0 && int64(len(values)) != int64(rows)*int64(columns) {
		return fmt.Errorf("%s has %d entries, but must be %d by %d", name, len(values), rows, columns)
	}
	return nil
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

// Package grid gives the lists of numbers in a file their shape, by one rule for models, plants and parametric QPs.
//
// Writers differ on what is a vector: MATLAB flattens a matrix of one row or one column, and writes a single
// entry bare, while NumPy keeps the brackets of a column. So the shape that the reader expects settles it.
package grid

import (
	"fmt"

	"gonum.org/v1/gonum/mat"
)

// Grid is a number, a list of numbers, or a list of such lists of one length.
type Grid struct {
	Values        []float64 // row after row
	Rows, Columns int       // 0 unless the lists are nested
}

// EndRow makes a row of the values that were appended since the last one.
func (g *Grid) EndRow() error {
	length := len(g.Values) - g.Rows*g.Columns
	if g.Rows > 0 && length != g.Columns {
		return fmt.Errorf("row %d has %d entries, but the first has %d", g.Rows+1, length, g.Columns)
	}
	g.Rows, g.Columns = g.Rows+1, length
	return nil
}

// IsFlat reports whether the file gave no rows.
func (g *Grid) IsFlat() bool { return g.Rows == 0 }

// Vector returns the values of a flat list, a row or a column.
func (g *Grid) Vector() ([]float64, error) {
	if g.Rows > 1 && g.Columns > 1 {
		return nil, fmt.Errorf("must be a vector, but is %d by %d", g.Rows, g.Columns)
	}
	return g.Values, nil
}

// Dims returns the shape of g as a matrix. A flat list is a row if one row is expected, and otherwise a column.
func (g *Grid) Dims(expectedRows int) (rows, columns int) {
	switch {
	case !g.IsFlat():
		return g.Rows, g.Columns
	case expectedRows == 1:
		return 1, len(g.Values)
	}
	return len(g.Values), 1
}

// Matrix returns g in the shape that Dims gives it, or nil if it has no entries.
func (g *Grid) Matrix(expectedRows int) mat.Matrix {
	if len(g.Values) == 0 {
		return nil
	}
	rows, columns := g.Dims(expectedRows)
	return mat.NewDense(rows, columns, g.Values)
}

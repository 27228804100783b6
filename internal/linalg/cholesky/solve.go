package cholesky

import "github.com/miqp/miqp/internal/linalg/kernel"

// Solve overwrites x with the solution of L D L' y = x.
func (f *Factor) Solve(x []float64) {
	p := f.pattern
	x = x[:p.n]
	f.forwardColumns(x)
	for k := range p.fronts {
		f.forwardFront(&p.fronts[k], x)
	}
	for k := len(p.fronts) - 1; k >= 0; k-- {
		f.backwardFront(&p.fronts[k], x)
	}
	f.backwardColumns(x)
}

func (f *Factor) forwardColumns(x []float64) {
	rows := f.pattern.rows
	values, k := f.values[:len(rows)], 0
	for _, c := range f.pattern.columns {
		for v := x[c.pivot]; k < int(c.end); k++ {
			x[rows[k]] -= values[k] * v
		}
	}
}

func (f *Factor) backwardColumns(x []float64) {
	rows, columns := f.pattern.rows, f.pattern.columns
	values, inverse, k := f.values[:len(rows)], f.inverse[:len(x)], len(rows)-1
	for j := len(columns) - 1; j >= 0; j-- {
		start, pivot := 0, columns[j].pivot
		if j > 0 {
			start = int(columns[j-1].end)
		}
		sum := x[pivot] * inverse[pivot]
		for ; k >= start; k-- {
			sum -= values[k] * x[rows[k]]
		}
		x[pivot] = sum
	}
}

func (f *Factor) forwardFront(fr *front, x []float64) {
	width, below := fr.shape()
	panel, own, rest := f.values[fr.panel:], f.local[:width], f.local[width:width+below]
	clear(f.local[width-lanes : width+below])
	for i, row := range fr.pivots {
		own[i] = x[row]
	}
	kernel.Forward(panel, width+below, own)
	kernel.SubtractRows(rest, panel[width:], width+below, own, 1, len(fr.pivots), 1)
	for i, row := range fr.pivots {
		x[row] = own[i] * f.inverse[row]
	}
	for i, row := range fr.below {
		x[row] += rest[i]
	}
}

func (f *Factor) backwardFront(fr *front, x []float64) {
	width, below := fr.shape()
	panel, own, rest := f.values[fr.panel:], f.local[:width], f.local[width:width+below]
	clear(rest[len(fr.below):])
	for i, row := range fr.below {
		rest[i] = x[row]
	}
	kernel.DotRows(own, panel[width:], width+below, rest)
	for i, row := range fr.pivots {
		own[i] = x[row] - own[i]
	}
	kernel.Backward(panel, width+below, own)
	for i, row := range fr.pivots {
		x[row] = own[i]
	}
}

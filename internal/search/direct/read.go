package direct

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/linalg/sparse"
	"github.com/miqp/miqp/internal/linalg/wide"
	"github.com/miqp/miqp/internal/tolerance"
	"github.com/miqp/miqp/model"
)

// mostEntries limits the size of M. A larger solve takes milliseconds, and does not notice the general set-up.
const mostEntries = 1 << 16

// statement is a model as a minimised QP, number for number.
type statement struct {
	problem engine.Problem
	data    engine.Data
	sense   float64
	// sources has, for the lower and the upper side of each constraint, the row that gave it.
	sources [][2]source
}

// source is a row's number plus one, negated if the row is minus the constraint. Zero is a variable's own bound.
type source int32

// read reports whether it could state a model that has passed survey.
func (s *statement) read(m *model.Model, entries int, memory *arena.Arena) bool {
	n, most, d := len(m.Variables), len(m.Variables)+len(m.Rows), &s.data
	s.problem.N, s.sense = n, 1
	if m.Maximize {
		s.sense = -1
	}
	if !s.readHessian(m.Quadratic, memory) {
		return false
	}
	floats := arena.Dirty[float64](memory, n+4*most)
	d.F, d.Lower, d.Upper = arena.Cut(&floats, n), arena.Cut(&floats, most), arena.Cut(&floats, most)
	d.Tolerance, d.Slack, d.BoxLower, d.BoxUpper = arena.Cut(&floats, most), floats, d.Lower[:n], d.Upper[:n]
	s.problem.A, s.sources = sparse.WithCapacity(memory, len(m.Rows), entries), arena.Make[[2]source](memory, most)
	for j := range m.Variables {
		v := &m.Variables[j]
		d.F[j], d.Lower[j], d.Upper[j], d.Tolerance[j], d.Slack[j] = s.sense*v.Cost, v.Lower, v.Upper, tolerance.Pivot, tolerance.Slack
	}
	return s.readRows(m.Rows)
}

// survey reports whether m is small and has only real variables and inequalities, and counts the terms of its rows.
func survey(m *model.Model) (entries int, plain bool) {
	n := len(m.Variables)
	if n == 0 || n*(n+len(m.Rows)) > mostEntries || len(m.Quadratic) < n || len(m.Sets) > 0 {
		return 0, false
	}
	for j := range m.Variables {
		if v := &m.Variables[j]; v.Kind != model.Continuous || !(v.Lower < v.Upper) {
			return 0, false
		}
	}
	for i := range m.Rows {
		row := &m.Rows[i]
		if row.If != nil || row.Binary || !(row.Lower < row.Upper) {
			return 0, false
		}
		entries += len(row.Terms)
	}
	return entries, true
}

// readHessian fails if H would be rounded, or has a diagonal entry that is not positive.
func (s *statement) readHessian(products []model.Product, memory *arena.Arena) bool {
	n, padded := s.problem.N, kernel.Pad(s.problem.N)
	h := arena.Make[float64](memory, padded*padded)
	products = placeProducts(h, padded, products)
	for len(products) > 0 {
		p := products[0]
		i, j := int(p.I), int(p.J)
		sum := wide.Of(h[i*padded+j]).Plus(wide.Of(p.Coef))
		if sum.Lo != 0 {
			return false
		}
		h[i*padded+j], h[j*padded+i] = sum.Hi, sum.Hi
		products = placeProducts(h, padded, products[1:])
	}
	if s.sense < 0 {
		for k := range h {
			h[k] = -h[k]
		}
	}
	for k := 0; k < n*padded; k += padded + 1 {
		h[k] *= 2
		if h[k] <= 0 {
			return false
		}
	}
	s.problem.H.Dense = h
	return true
}

// placeProducts writes coefficients into both triangles of h, up to the first whose place is taken.
// It returns that one and the rest.
func placeProducts(h []float64, padded int, products []model.Product) []model.Product {
	for k, p := range products {
		i, j := int(p.I), int(p.J)
		entry := &h[i*padded+j]
		if math.Float64bits(*entry) != 0 {
			return products[k:]
		}
		*entry, h[j*padded+i] = p.Coef, p.Coef
	}
	return nil
}

// readRows makes a bound of each row that is a variable or its negative. A model in the form Gx <= h
// has the two sides of a range as opposite rows, and those share a constraint if they are neighbours.
func (s *statement) readRows(rows []model.Row) bool {
	var last []model.Term // the row that became the last constraint
	for i := range rows {
		row, from := &rows[i], source(i+1)
		var fits bool
		switch terms := row.Terms; {
		case len(terms) == 1 && (terms[0].Coef == 1 || terms[0].Coef == -1):
			fits = s.restrict(int(terms[0].Var), row, from, terms[0].Coef < 0)
		case opposite(last, terms):
			fits = s.restrict(s.problem.Constraints()-1, row, from, true)
		default:
			count := s.problem.A.Rows()
			fits = s.addRow(row, from)
			if s.problem.A.Rows() > count {
				last = terms
			}
		}
		if !fits {
			return false
		}
	}
	return true
}

func opposite(a, b []model.Term) bool {
	if len(a) != len(b) {
		return false
	}
	for k, t := range a {
		if t.Var != b[k].Var || t.Coef != -b[k].Coef {
			return false
		}
	}
	return len(a) > 0
}

// addRow makes a constraint of a row, unless it is empty and holds anyway.
func (s *statement) addRow(row *model.Row, from source) bool {
	d, a, terms := &s.data, &s.problem.A, row.Terms
	start, end := len(a.Index), len(a.Index)+len(terms)
	count, size, rising := copyTerms(a.Index[start:end], a.Value[start:end], terms)
	if size == 0 {
		return rising && row.Lower <= 0 && row.Upper >= 0
	}
	a.Index, a.Value = a.Index[:start+count], a.Value[:start+count]
	j := s.problem.N + a.EndRow()
	d.Lower[j], d.Upper[j], s.sources[j] = row.Lower, row.Upper, [2]source{from, from}
	d.Tolerance[j], d.Slack[j] = tolerance.OfRow(size)
	return true
}

// restrict gives constraint j the bounds of a row that is it or its negative, and reports whether room is left.
func (s *statement) restrict(j int, row *model.Row, from source, negated bool) bool {
	d, lower, upper := &s.data, row.Lower, row.Upper
	if negated {
		lower, upper, from = -upper, -lower, -from
	}
	if lower > d.Lower[j] {
		d.Lower[j], s.sources[j][0] = lower, from
	}
	if upper < d.Upper[j] {
		d.Upper[j], s.sources[j][1] = upper, from
	}
	return d.Lower[j] < d.Upper[j]
}

// copyTerms copies the terms that are not zero, and returns their number and the largest size.
// It gives up if the variables do not rise. Inlined, its loop runs out of registers.
//
//go:noinline
func copyTerms(index []int32, value []float64, terms []model.Term) (count int, size float64, rising bool) {
	value = value[:len(index)]
	last, most := model.Var(-1), uint64(0)
	for _, t := range terms {
		if t.Var <= last {
			return 0, 0, false
		}
		last = t.Var
		if bits := math.Float64bits(t.Coef) << 1; bits != 0 { // ordered as the sizes are
			index[count], value[count], most = int32(last), t.Coef, max(most, bits)
			count++
		}
	}
	return count, math.Float64frombits(most >> 1), true
}

// duals turns multipliers into the rates at which the model's objective changes with its bounds. Both must be zeroed.
func (s *statement) duals(rowDuals, reducedCosts []float64, multipliers []engine.Multiplier) {
	for _, m := range multipliers {
		from, rate := s.sources[m.Index][0], -s.sense*m.Value
		if m.Value > 0 {
			from = s.sources[m.Index][1]
		}
		switch {
		case from > 0:
			rowDuals[from-1] = rate
		case from < 0:
			rowDuals[-from-1] = -rate
		default:
			reducedCosts[m.Index] = rate
		}
	}
}

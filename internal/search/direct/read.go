package direct

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/linalg/sparse"
	"github.com/miqp/miqp/internal/linalg/wide"
	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/internal/tolerance"
	"github.com/miqp/miqp/model"
)

const (
	// mostEntries limits the size of M. A larger solve takes milliseconds, and does not notice the general set-up.
	mostEntries = 1 << 16
	// largest is the limit on a coefficient. It is far inside that of model.Validate.
	largest = 1e30
)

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
// Between them, the two take nothing that model.Validate would refuse.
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
	if n == 0 || n*(n+len(m.Rows)) > mostEntries || len(m.Quadratic) < n || len(m.Sets) > 0 || !numeric.Finite(m.Constant) {
		return 0, false
	}
	for j := range m.Variables {
		if v := &m.Variables[j]; v.Kind != model.Continuous || !(v.Lower < v.Upper) || !(math.Abs(v.Cost) <= largest) {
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
	n, padded, sense := uint(s.problem.N), uint(kernel.Pad(s.problem.N)), s.sense
	h := arena.Make[float64](memory, int(padded*padded))
	for k := range products {
		i, j, entry := uint(products[k].I), uint(products[k].J), sense*products[k].Coef
		if i >= n || j >= n || !(entry*entry <= largest*largest) {
			return false
		}
		if i == j {
			entry *= 2
		}
		if earlier := h[i*padded+j]; math.Float64bits(earlier) != 0 {
			sum := wide.Of(earlier).Plus(wide.Of(entry))
			if sum.Lo != 0 {
				return false
			}
			entry = sum.Hi
		}
		h[i*padded+j], h[j*padded+i] = entry, entry
	}
	for j := range n {
		if h[j*padded+j] <= 0 {
			return false
		}
	}
	s.problem.H.Dense = h
	return true
}

func (s *statement) readRows(rows []model.Row) bool {
	n, d, a := s.problem.N, &s.data, &s.problem.A
	for i := range rows {
		row, from := &rows[i], source(i+1)
		if len(row.Terms) == 1 && math.Abs(row.Terms[0].Coef) == 1 && uint(row.Terms[0].Var) < uint(n) {
			if !s.restrict(int(row.Terms[0].Var), row, from, row.Terms[0].Coef < 0) {
				return false
			}
			continue
		}
		size, inOrder := copyTerms(a, row.Terms, n)
		switch {
		case !inOrder || !(size <= largest) || (size == 0 && (row.Lower > 0 || row.Upper < 0)):
			return false
		case size > 0:
			j := n + a.EndRow()
			d.Lower[j], d.Upper[j], s.sources[j] = row.Lower, row.Upper, [2]source{from, from}
			d.Tolerance[j], d.Slack[j] = tolerance.OfRow(size)
		}
	}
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

// copyTerms makes the terms the unfinished row of a, and returns the largest size, or NaN if one is.
// It fails unless their variables rise from zero to below n.
func copyTerms(a *sparse.Matrix, terms []model.Term, n int) (size float64, inOrder bool) {
	start := len(a.Index)
	index, value := a.Index[start:][:len(terms)], a.Value[start:][:len(terms)]
	last, count, most := model.Var(-1), 0, uint64(0)
	for _, t := range terms {
		if t.Var <= last {
			return 0, false
		}
		last = t.Var
		if bits := math.Float64bits(t.Coef) << 1; bits != 0 { // ordered as the sizes are
			index[count], value[count], most = int32(t.Var), t.Coef, max(most, bits)
			count++
		}
	}
	a.Index, a.Value = a.Index[:start+count], a.Value[:start+count]
	return math.Float64frombits(most >> 1), int(last) < n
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

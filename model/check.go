package model

import (
	"fmt"
	"math"

	"github.com/miqp/miqp/internal/numeric"
)

// Tolerance is how far a feasible point may lie outside a bound or row, in the model's own units.
const Tolerance = 1e-6

const (
	// roundoff is the share of a sum's magnitude that is forgiven on top of the tolerance:
	// with terms of 1e10, no float64 point meets an equality to 1e-6.
	roundoff = 1e-14
	// cancellation is the ratio of magnitude to value past which a plain sum has lost too many digits.
	cancellation = 1e5
)

// Violation is the error with which [Model.Check] rejects a point.
type Violation struct {
	What   string // "bound", "integrality", "row" or "set"
	Name   string // of the variable, row or set
	Amount float64
}

func (v *Violation) Error() string {
	if v.What == "bound" || v.What == "integrality" {
		return fmt.Sprintf("the %s of %q is violated by %.3g", v.What, v.Name, v.Amount)
	}
	return fmt.Sprintf("%s %q is violated by %.3g", v.What, v.Name, v.Amount)
}

// Objective returns the objective at x, constant included, or NaN if x or a product does not fit m.
func (m *Model) Objective(x []float64) float64 {
	if len(x) != len(m.Variables) {
		return math.NaN()
	}
	sum, magnitude := m.Constant, math.Abs(m.Constant)
	for j, xj := range x {
		t := m.Variables[j].Cost * xj
		sum, magnitude = sum+t, magnitude+math.Abs(t)
	}
	var other, otherMagnitude float64 // as in a row, two sums need not wait for each other
	for _, p := range m.Quadratic {
		if uint(p.I) >= uint(len(x)) || uint(p.J) >= uint(len(x)) {
			return math.NaN()
		}
		t := p.Coef * x[p.I] * x[p.J]
		sum, other, magnitude, otherMagnitude = other, sum+t, otherMagnitude, magnitude+math.Abs(t)
	}
	sum, magnitude = sum+other, magnitude+otherMagnitude
	if magnitude > cancellation*math.Abs(sum) && numeric.Finite(magnitude) {
		return m.compensatedObjective(x)
	}
	return sum
}

// compensatedObjective carries the rounding error of every product and sum along.
func (m *Model) compensatedObjective(x []float64) float64 {
	sum, carry := m.Constant, 0.0
	add := func(a, b float64) {
		t := float64(a * b) // the conversion forbids fusing with the sum below
		s := sum + t
		back := s - sum
		carry += math.FMA(a, b, -t) + (sum - (s - back)) + (t - back)
		sum = s
	}
	for j, xj := range x {
		add(m.Variables[j].Cost, xj)
	}
	for _, p := range m.Quadratic {
		t := float64(p.Coef * x[p.I])
		add(t, x[p.J])
		carry += math.FMA(p.Coef, x[p.I], -t) * x[p.J]
	}
	return sum + carry
}

// Check returns nil if x meets every bound, row, integrality and set of m to within tolerance,
// and otherwise a [*Violation] for the worst of them. A point of the wrong length or
// with an entry that is not finite gets an error that wraps [ErrInvalid].
func (m *Model) Check(x []float64, tolerance float64) error {
	if len(x) != len(m.Variables) {
		return invalid("the point has %d values for %d variables", len(x), len(m.Variables))
	}
	worst := worstViolation{amount: tolerance}
	for j, xj := range x {
		v := &m.Variables[j]
		if !numeric.Finite(xj) {
			return invalid("the point gives %q the value %v", m.VarName(Var(j)), xj)
		}
		if xj < v.Lower || xj > v.Upper {
			outside := max(v.Lower-xj, xj-v.Upper) - roundoff*math.Abs(xj)
			if v.Kind.Semi() {
				outside = min(outside, math.Abs(xj))
			}
			worst.note("bound", j, outside)
		}
		if v.Kind.Integral() {
			worst.note("integrality", j, math.Abs(xj-math.RoundToEven(xj)))
		}
	}
	for r := range m.Rows {
		worst.note("row", r, m.Rows[r].violation(x, worst.amount))
	}
	for s := range m.Sets {
		worst.note("set", s, m.Sets[s].violation(x))
	}
	switch {
	case worst.what == "":
		return nil
	case math.IsInf(worst.amount, 1):
		if err := m.Validate(); err != nil {
			return err
		}
	}
	return worst.describe(m)
}

type worstViolation struct {
	what   string
	index  int
	amount float64
}

func (w *worstViolation) note(what string, index int, amount float64) {
	if amount > w.amount {
		*w = worstViolation{what, index, amount}
	}
}

func (w *worstViolation) describe(m *Model) *Violation {
	v := &Violation{What: w.what, Amount: w.amount}
	switch w.what {
	case "row":
		v.Name = m.RowName(w.index)
	case "set":
		v.Name = m.setName(w.index)
	default:
		v.Name = m.VarName(Var(w.index))
	}
	return v
}

// violation is infinite for a malformed row. One that is no more than harmless may be given as zero.
func (row *Row) violation(x []float64, harmless float64) float64 {
	if row.If != nil {
		if uint(row.If.Var) >= uint(len(x)) {
			return math.Inf(1)
		}
		if (x[row.If.Var] > 0.5) != row.If.Value {
			return 0
		}
	}
	// Two sums, so that each addition need not wait for the last.
	var sum, other, magnitude float64
	terms := row.Terms
	for k := 1; k < len(terms); k += 2 {
		first, second := terms[k-1], terms[k]
		if uint(first.Var) >= uint(len(x)) || uint(second.Var) >= uint(len(x)) {
			return math.Inf(1)
		}
		sum, other = sum+first.Coef*x[first.Var], other+second.Coef*x[second.Var]
	}
	if len(terms)%2 == 1 {
		last := terms[len(terms)-1]
		if uint(last.Var) >= uint(len(x)) {
			return math.Inf(1)
		}
		sum += last.Coef * x[last.Var]
	}
	sum += other
	if !row.Binary && row.Lower-sum <= harmless && sum-row.Upper <= harmless && numeric.Finite(sum) {
		return 0
	}
	for _, t := range row.Terms {
		magnitude += math.Abs(t.Coef * x[t.Var])
	}
	outside := max(row.Lower-sum, sum-row.Upper)
	if row.Binary {
		outside = max(outside, min(sum-row.Lower, row.Upper-sum))
	}
	outside -= roundoff * magnitude
	if math.IsNaN(outside) {
		return math.Inf(1)
	}
	return outside
}

// violation is the largest member outside the best window of Type neighbours.
func (set *SOS) violation(x []float64) float64 {
	peak, peakSize := 0, 0.0
	for k, v := range set.Members {
		if uint(v) >= uint(len(x)) {
			return math.Inf(1)
		}
		if size := math.Abs(x[v]); size > peakSize {
			peak, peakSize = k, size
		}
	}
	least := peakSize
	for first := peak - min(set.Type, 2) + 1; first <= peak; first++ {
		outside := 0.0
		for k, v := range set.Members {
			if k < first || k >= first+set.Type {
				outside = max(outside, math.Abs(x[v]))
			}
		}
		least = min(least, outside)
	}
	return least
}

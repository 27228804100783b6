package activeset

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/tolerance"
)

// rayTolerance is the share of its terms below which an entry of A'p can be rounding error.
const rayTolerance = 1e-12

// refute returns Infeasible if the ray of Lemma 5 holds on the rows. The ray raises the multiplier
// of j with the given sign, against the combination in set.row. If it does not hold and the violation
// may be rounding error, j is passed over: that can only lower the bound, and points are checked later.
func (s *Solver) refute(j int, sign, bound float64) engine.Status {
	if s.quick && !s.withinNoise(j, bound) {
		s.Outcome.Bound, s.Outcome.Multipliers = math.Inf(1), s.appendRay(s.Outcome.Multipliers[:0], j, sign)
		return engine.Infeasible
	}
	confirmed := s.confirmRay(j, sign)
	switch {
	case confirmed:
		s.Outcome.Bound = math.Inf(1)
		return engine.Infeasible
	case !s.Settings.Textbook && s.withinNoise(j, bound):
		s.skip(j)
		return running
	default:
		return engine.NumericalError
	}
}

// appendRay appends the ray that raises the multiplier of j, without the parts that are rounding error.
func (s *Solver) appendRay(dst []engine.Multiplier, j int, sign float64) []engine.Multiplier {
	noise := nullNoise * s.prepared.norm[j]
	for i, m := range s.set.members {
		if v := -sign * s.set.row[i]; v*m.sign >= 0 && math.Abs(v)*s.prepared.norm[m.index] > noise {
			dst = append(dst, engine.Multiplier{Index: m.index, Value: v})
		}
	}
	return append(dst, engine.Multiplier{Index: j, Value: sign})
}

// confirmRay tries the ray after each of two refinements, and leaves it in the outcome.
func (s *Solver) confirmRay(j int, sign float64) bool {
	for range 2 {
		s.refineCombination(j, s.set.row[:kernel.Pad(s.Members())])
		s.Outcome.Multipliers = s.appendRay(s.Outcome.Multipliers[:0], j, sign)
		if s.refutes(&s.Outcome.Multipliers) {
			return true
		}
	}
	return false
}

// refineCombination takes one step of iterative refinement on a_j = Σ combination_i a_i.
func (s *Solver) refineCombination(j int, combination []float64) {
	residual, correction := s.scratch.gradient, s.set.candidate
	clear(residual)
	s.addRow(residual, j, 1)
	for i, m := range s.set.members {
		s.addRow(residual, m.index, -combination[i])
	}
	for i, column := range s.set.columns {
		correction[i] = 0
		for v, r := range residual[:s.qp.N] {
			correction[i] += r * entry(column, v)
		}
	}
	s.set.factor.Solve(correction)
	for i := range s.set.members {
		combination[i] += correction[i]
	}
}

func (s *Solver) addRow(dst []float64, j int, scale float64) {
	if j < s.qp.N {
		dst[j] += scale
		return
	}
	s.qp.A.AddScaled(dst, j-s.qp.N, scale)
}

// refutes reports whether the multipliers p prove that no point is feasible. Every feasible y has
// (A'p)'y <= Σ p_i side_i, so it is enough that no point of the box does. On success the entries
// on variables' bounds are replaced by those that the proof relies on.
func (s *Solver) refutes(ray *[]engine.Multiplier) bool {
	residual, magnitude := s.scratch.gradient, s.scratch.magnitude
	clear(residual)
	clear(magnitude)
	excess, size := 0.0, 0.0
	rows := (*ray)[:0]
	for _, m := range *ray {
		if m.Index < s.qp.N {
			continue
		}
		if s.qp.SoftnessOf(m.Index) > 0 {
			return false
		}
		rows = append(rows, m)
		term := m.Value * m.Side(s.Lower, s.Upper)
		// A contradiction within the rows' tolerances is no proof.
		excess, size = excess-term-math.Abs(m.Value)*s.Tolerance[m.Index]/4, size+math.Abs(term)
		index, row := s.qp.A.Row(m.Index - s.qp.N)
		for k, j := range index {
			residual[j] += m.Value * row[k]
			magnitude[j] += math.Abs(m.Value * row[k])
		}
	}
	for j, r := range residual[:s.qp.N] {
		if r == 0 {
			continue
		}
		side := s.boxSide(j, -r)
		if math.Abs(r) <= rayTolerance*magnitude[j] && math.Abs(side-s.Values[j]) > tolerance.Far {
			excess -= tolerance.RayHorizon * math.Abs(r) * max(1, math.Abs(s.Values[j]))
			continue
		}
		excess, size = excess+r*side, size+magnitude[j]*math.Abs(side)
		rows = append(rows, engine.Multiplier{Index: j, Value: -r})
	}
	*ray = rows
	return excess > tolerance.SumNoise*size
}

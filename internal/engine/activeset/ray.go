package activeset

import (
	"math"

	"github.com/miqp/miqp/internal/linalg/kernel"
	"github.com/miqp/miqp/internal/qp"
)

// rayTolerance is the share of its terms below which an entry of A'p counts as zero.
const rayTolerance = 1e-12

// refute returns Infeasible if the ray of Lemma 5 holds on the original rows. The ray raises the multiplier
// of j with the given sign, against the combination in set.row. If it does not hold and the violation
// may be rounding error, j is passed over: that can only lower the bound, and points are checked later.
func (s *Solver) refute(j int, sign, bound float64) qp.Status {
	switch {
	case s.confirmRay(j, sign, &s.Proof):
		s.Bound = math.Inf(1)
		return qp.Infeasible
	case !s.Textbook && s.withinNoise(j, bound):
		s.skip(j)
		return running
	default:
		return qp.NumericalError
	}
}

// confirmRay tries the ray as it is, and then after each of two refinements.
func (s *Solver) confirmRay(j int, sign float64, proof *[]qp.Multiplier) bool {
	combination, noise := s.set.row[:kernel.Pad(s.Members())], nullNoise*s.norm[j]
	for attempt := 0; ; attempt++ {
		*proof = append((*proof)[:0], qp.Multiplier{Index: j, Value: sign})
		for i, m := range s.set.members {
			if v := -sign * combination[i]; v*m.sign >= 0 && math.Abs(v)*s.norm[m.index] > noise {
				*proof = append(*proof, qp.Multiplier{Index: m.index, Value: v})
			}
		}
		if s.Refutes(proof) {
			return true
		}
		if attempt == 2 {
			return false
		}
		s.refineCombination(j, combination)
	}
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
		for v, r := range residual[:s.N] {
			correction[i] += r * entry(column, v)
		}
	}
	s.set.factor.Solve(correction)
	for i := range s.set.members {
		combination[i] += correction[i]
	}
}

func (s *Solver) addRow(dst []float64, j int, scale float64) {
	if j < s.N {
		dst[j] += scale
		return
	}
	s.A.AddScaled(dst, j-s.N, scale)
}

// Refutes reports whether the multipliers p prove that no point is feasible. Every feasible y has
// (A'p)'y <= Σ p_i side_i, so it is enough that no point of the box does. On success the entries
// on variables' bounds are replaced by those that the proof relies on.
func (s *Solver) Refutes(ray *[]qp.Multiplier) bool {
	residual, magnitude := s.scratch.gradient, s.scratch.magnitude
	clear(residual)
	clear(magnitude)
	excess, size := 0.0, 0.0
	rows := (*ray)[:0]
	for _, m := range *ray {
		if m.Index < s.N {
			continue
		}
		if s.SoftnessOf(m.Index) > 0 {
			return false
		}
		rows = append(rows, m)
		term := m.Value * m.Side(s.Lower, s.Upper)
		// A contradiction within the rows' tolerances is no proof.
		excess, size = excess-term-math.Abs(m.Value)*s.Tolerance[m.Index]/4, size+math.Abs(term)
		index, row := s.A.Row(m.Index - s.N)
		for k, j := range index {
			residual[j] += m.Value * row[k]
			magnitude[j] += math.Abs(m.Value * row[k])
		}
	}
	for j, r := range residual[:s.N] {
		if r == 0 {
			continue
		}
		side := s.BoxSide(j, -r)
		if math.Abs(r) <= rayTolerance*magnitude[j] && (math.IsInf(side, 0) || math.Abs(r) <= sumNoise*magnitude[j]) {
			excess -= 10 * math.Abs(r) * (1 + math.Abs(s.Values[j]))
			continue
		}
		excess, size = excess+r*side, size+magnitude[j]*math.Abs(side)
		rows = append(rows, qp.Multiplier{Index: j, Value: -r})
	}
	*ray = rows
	return excess > sumNoise*size
}

package activeset

import (
	"math"

	"github.com/miqp/miqp/internal/engine/precise"
	"github.com/miqp/miqp/internal/qp"
)

// SolvePrecisely solves the problem in extended precision, which is the last rung of the ladder
// and about a hundred times slower. After Unbounded, Values is a feasible point.
func (s *Solver) SolvePrecisely() qp.Status {
	s.Recoveries++
	s.Bound, s.Recovered = math.Inf(-1), true
	stop := func() bool { return s.Stop != nil && s.Stop.Stopped() }
	if s.exact == nil {
		if s.exact = precise.New(&s.Matrices, s.proximal, stop); s.exact == nil {
			return qp.Interrupted
		}
	}
	centre := make([]float64, s.N)
	for j := range centre {
		centre[j] = s.firstCentre(j)
	}
	answer := s.exact.Solve(&precise.Data{
		F: s.f[:s.N], Constant: s.constant, Lower: s.Lower, Upper: s.Upper, Tolerance: s.Tolerance, Slack: s.Slack,
		Centre: centre, Start: s.AppendMembers(nil), Stop: stop,
		AbsoluteAccuracy: s.AbsoluteAccuracy / 16, RelativeAccuracy: s.RelativeAccuracy / 16,
	})
	s.Iterations += answer.Iterations
	s.Reset()
	if answer.Status == qp.Optimal {
		copy(s.centre, answer.Values[:s.N])
		s.WarmStart(answer.Multipliers)
	}
	s.staleFree = true
	copy(s.Values, answer.Values)
	s.Proof, s.Direction = append(s.Proof[:0], answer.Multipliers...), answer.Direction
	s.Bound, s.Objective = answer.Bound, answer.Objective
	if answer.Status == qp.Optimal && s.Bound >= s.cutoff() {
		return qp.CutOff
	}
	return answer.Status
}

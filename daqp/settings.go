package daqp

import "github.com/miqp/miqp/internal/numeric"

const (
	defaultTolerance = 1e-9
	// slack is the violation accepted in place of a verdict of infeasibility: half of the promised 1e-6.
	slack = 5e-7
	// accuracy is how closely the confirmed bound must meet the objective, both absolutely and relatively.
	accuracy = 1e-9
)

// Settings controls a Solver. The zero value gives good defaults.
type Settings struct {
	// Tolerance is the violation of a constraint, in its own units, that is not worth a pivot.
	// Zero means 1e-9. A problem that misses feasibility by less than 5e-7 may be called optimal.
	Tolerance float64
	// MaxIterations limits the pivots of each solve. Zero means a generous multiple of the problem's size.
	MaxIterations int
	// Proximal is the ε of the paper's Algorithm 2, on every variable.
	// Zero regularises only the flat directions of H, with weights of the solver's choosing.
	Proximal float64
	// Certifiable makes each solve exactly the paper's Algorithm 1 from an empty working set, which is
	// what package certify analyses. H must be positive definite, with no soft rows and no Proximal.
	//
	// Of the constraints violated by more than Tolerance, the one with the largest violation/|M_i| enters,
	// where M = [I; A]R⁻¹ and H = R'R. Of the blocking members, the one with the least step leaves.
	// Ties go to the lowest index and to the earliest member. An equality enters like any other
	// constraint and never leaves. No pivot is made to recover from a failed check.
	Certifiable bool
	// OnBound sees the rising lower bounds (18), one for each dual-feasible iterate. They are exact up to
	// rounding, and unconfirmed. With proximal iterations (18) bounds nothing, so it sees only the final bound.
	OnBound func(bound float64)
	// OnPivot sees each change of the working set.
	OnPivot func(Pivot)
}

func (s *Settings) validate() error {
	switch {
	case s.Tolerance < 0 || !numeric.Finite(s.Tolerance):
		return invalid("Tolerance is %v", s.Tolerance)
	case s.MaxIterations < 0:
		return invalid("MaxIterations is %d", s.MaxIterations)
	case s.Proximal < 0 || !numeric.Finite(s.Proximal):
		return invalid("Proximal is %v", s.Proximal)
	}
	return nil
}

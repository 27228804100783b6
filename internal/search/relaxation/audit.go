package relaxation

import (
	"math"

	"github.com/miqp/miqp/internal/proof"
	"github.com/miqp/miqp/internal/propagate"
)

// What is here does nothing unless a test has set an audit.

func (s *State) domainHoldsAuditPoint() bool {
	audit := s.QP.Settings.Audit
	if audit == nil || s.Domain.Lower == nil {
		return audit != nil
	}
	return audit.Within(s.Domain.Lower, s.Domain.Upper)
}

// holdsAuditPoint reports whether the point lies within the domain, and within the QP's bounds.
func (s *State) holdsAuditPoint() bool {
	if !s.domainHoldsAuditPoint() {
		return false
	}
	r := s.Problem.Reduction
	z := make([]float64, r.Problem.N)
	for j := range z {
		z[j] = s.QP.Settings.Audit.Point()[r.Variable(j)]
	}
	for index := range s.QP.problem.Constraints() {
		value, size := s.QP.problem.Value(index, z)
		if !proof.Between(value, size, s.QP.data.Lower[index], s.QP.data.Upper[index]) {
			return false
		}
	}
	return true
}

// audit checks a step that narrowed the node, or with ok false emptied it. Held says whether it held the point before.
func (s *State) audit(step string, held, ok bool) {
	if held && ok && s.holdsAuditPoint() {
		s.QP.Settings.Audit.Require(true, step)
	} else if held {
		s.QP.Settings.Audit.Exclude(step, math.Inf(1))
	}
}

// AuditRegion checks the bound that a step gave to the part of the root in which all the changes hold.
func (s *State) AuditRegion(step string, bound float64, changes []propagate.Change, last propagate.Change) {
	audit := s.QP.Settings.Audit
	if audit == nil {
		return
	}
	holds := func(c propagate.Change) bool {
		x := audit.Point()[c.Variable]
		return x == c.Value || (x < c.Value) == c.Upper
	}
	held := !last.Decision || holds(last)
	for _, c := range changes {
		held = held && holds(c)
	}
	if held {
		audit.Exclude(step, bound)
	}
}

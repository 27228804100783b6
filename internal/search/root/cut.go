package root

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/reformulate/presolve"
	"github.com/miqp/miqp/internal/search/cuts"
	"github.com/miqp/miqp/internal/search/relaxation"
	"github.com/miqp/miqp/model"
)

const (
	// mostRounds limits the rounds of cuts.
	mostRounds = 12
	// lastRound is the share of what all rounds have gained below which a round is the last.
	lastRound = 0.02
	// oldestIdle is the number of rounds in a row for which a cut may be slack and stay.
	oldestIdle = 2
)

// Cut strengthens the root with probing and with rounds of cuts, which stay until the next Reload.
// The state must be the problem's owner, at the root, and ends there. Cut reports whether any point may remain.
func (r *Root) Cut(s *relaxation.State, off cuts.Class) (open bool) {
	if r.hasCuts {
		return true
	}
	r.hasCuts = true
	return cut(s, off)
}

func cut(s *relaxation.State, off cuts.Class) (open bool) {
	p, audit := s.Problem, s.QP.Settings.Audit
	separator := cuts.New(separation(p.Reduction, off, s.QP.Settings.Stop))
	if separator == nil {
		audit.Require(false, "probing")
		return false
	}
	p.Narrow(separator.Box())
	audit.Require(audit.Within(p.RootLower, p.RootUpper), "probing")
	if !s.Start(p) {
		return false
	}
	first, last := math.Inf(-1), math.Inf(-1)
	for round := 0; s.QP.Solve(relaxation.Rough) == engine.Optimal; round++ {
		bound := s.QP.Bound()
		if round == 0 {
			first = bound
		}
		var found []engine.Row
		if round < mostRounds && (round < 2 || bound-last > lastRound*(bound-first)) {
			found = separator.Round(s.QP.Solution())
		}
		if len(found) == 0 {
			s.ReviewRows(0)
			break
		}
		s.ReviewRows(oldestIdle)
		if !s.AddRows(found) {
			break
		}
		last = bound
	}
	s.ShareRows()
	return s.Start(p)
}

func separation(r *presolve.Reduction, off cuts.Class, stop engine.Stopper) cuts.Setup {
	setup := cuts.Setup{Problem: &r.Problem, Data: &r.Data, Integer: make([]bool, r.Problem.N), Off: off, Stop: stop}
	for j := range setup.Integer {
		setup.Integer[j] = r.Model.Variables[r.Variable(j)].Kind == model.Integer
	}
	for _, link := range r.Links {
		if binary := r.Column[link.Literal.Variable()]; binary >= 0 {
			setup.Implications = append(setup.Implications, cuts.Implication{
				Binary: int(binary), Value: link.Literal.Value() == 1, Constraint: int(link.Index), Lower: link.Lower, Upper: link.Upper,
			})
		}
	}
	return setup
}

package root

import (
	"fmt"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/reformulate/presolve"
	"github.com/miqp/miqp/internal/search/cuts"
	"github.com/miqp/miqp/internal/search/relaxation"
	"github.com/miqp/miqp/model"
)

const (
	// oldestIdle is the number of rounds in a row for which a cut may be slack and stay.
	oldestIdle = 2
	// dearRoot is the effort of a root from which deep cuts are worth their own.
	dearRoot = 1e9
	// A series of rounds may take cutShare times the effort of the first solve, and dearRoot more.
	cutShare = 2
)

// series is a run of rounds of cuts. It ends with the first round that gains less than a share of what all have gained.
type series struct {
	mostRounds int
	lastShare  float64
}

var usualRounds, deepRounds = series{12, 0.02}, series{30, 0.005}

// cutter adds cuts at the root of a state.
type cutter struct {
	state     *relaxation.State
	separator *cuts.Separator
	solved    func(round int)
	round     int
	first     float64 // the bound before any cut
	allowance int64   // the effort of a series
}

// Cut strengthens the root with probing and with rounds of cuts, which stay until the next Reload. It calls solved
// whenever the state has a new optimum. The state must be the problem's owner, at the root, and ends there.
// Cut reports whether any point may remain.
func (r *Root) Cut(s *relaxation.State, off cuts.Class, solved func(round int)) (open bool) {
	if r.hasCuts {
		s.QP.Restore(&r.start)
		return true
	}
	r.hasCuts = true
	before := s.QP.Counts().Effort
	open = r.cut(s, off, solved)
	s.QP.Save(&r.start, false)
	r.effort = s.QP.Counts().Effort - before
	return open
}

func (r *Root) cut(s *relaxation.State, off cuts.Class, solved func(round int)) (open bool) {
	p, audit := s.Problem, s.QP.Settings.Audit
	if r.stopped() {
		return true
	}
	c := cutter{state: s, separator: cuts.New(separation(p.Reduction, off, s.QP.Settings.Stop)), solved: solved}
	if c.separator == nil {
		audit.Require(false, "probing")
		return false
	}
	if r.stopped() {
		return true
	}
	p.Narrow(c.separator.Box())
	audit.Require(audit.Within(p.RootLower, p.RootUpper), "probing")
	if open = s.Start(p); !open || r.stopped() {
		return open
	}
	before := s.QP.Counts().Effort
	goesOn := c.solve()
	c.first, c.allowance = s.QP.Bound(), dearRoot+cutShare*(s.QP.Counts().Effort-before)
	goesOn = goesOn && c.run(usualRounds)
	if goesOn && r.Settings.Tightening && ((s.QP.Counts().Effort-before >= dearRoot && s.FarFromWhole()) || r.Settings.Eager) {
		c.separator.Deepen()
		goesOn = c.run(deepRounds)
	}
	if goesOn {
		s.ReviewRows(0)
	}
	s.ShareRows()
	if r.Settings.Log != nil {
		for _, class := range c.separator.Classes {
			r.Settings.Log(fmt.Sprintf("cuts from %s: %d found in %d rounds, %d added", class.Name, class.Found, class.Rounds, class.Chosen))
		}
	}
	return r.stopped() || s.Start(p)
}

func (c *cutter) solve() (optimal bool) {
	optimal = c.state.QP.Solve(relaxation.Rough) == engine.Optimal
	if optimal {
		c.solved(c.round)
	}
	return optimal
}

// run starts from an optimum, and reports whether it ends on one.
func (c *cutter) run(rounds series) (optimal bool) {
	qp := &c.state.QP
	limit, last := qp.Counts().Effort+c.allowance, qp.Bound()
	for k := 0; k < rounds.mostRounds && qp.Counts().Effort < limit; k++ {
		if k >= 2 && !(qp.Bound()-last > rounds.lastShare*(qp.Bound()-c.first)) {
			break
		}
		found := c.separator.Round(qp.Solution())
		if len(found) == 0 {
			break
		}
		last = qp.Bound()
		c.round++
		c.state.ReviewRows(oldestIdle)
		if !c.state.AddRows(found) || !c.solve() {
			return false
		}
	}
	return true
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

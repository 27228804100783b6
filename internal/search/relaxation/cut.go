package relaxation

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/search/cuts"
	"github.com/miqp/miqp/internal/tolerance"
	"github.com/miqp/miqp/model"
)

const (
	// mostRounds limits the rounds of cuts at the root.
	mostRounds = 12
	// tailingOff is the share of what all rounds have gained below which a round is the last.
	tailingOff = 0.02
	// usefulBox is the size up to which an implied bound is worth making a bound of the QP.
	usefulBox = 1e7
)

// Cut strengthens the root with probing and with rounds of cuts, and starts the state there again. It must be the
// problem's owner, at the root. It reports whether any point may remain, and how many cuts stay until the next Reload.
func (s *State) Cut(off cuts.Class) (open bool, count int) {
	p := s.Problem
	if p.strengthened {
		return true, p.cuts()
	}
	p.strengthened = true
	separator := cuts.New(p.separation(off, s.QP.Settings.Stop))
	feasible := separator.Probe()
	if !feasible {
		s.QP.Settings.Audit.Require(false, "probing")
		return false, 0
	}
	p.narrow(separator.Box())
	s.QP.Settings.Audit.Require(s.QP.Settings.Audit.Within(p.RootLower, p.RootUpper), "probing")
	p.PrepareSearch(p.propagates)
	first, last := math.Inf(-1), math.Inf(-1)
	for round := 0; ; round++ {
		open = s.Start(p)
		solved := open && s.QP.Solve(Rough) == engine.Optimal
		if !solved {
			return open, p.cuts()
		}
		bound, x := s.QP.Bound(), s.QP.answer.Proposal.Values
		if round == 0 {
			first = bound
		}
		var rows cuts.Rows
		goesOn := round < mostRounds && (round < 2 || bound-last > tailingOff*(bound-first))
		if goesOn {
			rows, goesOn = separator.Round(x, s.QP.tableau())
		}
		changed := goesOn
		if !goesOn {
			rows, changed = separator.Prune(x)
		}
		if changed {
			p.replaceCuts(rows)
		}
		if !goesOn {
			return !changed || s.Start(p), p.cuts()
		}
		last = bound
	}
}

func (p *Problem) cuts() int { return p.qp.A.Rows() - p.Reduction.Problem.A.Rows() }

func (p *Problem) separation(off cuts.Class, stop engine.Stopper) cuts.Setup {
	r := p.Reduction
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

// narrow takes over a box that holds every feasible point, as the root's bounds and as the QP's.
func (p *Problem) narrow(lower, upper []float64) {
	r := p.Reduction
	p.data.Lower, p.data.Upper = slices.Clone(p.data.Lower), slices.Clone(p.data.Upper)
	for column := range r.Problem.N {
		j := r.Variable(column)
		from, to := max(lower[column], p.RootLower[j]), min(upper[column], p.RootUpper[j])
		if from > to || from > p.data.Upper[column] || to < p.data.Lower[column] {
			continue // Only a point within the tolerances is left, and the engine will judge that.
		}
		p.RootLower[j], p.RootUpper[j] = from, to
		integer := r.Model.Variables[j].Kind == model.Integer
		if integer || math.Abs(from) < usefulBox {
			p.data.Lower[column] = max(from, p.data.Lower[column])
		}
		if integer || math.Abs(to) < usefulBox {
			p.data.Upper[column] = min(to, p.data.Upper[column])
		}
	}
}

// replaceCuts moves the problem's engines to other cuts. If they cannot take them, everything stays as it is.
func (p *Problem) replaceCuts(rows cuts.Rows) {
	err := p.engines.ReplaceRows(rows.Problem, rows.Origin)
	if err != nil {
		return
	}
	stated := p.Reduction.Problem.Constraints()
	extend := func(values []float64, v float64) []float64 {
		return slices.Concat(values[:stated], slices.Repeat([]float64{v}, len(rows.Upper)))
	}
	d := &p.data
	d.Lower, d.Upper = extend(d.Lower, math.Inf(-1)), slices.Concat(d.Upper[:stated], rows.Upper)
	d.Tolerance, d.Slack = extend(d.Tolerance, cutTolerance), extend(d.Slack, tolerance.Feasibility)
	p.qp = rows.Problem
}

// cutTolerance is the violation of a cut that is not worth an iteration. A point need not meet cuts at all.
const cutTolerance = 100 * tolerance.Pivot

// dropCuts goes back to the stated rows, since no cut outlives the data that it came from.
func (p *Problem) dropCuts() {
	stated := &p.Reduction.Problem
	if p.qp == stated {
		return
	}
	origin := make([]int32, stated.A.Rows())
	for i := range origin {
		origin[i] = int32(i)
	}
	p.replaceCuts(cuts.Rows{Problem: stated, Origin: origin})
	if p.qp != stated {
		panic("an engine could not go back to the rows that it was made for")
	}
}

// tableau returns the first engine's tableau, if it has one that belongs to the answer.
func (q *QP) tableau() cuts.Tableau {
	if e, ok := q.engines.First().(interface{ Combination(int) []engine.Multiplier }); ok && !q.Recovered() {
		return e.Combination
	}
	return nil
}

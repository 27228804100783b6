package relaxation

import (
	"cmp"
	"math"
	"slices"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/proof"
	"github.com/miqp/miqp/internal/search/cuts"
	"github.com/miqp/miqp/internal/search/pool"
	"github.com/miqp/miqp/internal/tolerance"
)

// AddRows puts rows that hold in the whole tree into the state's pool and into its QP, at any node. It reports whether
// the engines took them. The working set stays, but the answer is void until the next Solve.
func (s *State) AddRows(rows []engine.Row) bool {
	s.Rows.Add(&s.Problem.ids, rows)
	return s.FollowRows()
}

// ReviewRows is [pool.Pool.Review] at the answer's point. It takes effect with the next AddRows or FollowRows.
func (s *State) ReviewRows(patience int) (recalled int) {
	complete(&s.QP.answer.Proposal)
	return s.Rows.Review(s.QP.answer.Proposal.Values, patience)
}

// FollowRows gives the QP the rows of the pool that are in use and no others, and reports whether the engines took them.
func (s *State) FollowRows() bool {
	q := &s.QP
	if s.Rows.Len()+q.Added() == 0 {
		return true
	}
	gone := func(id int32) bool { return s.Rows.Row(id) == nil }
	missing := s.Rows.Missing(q.engines.Added())
	if len(missing) == 0 && !slices.ContainsFunc(q.engines.Added(), gone) {
		return true
	}
	origin, err := q.engines.ChangeRows(gone, missing)
	if err != nil {
		return false
	}
	q.problem, q.answer = q.engines.Problem(), Answer{Fact: proof.Nothing()}
	q.checker.ReplaceRows(q.problem)
	q.gram.ReplaceRows(origin)
	return true
}

// ShareRows makes the state's pool the one that every state starts with. No other worker may be running.
func (s *State) ShareRows() { s.Problem.rows.CopyFrom(&s.Rows) }

// Added returns the number of rows that the QP has beside the stated ones.
func (q *QP) Added() int { return len(q.engines.Added()) }

// extend gives the data an entry for each row that the engines already have. One that is not in use binds nothing.
func (q *QP) extend(rows *pool.Pool) {
	d := &q.data
	d.Tolerance, d.Slack = slices.Clip(d.Tolerance), slices.Clip(d.Slack)
	free := engine.Row{Lower: math.Inf(-1), Upper: math.Inf(1), Tolerance: tolerance.Pivot, Slack: tolerance.Slack}
	for _, id := range q.engines.Added() {
		row := cmp.Or(rows.Row(id), &free)
		d.Lower, d.Upper = append(d.Lower, row.Lower), append(d.Upper, row.Upper)
		d.Tolerance, d.Slack = append(d.Tolerance, row.Tolerance), append(d.Slack, row.Slack)
	}
}

// Solution returns the QP and its last optimum, for finding cuts. It is valid until the QP changes.
func (q *QP) Solution() cuts.Solution {
	complete(&q.answer.Proposal)
	at := cuts.Solution{Problem: q.problem, Lower: q.data.Lower, Upper: q.data.Upper, X: q.answer.Proposal.Values}
	if !q.Recovered() {
		at.Tableau = q.engines.Tableau()
	}
	return at
}

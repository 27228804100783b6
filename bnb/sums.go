package bnb

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/reformulate/restate"
)

const (
	// firstReview is the effort, a few dozen small nodes' worth, at which a tree's progress is first noted.
	firstReview = 2e5
	// leastReviewed is how many nodes a tree must have had since its last review, for its progress to say anything.
	leastReviewed = 40
	// stalled is the share of the gap that a doubling of the tree must close, for the likelier kind of tree to keep its turn.
	stalled = 1e-3
)

// sumBranching alternates between trees that branch on the user's integers and trees that branch first on their named sums.
// Integers that drift together at no cost need the sums. On any others a sum's values lie so close that it is a poor split.
// Each tree may grow to twice the size of the last, so the wrong kind costs a small multiple of the right one.
type sumBranching struct {
	onSums bool
	due    int64 // the tree's effort at the next review
	// The tree's nodes and its bound at the last review. No nodes means none yet.
	nodes int64
	bound float64
}

// advanceAlternating is advance, except that it starts the other kind of tree when this one's turn is over.
func (s *search) advanceAlternating(effort int64, start []float64) bool {
	t := &s.sums
	for s.form.HasSums() && t.due < effort {
		open := s.advance(t.due)
		if !open {
			return false
		}
		least, _ := s.leastBound()
		nodes, gap := s.treeNodes(), min(s.best.objective()-least, 1+math.Abs(least))
		switch {
		case nodes < t.nodes+leastReviewed:
		case t.nodes == 0 || (t.onSums == s.form.Drifts() && least-t.bound > stalled*gap):
			t.nodes, t.bound = nodes, least
		default:
			t.onSums = !t.onSums
			s.restart(s.provenBound(), start)
			continue
		}
		t.due = 2 * min(t.due, math.MaxInt64/2)
	}
	return s.advance(effort)
}

// drifting reports whether variable j is a wide integer in a tree on sums, where its own fraction is taken to cost nothing.
func (w *worker) drifting(j int) bool {
	return w.search.sums.onSums && restate.IsWide(&w.state.Problem.Model.Variables[j]) && !w.search.form.IsSum(j)
}

// priority returns the rank of variable j among the candidates. Every other choice says more than a drifting integer.
func (w *worker) priority(j int) int {
	priority := w.state.Problem.Model.Variables[j].Priority
	if priority > math.MinInt && w.drifting(j) {
		priority--
	}
	return priority
}

// noteLate remembers a split that proved necessary only once the solution seemed integral, as with a big-M.
// Each of the endless drifted copies of that node would need it too.
func (b *brancher) noteLate(w *worker, c *candidate) *candidate {
	if c != nil && w.search.sums.onSums && !restate.IsWide(&w.state.Problem.Model.Variables[c.variable]) &&
		!slices.Contains(b.late, c.variable) {
		b.late = append(b.late, c.variable)
	}
	return c
}

// beforeDrifting returns such a split in place of one on a drifting integer, while any is left.
func (b *brancher) beforeDrifting(w *worker, c *candidate) *candidate {
	for _, j := range b.late {
		if !w.state.Domain.Fixed(j) && w.drifting(c.variable) {
			return b.blindly(w, j)
		}
	}
	return c
}

func (s *search) treeNodes() (nodes int64) {
	for _, w := range s.workers[:s.active] {
		nodes += w.stats.Nodes
	}
	return nodes
}

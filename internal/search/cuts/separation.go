package cuts

import (
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/sparse"
)

const (
	// tight is the distance within which a value counts as on a bound, or as whole.
	tight = 1e-6
	// typicalShare is the share of its range that a continuous variable moves by, beside an integer's step of 1.
	typicalShare = 0.2
	// The work of each class in a round is limited to leastBudget, and budgetPerEntry for each coefficient of the model.
	leastBudget, budgetPerEntry = 20_000, 40
)

// extent is how far the classes go for a cut.
type extent struct {
	// leastDepth is the distance, in units of the variables' scales, that a cut must put between itself and the point.
	leastDepth float64
	// The most terms of a cut and of an equation that is rounded, the most rows that are added up along a path,
	// and the most rows of the tableau in one round.
	longestCut, longestEquation, longestPath, mostTableauRows int
}

// Long and shallow cuts slow every node, which only a tree that is large or dear repays.
var usual, deep = extent{0.015, 40, 200, 3, 100}, extent{0.001, 300, 1000, 6, 400}

// separation is what the classes of cuts work with. A class writes a cut to cut, and calls offer.
type separation struct {
	domain   // its bounds go on past the model's rows, to the added ones
	stop     engine.Stopper
	nextPoll int
	extent   extent

	// What probing has found.
	choices []choice
	modes   []mode
	bounds  impliedBounds
	lifting lifting

	// The relaxation in hand, and its solution by constraint.
	current      *engine.Problem
	tableau      engine.Tableau
	values       []float64
	scale        []float64 // a typical change
	below, above []nearest

	class *Counters // of the one that is at work
	cut   inequality
	found candidates
}

// load takes over a relaxation, and finds the value and the scale of each constraint at its solution.
func (s *separation) load(at *Solution) {
	stated, x := int(s.n)+s.rows.Rows(), at.X
	s.current, s.tableau = at.Problem, at.Tableau
	s.lower, s.upper = append(s.lower[:stated], at.Lower[stated:]...), append(s.upper[:stated], at.Upper[stated:]...)
	s.values, s.scale = zeros(s.values, len(s.lower)), zeros(s.scale, len(s.lower))
	copy(s.values, x[:s.n])
	for j := range s.n {
		s.scale[j] = s.upper[j] - s.lower[j]
		if s.integer[j] {
			s.scale[j] = min(s.scale[j], 1)
		} else if typical := 1 + math.Abs(x[j]); s.scale[j] > 1e3*typical {
			s.scale[j] = typical
		}
		if !s.integer[j] {
			s.scale[j] *= typicalShare
		}
	}
	for i := range s.current.A.Rows() {
		index, value := s.current.A.Row(i)
		activity, norm := 0.0, 0.0
		for k, j := range index {
			activity += value[k] * x[j]
			norm += square(value[k] * s.scale[j])
		}
		s.values[int(s.n)+i], s.scale[int(s.n)+i] = activity, math.Sqrt(norm)
	}
	s.measureBounds()
	s.found.heads = s.found.heads[:0]
	s.found.rows = sparse.Matrix{End: s.found.rows.End[:0], Index: s.found.rows.Index[:0], Value: s.found.rows.Value[:0]}
}

// addConstraint adds weight z[c] to the terms of q, written out in the variables.
func (s *separation) addConstraint(q *inequality, c int32, weight float64) {
	if c < s.n {
		q.at(c).add(weight, 1)
		return
	}
	index, value := s.current.A.Row(int(c - s.n))
	q.addRow(index, value, weight)
}

// fractionality returns the distance of variable j from a whole number.
func (s *separation) fractionality(j int32) float64 {
	return math.Abs(s.values[j] - math.RoundToEven(s.values[j]))
}

func (s *separation) fractional(j int32) bool { return s.fractionality(j) > 100*tight }

func (s *separation) stopped() bool { return s.stop != nil && s.stop.Stopped() }

func (s *separation) renewBudget() {
	s.budget = s.work + leastBudget + budgetPerEntry*len(s.rows.Index)
}

// exhausted reports whether the work has passed the budget, or the caller wants to stop.
func (s *separation) exhausted() bool {
	const pollEvery = 5000
	if s.work >= s.nextPoll {
		if s.stopped() {
			return true
		}
		s.nextPoll = s.work + pollEvery
	}
	return s.work > s.budget
}

// Package cuts tightens a relaxation with inequalities that every feasible point satisfies.
//
// It works on the engine's form, in which constraint j < N is variable j and constraint N+i is row i.
// Below, z stands for the values [I; A]x of all constraints.
//
// Short of underflow, no point that satisfies the rows, the bounds and the implications exactly is cut off.
// Every sum carries a bound on its rounding error, and a cut's limit is raised to pay for it. The point and
// the tableau only steer the search for cuts, so a fault in an engine cannot make one invalid.
package cuts

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/sparse"
)

const (
	// tight is the distance within which a value counts as on a bound, or as whole.
	tight = 1e-6
	// typicalShare is the share of its range that a continuous variable moves by, beside an integer's step of 1.
	typicalShare = 0.2
	// oldestIdle is the number of rounds in a row for which a cut may be slack and stay.
	oldestIdle = 2
	// The work of each class in a round is limited to leastBudget, and budgetPerEntry for each coefficient of the model.
	leastBudget, budgetPerEntry = 20_000, 40
)

// Class is a set of techniques.
type Class uint8

// The techniques.
const (
	Probing       Class = 1 << iota // following a binary's value beyond its own short rows
	ImpliedBounds                   // bounds that depend on the mode of a choice
	Paths                           // mixed-integer rounding of rows added up along paths
	Gomory                          // mixed-integer rounding of rows of the tableau
	Hulls                           // the convex hull of a choice's modes, in the few variables around it
)

// Implication says that while Binary has Value, Constraint lies between Lower and Upper.
type Implication struct {
	Binary       int
	Value        bool
	Constraint   int
	Lower, Upper float64
}

// Setup is what a Separator is made from. It writes to none of it.
type Setup struct {
	Problem *engine.Problem
	// Data gives the bounds and the box at the root. The cuts hold for these, and for any that are tighter.
	Data         *engine.Data
	Integer      []bool
	Implications []Implication
	Off          Class
	// Stop, if set, is asked now and then whether to give up. What has been found by then is still valid.
	Stop engine.Stopper
}

// Tableau returns active constraints of the present rows whose combination is the variable with this index, or nil.
type Tableau func(index int) []engine.Multiplier

// Rows is a relaxation with cuts. Nothing writes to it once it is made.
type Rows struct {
	// Problem has the model's rows under their own numbers, and then the cuts.
	Problem *engine.Problem
	// Origin gives for each row its number in the last Rows, or -1 for a new one.
	Origin []int32
	// Upper has an entry for each cut. No cut has a lower bound, and each one's largest coefficient is between 1 and 2.
	Upper []float64
}

// Separator finds cuts for one problem, and keeps the list of those in use. It is not safe for concurrent use.
type Separator struct {
	domain    // its bounds go on past the model's rows, to the cuts
	modelRows int
	current   *engine.Problem
	idle      []uint8 // for each cut, the rounds for which it has been slack
	off       Class
	stop      engine.Stopper

	// What probing has found.
	choices    []choice
	modes      []mode
	modeBounds []interval
	bounds     impliedBounds
	lifting    lifting

	// The round in hand, by constraint.
	values       []float64
	scale        []float64 // a typical change
	below, above []nearest
	unsettled    []bool
	links        lists

	rounds, nextPoll int
	nextPath         int32
	nextHull         int
	found            candidates

	equation, scratch, cut inequality
	knapsack               knapsack
	table                  modeTable
	hull                   hull
	limits                 []float64 // by mode of one choice
	order, support         []int32
}

// New returns a separator with no cuts.
func New(setup Setup) *Separator {
	p, data := setup.Problem, setup.Data
	s := &Separator{modelRows: p.A.Rows(), current: p, off: setup.Off, stop: setup.Stop}
	s.domain = domain{
		lower: slices.Clone(data.Lower[:p.Constraints()]), upper: slices.Clone(data.Upper[:p.Constraints()]),
		n: int32(p.N), rows: &p.A, columns: transposed(&p.A, p.N), queued: make([]bool, p.A.Rows()),
		budget: math.MaxInt, integer: setup.Integer, implications: setup.Implications,
	}
	for j := range s.n {
		box := s.rounded(interval{j, max(s.lower[j], data.BoxLower[j]), min(s.upper[j], data.BoxUpper[j])})
		s.lower[j], s.upper[j] = box.lower, max(box.lower, box.upper)
	}
	s.implied.fill(p.N, func(visit func(key, item int32)) {
		for k, rule := range s.implications {
			visit(int32(rule.Binary), int32(k))
		}
	})
	s.table.place = make([]int32, p.Constraints())
	return s
}

// Box returns bounds on the variables that every feasible point satisfies. The caller must not write to them.
func (s *Separator) Box() (lower, upper []float64) { return s.lower[:s.n:s.n], s.upper[:s.n:s.n] }

// Round looks for cuts that x violates. If it finds any, it returns the rows with those added and without the cuts
// that have long been slack, and the caller must move to them. Only the first N entries of x are read. Tableau may be nil.
func (s *Separator) Round(x []float64, tableau Tableau) (rows Rows, changed bool) {
	s.load(x)
	s.found.heads, s.found.rows = s.found.heads[:0], emptied(s.found.rows)
	s.renewBudget()
	s.measureBounds()
	s.rounds++
	// A dearer class waits for its round while the cheaper ones find cuts, since those are about to move the point.
	due := func(class Class, round int) bool {
		s.renewBudget()
		return s.off&class == 0 && (s.rounds >= round || len(s.found.heads) == 0)
	}
	if due(Hulls, 2) {
		s.separateHulls()
	}
	if due(Paths, 2) {
		s.separatePaths()
	}
	if tableau != nil && due(Gomory, 3) {
		s.separateTableau(tableau)
	}
	chosen := s.choose(int(s.n)/2 + 10)
	if len(chosen) == 0 {
		return Rows{}, false
	}
	return s.replaceCuts(oldestIdle, chosen), true
}

// Prune returns the rows without the cuts that are slack at x, if there are any. The caller must move to them.
func (s *Separator) Prune(x []float64) (rows Rows, changed bool) {
	s.load(x)
	if !slices.ContainsFunc(s.idle, func(rounds uint8) bool { return rounds > 0 }) {
		return Rows{}, false
	}
	return s.replaceCuts(0, nil), true
}

// load finds the value and the scale of each constraint at x, and ages the cuts that are slack there.
func (s *Separator) load(x []float64) {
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
	for k := range s.idle {
		c := int(s.n) + s.modelRows + k
		if s.upper[c]-s.values[c] > tight {
			s.idle[k] = min(s.idle[k], math.MaxUint8-1) + 1
		} else {
			s.idle[k] = 0
		}
	}
}

// replaceCuts drops the cuts that have been slack for more than that many rounds, and adds the new ones.
func (s *Separator) replaceCuts(oldest uint8, added []candidate) Rows {
	old, first := &s.current.A, int(s.n)+s.modelRows
	entries := len(old.Index)
	for _, c := range added {
		index, _ := s.found.rows.Row(int(c.row))
		entries += len(index)
	}
	next := &engine.Problem{N: s.current.N, H: s.current.H, A: sparse.WithCapacity(nil, old.Rows()+len(added), entries)}
	origin := make([]int32, s.modelRows, old.Rows()+len(added))
	for i := range origin {
		origin[i] = int32(i)
	}
	next.A.End, next.A.Index, next.A.Value = append(next.A.End, s.rows.End...), append(next.A.Index, s.rows.Index...), append(next.A.Value, s.rows.Value...)
	upper, idle := s.upper[:first], s.idle[:0]
	keep := func(from *sparse.Matrix, row int, was int32, limit float64, rounds uint8) {
		index, value := from.Row(row)
		next.A.Index, next.A.Value = append(next.A.Index, index...), append(next.A.Value, value...)
		next.A.EndRow()
		origin, upper, idle = append(origin, was), append(upper, limit), append(idle, rounds)
	}
	for k, rounds := range s.idle {
		if rounds <= oldest {
			keep(old, s.modelRows+k, int32(s.modelRows+k), s.upper[first+k], rounds)
		}
	}
	for _, c := range added {
		keep(&s.found.rows, int(c.row), -1, c.limit, 0)
	}
	s.current, s.upper, s.idle, s.lower = next, upper, idle, s.lower[:first]
	for range idle {
		s.lower = append(s.lower, math.Inf(-1))
	}
	return Rows{next, origin, slices.Clone(upper[first:])}
}

func emptied(m sparse.Matrix) sparse.Matrix {
	return sparse.Matrix{End: m.End[:0], Index: m.Index[:0], Value: m.Value[:0]}
}

// addConstraint adds weight z[c] to the terms of q, written out in the variables.
func (s *Separator) addConstraint(q *inequality, c int32, weight float64) {
	if c < s.n {
		q.at(c).add(weight, 1)
		return
	}
	index, value := s.current.A.Row(int(c - s.n))
	q.addRow(index, value, weight)
}

// fractionality returns the distance of variable j from a whole number.
func (s *Separator) fractionality(j int32) float64 {
	return math.Abs(s.values[j] - math.RoundToEven(s.values[j]))
}

func (s *Separator) fractional(j int32) bool { return s.fractionality(j) > 100*tight }

func (s *Separator) stopped() bool { return s.stop != nil && s.stop.Stopped() }

func (s *Separator) renewBudget() { s.budget = s.work + leastBudget + budgetPerEntry*len(s.rows.Index) }

// exhausted reports whether the work has passed the budget, or the caller wants to stop.
func (s *Separator) exhausted() bool {
	const pollEvery = 5000
	if s.work >= s.nextPoll {
		if s.stopped() {
			return true
		}
		s.nextPoll = s.work + pollEvery
	}
	return s.work > s.budget
}

// Package cuts tightens a relaxation with inequalities that every feasible point satisfies.
//
// It works on the engine's form, in which constraint j < N is variable j and constraint N+i is row i.
// Below, z stands for the values [I; A]x of all constraints.
//
// Short of underflow, no point that satisfies the rows, the bounds and the implications as they were typed is cut off.
// Every sum carries a bound on its rounding error, and a cut's limit is raised to pay for it. The point and
// the tableau only steer the search for cuts, so a fault in an engine cannot make one invalid.
package cuts

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/tolerance"
)

// cutTolerance is the violation of a cut that is not worth an iteration. A point need not meet cuts at all.
const cutTolerance = 100 * tolerance.Pivot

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

// method is what makes a class of cuts.
type method interface{ separate(s *separation) }

// Counters is what one class has done.
type Counters struct {
	Name string
	// Rounds counts those that it took part in, Found its violated cuts, Chosen those of them that were returned,
	// and Work the coefficients that it read.
	Rounds, Found, Chosen, Work int

	class  Class
	method method
	// A dearer class waits for this round while the cheaper ones find cuts, since those are about to move the point.
	firstRound int
}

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

// Solution is a relaxation with its optimum. Its constraints are those of the set-up, and then any that are valid.
type Solution struct {
	Problem      *engine.Problem
	Lower, Upper []float64
	X            []float64      // only the first N entries are read
	Tableau      engine.Tableau // may be nil
}

// Separator finds cuts for one problem. It is not safe for concurrent use.
type Separator struct {
	Classes []Counters
	shared  separation
	rounds  int
}

// New probes the problem, and returns nil if no point remains.
func New(setup Setup) *Separator {
	p, data := setup.Problem, setup.Data
	sep := &Separator{Classes: slices.DeleteFunc([]Counters{
		{Name: "implied bounds", class: ImpliedBounds, method: violatedBounds{}, firstRound: 1},
		{Name: "hulls", class: Hulls, method: &hulls{}, firstRound: 2},
		{Name: "paths", class: Paths, method: &paths{}, firstRound: 2},
		{Name: "Gomory", class: Gomory, method: &gomory{}, firstRound: 3},
	}, func(c Counters) bool { return setup.Off&c.class != 0 })}
	s := &sep.shared
	s.current, s.stop, s.extent = p, setup.Stop, usual
	s.domain = domain{
		lower: slices.Clone(data.Lower[:p.Constraints()]), upper: slices.Clone(data.Upper[:p.Constraints()]),
		n: int32(p.N), rows: &p.A, terms: termsOf(&p.A), columns: transposed(&p.A, p.N), queued: make([]bool, p.A.Rows()),
		margin: make([]float64, p.Constraints()), budget: math.MaxInt, integer: setup.Integer, implications: setup.Implications,
	}
	for j := range s.n {
		box := s.rounded(interval{j, max(s.lower[j], data.BoxLower[j]), min(s.upper[j], data.BoxUpper[j])})
		s.lower[j], s.upper[j] = box.lower, max(box.lower, box.upper)
	}
	s.widenRows(data.Tolerance)
	s.implied.fill(p.N, func(visit func(key, item int32)) {
		for k, rule := range s.implications {
			visit(int32(rule.Binary), int32(k))
		}
	})
	probing := prober{shallow: setup.Off&Probing != 0, table: modeTable{place: make([]int32, p.Constraints())}}
	if !probing.run(s) {
		return nil
	}
	return sep
}

// Box returns bounds on the variables that every feasible point satisfies. The caller must not write to them.
func (sep *Separator) Box() (lower, upper []float64) {
	s := &sep.shared
	return s.lower[:s.n:s.n], s.upper[:s.n:s.n]
}

// Deepen lets the coming rounds find longer and shallower cuts.
func (sep *Separator) Deepen() { sep.shared.extent = deep }

// Round returns cuts that the solution violates. None has a lower side, and each one's largest coefficient is between 1 and 2.
func (sep *Separator) Round(at Solution) (cuts []engine.Row) {
	s := &sep.shared
	s.load(&at)
	sep.rounds++
	for i := range sep.Classes {
		if c, before := &sep.Classes[i], s.work; sep.rounds >= c.firstRound || len(s.found.heads) == 0 {
			s.class = c
			s.renewBudget()
			c.method.separate(s)
			c.Rounds, c.Work = c.Rounds+1, c.Work+s.work-before
		}
	}
	for _, c := range s.choose(int(s.n)/2 + 10) {
		c.class.Chosen++
		index, value := s.found.rows.Row(int(c.row))
		cuts = append(cuts, engine.Row{
			Index: slices.Clone(index), Value: slices.Clone(value),
			Lower: math.Inf(-1), Upper: c.limit, Tolerance: cutTolerance, Slack: tolerance.Feasibility,
		})
	}
	return cuts
}

package codegen

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/miqp/miqp/mpc/internal/causal"
	"github.com/miqp/miqp/mpc/internal/horizon"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// relaxation divides a problem between the QP and the tree.
//
// A binary that only switches rows on and off stays out of the QP: the rows that it switches are gates, whose limits
// branching sets. Rows that tie such binaries to each other are clauses, which the tree propagates.
type relaxation struct {
	*causal.Problem
	discrete, inQP, priced []bool // by variable
	dear                   []bool // it has a price, or defines what has
	constraints            []*constraint
	clauses                []*causal.Row
	decisions              []decision // the entangled ones first
	entangled              int
	curvature
}

// constraint is a row of the QP. Rows with the same terms are one.
type constraint struct {
	causal.Form
	stage.Interval
	name    string // of the first variable or row that it stands for
	turn    int
	integer int // the cell of the integer that it is, or causal.None
	gates   []gate
	scale   float64
	curved  bool
}

type gate struct {
	causal.Literal
	stage.Interval
}

// decision is an integer variable, or the first of the modes of a switch.
type decision struct {
	causal.Variable
	modes     int
	entangled bool
}

func newRelaxation(c *causal.Problem) *relaxation {
	n := len(c.Variables)
	r := &relaxation{Problem: c, discrete: make([]bool, n), inQP: make([]bool, n), priced: make([]bool, n)}
	for j, v := range c.Variables {
		r.discrete[j] = v.Whole || r.isStartOfBinary(v)
		r.inQP[j] = !r.discrete[j] || v.Limits.Min < 0 || v.Limits.Max > 1
	}
	for _, cost := range c.Costs {
		for _, j := range r.variablesOf(cost.Left, cost.Right) {
			r.priced[j], r.inQP[j] = true, r.inQP[j] || c.IsQuadratic(cost)
		}
	}
	r.dear = slices.Clone(r.priced)
	for i := range c.Rows { // a start has the price, but it is its binary that the QP must see
		variables := r.variablesOf(c.Rows[i].Form)
		if c.Rows[i].Kind == causal.Definition && slices.ContainsFunc(variables, func(j int) bool { return r.priced[j] && r.discrete[j] }) {
			for _, j := range variables {
				r.dear[j] = true
			}
		}
	}
	for r.widenQP() {
	}
	return r
}

// isStartOfBinary reports whether v is a start, which the MIQP leaves continuous since its rules make it whole.
func (r *relaxation) isStartOfBinary(v causal.Variable) bool {
	signal := &r.System.Signals[v.Signal]
	return signal.Op == stage.Start && r.System.IsBinary(signal.Args[0])
}

func (r *relaxation) variablesOf(forms ...causal.Form) (variables []int) {
	for _, f := range forms {
		for _, t := range f.Terms {
			if j := r.Index(t.Cell); j != causal.None && t.Coef != 0 {
				variables = append(variables, j)
			}
		}
	}
	return variables
}

// split returns the variables of a row that are in the QP, and the others.
func (r *relaxation) split(row *causal.Row) (inside, outside []int) {
	for _, j := range r.variablesOf(row.Form) {
		if r.inQP[j] {
			inside = append(inside, j)
		} else {
			outside = append(outside, j)
		}
	}
	return inside, outside
}

// widenQP takes into the QP the binaries that it cannot do without, or that its bound gains from, and reports whether there were any.
func (r *relaxation) widenQP() (widened bool) {
	for i := range r.Rows {
		row := &r.Rows[i]
		inside, outside := r.split(row)
		continuous := slices.ContainsFunc(inside, func(j int) bool { return !r.discrete[j] })
		priced := inside != nil && slices.ContainsFunc(outside, func(j int) bool { return r.dear[j] })
		together := inside != nil && (row.Kind == causal.OneMode || row.Kind == causal.Hold)
		if !priced && !together && !hasFactors(row.Form) && (!continuous || r.isBigM(row, outside)) {
			continue
		}
		for _, j := range outside {
			r.inQP[j], widened = true, true
		}
	}
	return widened
}

func hasFactors(f causal.Form) bool {
	return slices.ContainsFunc(f.Terms, func(t causal.Term) bool { return t.By != 0 })
}

// isBigM reports whether a row is a limit that one binary moves, and so a pair of gates.
func (r *relaxation) isBigM(row *causal.Row, outside []int) bool {
	return len(outside) == 1 && row.Guard == nil && !row.IsEquality()
}

// defines reports whether the QP can take an equality as the definition of a variable. A plant with nothing
// discrete keeps its inputs free, so that the QP that certify exports has them all.
func (r *relaxation) defines(row *causal.Row) bool {
	_, outside := r.split(row)
	setsInput := row.Kind == causal.Stated && r.SignalOf(r.Variables[row.Last].Cell).Role == stage.Input
	return outside == nil && (!setsInput || slices.Contains(r.discrete, true))
}

// sortRows makes each row that the recursion has not used a constraint, a gate or a clause.
func (r *relaxation) sortRows(excesses map[horizon.RuleAt]stage.Interval) {
	byTerms := map[string]*constraint{}
	for j, v := range r.Variables {
		if r.inQP[j] && (r.discrete[j] || !v.Held && v.Limits != stage.Everything) {
			own := r.constrain(byTerms, causal.Of(v.Cell), v.Turn, v.Limits, nil)
			if own.name = r.NameOf(v); r.discrete[j] {
				own.integer = v.Cell
			}
		}
	}
	for i := range r.Rows {
		row := &r.Rows[i]
		inside, outside := r.split(row)
		switchesData := inside == nil && row.Guard != nil && r.IsVariable(row.Guard.Cell) && !hasFactors(row.Form)
		switch {
		case row.Last != causal.None && r.recursion.Links[row.Last].Row == i:
		case outside == nil && !switchesData:
			if row.Guard != nil {
				r.constrain(byTerms, row.Form, row.Turn, hull(row, excesses), nil)
			}
			c := r.constrain(byTerms, row.Form, row.Turn, row.Interval, row.Guard)
			c.name = cmp.Or(c.name, nameOf(row))
		case slices.ContainsFunc(inside, func(j int) bool { return !r.discrete[j] }):
			r.addBigM(byTerms, row, r.Variables[outside[0]].Cell)
		default:
			r.clauses = append(r.clauses, row)
		}
	}
	if r.constraints == nil { // C has no empty array
		r.constrain(byTerms, causal.Form{}, 0, stage.Everything, nil)
	}
	slices.SortStableFunc(r.constraints, func(a, b *constraint) int { return a.turn - b.turn })
	r.listDecisions()
}

// hull returns the limits that an equality with a guard keeps in the other modes too. That ties a switched
// state to the one before it even where no mode is chosen yet.
func hull(row *causal.Row, excesses map[horizon.RuleAt]stage.Interval) stage.Interval {
	excess, found := excesses[horizon.RuleAt{Name: row.Rule.Name, Guard: *row.Rule.Guard, Stage: row.Stage}]
	if !found || !row.IsEquality() {
		return stage.Everything
	}
	return stage.Interval{Min: row.Min + excess.Min, Max: row.Max + excess.Max}
}

func (r *relaxation) addBigM(byTerms map[string]*constraint, row *causal.Row, binary int) {
	rest, coef := causal.Form{Terms: slices.Clone(row.Terms)}, row.Coefficient(binary)
	rest.Terms = slices.DeleteFunc(rest.Terms, func(t causal.Term) bool { return t.Cell == binary })
	on := stage.Interval{Min: row.Min - coef, Max: row.Max - coef}
	r.constrain(byTerms, rest, row.Turn, row.Hull(on), nil)
	r.constrain(byTerms, rest, row.Turn, on, &causal.Literal{Cell: binary, Value: true})
	r.constrain(byTerms, rest, row.Turn, row.Interval, &causal.Literal{Cell: binary})
}

// constrain keeps a form within an interval, always or while a guard holds.
func (r *relaxation) constrain(byTerms map[string]*constraint, f causal.Form, turn int, within stage.Interval, guard *causal.Literal) *constraint {
	f.Terms = slices.Clone(f.Terms)
	if last := r.Last(f); last != causal.None {
		turn = r.Variables[last].Turn
		if f.Coefficient(r.Variables[last].Cell) < 0 {
			for i := range f.Terms {
				f.Terms[i].Coef *= -1
			}
			within = stage.Interval{Min: -within.Max, Max: -within.Min}
		}
	}
	key := fmt.Sprint(f.Terms)
	c := byTerms[key]
	// Limits that cross must stay apart, for the solver to find them infeasible.
	if c == nil || guard == nil && (c.Min > within.Max || c.Max < within.Min) {
		c = &constraint{Form: f, Interval: stage.Everything, turn: turn, integer: causal.None}
		byTerms[key], r.constraints = c, append(r.constraints, c)
	}
	switch {
	case guard == nil:
		c.Interval = c.Within(within)
	case within.Min > c.Min || within.Max < c.Max:
		c.gates = append(c.gates, gate{*guard, within})
	}
	return c
}

// listDecisions finds which decisions must be branched on even when the relaxation satisfies each of them alone.
// The others are simply read off a leaf, so they need no clause to pick one mode.
func (r *relaxation) listDecisions() {
	tied := map[int]bool{}
	for _, row := range r.clauses {
		for _, t := range row.Terms {
			tied[t.Cell] = tied[t.Cell] || row.Kind != causal.OneMode
		}
		if row.Guard != nil {
			tied[row.Guard.Cell] = true
		}
	}
	for _, c := range r.constraints {
		for _, g := range c.gates {
			if j := r.Index(g.Cell); j != causal.None && !g.Value && r.Variables[j].Switch != nil {
				tied[g.Cell] = true // choosing another mode would close this gate
			}
		}
	}
	entangled := map[int]bool{}
	for j := 0; j < len(r.Variables); j++ {
		if !r.discrete[j] {
			continue
		}
		d := decision{Variable: r.Variables[j]}
		if d.Switch != nil {
			d.modes = len(d.Switch.Modes)
		}
		members := r.Variables[j : j+max(1, d.modes)]
		for m, v := range members {
			d.entangled = d.entangled || tied[v.Cell] || r.priced[j+m] && !r.inQP[j+m]
		}
		if d.entangled {
			r.entangled++
			r.pickOneMode(d, members, r.inQP[j])
		}
		entangled[members[len(members)-1].Cell] = d.entangled
		r.decisions, j = append(r.decisions, d), j+len(members)-1
	}
	r.clauses = slices.DeleteFunc(r.clauses, func(row *causal.Row) bool {
		return row.Kind == causal.OneMode && !entangled[r.Variables[row.Last].Cell]
	})
	slices.SortStableFunc(r.decisions, func(a, b decision) int { return count(b.entangled) - count(a.entangled) })
}

// pickOneMode adds the clause that turns a switch's other modes off, where its own row is the QP's or it is held.
func (r *relaxation) pickOneMode(d decision, modes []causal.Variable, inQP bool) {
	if d.modes == 0 || !inQP && !d.Held {
		return
	}
	row := &causal.Row{Interval: stage.Interval{Min: 1, Max: 1}, Turn: d.Turn}
	for _, v := range modes {
		row.Terms = append(row.Terms, causal.Term{Cell: v.Cell, Coef: 1})
	}
	r.clauses = append(r.clauses, row)
}

// hasPricedGates reports whether a binary outside the QP has a cost.
func (r *relaxation) hasPricedGates() bool {
	for j := range r.Variables {
		if r.priced[j] && !r.inQP[j] {
			return true
		}
	}
	return false
}

// capacities bounds the nodes on the stack and the changes on the trail. Each is exact for binaries and modes.
// An integer can be split more than once on a path, and has room for a few times.
func (r *relaxation) capacities() (nodes, changes int) {
	const mostSplits = 8
	for _, d := range r.decisions {
		width := int(math.Min(d.Limits.Max-d.Limits.Min, mostSplits))
		if d.modes > 0 {
			nodes, changes = nodes+d.modes-1, changes+d.modes
		} else {
			nodes, changes = nodes+width, changes+width
		}
	}
	return nodes + 1, max(1, changes)
}

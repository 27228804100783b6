// Package relaxation joins the pieces that every node of the search needs: the QP with its engines and its proof,
// the integers' domain, the links between the two, and the conflicts learnt so far.
package relaxation

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/ladder"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/propagate"
	"github.com/miqp/miqp/internal/reformulate"
	"github.com/miqp/miqp/internal/reformulate/presolve"
	"github.com/miqp/miqp/internal/search/pool"
	"github.com/miqp/miqp/model"
)

// Problem is a form of the model, indexed for the search. It changes only while no worker runs, so workers share it.
type Problem struct {
	reformulate.Form
	// RootLower and RootUpper are the propagated bounds of the model's variables.
	RootLower, RootUpper []float64
	// Integers lists the unfixed integers of the QP, and Gates the unfixed gates.
	Integers, Gates []int
	// Logic holds the rows among integers. GateRows lists those of them that hold only gates.
	Logic    propagate.Rows
	GateRows []int

	plan                    *ladder.Plan // as it was before any row was added
	data                    engine.Data  // the reduction's, or with narrower bounds
	rows                    pool.Pool    // those with which every state starts
	ids                     pool.IDs
	selected, propagates    bool // Logic has its rows; they are not only those among gates
	byLiteral, byConstraint grouping
}

// NewProblem takes a form that has been compiled and loaded. Its engines go to the state that owns it, and others fork them.
// Without propagate, only the rows among gates are watched, since nothing else enforces those.
func NewProblem(form *reformulate.Form, propagate bool) *Problem {
	p := arena.New[Problem](form.Options.Arena)
	p.Form, p.plan, p.propagates, p.RootLower, p.RootUpper = *form, form.Engines.Plan, propagate, form.Options.Lower, form.Options.Upper
	p.Reload()
	return p
}

// Plan returns what the set-up of the engines found out.
func (p *Problem) Plan() *ladder.Plan { return p.plan }

// Variables returns the number of the model's variables, with those that its restatement added.
func (p *Problem) Variables() int { return len(p.RootLower) }

// Column returns the number that variable j has in the QP, or -1.
func (p *Problem) Column(j int) int { return int(p.Reduction.Column[j]) }

// HasLinks reports whether any binary turns a row on.
func (p *Problem) HasLinks() bool { return len(p.Reduction.Links) > 0 }

// Reload follows a new load of the reduction, and forgets the added rows.
func (p *Problem) Reload() {
	p.data = p.Reduction.Data
	p.rows.Keep(nil)
}

// Narrow takes over a box that holds every feasible point, as the root's bounds and as the QP's.
func (p *Problem) Narrow(lower, upper []float64) {
	const useful = 1e7 // the size up to which an implied bound is worth making a bound of the QP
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
		if integer || math.Abs(from) < useful {
			p.data.Lower[column] = max(from, p.data.Lower[column])
		}
		if integer || math.Abs(to) < useful {
			p.data.Upper[column] = min(to, p.data.Upper[column])
		}
	}
	p.PrepareSearch()
}

// PrepareSearch indexes the loaded problem for branching.
func (p *Problem) PrepareSearch() {
	r, lower, upper := p.Reduction, p.RootLower, p.RootUpper
	if !p.selected {
		p.selectLogic()
	}
	p.Integers, p.Gates = arena.Room(p.Options.Arena, p.Integers, len(lower)), arena.Room(p.Options.Arena, p.Gates, len(lower))
	for j, role := range r.Roles {
		switch {
		case lower[j] == upper[j] || r.Model.Variables[j].Kind != model.Integer:
		case role == presolve.Gate:
			p.Gates = append(p.Gates, j)
		default:
			p.Integers = append(p.Integers, j)
		}
	}
	p.Logic.Load(p.Options.Arena, lower, upper)
	p.GateRows = arena.Room(p.Options.Arena, p.GateRows, len(p.Logic.List))
	for i := range p.Logic.List {
		if !slices.ContainsFunc(p.Logic.List[i].Terms, func(t model.Term) bool { return r.Roles[t.Var] != presolve.Gate }) {
			p.GateRows = append(p.GateRows, i)
		}
	}
	p.byLiteral.build(p.Options.Arena, r.Links, 2*len(lower), func(l *presolve.Link) int { return int(l.Literal) })
	p.byConstraint.build(p.Options.Arena, r.Links, r.Problem.Constraints(), func(l *presolve.Link) int { return int(l.Index) })
}

// selectLogic finds the rows among integers, which new data do not change.
func (p *Problem) selectLogic() {
	r := p.Reduction
	wanted, onlyGates := arena.Make[bool](p.Options.Arena, len(r.Roles)), true
	for j, role := range r.Roles {
		wanted[j] = role == presolve.Gate || (p.propagates && role == presolve.Kept && r.Model.Variables[j].Kind == model.Integer)
		onlyGates = onlyGates && (!wanted[j] || role == presolve.Gate)
	}
	// A row of the QP has one gate at most.
	p.Logic.Select(p.Options.Arena, r.Model, wanted, func(i int) bool {
		return (p.Options.Redundant != nil && p.Options.Redundant[i]) || (onlyGates && r.Rows[i].InQP())
	})
	p.selected = true
}

// integerAt returns the integer of the model that a constraint of the QP bounds, or -1.
func (p *Problem) integerAt(index int) int {
	r := p.Reduction
	if index >= r.Problem.N || r.Model.Variables[r.Variable(index)].Kind != model.Integer {
		return -1
	}
	return int(r.Variable(index))
}

// linksOf returns the links that a literal brings into force.
func (p *Problem) linksOf(l presolve.Literal) []presolve.Link { return p.byLiteral.group(int(l)) }

// Binary reports whether variable j is an integer that the root leaves between 0 and 1.
func (p *Problem) Binary(j int) bool {
	return p.RootLower[j] == 0 && p.RootUpper[j] == 1 && p.Reduction.Model.Variables[j].Kind == model.Integer
}

// ExtraCost returns how much more a gate costs at this value than at its other one, or zero.
func (p *Problem) ExtraCost(literal presolve.Literal) float64 {
	cost := p.Reduction.Objective.GateCost[literal.Variable()]
	if (cost > 0) != (literal.Value() == 1) {
		return 0
	}
	return math.Abs(cost)
}

// grouping holds links sorted by a key.
type grouping struct {
	links []presolve.Link
	start []int32
}

func (g *grouping) build(memory *arena.Arena, links []presolve.Link, keys int, key func(*presolve.Link) int) {
	g.links = arena.Copy(memory, g.links, links)
	if len(links) == 0 {
		return
	}
	g.start = arena.Zeros(memory, g.start, keys+2)
	for i := range links {
		g.start[key(&links[i])+2]++
	}
	for k := 2; k < len(g.start); k++ {
		g.start[k] += g.start[k-1]
	}
	for i := range links {
		at := &g.start[key(&links[i])+1]
		g.links[*at] = links[i]
		*at++
	}
}

func (g *grouping) group(key int) []presolve.Link {
	if len(g.links) == 0 || key+1 >= len(g.start) {
		return nil
	}
	return g.links[g.start[key]:g.start[key+1]]
}

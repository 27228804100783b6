// Package relaxation joins the pieces that every node of the search needs: the QP with its engines and its proof,
// the integers' domain, the links between the two, and the conflicts learnt so far.
package relaxation

import (
	"errors"
	"math"
	"slices"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/ladder"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/reformulate/presolve"
	"github.com/miqp/miqp/internal/search/propagate"
	"github.com/miqp/miqp/model"
)

// Problem is a reduced and factorised model. Only Reload, PrepareSearch and State.Cut write to it, and they run
// while no worker does, so workers share it.
type Problem struct {
	Reduction *presolve.Reduction
	// RootLower and RootUpper are the propagated bounds of the model's variables.
	RootLower, RootUpper []float64
	// Integers lists the unfixed integers of the QP, and Gates the unfixed gates.
	Integers, Gates []int
	// Logic holds the rows among integers. GateRows lists those of them that hold only gates.
	Logic    propagate.Rows
	GateRows []int

	// qp and data are the reduction's, with any cuts after its rows.
	qp                      *engine.Problem
	data                    engine.Data
	strengthened            bool           // the loaded data have had their cuts
	selected, propagates    bool           // Logic has its rows; they are not only those among gates
	redundant               []bool         // as in the reduction's options
	engines                 *ladder.Ladder // the first worker's; the others fork it
	memory                  *arena.Arena
	byLiteral, byConstraint grouping
	feasible                bool // as far as the last load could tell
}

// Compile loads a reduction with the bounds of its options, and sets up its engines. It fails as [ladder.New] does,
// but an [*engine.NonconvexError] names a variable of the model.
func Compile(r *presolve.Reduction, options *presolve.Options, engines ladder.Options) (*Problem, error) {
	p := arena.New[Problem](options.Arena)
	p.Reduction, p.qp, p.memory, p.redundant = r, &r.Problem, options.Arena, options.Redundant
	p.Reload(options.Lower, options.Upper)
	engines.Kinds = r.Kinds
	setup := arena.New[engine.Setup](options.Arena)
	*setup = engine.Setup{Data: &r.Data, Stop: options.Stop, Arena: options.Arena}
	setup.Reshaped = slices.ContainsFunc(options.Addend, func(t presolve.Vanishing) bool { return t.Weight < 0 || t.First != t.Second })
	var err error
	p.engines, err = ladder.New(&r.Problem, engines, setup)
	if nonconvex, ok := errors.AsType[*engine.NonconvexError](err); ok {
		nonconvex.Variable = int(r.Variable(nonconvex.Variable))
	}
	if err != nil {
		return nil, err
	}
	return p, nil
}

// Plan returns what the set-up of the engines found out.
func (p *Problem) Plan() *ladder.Plan { return p.engines.Plan }

// Reload reads the model's data again, with the given bounds on its variables, which it keeps.
func (p *Problem) Reload(lower, upper []float64) {
	p.RootLower, p.RootUpper = lower, upper
	p.dropCuts()
	p.strengthened = false
	p.feasible = p.Reduction.Load(lower, upper)
	p.data = p.Reduction.Data
}

// Feasible is false if the loaded data alone rule out every point.
func (p *Problem) Feasible() bool { return p.feasible }

// PrepareSearch indexes the loaded problem for branching.
// Without propagate, only the rows among gates are watched, since nothing else enforces those.
func (p *Problem) PrepareSearch(propagate bool) {
	r, lower, upper := p.Reduction, p.RootLower, p.RootUpper
	if !p.selected || p.propagates != propagate {
		p.selectLogic(propagate)
	}
	p.Integers, p.Gates = arena.Room(p.memory, p.Integers, len(lower)), arena.Room(p.memory, p.Gates, len(lower))
	for j, role := range r.Roles {
		switch {
		case lower[j] == upper[j] || r.Model.Variables[j].Kind != model.Integer:
		case role == presolve.Gate:
			p.Gates = append(p.Gates, j)
		default:
			p.Integers = append(p.Integers, j)
		}
	}
	p.Logic.Load(p.memory, lower, upper)
	p.GateRows = arena.Room(p.memory, p.GateRows, len(p.Logic.List))
	for i := range p.Logic.List {
		if !slices.ContainsFunc(p.Logic.List[i].Terms, func(t model.Term) bool { return r.Roles[t.Var] != presolve.Gate }) {
			p.GateRows = append(p.GateRows, i)
		}
	}
	p.byLiteral.build(p.memory, r.Links, 2*len(lower), func(l *presolve.Link) int { return int(l.Literal) })
	p.byConstraint.build(p.memory, r.Links, r.Problem.Constraints(), func(l *presolve.Link) int { return int(l.Index) })
}

// selectLogic finds the rows among integers, which new data do not change.
func (p *Problem) selectLogic(propagate bool) {
	r := p.Reduction
	wanted, onlyGates := arena.Make[bool](p.memory, len(r.Roles)), true
	for j, role := range r.Roles {
		wanted[j] = role == presolve.Gate || (propagate && role == presolve.Kept && r.Model.Variables[j].Kind == model.Integer)
		onlyGates = onlyGates && (!wanted[j] || role == presolve.Gate)
	}
	// A row of the QP has one gate at most.
	p.Logic.Select(p.memory, r.Model, wanted, func(i int) bool {
		return (p.redundant != nil && p.redundant[i]) || (onlyGates && r.Rows[i].InQP())
	})
	p.selected, p.propagates = true, propagate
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

// Package relaxation joins the pieces that every node of the search needs: the reduced QP,
// the integers' domain, the links between the two, and the conflicts learnt so far.
package relaxation

import (
	"errors"
	"slices"

	"github.com/miqp/miqp/internal/engine/activeset"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/reformulate/presolve"
	"github.com/miqp/miqp/internal/search/propagate"
	"github.com/miqp/miqp/model"
)

// Problem is a reduced and factorised model. Between loads it is read-only, so workers share it.
type Problem struct {
	*presolve.Reduction
	Prepared *activeset.Prepared
	// RootLower and RootUpper are the propagated bounds of the model's variables.
	RootLower, RootUpper []float64
	// Integers lists the unfixed integers of the QP, and Switches the unfixed switches.
	Integers, Switches []int
	// Logic holds the rows among integers. SwitchRows lists those of them that hold only switches.
	Logic      propagate.Rows
	SwitchRows []int

	memory                  *arena.Arena
	integerAt               []int32 // for each constraint of the QP, an integer that it carries, plus one
	byLiteral, byConstraint grouping
	feasible                bool // as far as the last load could tell
}

// Compile reduces and factorises m, and loads it with the bounds in options.
// It fails with activeset.ErrStopped or an [*activeset.NonconvexError] that names a variable of m.
func Compile(m *model.Model, options *presolve.Options) (*Problem, error) {
	r := presolve.Reduce(m, options)
	if r == nil {
		return nil, activeset.ErrStopped
	}
	p := arena.New[Problem](options.Arena)
	p.Reduction, p.memory, p.feasible = r, options.Arena, r.Load(options.Lower, options.Upper)
	setup := activeset.Setup{F: r.F, Lower: r.Lower, Upper: r.Upper, Stop: options.Stop, Arena: options.Arena}
	var err error
	if p.Prepared, err = activeset.Prepare(r.Matrices, setup); err == nil {
		return p, nil
	}
	if r.Eliminates() && !errors.Is(err, activeset.ErrStopped) && convexAsStated(m, *options) {
		setup.Convex = true
		if p.Prepared, err = activeset.Prepare(r.Matrices, setup); err == nil {
			return p, nil
		}
	}
	if nonconvex := (*activeset.NonconvexError)(nil); errors.As(err, &nonconvex) {
		nonconvex.Variable = int(r.Variable(nonconvex.Variable))
	}
	return nil, err
}

// convexAsStated reports whether H is convex before the elimination, whose rounding can hide that.
func convexAsStated(m *model.Model, options presolve.Options) bool {
	options.KeepEqualities = true
	r := presolve.Reduce(m, &options)
	return r != nil && activeset.CheckConvex(r.H, r.N, options.Stop) == nil
}

// Reload reads the model's data again, with the given bounds on its variables.
func (p *Problem) Reload(lower, upper []float64) { p.feasible = p.Load(lower, upper) }

// Feasible is false if the loaded data alone rule out every point.
func (p *Problem) Feasible() bool { return p.feasible }

// PrepareSearch indexes the loaded problem for branching, within the given bounds, which it keeps.
// Without propagate, only the rows among switches are watched, since nothing else enforces those.
func (p *Problem) PrepareSearch(lower, upper []float64, propagate bool) {
	p.RootLower, p.RootUpper = lower, upper
	p.Integers, p.Switches = arena.Room(p.memory, p.Integers, len(lower)), arena.Room(p.memory, p.Switches, len(lower))
	for j, role := range p.Roles {
		switch {
		case lower[j] == upper[j] || p.Model.Variables[j].Kind != model.Integer:
		case role == presolve.Switch:
			p.Switches = append(p.Switches, j)
		default:
			p.Integers = append(p.Integers, j)
		}
	}
	p.integerAt = arena.Zeros(p.memory, p.integerAt, p.Constraints())
	for _, j := range p.Integers {
		if image := &p.Variables[j]; image.InQP() {
			p.integerAt[image.Index] = int32(j + 1)
		}
	}
	p.Logic.Load(p.memory, p.Model, lower, upper, func(j model.Var) bool { return propagate || p.Roles[j] == presolve.Switch })
	p.SwitchRows = arena.Room(p.memory, p.SwitchRows, len(p.Logic.List))
	for i, row := range p.Logic.List {
		if !slices.ContainsFunc(row.Terms, func(t model.Term) bool { return p.Roles[t.Var] != presolve.Switch }) {
			p.SwitchRows = append(p.SwitchRows, i)
		}
	}
	p.byLiteral.build(p.memory, p.Links, 2*len(lower), func(l *presolve.Link) int { return int(l.Literal) })
	p.byConstraint.build(p.memory, p.Links, p.Constraints(), func(l *presolve.Link) int { return int(l.Index) })
}

// IntegerAt returns an unfixed integer whose image is the given constraint of the QP, or -1.
func (p *Problem) IntegerAt(index int) int { return int(p.integerAt[index]) - 1 }

// LinksOf returns the links that a literal brings into force.
func (p *Problem) LinksOf(l presolve.Literal) []presolve.Link { return p.byLiteral.group(int(l)) }

// Binary reports whether variable j is an integer that the root leaves between 0 and 1.
func (p *Problem) Binary(j int) bool {
	return p.RootLower[j] == 0 && p.RootUpper[j] == 1 && p.Model.Variables[j].Kind == model.Integer
}

// grouping holds links sorted by a key.
type grouping struct {
	links []presolve.Link
	start []int32
}

func (g *grouping) build(memory *arena.Arena, links []presolve.Link, keys int, key func(*presolve.Link) int) {
	if g.links = arena.Copy(memory, g.links, links); len(links) == 0 {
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
	if len(g.links) == 0 {
		return nil
	}
	return g.links[g.start[key]:g.start[key+1]]
}

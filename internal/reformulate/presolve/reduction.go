// Package presolve turns a model into the QP that the search solves, and maps answers back.
//
// Fixed variables leave it. So do gates, the binaries that only turn rows on and off: each of their rows becomes
// a [Link], a bound that applies once the gate is fixed. Rows that are exact multiples of each other share one row.
//
// The QP is a relaxation of the model, rounding included. Its coefficients are the user's own, and a side
// that had to be computed is rounded outwards. The matrices depend on no right-hand side, cost or bound,
// so a [Reduction] is made once and loaded with new data for each solve.
package presolve

import (
	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/model"
)

// Role is the part that a model's variable plays in the QP.
type Role uint8

// The roles.
const (
	Kept  Role = iota // a variable of the QP
	Fixed             // a constant, whose value each load reads afresh
	Gate              // a binary that acts only through links and a linear cost
)

// The values of Image.Index that name no constraint of the QP.
const (
	constant = -1 // the row has no variable of the QP
	ignored  = -2 // it needs no place in the QP
)

// Image says where a row lies in the QP: its terms in kept variables are exactly Scale times constraint Index.
type Image struct {
	Index    int32
	hasFixed bool
	equality bool // the row is why its constraint is of kind engine.Equality
	Scale    float64
	size     float64 // its largest coefficient, which sets its tolerance
}

// InQP reports whether Index names a constraint.
func (im *Image) InQP() bool { return im.Index >= 0 }

// Vanishing is Weight * (x[First] - FirstRoot) * (x[Second] - SecondRoot), which is zero at every feasible point.
// Added to the objective in its minimised sense, it changes only the relaxation.
type Vanishing struct {
	First, Second         model.Var
	FirstRoot, SecondRoot float64
	Weight                float64
}

// Options says how to reduce a model.
type Options struct {
	// Lower and Upper are bounds at least as tight as the model's. They decide what is fixed or binary.
	Lower, Upper []float64
	// Redundant, if set, marks rows that can be left out.
	Redundant []bool
	// RowDoubts, if set, says for the first rows how much wider than their sides they must be taken.
	RowDoubts []float64
	// KeepGates leaves those binaries in the QP, unless they have a huge big-M.
	KeepGates bool
	// Ordered, if set, marks the binaries that only say where a set is nonzero. They are gates in any case.
	Ordered []bool
	Addend  []Vanishing
	// Arena, if set, supplies the memory.
	Arena *arena.Arena
	// Stop, if set, is asked now and then whether to give up.
	Stop engine.Stopper
}

func (o *Options) stopped() bool { return o.Stop != nil && o.Stop.Stopped() }

func (o *Options) redundant(row int) bool { return o.Redundant != nil && o.Redundant[row] }

// Reduction is a model with no semi-continuous variables, sets or binary rows, as a QP that is minimised.
type Reduction struct {
	Model   *model.Model
	Problem engine.Problem
	Kinds   []engine.Kind
	Roles   []Role
	// Column gives each of the model's variables its number in the QP, or -1.
	Column []int32
	Rows   []Image

	// Each load computes these afresh.
	Data      engine.Data
	Objective Objective
	Links     []Link
	// Impossible lists the literals that the data rule out.
	Impossible []Literal
	Feasible   bool

	arena     *arena.Arena
	kept      []int32      // the model's variable behind each of the QP's
	gateOf    []model.Term // for each row its one gate, or a zero coefficient; nil without gates
	rowDoubts []float64
	origin    []float64 // the model's variables when the QP's and the gates are zero
}

// Reduce builds the matrices of m, which it keeps and reads again at each load. It returns nil if stopped.
func Reduce(m *model.Model, options *Options) *Reduction {
	n, memory := len(m.Variables), options.Arena
	r := arena.New[Reduction](memory)
	r.Model, r.arena, r.origin = m, memory, arena.Make[float64](memory, n)
	r.Roles, r.Rows = arena.Make[Role](memory, n), arena.Make[Image](memory, len(m.Rows))
	r.rowDoubts = options.RowDoubts
	r.assignRoles(options)
	ints := arena.Dirty[int32](memory, 2*n)
	r.Column, r.kept = arena.Cut(&ints, n), ints[:0]
	for j, role := range r.Roles {
		r.Column[j] = -1
		if role == Kept {
			r.Column[j], r.kept = int32(len(r.kept)), append(r.kept, int32(j))
		}
	}
	r.Problem.N = len(r.kept)
	r.Objective.init(r, options.Addend)
	r.buildRows(options)
	if options.stopped() {
		return nil
	}
	r.buildHessian()
	r.classify()
	r.allocateData()
	return r
}

// classify notes what will stay true of the constraints' bounds.
func (r *Reduction) classify() {
	const wideRange = 64
	r.Kinds = arena.Make[engine.Kind](r.arena, r.Problem.Constraints())
	for column, j := range r.kept {
		switch v := &r.Model.Variables[j]; {
		case v.Kind == model.Integer && v.Upper-v.Lower >= wideRange:
			r.Kinds[column] = engine.WideInteger
		case v.Kind == model.Integer:
			r.Kinds[column] = engine.Integer
		case unbounded(v.Lower, v.Upper):
			r.Kinds[column] = engine.Free
		}
	}
	for i := range r.Rows {
		im, row := &r.Rows[i], &r.Model.Rows[i]
		switch {
		case !im.InQP() || r.Kinds[im.Index] == engine.Equality:
		case row.Lower == row.Upper && row.If == nil:
			r.Kinds[im.Index], im.equality = engine.Equality, true
		case r.Kinds[im.Index] == engine.Free:
			r.Kinds[im.Index] = engine.Ordinary
		}
	}
}

// HasGates reports whether any binary was kept out of the QP.
func (r *Reduction) HasGates() bool { return r.gateOf != nil }

// Variable returns the model's variable behind variable j of the QP.
func (r *Reduction) Variable(j int) model.Var { return model.Var(r.kept[j]) }

// AllowsBounds reports whether the roles, and with kinds those too, still hold if variable j has these bounds.
func (r *Reduction) AllowsBounds(j model.Var, lower, upper float64, kinds bool) bool {
	switch r.Roles[j] {
	case Fixed:
		return lower == upper
	case Gate:
		return lower >= 0 && upper <= 1
	default:
		return !kinds || r.Kinds[r.Column[j]] != engine.Free || unbounded(lower, upper)
	}
}

// AllowsRowBounds reports whether the kinds still hold if a row has these bounds.
func (r *Reduction) AllowsRowBounds(row int, lower, upper float64) bool {
	return lower == upper || !r.Rows[row].equality
}

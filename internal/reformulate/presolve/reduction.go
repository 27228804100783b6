// Package presolve turns a model into the dense QP that the search solves, and maps answers back.
//
// Fixed variables and equalities are eliminated. Binaries that only switch rows on and off stay out of
// the QP: each of their rows becomes a [Link], a bound that applies once the binary is fixed. Rows
// that agree up to a factor share one QP row. The matrices that result depend on no right-hand side,
// cost or bound, so a [Reduction] is made once and loaded with new data for each solve.
package presolve

import (
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/linalg/sparse"
	"github.com/miqp/miqp/internal/qp"
	"github.com/miqp/miqp/model"
)

// Role is the part that a model's variable plays in the QP.
type Role uint8

// The roles.
const (
	Kept       Role = iota // a variable of the QP
	Eliminated             // an affine function of the kept ones
	Fixed                  // a constant, whose value each load reads afresh
	Switch                 // a binary that acts only through links and a linear cost
)

// The values of Image.Index that name no constraint of the QP.
const (
	constant = -1 // the expression does not depend on the QP's variables
	ignored  = -2 // it needs no place in the QP
)

// Image says where a variable, or the part of a row without its switch, lies in the QP:
// its value is Scale times that of constraint Index, plus Offset.
type Image struct {
	Index  int
	Scale  float64
	Offset float64
	size   float64 // its largest coefficient before any cancellation, which sets its tolerance
}

// InQP reports whether Index names a constraint.
func (im *Image) InQP() bool { return im.Index >= 0 }

// Interval maps bounds on the expression to bounds on its constraint.
func (im *Image) Interval(lower, upper float64) (from, to float64) {
	from, to = lower-im.Offset, upper-im.Offset
	switch {
	case im.Scale == 1:
		return from, to
	case im.Scale > 0:
		return from / im.Scale, to / im.Scale
	default:
		return to / im.Scale, from / im.Scale
	}
}

// Addend is a quadratic that is zero at every feasible point. Added to the objective
// in its minimised sense, it changes only the relaxation.
type Addend struct {
	Products []model.Product
	Linear   []model.Term
	Constant float64
}

// Options says how to reduce a model.
type Options struct {
	// Lower and Upper are bounds at least as tight as the model's. They decide what is fixed or binary.
	Lower, Upper []float64
	// Redundant, if set, marks rows that can be left out.
	Redundant []bool
	// KeepEqualities and KeepSwitches leave those in the QP, but for switches with a huge big-M.
	KeepEqualities, KeepSwitches bool
	Addend                       Addend
	// Arena, if set, supplies the memory.
	Arena *arena.Arena
	// Stop, if set, is asked now and then whether to give up.
	Stop interface{ Stopped() bool }
}

// Reduction is a model with no semi-continuous variables, sets or binary rows, as a QP that is minimised.
type Reduction struct {
	qp.Matrices
	Data
	Model     *model.Model
	Addend    Addend
	Roles     []Role
	Variables []Image
	Rows      []Image
	// Sense is -1 if the model maximises, else 1.
	Sense float64

	arena       *arena.Arena
	kept        []int         // the model's variable behind each of the QP's
	expressions sparse.Matrix // of the eliminated variables, in reverse order of elimination
	equalities  elimination
	switchOf    []model.Term // for each row its one switch, or a zero coefficient; nil without switches
	hasOffsets  bool         // some variable is fixed or eliminated
	work, size  []float64    // scratch, with an entry for each of the model's variables
}

// Reduce builds the matrices of m, which it keeps and reads again at each load. It returns nil if stopped.
func Reduce(m *model.Model, options *Options) *Reduction {
	n := len(m.Variables)
	images := arena.Make[Image](options.Arena, n+len(m.Rows))
	r := arena.New[Reduction](options.Arena)
	*r = Reduction{Model: m, Addend: options.Addend, Variables: images[:n:n], Rows: images[n:], Sense: 1, arena: options.Arena}
	r.Roles = arena.Make[Role](r.arena, n)
	if m.Maximize {
		r.Sense = -1
	}
	floats := arena.Make[float64](r.arena, 2*n)
	r.work, r.size = arena.Cut(&floats, n), arena.Cut(&floats, n)
	r.assignRoles(options)
	if !options.KeepEqualities && !r.eliminate(options) {
		return nil
	}
	r.kept = arena.Make[int](r.arena, n)[:0]
	for j, role := range r.Roles {
		r.Variables[j].Index = ignored
		r.hasOffsets = r.hasOffsets || role == Fixed || role == Eliminated
		if role == Kept {
			r.Variables[j] = Image{Index: len(r.kept), Scale: 1, size: 1}
			r.kept = append(r.kept, j)
		}
	}
	r.N, r.Rounded = len(r.kept), r.Eliminates()
	if !r.buildExpressions(options) || !r.buildRows(options) || !r.buildHessian(options) {
		return nil
	}
	r.allocateData()
	return r
}

func (o *Options) stopped() bool { return o.Stop != nil && o.Stop.Stopped() }

// Eliminates reports whether any equality was eliminated.
func (r *Reduction) Eliminates() bool { return len(r.equalities.pivots) > 0 }

// HasSwitches reports whether any binary was kept out of the QP.
func (r *Reduction) HasSwitches() bool { return r.switchOf != nil }

// Variable returns the model's variable behind variable j of the QP.
func (r *Reduction) Variable(j int) model.Var { return model.Var(r.kept[j]) }

// AllowsBounds reports whether the reduction still holds if variable j has these bounds.
func (r *Reduction) AllowsBounds(j model.Var, lower, upper float64) bool {
	switch r.Roles[j] {
	case Fixed:
		return lower == upper
	case Switch:
		return lower >= 0 && upper <= 1
	case Eliminated:
		return r.Variables[j].Index != ignored || unbounded(lower, upper)
	default:
		return true
	}
}

// AllowsRowBounds reports whether the reduction still holds if a row has these bounds.
func (r *Reduction) AllowsRowBounds(row int, lower, upper float64) bool {
	return lower == upper || r.equalities.isPivot == nil || !r.equalities.isPivot[row]
}

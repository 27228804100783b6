// Package reformulate takes a model, in one pass, to the form in which the search sees it:
//
//	restate (special features, sums of integers) -> bound the root -> simplify -> presolve -> choose the engines
//
// If the engines find the objective nonconvex, it tries each remedy in turn.
package reformulate

import (
	"errors"
	"fmt"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/ladder"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/proof"
	"github.com/miqp/miqp/internal/propagate"
	"github.com/miqp/miqp/internal/reformulate/presolve"
	"github.com/miqp/miqp/internal/reformulate/reshape"
	"github.com/miqp/miqp/internal/reformulate/restate"
	"github.com/miqp/miqp/model"
)

// ErrNonconvex is wrapped by the error for an objective that no remedy makes convex.
var ErrNonconvex = errors.New("nonconvex model")

// Settings says how far to go.
type Settings struct {
	// Lasting says that the model's costs and bounds will change, so nothing may rest on their present values.
	Lasting bool
	// RowDoubts is that of a rewritten model, or nil.
	RowDoubts []float64
	// Eager, for tests, gives even a small model at once what is meant for large ones.
	Eager bool
	// Presolve, Propagation, Tightening and Cuts are those techniques of package bnb.
	Presolve, Propagation, Tightening, Cuts bool
	Family                                  ladder.Family
	Stop                                    engine.Stopper
	Log                                     func(line string) // may be nil
	Arena                                   *arena.Arena      // may be nil
	Audit                                   *proof.Audit      // may be nil
}

// Formulation is the user's model as the search sees it.
type Formulation struct {
	// Form has no reduction if the model will not change and is plainly infeasible.
	// Its model is the restated one, or for a single solve a copy of it with smaller big-Ms.
	Form
	Settings Settings
	Discrete bool
	Warnings []string
	// Inherited says that the shape is a weakened copy of the ancestor, which an earlier formulation found.
	Inherited bool

	stated    *model.Model
	restated  restate.Restated
	root      propagate.Root
	ancestor  reshape.Shape
	flattened reshape.Shape // of the first problem, if that needed no other shape
	feasible  bool
}

// New formulates m, which it keeps, and loads it with its present data.
// It fails with [ErrNonconvex], engine.ErrTooLarge or engine.ErrStopped.
func New(m *model.Model, options Settings) (*Formulation, error) {
	f := arena.New[Formulation](options.Arena)
	f.Settings, f.stated, f.restated, f.root.Arena = options, m, restate.Of(m), options.Arena
	f.restated.Expand()
	f.restated.NameSums()
	err := f.compile()
	for _, remedy := range [...]func(error) error{f.repair, f.convexify, f.linearise} {
		if _, nonconvex := errors.AsType[*engine.NonconvexError](err); nonconvex {
			err = remedy(err)
		}
	}
	if nonconvex, ok := errors.AsType[*engine.NonconvexError](err); ok {
		return nil, fmt.Errorf("%w: the objective curves the wrong way along %q, which is not binary; H has an eigenvalue of about %.2g. "+
			"If H should be semidefinite, the likely cause is that its entries were rounded: give them with more digits",
			ErrNonconvex, m.VarName(model.Var(nonconvex.Variable)), f.wrongEigenvalue())
	}
	if err != nil {
		return nil, err
	}
	if options.Lasting && f.Discrete {
		f.Reload(f.Settings.Audit)
	}
	return f, nil
}

// compile bounds the root of the restated model, and makes its problem.
func (f *Formulation) compile() (err error) {
	options, m := &f.Settings, f.restated.Model
	options.Audit.Restate("the restatement", m, f.restated.Extend)
	bounds := arena.Make[float64](options.Arena, 2*len(m.Variables))
	f.Model, f.Options = m, presolve.Options{
		Lower: arena.Cut(&bounds, len(m.Variables)), Upper: bounds, Ordered: f.restated.Ordered(),
		RowDoubts: options.RowDoubts, KeepGates: !options.Presolve, Stop: options.Stop, Arena: options.Arena,
	}
	for j := range m.Variables {
		f.Discrete = f.Discrete || m.Variables[j].Kind == model.Integer
	}
	// Only a model that will not change may be reduced by what its data imply.
	f.boundRoot(!options.Lasting)
	if !options.Lasting && f.Discrete && options.Presolve {
		if !f.feasible {
			return nil
		}
		f.simplify()
	}
	return f.chooseAndCompile()
}

// chooseAndCompile makes the problem for the engines that suit it. The sparse ones have no use for gates,
// which would keep the rows that cuts are made from out of the relaxation.
func (f *Formulation) chooseAndCompile() error {
	r, family := presolve.Reduce(f.Model, &f.Options), f.Settings.Family
	if r != nil && family == ladder.Automatic {
		family = ladder.Choose(&r.Problem, ladder.Options{Kinds: r.Kinds, Discrete: f.Discrete, Lasting: f.Settings.Lasting})
	}
	if r != nil && family == ladder.Sparse && r.HasGates() && !f.Options.KeepGates {
		f.Model, f.Options.KeepGates = f.withSmallBigMs(), true
		r = presolve.Reduce(f.Model, &f.Options)
	}
	f.flattened = reshape.Shape{}
	if r != nil && family == ladder.Dense && f.Discrete && f.Settings.Tightening && len(f.Shape.Addend) == 0 {
		f.flattened = reshape.Flatten(r, &f.Options, f.Settings.Lasting)
	}
	return f.setUp(&f.Form, r, family)
}

// withSmallBigMs returns the model with the big-Ms of its gates shrunk too, if it will not change.
func (f *Formulation) withSmallBigMs() *model.Model {
	if f.Settings.Lasting || !f.feasible {
		return f.Model
	}
	return propagate.TightenBigMs(f.Model, f.Options.Lower, f.Options.Upper, false)
}

// boundRoot sets the root's bounds to the declared ones, and with deduce to what the rows imply.
func (f *Formulation) boundRoot(deduce bool) {
	lower, upper := f.Options.Lower, f.Options.Upper
	f.feasible = propagate.Declared(f.Model, lower, upper)
	if f.feasible && deduce && f.Discrete {
		// Only propagation enforces a row in which all gates but one are fixed.
		wanted := f.Settings.Presolve || (f.Reduction != nil && f.Reduction.HasGates())
		f.feasible = (!wanted || f.root.Tighten(f.Model, lower, upper, f.Settings.Stop)) && propagate.Divisible(f.Model, lower, upper)
	}
	f.Settings.Audit.Require(f.feasible && f.Settings.Audit.Within(lower, upper), "bounding the root")
}

// simplify shrinks big-Ms, drops the rows that cannot bind, and fixes the variables that nothing wants off a bound.
func (f *Formulation) simplify() {
	if len(f.Model.Rows) == 0 {
		return
	}
	lower, upper := f.Options.Lower, f.Options.Upper
	f.Model = propagate.TightenBigMs(f.Model, lower, upper, true)
	f.Options.Redundant = f.root.Simplify(f.Model)
	f.Settings.Audit.Restate("shrinking big-Ms or fixing variables", f.Model, func(x []float64) []float64 {
		for j := range x {
			x[j] = min(max(x[j], lower[j]), upper[j])
		}
		return x
	})
}

// Reload reads the model's costs and bounds again. The audit, which may be nil, is that of the coming solve.
func (f *Formulation) Reload(audit *proof.Audit) {
	if f.Model != f.stated {
		f.Model.Constant = f.stated.Constant
		for j := range f.stated.Variables {
			f.Model.Variables[j].Cost = f.stated.Variables[j].Cost
		}
	}
	f.Settings.Audit = audit
	audit.Restate("the restatement", f.Model, f.restated.Extend)
	f.boundRoot(true)
	f.Reduction.Load(f.Options.Lower, f.Options.Upper)
}

// Chains returns the ordered sets.
func (f *Formulation) Chains() []restate.Chain { return f.restated.Chains }

// HasSums reports whether any sums of integers have been named.
func (f *Formulation) HasSums() bool { return f.restated.Sums > 0 }

// Drifts reports whether the search is likely to need them.
func (f *Formulation) Drifts() bool { return f.restated.Drifts }

// IsSum reports whether variable j is one of them.
func (f *Formulation) IsSum(j int) bool {
	return j >= f.restated.FirstSum && j < f.restated.FirstSum+f.restated.Sums
}

// Expanded reports whether the model has special features that had to be restated.
func (f *Formulation) Expanded() bool { return f.restated.FromBounds }

// Feasible is false if the loaded data alone rule out every point.
func (f *Formulation) Feasible() bool {
	feasible := f.feasible && f.Reduction.Feasible
	f.Settings.Audit.Require(feasible, "the reduction")
	return feasible
}

// FollowBounds takes over the new bounds of a variable, and reports whether the formulation still holds.
func (f *Formulation) FollowBounds(j model.Var) bool {
	if f.restated.FromBounds {
		return false
	}
	v := &f.Model.Variables[j]
	v.Lower, v.Upper = f.stated.Variables[j].Lower, f.stated.Variables[j].Upper
	lower, upper := propagate.Rounded(v)
	return f.Reduction.AllowsBounds(j, lower, upper, f.Engines.Plan.ReliesOnKinds) &&
		f.Shape.AllowsBounds(j, lower, upper) && f.flattened.AllowsBounds(j, lower, upper)
}

// FollowRowBounds takes over the new bounds of a row, and reports whether the formulation still holds.
func (f *Formulation) FollowRowBounds(i int) bool {
	if f.restated.FromBounds {
		return false
	}
	row := &f.Model.Rows[i]
	row.Lower, row.Upper = f.stated.Rows[i].Lower, f.stated.Rows[i].Upper
	return (!f.Engines.Plan.ReliesOnKinds || f.Reduction.AllowsRowBounds(i, row.Lower, row.Upper)) &&
		f.Shape.AllowsRowBounds(i, row.Lower, row.Upper)
}

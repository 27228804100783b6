package reformulate

import (
	"errors"
	"slices"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/ladder"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/propagate"
	"github.com/miqp/miqp/internal/reformulate/presolve"
	"github.com/miqp/miqp/internal/reformulate/reshape"
	"github.com/miqp/miqp/model"
)

// Form is one relaxation of a formulation's model.
type Form struct {
	Model   *model.Model
	Options presolve.Options // with the bounds of the root
	Shape   reshape.Shape
	// Reduction and Engines are set once it has been compiled.
	Reduction *presolve.Reduction
	Engines   *ladder.Ladder
}

// Variant returns an uncompiled copy of the present form, to experiment on. With gates, those are in its QP.
func (f *Formulation) Variant(gates bool) Form {
	v := Form{Model: f.Model, Options: f.Options, Shape: f.Shape}
	v.Options.Lower, v.Options.Upper = slices.Clone(v.Options.Lower), slices.Clone(v.Options.Upper)
	if f.Settings.Lasting {
		// The root's bounds hold for this solve only.
		propagate.Declared(f.Model, v.Options.Lower, v.Options.Upper)
	}
	if gates {
		v.Model, v.Options.KeepGates = f.withSmallBigMs(), true
	}
	return v
}

// Compile returns a variant with its reduction and its engines, loaded with the bounds of the present root.
func (f *Formulation) Compile(v Form, family ladder.Family) (Form, error) {
	v.Options.Addend = v.Shape.Addend
	err := f.setUp(&v, presolve.Reduce(v.Model, &v.Options), family)
	if err == nil {
		v.Options.Lower, v.Options.Upper = slices.Clone(f.Options.Lower), slices.Clone(f.Options.Upper)
		v.Reduction.Load(v.Options.Lower, v.Options.Upper)
	}
	return v, err
}

// setUp loads a reduction, or nil for one that was stopped, and gives the form engines for it.
// It fails as [ladder.New] does, but an [*engine.NonconvexError] names a variable of the model.
func (f *Formulation) setUp(form *Form, r *presolve.Reduction, family ladder.Family) (err error) {
	form.Reduction, form.Engines = nil, nil
	if r == nil {
		return engine.ErrStopped
	}
	options := &form.Options
	r.Load(options.Lower, options.Upper)
	setup := arena.New[engine.Setup](options.Arena)
	*setup = engine.Setup{Data: &r.Data, Stop: options.Stop, Arena: options.Arena}
	setup.Reshaped = slices.ContainsFunc(options.Addend, func(t presolve.Vanishing) bool { return t.Weight < 0 || t.First != t.Second })
	form.Engines, err = ladder.New(&r.Problem, ladder.Options{
		Kinds: r.Kinds, Family: family, Discrete: f.Discrete, KeepEqualities: !f.Settings.Presolve, Lasting: f.Settings.Lasting,
	}, setup)
	if nonconvex, ok := errors.AsType[*engine.NonconvexError](err); ok {
		nonconvex.Variable = int(r.Variable(nonconvex.Variable))
	}
	if err == nil {
		form.Reduction = r
	}
	return err
}

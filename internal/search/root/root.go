// Package root does the work that precedes a tree: it indexes a formulation for the search, adds cuts,
// and looks for stronger relaxations to start again on. No worker may run meanwhile.
package root

import (
	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/proof"
	"github.com/miqp/miqp/internal/reformulate"
	"github.com/miqp/miqp/internal/reformulate/rewrite"
	"github.com/miqp/miqp/internal/search/relaxation"
	"github.com/miqp/miqp/model"
)

// Root is a formulation, with the problem that its present form gives the search.
type Root struct {
	*reformulate.Formulation
	// Problem is nil if the model will not change and is plainly infeasible.
	Problem *relaxation.Problem

	user     *model.Model
	settings reformulate.Settings
	schedule schedule
	hasCuts  bool // the loaded data have had theirs
	// On the sparse engine, the root's working set and the effort that its cuts took.
	start         engine.Start
	effort        int64
	attemptEffort int64 // that the attempt under way has spent on roots

	// The formulation is of spelling, if that is set, and stated is then the root that it has replaced, if any.
	spelling       *rewrite.Rewritten
	stated         *Root
	plain          bool // rewriting has nothing to offer
	hasIntegrality bool
}

// New is [reformulate.New]. If an edit has outdated an earlier root, the new one inherits its shape.
func New(m *model.Model, settings reformulate.Settings, outdated *Root) (*Root, error) {
	r := arena.New[Root](settings.Arena)
	r.user, r.settings = m, settings
	if !settings.Lasting && rewritesFirst(m, &settings) && r.rewrite() {
		return r, nil
	}
	if err := r.formulate(m, settings, outdated); err != nil {
		return nil, err
	}
	return r, nil
}

func (r *Root) formulate(m *model.Model, settings reformulate.Settings, outdated *Root) (err error) {
	r.Formulation, err = reformulate.New(m, settings)
	if err != nil || r.Reduction == nil {
		return err
	}
	if outdated != nil && settings.Tightening {
		r.Inherit(outdated.Formulation)
	}
	r.Problem = relaxation.NewProblem(&r.Form, settings.Propagation)
	return nil
}

func (r *Root) stopped() bool { return r.settings.Stop != nil && r.settings.Stop.Stopped() }

// Reload is [reformulate.Formulation.Reload]. No cut outlives the data that it came from.
func (r *Root) Reload(audit *proof.Audit) {
	r.Formulation.Reload(audit)
	r.Problem.Reload()
	r.hasCuts, r.settings.Audit = false, audit
}

// Bound returns the bound of the present form's root, or -Inf if it has no optimum.
func (r *Root) Bound() float64 {
	r.Problem.PrepareSearch()
	return r.present().bound
}

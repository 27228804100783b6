// Package root does the work that precedes a tree: it indexes a formulation for the search, adds cuts,
// and looks for stronger relaxations to start again on. No worker may run meanwhile.
package root

import (
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/proof"
	"github.com/miqp/miqp/internal/reformulate"
	"github.com/miqp/miqp/internal/search/relaxation"
	"github.com/miqp/miqp/model"
)

// Root is a formulation, with the problem that its present form gives the search.
type Root struct {
	*reformulate.Formulation
	// Problem is nil if the model will not change and is plainly infeasible.
	Problem *relaxation.Problem

	schedule schedule
	hasCuts  bool // the loaded data have had theirs
}

// New is [reformulate.New]. If an edit has outdated an earlier root, the new one inherits its shape.
func New(m *model.Model, settings reformulate.Settings, outdated *Root) (*Root, error) {
	f, err := reformulate.New(m, settings)
	if err != nil {
		return nil, err
	}
	if outdated != nil && settings.Tightening {
		f.Inherit(outdated.Formulation)
	}
	r := arena.New[Root](settings.Arena)
	r.Formulation = f
	if f.Reduction != nil {
		r.Problem = relaxation.NewProblem(&f.Form, settings.Propagation)
	}
	return r, nil
}

// Reload is [reformulate.Formulation.Reload]. No cut outlives the data that it came from.
func (r *Root) Reload(audit *proof.Audit) {
	r.Formulation.Reload(audit)
	r.Problem.Reload()
	r.hasCuts = false
}

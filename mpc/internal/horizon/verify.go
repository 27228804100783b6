package horizon

import (
	"github.com/miqp/miqp/internal/tolerance"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// Verifier checks plans that no solver has checked, on the MIQP as it is stated.
type Verifier struct {
	editor
	loader *Loader
	cells  []int // by variable
	x      []float64
}

// NewVerifier makes a copy of the model to load the steps into.
func (p *Problem) NewVerifier() *Verifier {
	v := &Verifier{editor: editor{p.Model.Clone()}, x: make([]float64, len(p.Places))}
	v.loader = p.NewLoader(v.editor, nil)
	for _, at := range p.Places {
		v.cells = append(v.cells, p.system.Cell(stage.Symbol{Signal: at.Signal}, at.Stage))
	}
	return v
}

// Point returns the plan of a timeline as a point of the model, or nil if it is not feasible for the timeline's data.
// The next call overwrites it.
func (v *Verifier) Point(cells []float64) []float64 {
	for i, cell := range v.cells {
		v.x[i] = cells[cell]
	}
	if v.loader.Load(cells) != nil || v.Check(v.x, tolerance.Feasibility) != nil {
		return nil
	}
	return v.x
}

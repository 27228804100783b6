package horizon

import (
	"cmp"
	"slices"

	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// Limit is something that the plant demands, at one stage.
type Limit struct {
	stage.Origin
	Stage int
}

// Trial is the problem of one step without its costs, from which limits can be left out.
type Trial struct {
	// Limits lists them all, the latest first. The dynamics and the definitions of signals are not among them.
	Limits  []Limit
	problem *Problem
	model   *model.Model
}

// NewTrial returns the trial for a timeline. p must come from [Build], since big-M constants rely on the limits.
func (p *Problem) NewTrial(cells []float64) (*Trial, error) {
	m, err := p.Instance(cells)
	if err != nil {
		return nil, err
	}
	t, listed := &Trial{problem: p, model: m}, map[Limit]bool{}
	t.visit(m.Clone(), func(l Limit) bool {
		if !listed[l] {
			listed[l], t.Limits = true, append(t.Limits, l)
		}
		return true
	})
	slices.SortStableFunc(t.Limits, func(a, b Limit) int { return cmp.Compare(b.Stage, a.Stage) })
	m.Quadratic, m.Constant = nil, 0
	for v := range m.Variables {
		m.Variables[v].Cost = 0
		m.AddProduct(1, model.Var(v), model.Var(v)) // a dual method takes this more easily than no objective
	}
	return t, nil
}

// Model returns the problem with only some of the limits.
func (t *Trial) Model(limits []Limit) *model.Model {
	kept := map[Limit]bool{}
	for _, l := range limits {
		kept[l] = true
	}
	m := t.model.Clone()
	t.visit(m, func(l Limit) bool { return kept[l] })
	return m
}

// visit asks about each bound and row that is a limit, and takes out of m those that are not to be kept.
func (t *Trial) visit(m *model.Model, keep func(Limit) bool) {
	p := t.problem
	drop := func(origin stage.Origin, k int) bool { return origin != stage.Origin{} && !keep(Limit{origin, k}) }
	for v, at := range p.Places {
		if p.IsMeasured(model.Var(v)) {
			continue
		}
		signal := &p.system.Signals[at.Signal]
		if drop(signal.Lower, at.Stage) {
			m.Variables[v].Lower = signal.Range.Min
		}
		if drop(signal.Upper, at.Stage) {
			m.Variables[v].Upper = signal.Range.Max
		}
	}
	var rows []model.Row
	for r, row := range m.Rows {
		if rule := p.Rows[r].Rule; rule == nil || rule.Soft == nil && !drop(rule.Origin, p.Rows[r].Stage) {
			rows = append(rows, row)
		}
	}
	m.Rows = rows
}

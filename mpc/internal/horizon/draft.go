package horizon

import (
	"math"

	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// slackness is how far outside a row a value may lie and be kept: just within what the final check allows.
const slackness = 0.99 * model.Tolerance

// Draft makes a point of a problem from the plan in a timeline, stage by stage and without a solver.
type Draft struct {
	X      []float64
	loader *Loader
	model  *model.Model // as loaded
	stages [][]Decision
	slots  [][]Slot
}

// NewDraft returns a draft of p, which must come from [Build].
func (p *Problem) NewDraft(origin *Origin) *Draft {
	m := p.Model.Clone()
	d := &Draft{
		X: make([]float64, len(m.Variables)), loader: p.NewLoader(editor{m}, origin), model: m,
		stages: p.CausalOrder(), slots: make([][]Slot, p.steps+1),
	}
	turns := p.turns()
	for _, s := range p.Slots {
		d.slots[turns[s.Var][0]] = append(d.slots[turns[s.Var][0]], s)
	}
	return d
}

// Begin loads the measured values and the data of a timeline.
func (d *Draft) Begin(cells []float64) error {
	err := d.loader.Load(cells)
	for _, f := range d.loader.Fixings {
		d.X[f.Var] = d.model.Variables[f.Var].Lower
	}
	return err
}

// Settle gives each variable of stage k in turn the value nearest to the timeline's that its rows allow. If all
// have one, it writes them back and returns true. The stages before k must be settled. Stage N has the shared slacks.
func (d *Draft) Settle(cells []float64, k int) bool {
	for i := range d.stages[k] {
		if next := &d.stages[k][i]; !d.decide(next, cells[next.Cell]-d.loader.Offset(next.Var)) {
			return false
		}
	}
	d.loader.store(d.slots[k], cells, d.X)
	return true
}

func (d *Draft) decide(next *Decision, old float64) bool {
	variable := &d.model.Variables[next.Var]
	exact := stage.Interval{Min: variable.Lower, Max: variable.Upper}
	near := stage.Interval{Min: exact.Min - slackness, Max: exact.Max + slackness}
	for _, r := range next.Rows {
		allowed, spare := d.allowed(&d.model.Rows[r], next.Var)
		exact, near = exact.Within(allowed), near.Within(stage.Interval{Min: allowed.Min - spare, Max: allowed.Max + spare})
	}
	value := old
	switch {
	case variable.Kind == model.Integer:
		value = min(max(math.Round(old), math.Ceil(near.Min)), math.Floor(near.Max))
	case d.loader.system.Signals[d.loader.Places[next.Var].Signal].Role == stage.Slack:
		value = exact.Min
	case near.Min <= old && old <= near.Max:
	case exact.Min <= exact.Max:
		value = min(max(old, exact.Min), exact.Max)
	default:
		value = (near.Min + near.Max) / 2
	}
	d.X[next.Var] = value
	return near.Min <= value && value <= near.Max
}

// allowed returns the values of v that meet a row, and how far beyond them the tolerance reaches.
func (d *Draft) allowed(row *model.Row, v model.Var) (values stage.Interval, spare float64) {
	if row.If != nil && row.If.Var != v && (d.X[row.If.Var] > 0.5) != row.If.Value {
		return stage.Everything, 0
	}
	var rest, coef float64
	for _, t := range row.Terms {
		if t.Var == v {
			coef += t.Coef
		} else {
			rest += t.Coef * d.X[t.Var]
		}
	}
	guards, otherwise := row.If != nil && row.If.Var == v, stage.Interval{Min: math.Inf(1), Max: math.Inf(-1)}
	if guards {
		otherwise = (stage.Interval{Min: 1, Max: 1})
		if row.If.Value {
			otherwise, rest = stage.Interval{}, rest+coef
		}
	}
	switch {
	case coef > 0 && !guards:
		return stage.Interval{Min: (row.Lower - rest) / coef, Max: (row.Upper - rest) / coef}, slackness / coef
	case coef < 0 && !guards:
		return stage.Interval{Min: (row.Upper - rest) / coef, Max: (row.Lower - rest) / coef}, -slackness / coef
	case row.Lower-slackness <= rest && rest <= row.Upper+slackness:
		return stage.Everything, 0
	}
	return otherwise, 0
}

// Cost returns that of any point, for the data that are loaded.
func (d *Draft) Cost(x []float64) float64 { return d.model.Objective(x) }

// Judge returns the cost of the point, and whether it passes the model's own check.
func (d *Draft) Judge() (cost float64, feasible bool) {
	return d.model.Objective(d.X), d.model.Check(d.X, model.Tolerance) == nil
}

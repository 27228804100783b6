package horizon

import (
	"cmp"
	"math"
	"slices"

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
	// stages has what is decided during each stage, in order, and then the slacks that serve every stage.
	stages [][]decision
	slots  [][]slot
}

// decision is a variable, with the rows in which it is the last to be decided.
type decision struct {
	v    model.Var
	cell int
	rows []int
}

// NewDraft returns a draft of p, which must come from [Build].
func (p *Problem) NewDraft() *Draft {
	m := p.Model.Clone()
	d := &Draft{
		X: make([]float64, len(m.Variables)), loader: p.NewLoader(editor{m}), model: m,
		stages: make([][]decision, p.steps+1), slots: make([][]slot, p.steps+1),
	}
	turns, rows := p.turns(), make([][]int, len(m.Variables))
	later := func(a, b model.Var) int { return cmp.Or(slices.Compare(turns[a][:], turns[b][:]), cmp.Compare(a, b)) }
	for r, row := range m.Rows {
		var involved []model.Var
		for _, t := range row.Terms {
			involved = append(involved, t.Var)
		}
		if row.If != nil {
			involved = append(involved, row.If.Var)
		}
		if involved != nil {
			last := slices.MaxFunc(involved, later)
			rows[last] = append(rows[last], r)
		}
	}
	for v, at := range p.places {
		if k := turns[v][0]; k >= 0 {
			d.stages[k] = append(d.stages[k], decision{model.Var(v), p.system.Cell(stage.Symbol{Signal: at.signal}, at.k), rows[v]})
		}
	}
	for _, decisions := range d.stages {
		slices.SortFunc(decisions, func(a, b decision) int { return later(a.v, b.v) })
	}
	for _, s := range p.slots {
		d.slots[turns[s.Var][0]] = append(d.slots[turns[s.Var][0]], s)
	}
	return d
}

// turns returns, for each variable, the stage during which it is decided and its place within that: causes before effects.
func (p *Problem) turns() [][2]int {
	s := p.system
	forces := s.DependsOn(func(i int) bool { return s.Signals[i].Role == stage.Auxiliary && !s.Signals[i].Whole })
	turns := make([][2]int, len(p.places))
	for v, at := range p.places {
		signal, turn := &s.Signals[at.signal], 0
		switch {
		case signal.Role == stage.Input:
		case signal.Role == stage.Slack:
			turn = 6
		case signal.Role == stage.State:
			turn = 4
		case !signal.Decided:
			turn = 5
		case forces[at.signal]:
			turn = 3
		case signal.Role == stage.Derived:
			turn = 2
		default:
			turn = 1
		}
		turns[v] = [2]int{at.k - signal.First(), turn}
		if p.isShared(model.Var(v)) {
			turns[v][0] = p.steps
		}
	}
	return turns
}

// Begin loads the measured values and the data of a timeline.
func (d *Draft) Begin(cells []float64) error {
	err := d.loader.Load(cells)
	for _, f := range d.loader.fixed {
		d.X[f.v] = d.model.Variables[f.v].Lower
	}
	return err
}

// Settle gives each variable of stage k in turn the value nearest to the timeline's that its rows allow. If all
// have one, it writes them back and returns true. The stages before k must be settled. Stage N has the shared slacks.
func (d *Draft) Settle(cells []float64, k int) bool {
	for i := range d.stages[k] {
		if next := &d.stages[k][i]; !d.decide(next, cells[next.cell]) {
			return false
		}
	}
	store(d.slots[k], cells, d.X)
	return true
}

func (d *Draft) decide(next *decision, old float64) bool {
	variable := &d.model.Variables[next.v]
	exact := stage.Interval{Min: variable.Lower, Max: variable.Upper}
	near := stage.Interval{Min: exact.Min - slackness, Max: exact.Max + slackness}
	for _, r := range next.rows {
		allowed, spare := d.allowed(&d.model.Rows[r], next.v)
		exact, near = exact.Within(allowed), near.Within(stage.Interval{Min: allowed.Min - spare, Max: allowed.Max + spare})
	}
	value := old
	switch {
	case variable.Kind == model.Integer:
		value = min(max(math.Round(old), math.Ceil(near.Min)), math.Floor(near.Max))
	case d.loader.system.Signals[d.loader.places[next.v].signal].Role == stage.Slack:
		value = exact.Min
	case near.Min <= old && old <= near.Max:
	case exact.Min <= exact.Max:
		value = min(max(old, exact.Min), exact.Max)
	default:
		value = (near.Min + near.Max) / 2
	}
	d.X[next.v] = value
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

// Judge returns the cost of the point, and whether it passes the model's own check.
func (d *Draft) Judge() (cost float64, feasible bool) {
	return d.model.Objective(d.X), d.model.Check(d.X, model.Tolerance) == nil
}

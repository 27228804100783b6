package horizon

import (
	"cmp"
	"slices"

	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// Decision is a variable, with the rows in which it is the last to be decided.
type Decision struct {
	Var  model.Var
	Cell int
	Rows []int
}

// CausalOrder returns what is decided during each stage, causes before effects, and as stage N the slacks
// that serve every stage. The measured variables are in none. p must come from [Build].
func (p *Problem) CausalOrder() [][]Decision {
	turns, rows := p.turns(), make([][]int, len(p.Places))
	later := func(a, b model.Var) int { return cmp.Or(slices.Compare(turns[a][:], turns[b][:]), cmp.Compare(a, b)) }
	for r, row := range p.Model.Rows {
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
	stages := make([][]Decision, p.steps+1)
	for v, at := range p.Places {
		if k := turns[v][0]; k >= 0 {
			stages[k] = append(stages[k], Decision{model.Var(v), p.system.Cell(stage.Symbol{Signal: at.Signal}, at.Stage), rows[v]})
		}
	}
	for _, decisions := range stages {
		slices.SortFunc(decisions, func(a, b Decision) int { return later(a.Var, b.Var) })
	}
	return stages
}

// turns returns, for each variable, the stage during which it is decided and its place within that: causes before effects.
func (p *Problem) turns() [][2]int {
	s := p.system
	forces := s.DependsOn(func(i int) bool { return s.Signals[i].Role == stage.Auxiliary && !s.Signals[i].Whole })
	turns := make([][2]int, len(p.Places))
	for v, at := range p.Places {
		signal, turn := &s.Signals[at.Signal], 0
		switch {
		case signal.Role == stage.Input:
		case signal.Role == stage.Slack:
			turn = 6
		case signal.Role == stage.State:
			turn = 4
		case !signal.Decided:
			turn = 5
		case forces[at.Signal]:
			turn = 3
		case signal.Role == stage.Derived:
			turn = 2
		default:
			turn = 1
		}
		turns[v] = [2]int{at.Stage - signal.First(), turn}
		if p.IsShared(model.Var(v)) {
			turns[v][0] = p.steps
		}
	}
	return turns
}

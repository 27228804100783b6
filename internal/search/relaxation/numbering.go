package relaxation

import (
	"slices"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/reformulate/presolve"
	"github.com/miqp/miqp/model"
)

// Stated returns the number of the QP's constraints, without any added rows.
func (p *Problem) Stated() int { return p.Reduction.Problem.Constraints() }

// NumbersAs reports whether two problems give every variable and row the same place.
func (p *Problem) NumbersAs(other *Problem) bool {
	r, o := p.Reduction, other.Reduction
	return slices.Equal(r.Column, o.Column) && slices.Equal(r.Roles, o.Roles) &&
		slices.EqualFunc(r.Rows, o.Rows, func(a, b presolve.Image) bool { return a.Index == b.Index })
}

// Shifted returns, for each stated constraint, where a unit multiplier goes when the model's variables and rows
// move to the given places, or to none at -1. Zero means nowhere.
func (p *Problem) Shifted(variables []model.Var, rows []int) []engine.Multiplier {
	r, places := p.Reduction, make([]engine.Multiplier, p.Stated())
	pair := func(from, to int32, scale float64) {
		if from >= 0 && to >= 0 && places[from].Value == 0 {
			places[from] = engine.Multiplier{Index: int(to), Value: scale}
		}
	}
	for j, to := range variables {
		if to >= 0 {
			pair(r.Column[j], r.Column[to], 1)
		}
	}
	for i, to := range rows {
		if to >= 0 {
			pair(r.Rows[i].Index, r.Rows[to].Index, r.Rows[to].Scale/r.Rows[i].Scale)
		}
	}
	return places
}

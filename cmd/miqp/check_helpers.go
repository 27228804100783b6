package main

import (
	"context"
	"math"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/internal/text/helper"
	"github.com/miqp/miqp/model"
)

// isOpenHelper reports whether the reader added v for a general constraint, so that another solver's point cannot have it.
func isOpenHelper(m *model.Model, x []float64, v model.Var) bool {
	return math.IsNaN(x[v]) && helper.IsName(m.VarName(v))
}

// fillHelpers finds the best values of the open helpers for the rest of x, and reports whether any fit.
// The solver only proposes them: the whole point is checked afterwards.
func fillHelpers(ctx context.Context, m *model.Model, x []float64, tolerance float64) (bool, error) {
	rest, places := &model.Model{Maximize: m.Maximize}, map[model.Var]model.Var{}
	for j, v := range m.Variables {
		if isOpenHelper(m, x, model.Var(j)) {
			places[model.Var(j)] = rest.AddVariable(v)
		}
	}
	if len(places) == 0 {
		return true, nil
	}
	for _, row := range m.Rows {
		addHelperRow(rest, places, row, x)
	}
	for _, set := range m.Sets {
		var members []model.Var
		for _, v := range set.Members {
			if place, open := places[v]; open {
				members = append(members, place)
			}
		}
		if len(members) == len(set.Members) {
			rest.Sets = append(rest.Sets, model.SOS{Type: set.Type, Members: members})
		}
	}
	result, err := bnb.Solve(ctx, rest, bnb.Options{})
	if err == nil && result.X == nil && tolerance > model.Tolerance {
		for r := range rest.Rows {
			rest.Rows[r].Lower -= tolerance - model.Tolerance
			rest.Rows[r].Upper += tolerance - model.Tolerance
		}
		result, err = bnb.Solve(ctx, rest, bnb.Options{})
	}
	if err != nil {
		return false, err
	}
	for v, place := range places {
		x[v] = 0
		if result.X != nil {
			x[v] = result.X[place]
		}
	}
	return result.X != nil, nil
}

// addHelperRow adds what a row demands of the helpers, given the other variables.
func addHelperRow(rest *model.Model, places map[model.Var]model.Var, row model.Row, x []float64) {
	reduced := model.Row{Lower: row.Lower, Upper: row.Upper, Binary: row.Binary}
	if row.If != nil {
		place, open := places[row.If.Var]
		if open {
			reduced.If = &model.Condition{Var: place, Value: row.If.Value}
		} else if (x[row.If.Var] > 0.5) != row.If.Value {
			return
		}
	}
	for _, t := range row.Terms {
		if place, open := places[t.Var]; open {
			reduced.Terms = append(reduced.Terms, place.Times(t.Coef))
		} else {
			reduced.Lower, reduced.Upper = reduced.Lower-t.Coef*x[t.Var], reduced.Upper-t.Coef*x[t.Var]
		}
	}
	if reduced.If != nil || reduced.Terms != nil {
		rest.Rows = append(rest.Rows, reduced)
	}
}

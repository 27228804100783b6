package build

import (
	"slices"

	"github.com/miqp/miqp/model"
)

// MayBeConstant marks a variable that may only carry the objective's constant, which is how Gurobi
// writes one in an LP file. It is dropped if it is fixed at 1 and occurs nowhere else.
func (b *Builder) MayBeConstant(v model.Var) { b.carrier = &v }

// dropStandIns removes the variables that were written only because the format lacks a way to say something.
func (b *Builder) dropStandIns() {
	standIns := b.mirrors
	if b.carrier != nil {
		x := &b.Variables[*b.carrier]
		if x.Lower == 1 && x.Upper == 1 && x.Kind == model.Continuous && b.countUses()[*b.carrier] == 0 {
			b.Constant += x.Cost
			standIns = append(standIns, *b.carrier)
		}
	}
	if len(standIns) == 0 {
		return
	}
	gone := make([]bool, len(b.Variables))
	for _, v := range standIns {
		gone[v] = true
	}
	b.dropVariables(gone)
}

func (b *Builder) countUses() []int {
	uses := make([]int, len(b.Variables))
	b.eachUse(func(v *model.Var) { uses[*v]++ })
	return uses
}

// eachUse visits every mention of a variable outside the linear objective.
func (b *Builder) eachUse(visit func(*model.Var)) {
	for r := range b.Rows {
		row := &b.Rows[r]
		for k := range row.Terms {
			visit(&row.Terms[k].Var)
		}
		if row.If != nil {
			visit(&row.If.Var)
		}
	}
	visitAll := func(products []model.Product) {
		for k := range products {
			visit(&products[k].I)
			visit(&products[k].J)
		}
	}
	visitAll(b.Quadratic)
	for _, q := range b.quadratic {
		visitAll(q.Products)
	}
	for _, set := range b.Sets {
		for k := range set.Members {
			visit(&set.Members[k])
		}
	}
}

func (b *Builder) dropVariables(gone []bool) {
	moved := make([]model.Var, len(gone))
	next := model.Var(0)
	for j := range gone {
		moved[j] = next
		if !gone[j] {
			next++
		}
	}
	b.eachUse(func(v *model.Var) { *v = moved[*v] })
	b.Variables = without(b.Variables, gone)
}

func without[T any](items []T, gone []bool) []T {
	kept := items[:0]
	for k, item := range items {
		if !gone[k] {
			kept = append(kept, item)
		}
	}
	if len(kept) == 0 {
		return nil
	}
	return slices.Clip(kept)
}

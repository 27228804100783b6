package rewrite

import (
	"fmt"
	"math"
	"slices"

	"github.com/miqp/miqp/model"
)

const (
	// leastCounted is the fewest integers that are worth a count.
	leastCounted = 6
	// mostCounts is the share of the integers that the counts may number. More would be no coarser a choice.
	mostCounts = 0.125
)

// nameCounts adds an integer for the sum of each group that adds the same amount to one row, or to one chain of states,
// such as the hours in which a pump fills a tank. Branching on a member only passes the fraction on to another, but
// the count must be whole too. Any sum of integers is a valid one, so the choice of groups needs no proof.
func (w *rewriter) nameCounts() (found int) {
	if w.around == nil {
		return 0
	}
	m := w.Model
	var groups [][]model.Var
	seen := map[string]bool{}
	for _, group := range w.alike() {
		for _, members := range append(w.byCost(group), group) {
			if key := fmt.Sprint(members); !seen[key] {
				seen[key], groups = true, append(groups, members)
			}
		}
	}
	integers := 0
	for _, v := range m.Variables {
		if v.Kind == model.Integer {
			integers++
		}
	}
	if float64(len(groups)) > max(1, mostCounts*float64(integers)) {
		return 0
	}
	for _, members := range groups {
		sum, count := &formula{}, model.Variable{Kind: model.Integer, Priority: math.MinInt}
		for _, j := range members {
			sum.terms = append(sum.terms, j.Times(1))
			count.Lower, count.Upper = count.Lower+w.lower[j], count.Upper+w.upper[j]
			count.Priority = max(count.Priority, m.Variables[j].Priority)
		}
		m.AddRow("", 0, 0, append(slices.Clip(sum.terms), m.AddVariable(count).Times(-1))...)
		w.added = append(w.added, sum.at)
	}
	return len(groups)
}

// alike returns the groups of narrow integers that have the same coefficient in one row or chain, in rising order.
// A row that only counts, such as a limit on how many are on, needs no help.
func (w *rewriter) alike() (groups [][]model.Var) {
	const widest = 1e6 // so that the bounds of a count are exact
	type key struct {
		chain int32
		size  float64
	}
	m, chain, numbers := w.Model, w.chains(), map[key]int{}
	for i := range m.Rows {
		row := &m.Rows[i]
		if !plain(row) || onlyCounts(m, row) {
			continue
		}
		for _, t := range row.Terms {
			if j := t.Var; m.Variables[j].Kind == model.Integer && w.lower[j] < w.upper[j] && w.reach(j) < widest {
				k := key{chain[i], t.Coef}
				if _, known := numbers[k]; !known {
					numbers[k], groups = len(groups), append(groups, nil)
				}
				groups[numbers[k]] = append(groups[numbers[k]], j)
			}
		}
	}
	for k := range groups {
		slices.Sort(groups[k])
		groups[k] = slices.Compact(groups[k])
	}
	return slices.DeleteFunc(groups, func(group []model.Var) bool { return len(group) < leastCounted })
}

func onlyCounts(m *model.Model, row *model.Row) bool {
	return row.Lower == math.Trunc(row.Lower) && row.Upper == math.Trunc(row.Upper) &&
		!slices.ContainsFunc(row.Terms, func(t model.Term) bool { return m.Variables[t.Var].Kind != model.Integer || math.Abs(t.Coef) != 1 })
}

// chains returns for each row the first of its chain: the equalities that hand a real variable on to each other without loss.
func (w *rewriter) chains() []int32 {
	rows, first := w.Model.Rows, make([]int32, len(w.Model.Rows))
	for i := range first {
		first[i] = int32(i)
	}
	find := func(i int32) int32 {
		for first[i] != i {
			first[i] = first[first[i]]
			i = first[i]
		}
		return i
	}
	// For each variable, the last equality that it was in, plus one, and its coefficient there.
	last, coefficient := make([]int32, len(w.uses)), make([]float64, len(w.uses))
	for i := range int32(len(rows)) {
		for _, t := range rows[i].Terms {
			if !equality(&rows[i]) || int(t.Var) >= len(last) || w.Model.Variables[t.Var].Kind != model.Continuous {
				continue
			}
			if last[t.Var] > 0 && coefficient[t.Var] == -t.Coef {
				a, b := find(i), find(last[t.Var]-1)
				first[max(a, b)] = min(a, b)
			}
			last[t.Var], coefficient[t.Var] = i+1, t.Coef
		}
	}
	for i := range first {
		first[i] = find(int32(i))
	}
	return first
}

// byCost splits a group by its members' costs, as by a tariff, if those have few values.
func (w *rewriter) byCost(group []model.Var) (classes [][]model.Var) {
	const mostClasses = 4
	cost := func(j model.Var) float64 { return w.Model.Variables[j].Cost }
	for _, j := range group {
		at := slices.IndexFunc(classes, func(class []model.Var) bool { return cost(class[0]) == cost(j) })
		if at < 0 && len(classes) == mostClasses {
			return nil
		} else if at < 0 {
			at, classes = len(classes), append(classes, nil)
		}
		classes[at] = append(classes[at], j)
	}
	return slices.DeleteFunc(classes, func(class []model.Var) bool { return len(class) < 2 })
}

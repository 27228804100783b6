package bnb_test

import (
	"slices"
	"time"

	"github.com/miqp/miqp/internal/testkit/problems"
	"github.com/miqp/miqp/model"
)

const shrinkTime = 3 * time.Second

// shrink drops whatever it can from a failing exercise while the kind of fault stays the same.
// Models stay convex where it matters: the oracle declines the others, which is another kind of verdict.
func shrink(ex exercise, v verdict) (exercise, verdict) {
	if v.kind == "time_limit" || v.kind == "called-nonconvex" || ex.Planted != nil {
		return ex, v // too slow to repeat; a smaller model might deserve it, or lose its planted point
	}
	deadline := time.Now().Add(shrinkTime)
	candidates := ex.simplifications()
	for k, misses := 0, 0; misses < len(candidates) && time.Now().Before(deadline); {
		k %= len(candidates)
		if again, _ := candidates[k].run(); again.kind == v.kind {
			ex, v, misses = candidates[k], again, 0
			candidates = ex.simplifications()
		} else {
			k, misses = k+1, misses+1
		}
	}
	return ex, v
}

func (ex exercise) simplifications() []exercise {
	var all []exercise
	try := func(applies bool, change func(*exercise)) {
		if applies {
			c := ex
			c.Model, c.Rounds = ex.Model.Clone(), slices.Clone(ex.Rounds)
			change(&c)
			all = append(all, c)
		}
	}
	s := ex.Setting
	try(s.Threads != 1, func(c *exercise) { c.Setting.Threads = 1 })
	try(s.Eager, func(c *exercise) { c.Setting.Eager = false })
	try(s.Deterministic, func(c *exercise) { c.Setting.Deterministic = false })
	try(s.Start != nil, func(c *exercise) { c.Setting.Start = nil })
	for _, technique := range techniques {
		try(s.Disable&technique.bit != 0, func(c *exercise) { c.Setting.Disable &^= technique.bit })
	}
	try(ex.ShiftVariables != nil, func(c *exercise) { c.ShiftVariables, c.ShiftRows = nil, nil })
	if len(ex.Rounds) > 0 {
		ex.simplifyRounds(try)
	}
	if ex.ShiftVariables == nil && len(slices.Concat(ex.Rounds...)) == 0 { // else indices must stay as they are
		ex.simplifyModel(try)
	}
	return all
}

// simplifyRounds relies on the first round being empty.
func (ex exercise) simplifyRounds(try func(bool, func(*exercise))) {
	try(len(ex.Rounds) == 1, func(c *exercise) { c.Rounds = nil })
	try(len(ex.Rounds) > 1, func(c *exercise) {
		for _, e := range c.Rounds[1] {
			e.onModel(c.Model)
		}
		c.Rounds = slices.Delete(c.Rounds, 1, 2)
	})
	for k, round := range ex.Rounds {
		try(k > 0, func(c *exercise) { c.Rounds = slices.Delete(c.Rounds, k, k+1) })
		for i := range round {
			try(true, func(c *exercise) { c.Rounds[k] = slices.Delete(slices.Clone(round), i, i+1) })
		}
	}
}

func (ex exercise) simplifyModel(try func(bool, func(*exercise))) {
	m := ex.Model
	for j, v := range m.Variables {
		try(len(m.Variables) > 1, func(c *exercise) {
			c.Model = problems.Without(m, model.Var(j))
			if start := c.Setting.Start; start != nil {
				c.Setting.Start = slices.Delete(slices.Clone(start), j, j+1)
			}
		})
		try(v.Priority != 0, func(c *exercise) { c.Model.Variables[j].Priority = 0 })
	}
	for r := range m.Rows {
		try(true, func(c *exercise) { c.Model.Rows = slices.Delete(c.Model.Rows, r, r+1) })
	}
	for s := range m.Sets {
		try(true, func(c *exercise) { c.Model.Sets = slices.Delete(c.Model.Sets, s, s+1) })
	}
	try(m.Constant != 0, func(c *exercise) { c.Model.Constant = 0 })
	try(len(m.Quadratic) > 0, func(c *exercise) { c.Model.Quadratic = nil })
	for j, v := range m.Variables {
		try(v.Cost != 0, func(c *exercise) { c.Model.Variables[j].Cost = 0 })
	}
	for r, row := range m.Rows {
		for k := range row.Terms {
			try(true, func(c *exercise) { c.Model.Rows[r].Terms = slices.Delete(c.Model.Rows[r].Terms, k, k+1) })
		}
	}
}

package bnb_test

import (
	"slices"
	"time"

	"github.com/miqp/miqp/internal/testkit/problems"
	"github.com/miqp/miqp/model"
)

const shrinkTime = 3 * time.Second

// shrink drops whatever it can from a failing trial while the kind of fault stays the same.
// Models stay convex where it matters: the oracle declines the others, which is another kind of verdict.
func shrink(tr trial, v verdict) (trial, verdict) {
	if v.kind == "time_limit" || v.kind == "called-nonconvex" || tr.Planted != nil {
		return tr, v // too slow to repeat; a smaller model might deserve it, or lose its planted point
	}
	deadline := time.Now().Add(shrinkTime)
	candidates := tr.simplifications()
	for k, misses := 0, 0; misses < len(candidates) && time.Now().Before(deadline); {
		k %= len(candidates)
		if again, _ := candidates[k].run(); again.kind == v.kind {
			tr, v, misses = candidates[k], again, 0
			candidates = tr.simplifications()
		} else {
			k, misses = k+1, misses+1
		}
	}
	return tr, v
}

func (tr trial) simplifications() []trial {
	var all []trial
	try := func(applies bool, change func(*trial)) {
		if applies {
			c := tr
			c.Model, c.Rounds = tr.Model.Clone(), slices.Clone(tr.Rounds)
			change(&c)
			all = append(all, c)
		}
	}
	s := tr.Setting
	try(s.Threads != 1, func(c *trial) { c.Setting.Threads = 1 })
	try(s.Eager, func(c *trial) { c.Setting.Eager = false })
	try(s.Deterministic, func(c *trial) { c.Setting.Deterministic = false })
	try(s.Start != nil, func(c *trial) { c.Setting.Start = nil })
	for _, technique := range techniques {
		try(s.Disable&technique.bit != 0, func(c *trial) { c.Setting.Disable &^= technique.bit })
	}
	try(tr.ShiftVariables != nil, func(c *trial) { c.ShiftVariables, c.ShiftRows = nil, nil })
	if len(tr.Rounds) > 0 {
		tr.simplifyRounds(try)
	}
	if tr.ShiftVariables == nil && len(slices.Concat(tr.Rounds...)) == 0 { // else indices must stay as they are
		tr.simplifyModel(try)
	}
	return all
}

// simplifyRounds relies on the first round being empty.
func (tr trial) simplifyRounds(try func(bool, func(*trial))) {
	try(len(tr.Rounds) == 1, func(c *trial) { c.Rounds = nil })
	try(len(tr.Rounds) > 1, func(c *trial) {
		for _, e := range c.Rounds[1] {
			e.onModel(c.Model)
		}
		c.Rounds = slices.Delete(c.Rounds, 1, 2)
	})
	for k, round := range tr.Rounds {
		try(k > 0, func(c *trial) { c.Rounds = slices.Delete(c.Rounds, k, k+1) })
		for i := range round {
			try(true, func(c *trial) { c.Rounds[k] = slices.Delete(slices.Clone(round), i, i+1) })
		}
	}
}

func (tr trial) simplifyModel(try func(bool, func(*trial))) {
	m := tr.Model
	for j, v := range m.Variables {
		try(len(m.Variables) > 1, func(c *trial) {
			c.Model = problems.Without(m, model.Var(j))
			if start := c.Setting.Start; start != nil {
				c.Setting.Start = slices.Delete(slices.Clone(start), j, j+1)
			}
		})
		try(v.Priority != 0, func(c *trial) { c.Model.Variables[j].Priority = 0 })
	}
	for r := range m.Rows {
		try(true, func(c *trial) { c.Model.Rows = slices.Delete(c.Model.Rows, r, r+1) })
	}
	for s := range m.Sets {
		try(true, func(c *trial) { c.Model.Sets = slices.Delete(c.Model.Sets, s, s+1) })
	}
	try(m.Constant != 0, func(c *trial) { c.Model.Constant = 0 })
	try(len(m.Quadratic) > 0, func(c *trial) { c.Model.Quadratic = nil })
	for j, v := range m.Variables {
		try(v.Cost != 0, func(c *trial) { c.Model.Variables[j].Cost = 0 })
	}
	for r, row := range m.Rows {
		for k := range row.Terms {
			try(true, func(c *trial) { c.Model.Rows[r].Terms = slices.Delete(c.Model.Rows[r].Terms, k, k+1) })
		}
	}
}

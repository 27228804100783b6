package restate

import (
	"math"
	"slices"

	"github.com/miqp/miqp/model"
)

// Chain is an ordered set in which only Width neighbours may be nonzero. A chain of binaries says where they start,
// so that branching on one of them splits the whole set in its order.
type Chain struct {
	Members []model.Var
	Width   int
	first   model.Var
}

// Gates returns how many binaries there are. They are numbered from one.
func (c *Chain) Gates() int { return len(c.Members) - c.Width }

// Gate returns the binary which is one if the nonzero members start at k or later.
func (c *Chain) Gate(k int) model.Var { return c.first + model.Var(k-1) }

func (r *Restated) chain(members []model.Var, width int) {
	c := Chain{Members: members, Width: width, first: model.Var(len(r.Model.Variables))}
	if c.Gates() <= 0 {
		return
	}
	priority := math.MinInt
	for _, j := range members {
		priority = max(priority, r.Model.Variables[j].Priority)
	}
	for k := 1; k <= c.Gates(); k++ {
		gate := r.defineBinary(priority, func(x []float64) bool {
			return !slices.ContainsFunc(members[:k], func(j model.Var) bool { return x[j] != 0 })
		})
		// The rows between neighbouring binaries carry each condition on to the members further out.
		r.Model.AddIndicator("", model.Condition{Var: gate, Value: true}, 0, 0, members[k-1].Times(1))
		r.Model.AddIndicator("", model.Condition{Var: gate, Value: false}, 0, 0, members[k+width-1].Times(1))
		if k > 1 {
			r.Model.AddRow("", 0, math.Inf(1), (gate - 1).Times(1), gate.Times(-1))
		}
	}
	r.Chains = append(r.Chains, c)
}

// Ordered marks the binaries of the chains, or is nil if there are none.
func (r *Restated) Ordered() []bool {
	if len(r.Chains) == 0 {
		return nil
	}
	marked := make([]bool, len(r.Model.Variables))
	for _, c := range r.Chains {
		for k := 1; k <= c.Gates(); k++ {
			marked[c.Gate(k)] = true
		}
	}
	return marked
}

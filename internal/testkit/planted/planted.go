// Package planted generates numerically hard models of 5 to 150 variables around a known solution.
//
// The solution meets every bound and row exactly, with each float64 of the model taken as the rational number
// that it is. The objective is exactly convex and has a finite optimum. So a solver may never call such a model
// infeasible or unbounded, nor give a bound that passes the solution's value. It may return a slightly better
// value than an optimal solution has, by using its tolerances.
//
// The [Typed] families are different in one way: their solution is exact for the decimals that a person would have
// typed, and so as a rule misses the model's float64s by a few units in the last place. The same is asked of a solver.
//
// The models are hard for their numbers and not for their trees: few of the variables are integers.
package planted

import (
	"fmt"
	"math"
	"math/rand/v2"

	"github.com/miqp/miqp/model"
)

// The least and the most variables of a model.
const (
	leastVariables = 5
	mostVariables  = 150
	mostTyped      = 30
)

// Case is a model and its planted solution.
type Case struct {
	Model *model.Model // its Name has the family and the seed
	Point []float64
	// Optimal is set if no exactly feasible point is better than Point. Otherwise there may be one.
	Optimal bool
}

// Family is one kind of model.
type Family struct {
	Name string
	// build adds at most that many variables, and rows that the planted point meets.
	build func(b *builder, variables int)
	typed bool
}

// Families returns the kinds that are exact in binary.
func Families() []Family {
	return []Family{
		{Name: "alike-equalities", build: alikeEqualities},
		{Name: "large-integers", build: largeIntegers},
		{Name: "balances", build: balances},
		{Name: "network", build: network},
		{Name: "signals", build: signals},
		{Name: "deadbeat", build: deadbeat},
		{Name: "unstable", build: unstable},
		{Name: "flat-integers", build: flatIntegers},
	}
}

// Typed returns the kinds that are exact in decimal. The quantities of the first two have sizes from 1 to 1e6.
func Typed() []Family {
	return []Family{
		{Name: "typed-tight", build: tight, typed: true},
		{Name: "typed-modes", build: modes, typed: true},
		{Name: "typed-network", build: network, typed: true},
		{Name: "typed-horizon", build: unstable, typed: true},
	}
}

// Draw returns the case of a seed. Consecutive seeds take the families in turn.
func Draw(seed uint64) Case {
	families := Families()
	return families[seed%uint64(len(families))].Draw(seed)
}

// Draw returns the family's case of a seed.
func (f Family) Draw(seed uint64) Case {
	b := newBuilder(rand.New(rand.NewPCG(seed, uint64(len(f.Name)))))
	b.Name = fmt.Sprintf("%s-s%d", f.Name, seed)
	most := float64(mostVariables)
	b.typed = f.typed
	if f.typed {
		most = mostTyped
	}
	variables := int(math.Round(b.logUniform(leastVariables, most)))
	switches := min(pick(b, 0, 0, 1, 2, 4), variables-leastVariables+1)
	f.build(b, variables-switches)
	for len(b.Variables)+switches < leastVariables {
		b.output()
	}
	for range switches {
		pick(b, b.onOff, b.onOff, b.implication)()
	}
	for range pick(b, 0, 0, 1, 1+variables/4) {
		b.inequality(b.mixture(b.all()))
	}
	optimal := false
	if f.typed && !b.oneIn(4) {
		b.prices()
	} else {
		optimal = b.objective() && !f.typed
	}
	b.disguise()
	return Case{Model: b.Model, Point: b.point, Optimal: optimal}
}

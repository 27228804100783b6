// Package problems generates small convex models of the kinds that solvers get wrong.
//
// All data are small whole numbers times powers of two (or of ten, for a big M), so a singular
// Hessian is exactly semidefinite and a degenerate vertex exactly degenerate.
// A generator's Example method returns the same model for the same seed.
package problems

import (
	"pgregory.net/rapid"

	"github.com/miqp/miqp/model"
)

// Family is a named generator of models.
type Family struct {
	Name string
	*rapid.Generator[*model.Model]
}

// Small returns families with up to about ten variables.
func Small() []Family {
	return append(Continuous(),
		family("definite", definite),
		family("degenerate", withIntegers(degenerate)),
		family("rank-deficient", withIntegers(rankDeficient)),
		family("linear", withIntegers(linear)),
		family("scaled", withIntegers(badlyScaled)),
		family("magnitudes", withIntegers(mixedMagnitudes)),
		family("ill-conditioned", withIntegers(illConditioned)),
		family("empty-rows", withIntegers(emptyRows)),
		family("equalities", withIntegers(dependentEqualities)),
		family("no-rows", withIntegers(noRows)),
		family("fixed", withIntegers(fixedVariables)),
		family("infeasible", withIntegers(nearlyInfeasible)),
		family("unbounded", withIntegers(nearlyUnbounded)),
		family("indefinite-binaries", indefiniteInBinaries),
		family("indefinite-off-equalities", withIntegers(indefiniteOffEqualities)),
		family("wide-integers", wideIntegers),
		family("semi", semi),
		family("indicators", indicators),
		family("sos", specialOrderedSets),
		family("binary-rows", binaryRows),
		family("big-m", bigM),
		family("either-or", eitherOr),
		family("cardinality", cardinality),
		family("fixed-charge", fixedCharge),
		family("switched-dynamics", switchedDynamics),
		family("everything", everything),
		family("scaled-features", scaledFeatures),
		family("far-from-origin", farFromOrigin),
	)
}

// Continuous returns the small families that have nothing discrete in them.
func Continuous() []Family {
	return []Family{
		family("qp-degenerate", degenerate),
		family("qp-rank-deficient", rankDeficient),
		family("qp-equalities", dependentEqualities),
		family("qp-hard", func(b *builder) {
			pick(b, linear, badlyScaled, illConditioned, emptyRows, noRows, fixedVariables, nearlyInfeasible, nearlyUnbounded)(b)
		}),
	}
}

// Large returns families with bigger trees or relaxations, which the oracle can still solve.
func Large() []Family {
	return []Family{
		family("blocks", blocks),
		family("market-split", marketSplit),
		family("binary-quadratic", binaryQuadratic),
		family("many-reals", manyReals),
		family("many-switches", manySwitches),
	}
}

func family(name string, build func(*builder)) Family {
	return Family{name, rapid.Custom(func(t *rapid.T) *model.Model {
		b := &builder{Model: &model.Model{Name: name}, t: t}
		build(b)
		if len(b.Rows) > 0 && b.oneIn(6) {
			b.shift(b.between(0, len(b.Rows)-1), 2*b.coefficient())
		}
		if b.oneIn(4) {
			b.Constant += b.coefficient() * 4
		}
		if b.oneIn(8) {
			b.Variables[pick(b, b.all()...)].Priority = b.between(-1, 2)
		}
		if b.oneIn(4) {
			b.negate()
		}
		b.permute()
		return b.Model
	})}
}

func withIntegers(build func(*builder)) func(*builder) {
	return func(b *builder) {
		b.several(1, 3, b.integer)
		build(b)
	}
}

// Package ladder chooses the engines for a problem, and the order in which they are tried
// when the proof cannot confirm an answer.
package ladder

import (
	"errors"
	"fmt"
	"slices"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/activeset"
	"github.com/miqp/miqp/internal/engine/condense"
	"github.com/miqp/miqp/internal/engine/precise"
	"github.com/miqp/miqp/internal/engine/qp"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/proof/convexity"
	"github.com/miqp/miqp/internal/tolerance"
)

// Options says how to choose.
type Options struct {
	// Kinds has an entry for each constraint.
	Kinds  []engine.Kind
	Family Family
	// Discrete says that the problem is the root of a tree.
	Discrete bool
	// KeepEqualities eliminates none, unless H is convex only where they hold.
	KeepEqualities bool
	// Lasting says that the engines will solve many problems.
	Lasting bool
}

// Plan is what the set-up found out. Nothing writes to it once it is made.
type Plan struct {
	// Family is never Automatic.
	Family Family
	// Curvature, Equalities and Eliminated are those of a proof.Statement.
	Curvature              convexity.Curvature
	Equalities, Eliminated []int32
	// ReliesOnKinds says that the first engine cannot take bounds that go against Options.Kinds.
	ReliesOnKinds bool
	// Flat says that the first engine takes proximal steps, so that a quick solve leaves its point inexact.
	Flat bool
	// Variables and Constraints are the size of the problem that the first engine iterates on.
	Variables, Constraints int

	problem *engine.Problem
	rungs   []rung
	// second makes the engine that takes over when the first has failed, or is nil.
	second condense.Maker
}

// rung is one attempt at a relaxation.
type rung struct {
	by   solver
	care engine.Care
}

type solver uint8

const (
	firstEngine solver = iota
	secondEngine
	extendedPrecision
)

const mostRungs = 4

var (
	oneEngine    = []rung{{firstEngine, engine.Quick}, {firstEngine, engine.Careful}, {extendedPrecision, engine.Utmost}}
	simplexAlone = []rung{{firstEngine, engine.Quick}, {firstEngine, engine.Careful}, {firstEngine, engine.Utmost}, {extendedPrecision, engine.Utmost}}
	twoEngines   = []rung{{firstEngine, engine.Quick}, {firstEngine, engine.Careful}, {secondEngine, engine.Careful}, {extendedPrecision, engine.Utmost}}
)

// New sets up the engines for p. It fails with an [*engine.NonconvexError], [engine.ErrTooLarge] or [engine.ErrStopped].
func New(p *engine.Problem, options Options, setup *engine.Setup) (*Ladder, error) {
	l := arena.New[Ladder](setup.Arena)
	l.Plan = arena.New[Plan](setup.Arena)
	l.Plan.problem, l.Plan.rungs, l.Plan.second = p, twoEngines, makers.simplex
	l.Plan.Variables, l.Plan.Constraints = p.N, p.Constraints()
	l.Plan.Family = options.Family
	var err error
	if l.Plan.Family == Sparse {
		err = l.setUpSparse(options, setup)
	}
	// Only elimination can show that H is convex where the equalities hold.
	if _, nonconvex := errors.AsType[*engine.NonconvexError](err); nonconvex && FitsDense(p) && slices.Contains(options.Kinds, engine.Equality) {
		l.Plan.Family = Dense
	}
	if l.Plan.Family == Dense {
		err = l.setUpDense(options, setup)
	}
	if p.N > precise.MaxVariables {
		l.Plan.rungs = l.Plan.rungs[:len(l.Plan.rungs)-1]
	}
	if err != nil {
		return nil, err
	}
	return l, nil
}

func (l *Ladder) setUpSparse(options Options, setup *engine.Setup) (err error) {
	plan := l.Plan
	plan.Curvature, err = convexity.Derive(plan.problem, setup)
	if err != nil {
		return err
	}
	if options.Discrete {
		plan.rungs = simplexAlone
		l.first, err = makers.simplex(plan.problem, setup)
		return err
	}
	l.first, err = makers.interior(plan.problem, plan.Curvature, setup)
	return err
}

// setUpDense eliminates the equalities if they are well conditioned, or if nothing else makes H convex.
func (l *Ladder) setUpDense(options Options, setup *engine.Setup) error {
	p, hasEqualities := l.Plan.problem, slices.Contains(options.Kinds, engine.Equality)
	if !FitsDense(p) {
		return fmt.Errorf("%w: it has %d variables and %d rows after presolve, and the dense engine takes %d and %d",
			engine.ErrTooLarge, p.N, p.A.Rows(), qp.MaxVariables, qp.MaxRows)
	}
	if hasEqualities && !options.KeepEqualities {
		reduction, err := condense.Reduce(p, options.Kinds, false, setup)
		if err != nil {
			return err
		}
		if reduction != nil {
			return l.setUpCondensed(reduction, options, setup)
		}
	}
	plain, err := makers.dense(p, setup, activeset.Options{Lasting: options.Lasting})
	if err == nil {
		l.first, l.Plan.Flat = plain, plain.Flat()
		l.Plan.Curvature, err = convexity.Confirm(p, plain.Curvature(), setup)
	}
	if err == nil || !hasEqualities || errors.Is(err, engine.ErrStopped) {
		return err
	}
	reduction, err := condense.Reduce(p, options.Kinds, true, setup)
	if err != nil {
		return err
	}
	return l.setUpCondensed(reduction, options, setup)
}

func (l *Ladder) setUpCondensed(reduction *condense.Reduction, options Options, setup *engine.Setup) (err error) {
	plan := l.Plan
	plan.Curvature, err = convexity.Derive(plan.problem, setup)
	if errors.Is(err, engine.ErrStopped) {
		return err
	}
	convex := err == nil
	plan.Eliminated = reduction.Equalities(setup.Arena)
	if !convex {
		plan.Equalities, plan.rungs = plan.Eliminated, oneEngine
	}
	inner := func(p *engine.Problem, setup *engine.Setup) (engine.Engine, error) {
		if !convex {
			if err := convexity.DenseSemidefinite(setup.Arena, p.H.Dense, p.N, tolerance.Concavity(setup.Reshaped), setup.Stop); err != nil {
				return nil, err
			}
		}
		e, err := makers.dense(p, setup, activeset.Options{Convex: true, Lasting: options.Lasting})
		plan.Flat = err == nil && e.Flat()
		return e, err
	}
	if options.Lasting {
		reduction.Invert()
	}
	plan.ReliesOnKinds, plan.Variables, plan.Constraints = true, reduction.Problem.N, reduction.Problem.Constraints()
	l.first, err = condense.NewEngine(reduction, inner, setup)
	return err
}

package daqp

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/engine/activeset"
	"github.com/miqp/miqp/internal/linalg/arena"
	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/internal/proof"
	"github.com/miqp/miqp/internal/proof/convexity"
)

// Solver solves one problem again and again as F and the bounds change. It is not safe for concurrent use.
type Solver struct {
	core      *activeset.Solver
	statement proof.Statement
	softness  []float64 // nil, or one for each constraint
	checker   proof.Checker
	hardened  *hardened // made on first need
	cutoff    engine.Cutoff
	watch     contextWatch
	dense     []float64 // the multipliers or the ray
	members   []engine.Multiplier
	active    []Active
}

type contextWatch struct{ done <-chan struct{} }

func (w *contextWatch) Stopped() bool {
	select {
	case <-w.done:
		return true
	default:
		return false
	}
}

// New copies and factorises the problem.
func New(problem Problem, settings Settings) (*Solver, error) {
	if err := settings.validate(); err != nil {
		return nil, err
	}
	m, err := problem.matrices()
	if err != nil {
		return nil, err
	}
	lower, upper := make([]float64, m.Constraints()), make([]float64, m.Constraints())
	err = errors.Join(
		checkLinear(problem.F, m.N),
		copyBounds(lower[:m.N], upper[:m.N], problem.Lower, problem.Upper, ""),
		copyBounds(lower[m.N:], upper[m.N:], problem.RowLower, problem.RowUpper, "Row"),
	)
	if err != nil {
		return nil, err
	}
	prepared, err := activeset.Prepare(m, activeset.Setup{
		F: problem.F, Lower: lower, Upper: upper, Proximal: settings.Proximal, Exact: true, Convex: true,
	})
	statement := proof.Statement{Problem: &engine.Problem{N: m.N, H: engine.Hessian{Dense: m.H}, A: m.A}}
	if err == nil {
		statement.Curvature, err = convexity.Confirm(statement.Problem, prepared.Curvature(nil), &engine.Setup{})
	}
	if err != nil {
		return nil, fmt.Errorf("%w: %s", ErrNonconvex, err.Error())
	}
	if settings.Certifiable && (prepared.Flat() || m.Softness != nil) {
		return nil, invalid("Certifiable needs a positive definite H, no soft rows and no Proximal")
	}
	s := &Solver{
		core: prepared.NewSolver(nil), statement: statement, softness: m.Softness, dense: make([]float64, m.Constraints()),
		members: make([]engine.Multiplier, 0, m.Constraints()), active: make([]Active, 0, m.Constraints()),
	}
	copy(s.core.Data.Lower, lower)
	copy(s.core.Data.Upper, upper)
	s.checker.Init(statement, nil)
	s.checker.Reserve()
	s.setLinear(problem.F)
	s.configure(settings)
	s.Reset()
	return s, nil
}

func (s *Solver) configure(settings Settings) {
	s.core.Settings = activeset.Settings{
		AbsoluteAccuracy: accuracy, RelativeAccuracy: accuracy, MaxIterations: settings.MaxIterations,
		Textbook: settings.Certifiable, Cutoff: &s.cutoff, Stop: &s.watch, OnBound: settings.OnBound,
	}
	if observe := settings.OnPivot; observe != nil {
		s.core.Settings.OnPivot = func(index int, upper, added bool) { observe(Pivot{Active{index, upper}, added}) }
	}
	if settings.Tolerance == 0 {
		settings.Tolerance = defaultTolerance
	}
	arena.Fill(s.core.Data.Tolerance, settings.Tolerance)
	arena.Fill(s.core.Data.Slack, max(slack, settings.Tolerance))
	s.core.ReserveIfSmall()
}

// SetLinear replaces F.
func (s *Solver) SetLinear(f []float64) error {
	if err := checkLinear(f, s.core.Variables()); err != nil {
		return err
	}
	s.setLinear(f)
	return nil
}

func (s *Solver) setLinear(f []float64) {
	s.core.SetLinear(f)
	s.checker.Load(&s.core.Data)
}

// SetBounds replaces Lower and Upper. Nil stands for no bounds on that side.
func (s *Solver) SetBounds(lower, upper []float64) error {
	s.core.Invalidate()
	return copyBounds(s.core.Data.Lower[:s.core.Variables()], s.core.Data.Upper[:s.core.Variables()], lower, upper, "")
}

// SetRowBounds replaces RowLower and RowUpper. Nil stands for no bounds on that side.
func (s *Solver) SetRowBounds(lower, upper []float64) error {
	s.core.Invalidate()
	first, end := s.core.Variables(), s.core.Constraints()
	return copyBounds(s.core.Data.Lower[first:end], s.core.Data.Upper[first:end], lower, upper, "Row")
}

// SetCutoff makes a solve stop with [CutOff] once its confirmed bound reaches cutoff. +Inf or NaN removes it.
// Unlike the other methods, it may be called while a solve runs.
func (s *Solver) SetCutoff(cutoff float64) {
	if math.IsNaN(cutoff) {
		cutoff = math.Inf(1)
	}
	s.cutoff.Set(cutoff)
}

// WorkspaceBytes returns the size of the solver's arrays, its copy of the problem included.
func (s *Solver) WorkspaceBytes() int { return s.core.Bytes() }

// Solve solves the problem from the last working set. It allocates nothing, unless it must recover
// from a failed check or the problem has more than 1,500 constraints. Its only error is [ErrCallback].
func (s *Solver) Solve(ctx context.Context) (result Result, err error) {
	core := s.core
	if core.Settings.OnBound != nil || core.Settings.OnPivot != nil {
		defer func() {
			if cause := recover(); cause != nil {
				s.Reset()
				result, err = Result{}, fmt.Errorf("%w: %v", ErrCallback, cause)
			}
		}()
	}
	result = Result{Objective: math.Inf(1), Bound: math.Inf(-1)}
	s.watch.done = ctx.Done()
	if s.watch.Stopped() {
		result.Status = Interrupted
		return result, nil
	}
	for j := range core.Constraints() {
		if core.Data.Lower[j] > core.Data.Upper[j] {
			result.Status, result.Bound = Infeasible, math.Inf(1)
			return result, nil
		}
	}
	if core.Settings.Textbook {
		core.Reset()
	}
	out := s.solve()
	result.Status, result.Iterations, result.Bound = publicStatus[out.status], int(out.iterations), out.bound
	s.describe(&result, &out)
	if core.Settings.OnBound != nil && core.Prepared().Flat() && numeric.Finite(result.Bound) {
		core.Settings.OnBound(result.Bound)
	}
	return result, nil
}

func (s *Solver) describe(result *Result, out *outcome) {
	core, n := s.core, s.core.Variables()
	clear(s.dense)
	for _, m := range out.multipliers {
		s.dense[m.Index] += m.Value
	}
	switch result.Status {
	case Optimal:
		result.X, result.Objective, result.Multipliers = out.x[:n:n], out.objective, s.dense
		result.Bound = min(result.Bound, result.Objective)
	case Infeasible:
		result.Ray = s.dense
	case Unbounded:
		result.X, result.Objective, result.Ray = out.x[:n:n], math.Inf(-1), out.direction[:n]
	default:
	}
	s.members, s.active = core.AppendMembers(s.members[:0]), s.active[:0]
	for _, m := range s.members {
		s.active = append(s.active, Active{Index: m.Index, Upper: m.Value > 0})
	}
	result.WorkingSet = s.active
}

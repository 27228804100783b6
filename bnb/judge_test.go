package bnb_test

import (
	"fmt"
	"math"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/internal/testkit/oracle"
	"github.com/miqp/miqp/model"
)

const (
	defaultGap    = 1e-6
	defaultAbsGap = 1e-9
	// boundSlack is how far, relatively, a bound may pass the optimum: a hundredth of the default gap.
	boundSlack = 1e-8
	// rounding is the share of the objective's terms that may be lost when they cancel.
	rounding = 1e-13
	// kktSlack is the residual allowed in a KKT condition, relative to its terms.
	kktSlack = 1e-6
)

var inf = math.Inf(1)

type grade int

const (
	right     grade = iota
	undecided       // the oracle has no answer
	honest          // the solver admitted that it has none
	wrong
)

func (g grade) String() string { return [...]string{"right", "undecided", "honest", "wrong"}[g] }

// verdict has a kind that is the same for like faults, and a detail that is not.
type verdict struct {
	grade        grade
	kind, detail string
}

func fault(kind, format string, args ...any) verdict {
	return verdict{wrong, kind, fmt.Sprintf(format, args...)}
}

func (v verdict) String() string { return fmt.Sprintf("%v: %s: %s", v.grade, v.kind, v.detail) }

// judge compares a result with the exact answer. The solver may use the feasibility tolerance,
// so a point that passes Check is never wrong for being better than the optimum.
func judge(m *model.Model, exact oracle.Answer, got bnb.Result, gap float64) verdict {
	if v := judgePoint(m, got); v.grade != right {
		return v
	}
	noise := defaultAbsGap + rounding*max(objectiveSize(m, exact.X), objectiveSize(m, got.X))
	sense := senseOf(m)
	optimum, objective, bound := sense*exact.Objective, sense*got.Objective, sense*got.Bound
	story := fmt.Sprintf("%v, objective %v, bound %v; exactly %v, %v", got.Status, got.Objective, got.Bound, exact.Status, exact.Objective)
	switch {
	case got.Status == bnb.Infeasible && (exact.Status != oracle.Infeasible || got.X != nil):
		return verdict{wrong, "false-infeasible", story}
	case got.Status == bnb.Unbounded && (exact.Status == oracle.Optimal || exact.Status == oracle.Infeasible && got.X == nil):
		return verdict{wrong, "false-unbounded", story}
	case got.Status == bnb.Optimal && (exact.Status == oracle.Unbounded || got.X == nil):
		return verdict{wrong, "false-optimal", story}
	case got.Status == bnb.Optimal && objective > optimum+gap*math.Abs(objective)+noise:
		return verdict{wrong, "suboptimal", story}
	case !(bound <= optimum || bound <= optimum+boundSlack*math.Abs(optimum)+noise):
		return verdict{wrong, "bound-past-optimum", story}
	case bound > objective+noise:
		return verdict{wrong, "bound-past-objective", story}
	case got.Status == bnb.Optimal && objective-bound > gap*math.Abs(objective)+noise:
		return verdict{wrong, "gap-open", story}
	case got.Status == bnb.Optimal && continuous(m):
		return judgeMultipliers(m, got)
	case got.Status != bnb.Optimal && got.Status != bnb.Infeasible && got.Status != bnb.Unbounded:
		return verdict{honest, got.Status.String(), story}
	}
	return verdict{}
}

func judgePoint(m *model.Model, got bnb.Result) verdict {
	if got.X == nil {
		if got.Status != bnb.Unbounded && got.Objective != senseOf(m)*inf {
			return fault("objective-without-point", "%v", got.Objective)
		}
		return verdict{}
	}
	if err := m.Check(got.X, model.Tolerance); err != nil {
		return fault("infeasible-point", "%v", err)
	}
	for j, v := range m.Variables {
		if v.Kind.Integral() && got.X[j] != math.Round(got.X[j]) {
			return fault("fractional", "%s is %v", m.VarName(model.Var(j)), got.X[j])
		}
	}
	value := m.Objective(got.X)
	if got.Status != bnb.Unbounded && !(math.Abs(value-got.Objective) <= rounding*objectiveSize(m, got.X)) {
		return fault("misreported-objective", "%v for a point worth %v", got.Objective, value)
	}
	return verdict{}
}

// judgeMultipliers checks that the gradient is A'RowDuals + ReducedCosts, and that each multiplier leans on an active bound.
func judgeMultipliers(m *model.Model, got bnb.Result) verdict {
	if len(got.RowDuals) != len(m.Rows) || len(got.ReducedCosts) != len(m.Variables) {
		return fault("multipliers", "%d for rows and %d for variables", len(got.RowDuals), len(got.ReducedCosts))
	}
	residual, size := make([]float64, len(got.X)), make([]float64, len(got.X))
	add := func(v model.Var, term float64) { residual[v] += term; size[v] += math.Abs(term) }
	idle := func(multiplier, at, lower, upper float64) bool {
		slack := at - lower
		if senseOf(m)*multiplier < 0 {
			slack = upper - at
		}
		return slack > model.Tolerance && math.Abs(multiplier)*min(slack, 1) > kktSlack*(1+math.Abs(got.Objective))
	}
	for _, p := range m.Quadratic {
		add(p.I, p.Coef*got.X[p.J])
		add(p.J, p.Coef*got.X[p.I])
	}
	for r, row := range m.Rows {
		var at float64
		for _, t := range row.Terms {
			add(t.Var, -got.RowDuals[r]*t.Coef)
			at += t.Coef * got.X[t.Var]
		}
		if idle(got.RowDuals[r], at, row.Lower, row.Upper) {
			return fault("multipliers", "%s is at %v with dual %v", m.RowName(r), at, got.RowDuals[r])
		}
	}
	for j, v := range m.Variables {
		add(model.Var(j), v.Cost)
		add(model.Var(j), -got.ReducedCosts[j])
		if !(math.Abs(residual[j]) <= kktSlack*(1+size[j])) || idle(got.ReducedCosts[j], got.X[j], v.Lower, v.Upper) {
			return fault("multipliers", "%s is %v with reduced cost %v and residual %v",
				m.VarName(model.Var(j)), got.X[j], got.ReducedCosts[j], residual[j])
		}
	}
	return verdict{}
}

func continuous(m *model.Model) bool {
	for _, v := range m.Variables {
		if v.Kind != model.Continuous {
			return false
		}
	}
	for _, row := range m.Rows {
		if row.Binary {
			return false
		}
	}
	return len(m.Sets) == 0
}

func senseOf(m *model.Model) float64 {
	if m.Maximize {
		return -1
	}
	return 1
}

// objectiveSize is the sum of the magnitudes of the objective's terms at x, if there is an x.
func objectiveSize(m *model.Model, x []float64) float64 {
	if x == nil {
		return 0
	}
	size := math.Abs(m.Constant)
	for j, v := range m.Variables {
		size += math.Abs(v.Cost * x[j])
	}
	for _, p := range m.Quadratic {
		size += math.Abs(p.Coef * x[p.I] * x[p.J])
	}
	return size
}

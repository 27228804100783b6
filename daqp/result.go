package daqp

import "github.com/miqp/miqp/internal/engine"

// Status says how a solve ended.
type Status uint8

// The ways in which a solve ends.
const (
	Optimal        Status = iota + 1 // X is a solution
	Infeasible                       // no point meets the constraints, as Ray shows
	Unbounded                        // the objective falls for ever along Ray
	CutOff                           // Bound has reached the cutoff
	IterationLimit                   // Settings.MaxIterations was reached
	Interrupted                      // the context ended
	NumericalError                   // no answer passed its checks
)

var publicStatus = [...]Status{
	engine.Optimal: Optimal, engine.Infeasible: Infeasible, engine.Unbounded: Unbounded, engine.CutOff: CutOff,
	engine.IterationLimit: IterationLimit, engine.Interrupted: Interrupted, engine.NumericalError: NumericalError,
}

var statusNames = [...]string{
	"unknown", "optimal", "infeasible", "unbounded", "cut_off", "iteration_limit", "interrupted", "numerical_error",
}

// String returns a name such as "iteration_limit".
func (s Status) String() string {
	if int(s) >= len(statusNames) {
		return statusNames[0]
	}
	return statusNames[s]
}

// Active is one side of a constraint. Index j < n is the bound of variable j, and n+i is row i.
type Active struct {
	Index int
	Upper bool
}

// Pivot is a change of the working set.
type Pivot struct {
	Active
	Added bool
}

// Result is the outcome of a solve. The next solve reuses its slices.
type Result struct {
	Status Status
	// X is the solution if Optimal, a feasible point if Unbounded, and otherwise nil.
	X []float64
	// Objective is the value of the solution, soft rows' costs included. It is -Inf if Unbounded, else +Inf without one.
	Objective float64
	// Bound is a confirmed lower bound on the optimum, whatever the status.
	Bound float64
	// Multipliers λ, one for each constraint, are set if Optimal. They satisfy Hx + F + [I; A]'λ = 0,
	// and are positive on upper bounds and negative on lower ones.
	Multipliers []float64
	// Ray proves the status. If Infeasible, it has multipliers p with [I; A]'p = 0 whose product with
	// the bounds they act on is negative (Lemma 5), unless two bounds simply cross.
	// If Unbounded, it is a direction in x.
	Ray        []float64
	WorkingSet []Active
	Iterations int // constraints added and removed
}

package bnb

import "time"

// Status says how a solve ended.
type Status uint8

// Every stop at a limit keeps the best point found and a valid bound.
const (
	Optimal        Status = iota + 1 // X is within the gap of the optimum
	Infeasible                       // no point meets the constraints
	Unbounded                        // feasible points have arbitrarily good objectives
	TimeLimit                        // Options.TimeLimit or the context's deadline passed
	NodeLimit                        // Options.NodeLimit was reached
	IterationLimit                   // a relaxation did not converge, and the gap could not be closed without it
	MemoryLimit                      // the open nodes alone outgrew Options.MemoryLimit
	Interrupted                      // the context was cancelled
	NumericalError                   // a relaxation failed its checks, and the gap could not be closed without it
)

var statusNames = [...]string{
	"unknown", "optimal", "infeasible", "unbounded", "time_limit", "node_limit",
	"iteration_limit", "memory_limit", "interrupted", "numerical_error",
}

// String returns the name that the command line prints, such as "time_limit".
func (s Status) String() string {
	if int(s) >= len(statusNames) {
		return statusNames[0]
	}
	return statusNames[s]
}

// Result is the outcome of a solve. Objective and Bound are in the model's own sense
// and include its constant.
type Result struct {
	Status Status
	// X is the best point found, indexed by model.Var, or nil. Its integers are exact,
	// and it has passed the model's own Check.
	X []float64
	// Objective is the value of X. Without a point it is +Inf, or -Inf when maximising.
	Objective float64
	// Bound is a value that no feasible point improves on. It may be infinite.
	Bound float64
	// Gap is |Objective - Bound| / |Objective|: zero if they agree, +Inf if either is infinite.
	Gap float64
	// RowDuals and ReducedCosts are set for an optimal model with nothing discrete in it, or as Options.FixedDuals says.
	// Each is the rate at which the objective changes as the active bound of that row
	// or variable rises, so the objective's gradient is A'RowDuals + ReducedCosts.
	RowDuals, ReducedCosts []float64
	// Warnings says, in sentences, what the solver had to assume about the model.
	Warnings []string
	Stats    Stats
}

// Stats counts the work of one solve.
type Stats struct {
	Nodes          int64  // relaxations solved in the tree
	Iterations     int64  // changes of the working set
	EarlyCuts      int64  // nodes stopped by the dual bound (18) before their relaxation was solved
	FactorsReused  int64  // nodes that began from their parent's factorisation
	FactorsRebuilt int64  // nodes that had only a working set to begin from
	LookaheadCuts  int64  // children discarded on a look-ahead bound, unsolved
	Propagated     int64  // nodes that propagation proved empty, unsolved
	Conflicts      int64  // conflicts learnt
	LeavesReused   int64  // leaves of the last solve's tree that their old multipliers closed again
	Recoveries     int64  // relaxations solved again after a failed check
	Cuts           int64  // cutting planes that stayed in the relaxation
	Engine         Engine // the one that finished the solve, or Automatic if none was needed
	Workers        int    // workers that took part
	Elapsed        time.Duration
}

// Progress is a report from a running solve. Its fields are those of [Result].
type Progress struct {
	Elapsed               time.Duration
	Nodes, OpenNodes      int64
	Objective, Bound, Gap float64
	Improved              bool // the report is for a new best point
}

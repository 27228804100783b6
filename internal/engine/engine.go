// Package engine is the contract between the search and the solvers of its relaxations. The problem is
//
//	minimise ½ x'Hx + f'x + constant  subject to  lower <= [I; A] x <= upper.
//
// Constraint j < N is the bound on variable j, and constraint N+i is row i of A.
//
// An engine only proposes. Nothing that it returns closes a node until package proof has checked it,
// so a fault in an engine can cost time or an honest status, but not the optimum.
package engine

import "github.com/miqp/miqp/internal/linalg/poll"

// Engine solves one convex QP again and again as its bounds change, each time from its last working set.
// It is not safe for concurrent use. It never writes to what it is given.
type Engine interface {
	// Load replaces the linear term, the bounds and the tolerances. It keeps the working set.
	Load(data *Data)
	// SetBounds replaces the bounds of one constraint. They must not cross.
	SetBounds(index int, lower, upper float64)
	// ReplaceRows moves to a problem with the same variables and H, in which rows have come and gone, and keeps the
	// working set of those that stay. Origin gives for each row of next its number in the present A, or -1 for a new one.
	// The rows that the engine was made with stay, others that stay keep their order, and the new ones come last.
	// Forks keep their rows. Load must follow, and starts saved earlier need [Start.Renumbered]. After an error nothing has changed.
	ReplaceRows(next *Problem, origin []int32) error

	// Solve iterates until the problem is solved, or the request stops it.
	Solve(request *Request) Result
	// Look says what pushing a constraint away from the optimum just found would cost at first.
	Look(index int) Lookahead
	// Step proposes the multipliers that follow from a look-ahead: those of the last Solve, after the constraint
	// has been given this side and this multiplier, which is infinite for a ray. The working set stays as it is,
	// and so does the result of the last Solve. For a finite step it may leave the point to Evaluate.
	Step(index int, side, multiplier float64) Result
	// Evaluate proposes a point to go with multipliers, which act on finite sides. Like Step, it changes nothing.
	Evaluate(multipliers []Multiplier) Result

	// Save overwrites start with the working set, reusing its memory.
	Save(start *Start, withFactor bool)
	// Restore returns to a start saved by this engine or a fork of it, and reports whether a factor came with it.
	// It also takes a start that has only Members, from any engine. An empty start makes the next solve a cold one.
	Restore(start *Start) (hadFactor bool)
	// Fork returns a cold engine for another worker, which shares what never changes. Load must follow.
	Fork() Engine
	// Counts returns the work done since the engine was made.
	Counts() Counts
}

// Tableau is the further contract of an engine whose working set is a basis. Cuts are made from its rows.
type Tableau interface {
	// Combination returns weights on the constraints of the working set whose sum is the given constraint, or nil
	// if that is in the working set. Away from a vertex the sum may miss in the variables that H involves.
	// The weights are valid until the engine's next Step, Evaluate or Combination.
	Combination(index int) []Multiplier
}

// Care says how much an engine is to spend on the accuracy of its answer.
// The search asks for more only when the proof could not confirm the last answer.
type Care uint8

// The degrees of care.
const (
	Quick   Care = iota // iterate, and check nothing
	Careful             // also refine the point and the multipliers, and refactorise if that is not enough
	Utmost              // use extended precision, or whatever else is the engine's last resort
)

// Request is what one Solve is asked to do.
type Request struct {
	Care Care
	// Constant is added to the objective.
	Constant float64
	// The solve is optimal once Objective - Estimate <= AbsoluteAccuracy + RelativeAccuracy * |Objective|.
	AbsoluteAccuracy, RelativeAccuracy float64
	// Iterations, if positive, ends the solve with IterationLimit and a valid proposal after that many.
	Iterations int
	// Brief lets an engine leave out the values of free variables and the multipliers of equalities, if it has eliminated them.
	Brief bool
	// AnyPoint lets an engine ignore the objective, since only a feasible point or a ray of the dual is wanted.
	AnyPoint bool
	// Cutoff, if set, ends the solve with CutOff as soon as the dual bound (18) passes it.
	Cutoff *Cutoff
	// Stop, if set, is asked about every ten microseconds whether to give up.
	Stop Stopper
}

// Stopper is asked, now and then, whether a long computation should give up.
type Stopper = poll.Stopper

// Lookahead describes the first dual step that pushing one constraint away from its value would take.
// With its multiplier at t and a push of s, the dual function has risen by t s - t² Pivot/2.
type Lookahead struct {
	Pivot float64 // δ of (15)
	// Room is the largest t before another multiplier reaches zero: [0] pushing down, [1] pushing up.
	Room [2]float64
}

// Start is a saved working set. Only the engine reads its parts.
type Start struct {
	// Members is the working set with its multipliers, none of them zero. Save leaves it empty if it fills States.
	Members []Multiplier
	// States is a shorter form of the working set, for an engine that has one: a byte for each constraint, zero outside it.
	States []uint8
	// Factor is whatever else spares the engine work, or empty. The search may drop it to save memory.
	Factor []float64
	// Rows has the IDs of the rows that had been added when it was saved. The ladder fills it in, and nothing writes to it.
	Rows []int32
	// Incomplete says that members have been left out since it was saved, so that the rest may not be a basis.
	Incomplete bool
}

// Counts is the work that an engine has done.
type Counts struct {
	Iterations int64
	// Recoveries counts the solves that were repeated from a fresh factor.
	Recoveries int64
	// Effort estimates the work in vectorised multiply-adds, about ten to a nanosecond. Unlike a clock, it is repeatable.
	Effort int64
}

package proof

import (
	"fmt"
	"math"

	"github.com/miqp/miqp/internal/linalg/wide"
)

// Reason says why a node need not be searched.
type Reason uint8

// The reasons. Each rests on a [Fact], or on propagation, which allows for its own rounding.
const (
	Bounded     Reason = iota // the bound of its own relaxation has reached the cutoff
	Refuted                   // a ray shows that its relaxation has no point
	Inherited                 // the bound that it was queued with has reached the cutoff
	LookedAhead               // a step from its parent's multipliers, or a trial solve, has
	Propagated                // rows, conflicts or multipliers leave it no point that is better than the best
	reasons
)

var reasonNames = [reasons]string{"its bound", "a ray", "its parent's bound", "a look-ahead", "propagation"}

func (r Reason) String() string { return reasonNames[r] }

// Ledger is one worker's account of the nodes that it has closed.
type Ledger struct {
	// Least is the least of their bounds.
	Least float64
	// Closed counts them by reason.
	Closed [reasons]int64
}

// Open empties the ledger.
func (l *Ledger) Open() { *l = Ledger{Least: math.Inf(1)} }

// Close is the only way in which a node leaves the search for good. A bound below the cutoff is
// a fault of the search, and the panic ends the solve with an error rather than with a wrong answer.
func (l *Ledger) Close(reason Reason, bound, cutoff float64) {
	if !(bound >= cutoff) {
		panic(fmt.Sprintf("a node was closed by %v at %v, below the cutoff %v", reason, bound, cutoff))
	}
	l.Least = min(l.Least, bound)
	l.Closed[reason]++
}

// Raise returns bound + cost, rounded down.
func Raise(bound, cost float64) float64 {
	if cost == 0 || math.IsInf(bound, 0) {
		return bound
	}
	return wide.Of(bound).Plus(wide.Of(cost)).Down(0)
}

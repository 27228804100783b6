package suite

import (
	"context"
	"math"
	"runtime"
	"slices"
	"time"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/model"
)

// MaxRepeats is the most times that one solve is timed.
const MaxRepeats = 101

// Run is how one solver fared on one problem.
type Run struct {
	Status     string    `json:"status"`    // as bnb.Status prints it, or Skipped, or a failure
	Note       string    `json:"note"`      // why, for the last two
	Objective  float64   `json:"objective"` // if optimal
	Seconds    float64   `json:"seconds"`   // the median, from cold
	Nodes      int64     `json:"nodes"`
	Iterations int64     `json:"iterations"`
	X          []float64 `json:"-"` // if optimal
}

// Skipped is the status of a solver that is missing or does not take the problem.
const Skipped = "skipped"

// Refused is the status of miqp when it returns an error.
const Refused = "refused"

// Optimal reports whether the solver claims an optimum.
func (r Run) Optimal() bool { return r.Status == bnb.Optimal.String() }

// Solved reports whether the solver claims an answer of any kind.
func (r Run) Solved() bool {
	return r.Optimal() || r.Status == bnb.Infeasible.String() || r.Status == bnb.Unbounded.String()
}

// Agree reports whether two solved runs give the same answer, allowing for the gap
// and for what feasibility tolerances do to an objective.
func (s *Settings) Agree(a, b Run) bool {
	slack := (1e-4+2*s.Options.Gap)*max(math.Abs(a.Objective), math.Abs(b.Objective)) + 1e-5
	return a.Status == b.Status && math.Abs(a.Objective-b.Objective) <= slack
}

// Time solves m from cold, without the techniques in disable.
func (s *Settings) Time(m *model.Model, disable bnb.Technique) Run {
	options := s.Options
	options.Disable = disable
	var result bnb.Result
	var err error
	seconds := s.Median(func() { result, err = bnb.Solve(context.Background(), m, options) })
	if err != nil {
		return Run{Status: Refused, Note: err.Error()}
	}
	run := Run{Status: result.Status.String(), Seconds: seconds, Nodes: result.Stats.Nodes, Iterations: result.Stats.Iterations}
	if run.Optimal() {
		run.Objective, run.X = result.Objective, result.X
	}
	return run
}

// Median does work again and again within the budget, and returns its median time in seconds.
func (s *Settings) Median(work func()) float64 {
	runtime.GC() // or this work would pay for the last one's garbage
	var times []float64
	for spent := time.Duration(0); times == nil || (spent < s.Budget && len(times) < MaxRepeats); {
		began := time.Now()
		work()
		elapsed := time.Since(began)
		spent, times = spent+elapsed, append(times, elapsed.Seconds())
	}
	slices.Sort(times)
	return (times[(len(times)-1)/2] + times[len(times)/2]) / 2
}

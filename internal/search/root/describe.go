package root

import (
	"fmt"

	"github.com/miqp/miqp/internal/engine/ladder"
	"github.com/miqp/miqp/internal/reformulate/presolve"
)

// Describe returns a few lines on what presolve has made of the model, and on the engine.
func (r *Root) Describe() (lines []string) {
	if r.spelling != nil {
		for _, count := range r.spelling.Counts {
			lines = append(lines, fmt.Sprintf("presolve recognised %s: %d", count.Name, count.Found))
		}
	}
	if !r.Feasible() {
		return append(lines, "presolve found that no point is feasible")
	}
	qp, plan, gates := &r.Reduction.Problem, r.Problem.Plan(), 0
	for _, role := range r.Reduction.Roles {
		if role == presolve.Gate {
			gates++
		}
	}
	lines = append(lines, fmt.Sprintf("presolve left %d of %d variables and %d of %d rows, beside %d binaries that only switch rows",
		qp.N, len(r.user.Variables), qp.A.Rows(), len(r.user.Rows), gates))
	if plan.Family == ladder.Sparse {
		return append(lines, "the engine is sparse")
	}
	return append(lines, fmt.Sprintf("the engine is dense, on %d variables once equalities are eliminated", plan.Variables))
}

var attemptNames = [attempts]string{
	integrality: "secants and counts", reshaping: "reshaping the objective", cutting: "the sparse engine with its cuts", centring: "the perspective",
}

// logAttempt says how an attempt has moved the root's bound.
func (r *Root) logAttempt(attempt Attempt, before, after float64, changed bool) {
	if r.settings.Log == nil {
		return
	}
	sense, line := 1.0, "tried "+attemptNames[attempt]
	if r.user.Maximize {
		sense = -1
	}
	switch {
	case !changed:
		line += ", to too little gain"
	case after > before:
		line += fmt.Sprintf(": the root's bound moves from %.10g to %.10g, and the tree starts again", sense*before, sense*after)
	default:
		line += ": the tree starts again"
	}
	r.settings.Log(line)
}

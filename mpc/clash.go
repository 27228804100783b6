package mpc

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/mpc/internal/horizon"
)

// Clash is a set of limits that no plan can keep, given the state and the dynamics.
type Clash struct {
	Limits []ClashingLimit
	// Irreducible says that without any one of them, at any one of its stages, the others could be kept.
	// It is false if the search was cut short; the limits clash all the same.
	Irreducible bool
}

// ClashingLimit is a limit or constraint of the plant.
type ClashingLimit struct {
	Field  string // as in a [FieldError]
	Line   int    // zero if unknown
	Text   string // such as "level <= 10"
	Stages []int  // in steps from now, rising
}

// String gives a line to each limit.
func (c Clash) String() string {
	if len(c.Limits) == 0 {
		return "the dynamics cannot be met, whatever the limits\n"
	}
	var text strings.Builder
	for _, l := range c.Limits {
		place := l.Field
		if l.Line > 0 {
			place += ", line " + strconv.Itoa(l.Line)
		}
		fmt.Fprintf(&text, "%s, at %s (%s)\n", strings.Join(strings.Fields(l.Text), " "), stagesText(l.Stages), place)
	}
	return text.String()
}

func stagesText(stages []int) string {
	var runs []string
	for i, k := range stages {
		switch {
		case i == 0 || stages[i-1] != k-1:
			runs = append(runs, strconv.Itoa(k))
		case i == len(stages)-1 || stages[i+1] != k+1:
			runs[len(runs)-1] += " to " + strconv.Itoa(k)
		}
	}
	if len(stages) == 1 {
		return "stage " + runs[0]
	}
	return "stages " + strings.Join(runs, ", ")
}

// Explain returns limits that made the last step infeasible, preferring early stages. It solves many MIQPs,
// so it can take far longer than a step. When ctx ends, it returns the smallest clash so far.
func (c *Controller) Explain(ctx context.Context) (Clash, error) {
	if c.lastStatus != bnb.Infeasible {
		return Clash{}, errors.New("the last step was not infeasible, so there is nothing to explain")
	}
	trial, err := c.plant.Problem.NewTrial(c.last.Cells)
	if err != nil {
		return Clash{}, err
	}
	limits, irreducible := narrowClash(ctx, trial)
	clash := Clash{Irreducible: irreducible}
	for _, l := range slices.Backward(limits) {
		i := slices.IndexFunc(clash.Limits, func(known ClashingLimit) bool { return known.Field == l.Field && known.Text == l.Text })
		if i < 0 {
			i, clash.Limits = len(clash.Limits), append(clash.Limits, ClashingLimit{Field: l.Field, Line: c.plant.Source.ErrorAt(l.Field, nil).Line, Text: l.Text})
		}
		clash.Limits[i].Stages = append(clash.Limits[i].Stages, l.Stage)
	}
	slices.SortStableFunc(clash.Limits, func(a, b ClashingLimit) int { return cmp.Or(a.Line-b.Line, cmp.Compare(a.Field, b.Field)) })
	return clash, nil
}

// narrowClash goes through the limits once, and drops each run of them without which the rest still clash.
// The runs grow after a success and shrink after a failure, so a few limits among many take few trials.
func narrowClash(ctx context.Context, trial *horizon.Trial) (limits []horizon.Limit, irreducible bool) {
	// Any point settles a trial. Without its limits, an integer can keep a search going for ever.
	options := bnb.Options{Threads: 1, AbsGap: anyPoint, NodeLimit: 100_000}
	limits, irreducible = trial.Limits, true
	for needed, run := 0, len(limits); needed < len(limits); {
		if ctx.Err() != nil {
			return limits, false
		}
		run = min(run, len(limits)-needed)
		rest := slices.Concat(limits[:needed], limits[needed+run:])
		switch result, _ := bnb.Solve(ctx, trial.Model(rest), options); {
		case result.Status == bnb.Infeasible:
			limits, run = rest, 2*run
		case run > 1:
			run /= 2
		default:
			needed, irreducible = needed+1, irreducible && result.X != nil
		}
	}
	return limits, irreducible
}

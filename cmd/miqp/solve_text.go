package main

import (
	"fmt"
	"io"
	"math"
	"text/tabwriter"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/cmd/miqp/internal/survey"
)

const (
	// valuesShown keeps a default report on one screen.
	valuesShown = 12
	// negligible values are rounding noise, and would crowd the real ones out of a short list.
	negligible = 1e-11
)

// print writes the readable report. Unlike the JSON, its layout may change.
func (o *solveOutcome) print(w io.Writer, all bool) {
	if o.times == nil {
		printField(w, "model", "%s", displayName(o.file))
		printField(w, "status", "%v before it was read", o.result.Status)
		return
	}
	r := &o.result
	sizes, _ := survey.Measure(o.model)
	printField(w, "model", "%s: %s (%d discrete), %s", displayName(o.file),
		counted(sizes.Variables, "variable"), sizes.Variables-sizes.Continuous, counted(sizes.Rows, "row"))
	printField(w, "status", "%v", r.Status)
	if r.Status != bnb.Infeasible && r.Status != bnb.Unbounded {
		printField(w, "objective", "%s", numberText(r.Objective))
		printField(w, "bound", "%s (gap %s)", numberText(r.Bound), gapText(r.Gap))
	}
	if len(o.times) > 1 {
		printField(w, "time", "%s, the median of %d", elapsedText(o.medianTime()), len(o.times))
	} else {
		printField(w, "time", "%s", elapsedText(o.medianTime()))
	}
	printStats(w, &r.Stats)
	printValues(w, "variable", "value", byVariable(o.model, r.X), all)
	printValues(w, "row", "multiplier", namedValues{o.model.RowName, r.RowDuals}, all)
	printValues(w, "variable", "reduced cost", byVariable(o.model, r.ReducedCosts), all)
	if o.clash != nil {
		printClash(w, o.model, o.clash)
	}
}

func printStats(w io.Writer, s *bnb.Stats) {
	if s.Cuts > 0 {
		printField(w, "engine", "%v, with %s", s.Engine, counted(s.Cuts, "cutting plane"))
	} else if s.Engine != bnb.Automatic {
		printField(w, "engine", "%v", s.Engine)
	}
	if s.Nodes <= 1 {
		printField(w, "search", "%s, %s", counted(s.Nodes, "node"), counted(s.Iterations, "iteration"))
		return
	}
	printField(w, "search", "%d nodes, %s (%.1f a node), %s",
		s.Nodes, counted(s.Iterations, "iteration"), float64(s.Iterations)/float64(s.Nodes), counted(s.Workers, "worker"))
	printField(w, "cut early", "%d by the dual bound, %d by look-ahead, %d by propagation", s.EarlyCuts, s.LookaheadCuts, s.Propagated)
	printField(w, "factors", "%d reused, %d rebuilt", s.FactorsReused, s.FactorsRebuilt)
	if s.Conflicts > 0 || s.Recoveries > 0 {
		printField(w, "conflicts", "%d learnt; %s solved again after a failed check", s.Conflicts, counted(s.Recoveries, "relaxation"))
	}
}

// printValues lists the first nonzero values, or all of them, and says what it left out.
func printValues(w io.Writer, nameHeading, valueHeading string, v namedValues, all bool) {
	table := tabwriter.NewWriter(w, 12, 0, 2, ' ', 0)
	shown, nonzero := 0, 0
	for i, value := range v.values {
		if !all && math.Abs(value) < negligible {
			continue
		}
		nonzero++
		if all || shown < valuesShown {
			shown++
			if shown == 1 {
				fmt.Fprintf(table, "\n%s\t%s\n", nameHeading, valueHeading)
			}
			fmt.Fprintf(table, "%s\t%s\n", printable(v.name(i)), numberText(value))
		}
	}
	_ = table.Flush() // into the buffer of printText
	switch {
	case shown < nonzero:
		fmt.Fprintf(w, "... and %d more that are not zero; --all lists everything\n", nonzero-shown)
	case shown == 0 && len(v.values) > 0:
		fmt.Fprintf(w, "\nEvery %s is zero.\n", valueHeading)
	case shown < len(v.values):
		fmt.Fprintln(w, "The others are zero.")
	}
}

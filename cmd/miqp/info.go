package main

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/spf13/cobra"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/cmd/miqp/internal/survey"
	"github.com/miqp/miqp/model"
)

// infoRecord is the output of `miqp info --json`.
type infoRecord struct {
	File  string `json:"file"`
	Name  string `json:"name"`
	Sense string `json:"sense"`
	survey.Sizes
	Convex   *bool         `json:"convex"` // nil if the model is too large to tell
	Refusal  string        `json:"refusal,omitempty"`
	Ranges   survey.Ranges `json:"ranges"`
	Warnings []string      `json:"warnings"`
}

func newInfoCommand() *cobra.Command {
	var asJSON bool
	cmd := &cobra.Command{
		Use:   "info FILE",
		Short: "Show a model's sizes, convexity, coefficient ranges and likely mistakes",
		Long: `Describe a model without solving it. FILE may be "-". "Convex" means that solve
takes the objective, which may be indefinite in binaries or off the equalities.`,
		Example: `  miqp info instances/cartpole.mps
  miqp info model.lp --json`,
		Args:              arguments(1, 1, "one model file"),
		ValidArgsFunction: completeModels,
		RunE: func(cmd *cobra.Command, args []string) error {
			m, warnings, err := readModel(cmd.InOrStdin(), args[0])
			if err != nil {
				return err
			}
			record := describeModel(args[0], m, warnings)
			return printReport(cmd, asJSON, record, record.print)
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print a JSON object")
	return cmd
}

func describeModel(path string, m *model.Model, readerWarnings []string) *infoRecord {
	record := &infoRecord{File: path, Name: m.Name, Sense: "minimize", Warnings: []string{}}
	if m.Maximize {
		record.Sense = "maximize"
	}
	record.Sizes, record.Ranges = survey.Measure(m)
	record.Warnings = append(append(record.Warnings, readerWarnings...), survey.Warnings(m)...)
	err := bnb.CheckConvexity(m)
	if err == nil || errors.Is(err, bnb.ErrNonconvex) {
		record.Convex = new(err == nil)
	}
	if err != nil {
		record.Refusal = err.Error()
	}
	return record
}

func (r *infoRecord) print(w io.Writer) {
	printField(w, "file", "%s", displayName(r.File))
	if r.Name != "" {
		printField(w, "name", "%s", printable(r.Name))
	}
	printField(w, "objective", "%s, %s", r.Sense, counted(r.QuadraticTerms, "quadratic term"))
	switch {
	case r.Convex == nil:
		printField(w, "convex", "unknown: %s", r.Refusal)
	case *r.Convex:
		printField(w, "convex", "yes")
	default:
		printField(w, "convex", "no: %s", r.Refusal)
	}
	printField(w, "variables", "%d%s", r.Variables, breakdown(
		[]int{r.Continuous, r.Binary, r.Integer, r.SemiContinuous, r.SemiInteger},
		"continuous", "binary", "integer", "semi-continuous", "semi-integer"))
	printField(w, "rows", "%d%s", r.Rows, breakdown(
		[]int{r.Rows - r.Equalities - r.Indicators - r.BinaryRows, r.Equalities, r.Indicators, r.BinaryRows},
		"inequality", "equality", "indicator", "binary"))
	printField(w, "nonzeros", "%d", r.Nonzeros)
	if r.Sets > 0 {
		printField(w, "sets", "%d", r.Sets)
	}
	fmt.Fprintln(w, "\nmagnitudes")
	printRange(w, "matrix", r.Ranges.Matrix)
	printRange(w, "row bounds", r.Ranges.RowBounds)
	printRange(w, "bounds", r.Ranges.Bounds)
	printRange(w, "cost", r.Ranges.Cost)
	printRange(w, "quadratic", r.Ranges.Quadratic)
	if len(r.Warnings) > 0 {
		fmt.Fprintf(w, "\nwarnings\n  %s\n", strings.Join(r.Warnings, "\n  "))
	}
}

// breakdown lists the counts that are not zero.
func breakdown(counts []int, kinds ...string) string {
	var parts []string
	for k, count := range counts {
		if count > 0 {
			parts = append(parts, fmt.Sprint(count, " ", kinds[k]))
		}
	}
	if parts == nil {
		return ""
	}
	return " (" + strings.Join(parts, ", ") + ")"
}

func printRange(w io.Writer, label string, r *survey.Range) {
	if r == nil {
		fmt.Fprintf(w, "  %-12snone\n", label)
	} else {
		fmt.Fprintf(w, "  %-12s%.3g to %.3g\n", label, r.Min, r.Max)
	}
}

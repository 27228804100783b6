package main

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/format/nl"
	"github.com/miqp/miqp/internal/atomicfile"
)

const (
	amplFlag     = "-AMPL"
	amplVariable = "miqp_options"
)

// amplOptions are flags of `miqp solve`, spelt as in Python.
var amplOptions = []string{
	"time_limit", "node_limit", "memory_limit", "gap", "abs_gap", "threads", "deterministic", "engine", "fixed_duals", "quiet",
}

// amplCodes are the values of AMPL's solve_result_num.
var amplCodes = map[bnb.Status]int{
	bnb.Optimal: 0, bnb.Infeasible: 200, bnb.Unbounded: 300,
	bnb.IterationLimit: 401, bnb.TimeLimit: 402, bnb.NodeLimit: 403, bnb.MemoryLimit: 404, bnb.Interrupted: 405,
	bnb.NumericalError: 500,
}

// amplNoPoint is added to the code of a limit that was reached before a point was found.
const amplNoPoint = 70

// fromAMPLSpelling turns `FILE -AMPL OPTION...`, which no parser of flags would take, into a command.
func fromAMPLSpelling(args []string) []string {
	if len(args) < 2 || args[1] != amplFlag {
		return args
	}
	return slices.Concat([]string{"ampl", "--", args[0]}, args[2:])
}

func newAMPLCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "ampl FILE [OPTION=VALUE...]",
		Short: "Answer AMPL, Pyomo or JuMP, which run this as: miqp FILE -AMPL",
		Long: `Solve FILE.nl, and write the answer to FILE.sol. The exit status is 0 whenever
there is an answer, even that the model is infeasible.

The options are those of the environment variable ` + amplVariable + ` and then the
arguments. They mean what the flags of 'miqp solve' do:

  ` + strings.Join(amplOptions[:7], ", ") + `,
  ` + strings.Join(amplOptions[7:], ", "),
		Example: `  miqp model.nl -AMPL time_limit=10 fixed_duals=1`,
		Args:    arguments(1, -1, "an .nl file"),
		RunE: func(cmd *cobra.Command, args []string) error {
			flags, err := parseAMPLOptions(os.Getenv(amplVariable), strings.Join(args[1:], " "))
			if err != nil {
				return usageError(cmd, "%v", err)
			}
			return answerAMPL(cmd, flags, args[0])
		},
	}
}

// parseAMPLOptions takes `name=value` and `name value`. A later option wins.
func parseAMPLOptions(texts ...string) (*solveFlags, error) {
	var f solveFlags
	solve := &cobra.Command{Use: "miqp solve"}
	f.register(solve)
	for _, text := range texts {
		words := strings.FieldsFunc(text, func(r rune) bool { return strings.ContainsRune(" \t\r\n=\"'", r) })
		for ; len(words) > 0; words = words[2:] {
			name := strings.ReplaceAll(strings.ToLower(words[0]), "-", "_")
			switch {
			case !slices.Contains(amplOptions, name):
				return nil, fmt.Errorf("there is no option %q; the options are %s", words[0], strings.Join(amplOptions, ", "))
			case len(words) == 1:
				return nil, fmt.Errorf("the option %s needs a value", name)
			}
			if err := solve.Flag(strings.ReplaceAll(name, "_", "-")).Value.Set(words[1]); err != nil {
				return nil, fmt.Errorf("the option %s cannot be %q: %w", name, words[1], err)
			}
		}
	}
	return &f, f.resolve(solve, 1)
}

func answerAMPL(cmd *cobra.Command, flags *solveFlags, file string) error {
	stub, hadExtension := strings.CutSuffix(file, ".nl")
	input, output := stub+".nl", stub+".sol"
	if err := spareInputs(cmd, []string{input}, output); err != nil {
		return err
	}
	problem, warnings, err := nl.ReadFile(input)
	if err != nil {
		return err
	}
	if err := atomicfile.Check(output); err != nil {
		return err
	}
	ctx, stop := interruptible(cmd.Context())
	defer stop()
	o := &solveOutcome{solveJob: solveJob{file: input}}
	in := &solveInput{model: problem.Model, start: problem.Start, warnings: warningTexts(warnings)}
	if err := newSolveBatch(cmd, flags).solveModel(ctx, o, in); err != nil {
		return err
	}
	answer := o.amplAnswer()
	if hadExtension { // AMPL itself leaves that out. It shows the message, and has a suffix rc of its own.
		answer.ReducedCosts = o.result.ReducedCosts
		fmt.Fprintln(cmd.OutOrStdout(), o.amplSummary())
	}
	if err := atomicfile.Write(output, func(w io.Writer) error { return problem.WriteAnswer(w, answer) }); err != nil {
		return exitWith(exitFailure, err)
	}
	return nil
}

// amplAnswer repeats the warnings, since Pyomo hides standard error.
func (o *solveOutcome) amplAnswer() nl.Answer {
	r := &o.result
	lines := append([]string{o.amplSummary()}, o.warnings...)
	answer := nl.Answer{Message: strings.Join(lines, "\nwarning: "), Code: amplCodes[r.Status], X: r.X, RowDuals: r.RowDuals}
	if r.X == nil && exitStatusFor(r.Status) == exitLimit {
		answer.Code += amplNoPoint
	}
	return answer
}

func (o *solveOutcome) amplSummary() string {
	r := &o.result
	switch {
	case r.Status == bnb.Infeasible || r.Status == bnb.Unbounded:
		return "miqp: " + r.Status.String()
	case r.X == nil:
		return fmt.Sprintf("miqp: %v; no feasible point was found", r.Status)
	}
	return fmt.Sprintf("miqp: %v; objective %s, bound %s, %s", r.Status, numberText(r.Objective), numberText(r.Bound), counted(r.Stats.Nodes, "node"))
}

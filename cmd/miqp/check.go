package main

import (
	"errors"
	"fmt"
	"io"
	"math"

	"github.com/spf13/cobra"

	"github.com/miqp/miqp/format/sol"
	"github.com/miqp/miqp/model"
)

// claimPrecision is the relative error allowed in a file's objective, which some solvers print to six digits.
const claimPrecision = 1e-5

// checkRecord is the output of `miqp check --json`.
type checkRecord struct {
	OK        bool             `json:"ok"`
	Feasible  bool             `json:"feasible"`
	Objective jsonNumber       `json:"objective"`
	Claimed   jsonNumber       `json:"claimed_objective"`
	Worst     *violationRecord `json:"worst_violation"`
}

type violationRecord struct {
	Kind   string     `json:"kind"`
	Name   string     `json:"name"`
	Amount jsonNumber `json:"amount"`
	text   string
}

func newCheckCommand() *cobra.Command {
	var asJSON bool
	var tolerance float64
	cmd := &cobra.Command{
		Use:   "check MODEL SOLUTION",
		Short: "Verify a solution from any solver",
		Long: `Check a point against every bound, row, set and integrality of the model, and
work out its objective, with no trust in the solver. It does not prove optimality.
A variable that the solution leaves out is zero, except that the helpers of a
general constraint, such as MAX, are worked out. Either file may be "-".

Exit status: 0 if the point is feasible and has the objective that its file
claims, if it claims one; 3 if not; 2 for refused input or usage.`,
		Example: `  miqp check model.mps gurobi.sol
  miqp solve model.lp --json | miqp check model.lp - --tolerance 1e-9`,
		Args: arguments(2, 2, "a model file and a solution file"),
		RunE: func(cmd *cobra.Command, args []string) error {
			switch {
			case !isFinite(tolerance) || tolerance < 0:
				return usageError(cmd, "--tolerance must be a number of at least 0, not %v", tolerance)
			case args[0] == stdinPath && args[1] == stdinPath:
				return errStdinTwice
			}
			record, err := checkFiles(cmd, args[0], args[1], tolerance)
			if err != nil {
				return err
			}
			if err := printReport(cmd, asJSON, record, record.print); err != nil || record.OK {
				return err
			}
			return exitWith(exitNoSolution, nil)
		},
	}
	cmd.Flags().BoolVar(&asJSON, "json", false, "print a JSON object")
	cmd.Flags().Float64Var(&tolerance, "tolerance", model.Tolerance, "the largest violation to accept, in the model's own units")
	return cmd
}

func checkFiles(cmd *cobra.Command, modelPath, solutionPath string, tolerance float64) (*checkRecord, error) {
	m, err := loadModel(cmd, modelPath)
	if err != nil {
		return nil, err
	}
	point, err := loadWholePoint(cmd, solutionPath, m)
	if err != nil {
		return nil, err
	}
	helpersFit, err := fillHelpers(cmd.Context(), m, point.X, tolerance)
	if err != nil {
		return nil, err
	}
	if !helpersFit {
		printWarnings(cmd.ErrOrStderr(), "no values of the helper variables were found for this point, so it breaks a general constraint, though perhaps not the one named")
	}
	objective := m.Objective(point.X)
	record := &checkRecord{Feasible: true, Objective: jsonNumber(objective), Claimed: jsonNumber(point.Objective)}
	// With no tolerance, Check gives the worst violation however small it is.
	err = m.Check(point.X, 0)
	if worst, ok := errors.AsType[*model.Violation](err); ok {
		record.Feasible = worst.Amount <= tolerance
		record.Worst = &violationRecord{worst.What, worst.Name, jsonNumber(worst.Amount), worst.Error()}
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w", displayName(solutionPath), err)
	}
	claimHolds := math.IsNaN(point.Objective) || math.Abs(point.Objective-objective) <= claimPrecision*math.Abs(objective)+tolerance
	record.OK = record.Feasible && claimHolds
	return record, nil
}

func loadWholePoint(cmd *cobra.Command, path string, m *model.Model) (sol.Solution, error) {
	point, warnings, err := readSolution(cmd.InOrStdin(), path, m)
	var missing []model.Var
	for j, value := range point.X {
		if math.IsNaN(value) && !isOpenHelper(m, point.X, model.Var(j)) {
			point.X[j], missing = 0, append(missing, model.Var(j))
		}
	}
	if missing != nil {
		warnings = append(warnings, fmt.Sprintf("%s: zero stands in for %s with no value, the first being %q",
			displayName(path), counted(len(missing), "variable"), m.VarName(missing[0])))
	}
	printWarnings(cmd.ErrOrStderr(), warnings...)
	return point, err
}

func (r *checkRecord) print(w io.Writer) {
	switch {
	case r.OK:
		printField(w, "verdict", "feasible")
	case r.Feasible:
		printField(w, "verdict", "feasible, but the objective is not the one claimed")
	default:
		printField(w, "verdict", "infeasible")
	}
	printField(w, "objective", "%s", numberText(float64(r.Objective)))
	if isFinite(float64(r.Claimed)) {
		printField(w, "claimed", "%s", numberText(float64(r.Claimed)))
	}
	if r.Worst == nil {
		printField(w, "worst", "nothing is violated")
	} else {
		printField(w, "worst", "%s", r.Worst.text)
	}
}

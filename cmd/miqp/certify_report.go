package main

import (
	"errors"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/miqp/miqp/cmd/miqp/internal/parametric"
	"github.com/miqp/miqp/daqp"
	"github.com/miqp/miqp/daqp/certify"
)

// certifyOutcome is all that `miqp certify` found.
type certifyOutcome struct {
	*certify.Certificate
	problem         *parametric.Problem
	elapsed         time.Duration
	verification    certify.Verification
	verificationCut bool       // by an interruption
	code            *codeCheck // of a plant, unless there is a reason why not
	codeUntried     error
}

type certifyJSON struct {
	Status              string    `json:"status"`
	Exact               bool      `json:"exact"`
	Parameters          []string  `json:"parameters"`
	WorstIterations     int       `json:"worst_iterations"`
	Witness             []float64 `json:"witness"`
	WitnessIterations   int       `json:"witness_iterations"`
	WorstFlops          int64     `json:"worst_flops"`
	FlopsWitness        []float64 `json:"flops_witness"`
	Regions             int       `json:"regions"`
	UncertainRegions    int       `json:"uncertain_regions"`
	InfeasibleRegions   int       `json:"infeasible_regions"`
	InfeasibleParameter []float64 `json:"infeasible_parameter"`
	WorstFeasible       int       `json:"worst_feasible_iterations"`
	Tolerance           float64   `json:"tolerance"`
	Radius              float64   `json:"radius"`
	Seconds             float64   `json:"certify_seconds"`
	verificationJSON
	Code *codeCheck `json:"generated_c"`
}

type verificationJSON struct {
	Samples           int       `json:"samples"`
	Mismatches        int       `json:"mismatches"`
	FirstMismatch     []float64 `json:"first_mismatch"`
	UnexploredSamples int       `json:"unexplored_samples"`
	InfeasibleSamples int       `json:"infeasible_samples"`
	SampledWorst      int       `json:"sampled_worst_iterations"`
}

func (o *certifyOutcome) summary() certifyJSON {
	s := certifyJSON{
		Status: o.Status.String(), Parameters: o.problem.ParameterNames,
		Exact:           o.Status == certify.Complete && o.WitnessIterations == o.WorstIterations && o.verification.Mismatches == 0 && !o.verificationCut,
		WorstIterations: o.WorstIterations, Witness: o.Witness, WitnessIterations: o.WitnessIterations,
		WorstFlops: o.WorstFlops, FlopsWitness: o.FlopsWitness, Regions: len(o.Regions),
		Tolerance: o.Settings.Tolerance, Radius: o.Radius, Seconds: o.elapsed.Seconds(), Code: o.code,
	}
	for _, r := range o.Regions {
		if r.Uncertain {
			s.UncertainRegions++
		}
		if !r.Infeasible {
			s.WorstFeasible = max(s.WorstFeasible, len(r.Pivots))
			continue
		}
		s.InfeasibleRegions++
		if s.InfeasibleParameter == nil {
			s.InfeasibleParameter = r.Point
		}
	}
	v := o.verification
	s.verificationJSON = verificationJSON{v.Samples, v.Mismatches, v.FirstMismatch, v.Unexplored, v.Infeasible, v.WorstIterations}
	return s
}

func (o *certifyOutcome) print(w io.Writer, asJSON bool) error {
	s := o.summary()
	if asJSON {
		return printJSONLine(w, s)
	}
	return printText(w, func(w io.Writer) {
		printField(w, "status", "%s", s.Status)
		printField(w, "problem", "%d variables, %d rows, %d parameters", len(o.problem.VariableNames), len(o.problem.RowNames), len(s.Parameters))
		o.printWorst(w, s)
		printField(w, "regions", "%d, leaving out those of radius under %g", s.Regions, s.Radius)
		if s.UncertainRegions > 0 {
			printField(w, "uncertain", "%d regions, where rounding breaks a tie; every choice was followed", s.UncertainRegions)
		}
		switch {
		case s.InfeasibleRegions > 0:
			printField(w, "infeasible", "in %d regions, as at %s", s.InfeasibleRegions, parameterText(o.problem.ParameterNames, s.InfeasibleParameter))
			if s.InfeasibleRegions < s.Regions {
				printField(w, "", "the slowest feasible region takes %d iterations", s.WorstFeasible)
			}
		case o.Status == certify.Complete:
			printField(w, "infeasible", "nowhere")
		}
		printField(w, "solver", "daqp.Settings{Certifiable: true, Tolerance: %g}", s.Tolerance)
		o.printVerification(w)
		if o.code != nil {
			printField(w, "generated C", "%d mismatches at a point in each of %d regions, and at most %d iterations from cold", o.code.Mismatches, o.code.Regions, o.code.WorstIterations)
		} else if o.codeUntried != nil {
			printField(w, "generated C", "not tried: %v", o.codeUntried)
		}
		printField(w, "time", "%s", elapsedText(o.elapsed))
	})
}

func (o *certifyOutcome) printWorst(w io.Writer, s certifyJSON) {
	if o.Witness == nil {
		printField(w, "worst case", "unknown: no region was finished")
		return
	}
	claim, flopsClaim := "exactly", "at most"
	switch {
	case o.Status != certify.Complete:
		claim, flopsClaim = "at least", "at least"
	case o.verification.Mismatches > 0 || o.verificationCut:
		claim, flopsClaim = "unconfirmed:", "about"
	case !s.Exact:
		claim = "at most"
	}
	printField(w, "worst case", "%s %d iterations; %s %d flops", claim, o.WorstIterations, flopsClaim, o.WorstFlops)
	printField(w, "witness", "%s (the solver takes %d)", parameterText(o.problem.ParameterNames, o.Witness), o.WitnessIterations)
}

func (o *certifyOutcome) printVerification(w io.Writer) {
	v := o.verification
	if o.verificationCut {
		printField(w, "verified", "%d mismatches before the interruption", v.Mismatches)
		return
	}
	printField(w, "verified", "%d mismatches at a point in each region and %d random parameters", v.Mismatches, v.Samples)
	if v.Samples > 0 {
		printField(w, "", "of the random ones %d were infeasible, and the slowest took %d iterations", v.Infeasible, v.WorstIterations)
	}
	if v.Unexplored > 0 {
		printField(w, "unexplored", "%d of the random parameters", v.Unexplored)
	}
}

func parameterText(names []string, theta []float64) string {
	entries := make([]string, len(theta))
	for k, value := range theta {
		entries[k] = printable(names[k]) + " = " + numberText(value)
	}
	return strings.Join(entries, ", ")
}

func (o *certifyOutcome) exit() error {
	switch {
	case o.verification.Mismatches > 0:
		return exitWith(exitFailure, fmt.Errorf("the certificate does not hold: the solver takes another path at %s; "+
			"--radius must be wider than its rounding errors and narrower than the regions that matter",
			parameterText(o.problem.ParameterNames, o.verification.FirstMismatch)))
	case o.Status != certify.Complete:
		return exitWith(exitLimit, fmt.Errorf(
			"stopped early (%v): part of the parameter set is unexplored, so the worst case is only a lower bound", o.Status))
	case o.verificationCut:
		return exitWith(exitLimit, errors.New("the verification was interrupted"))
	}
	return nil
}

type regionJSON struct {
	Iterations int         `json:"iterations"`
	Flops      int64       `json:"flops"`
	Infeasible bool        `json:"infeasible"`
	Uncertain  bool        `json:"uncertain"`
	Pivots     []pivotJSON `json:"pivots"`
	Point      []float64   `json:"point"`
	A          [][]float64 `json:"A"`
	B          []float64   `json:"b"`
}

type pivotJSON struct {
	Name  string `json:"name"`
	Row   bool   `json:"row"`
	Upper bool   `json:"upper"`
	Added bool   `json:"added"`
}

// writeRegions writes a header and then a region a line, so that a reader need not hold them all.
func (o *certifyOutcome) writeRegions(w io.Writer) error {
	var box certify.Polytope
	if len(o.Regions) > 0 {
		box = o.Regions[0].Polytope()
	}
	header := map[string]any{
		"version": 1, "status": o.Status.String(), "parameters": o.problem.ParameterNames, "lower": box.Lower, "upper": box.Upper,
	}
	if err := printJSONLine(w, header); err != nil {
		return err
	}
	for _, r := range o.Regions {
		set := r.Polytope()
		line := regionJSON{
			Iterations: len(r.Pivots), Flops: r.Flops, Infeasible: r.Infeasible, Uncertain: r.Uncertain, Point: r.Point,
			Pivots: []pivotJSON{}, A: append([][]float64{}, parametric.Rows(set.A)...), B: append([]float64{}, set.B...),
		}
		for _, p := range r.Pivots {
			line.Pivots = append(line.Pivots, o.pivotJSON(p))
		}
		if err := printJSONLine(w, line); err != nil {
			return err
		}
	}
	return nil
}

func (o *certifyOutcome) pivotJSON(p daqp.Pivot) pivotJSON {
	if row := p.Index - len(o.problem.VariableNames); row >= 0 {
		return pivotJSON{o.problem.RowNames[row], true, p.Upper, p.Added}
	}
	return pivotJSON{o.problem.VariableNames[p.Index], false, p.Upper, p.Added}
}

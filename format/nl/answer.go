package nl

import (
	"bufio"
	"fmt"
	"io"
	"strings"

	"github.com/miqp/miqp/internal/text/number"
	"github.com/miqp/miqp/model"
)

// Answer is what a solver says of a [Problem]. Each of its vectors may be nil.
type Answer struct {
	// Message is shown to the modeller. It may have several lines.
	Message string
	// Code is AMPL's solve_result_num: from 0 for solved, 200 for infeasible, 300 for unbounded, 400 for a limit, 500 for a failure.
	Code int
	// X and RowDuals are as in bnb.Result.
	X, RowDuals []float64
	// ReducedCosts go out as suffixes, under the names that Pyomo and JuMP look for. AMPL works them out for itself.
	ReducedCosts []float64
}

// WriteAnswer writes the .sol file that the problem's writer reads back. It is text, which they all take.
func (p *Problem) WriteAnswer(w io.Writer, a Answer) error {
	h := &p.header
	fits := func(values []float64, size int) bool { return len(values) == 0 || len(values) == size }
	if !fits(a.X, h.variables) || !fits(a.ReducedCosts, h.variables) || !fits(a.RowDuals, h.constraints) {
		return fmt.Errorf("%w: the answer does not have the problem's %d variables and %d rows", model.ErrInvalid, h.variables, h.constraints)
	}
	out := bufio.NewWriter(w)
	for line := range strings.Lines(a.Message) {
		if line = strings.TrimSpace(line); line != "" { // an empty line ends the message
			fmt.Fprintln(out, line)
		}
	}
	fmt.Fprintln(out)
	if len(h.options) > 0 {
		fmt.Fprintf(out, "Options\n%d\n", len(h.options)+2*len(h.tolerance))
		for _, option := range h.options {
			fmt.Fprintln(out, option)
		}
		fmt.Fprintf(out, "%d\n%d\n%d\n%d\n", h.constraints, len(a.RowDuals), h.variables, len(a.X))
	}
	for _, values := range [][]float64{h.tolerance, a.RowDuals, a.X} {
		for _, v := range values {
			fmt.Fprintln(out, number.Format(v))
		}
	}
	fmt.Fprintf(out, "objno 0 %d\n", a.Code)
	if len(a.ReducedCosts) > 0 && h.wantsSuffixes {
		atLower := func(cost float64) bool { return (cost > 0) != p.Model.Maximize }
		writeSuffix(out, "rc", a.ReducedCosts, func(float64) bool { return true })
		writeSuffix(out, "ipopt_zL_out", a.ReducedCosts, atLower)
		writeSuffix(out, "ipopt_zU_out", a.ReducedCosts, func(cost float64) bool { return !atLower(cost) })
	}
	return out.Flush()
}

// writeSuffix writes a number for each variable: its value if that belongs, and otherwise zero.
func writeSuffix(out *bufio.Writer, name string, values []float64, belongs func(float64) bool) {
	fmt.Fprintf(out, "suffix %d %d %d 0 0\n%s\n", suffixHasReals, len(values), len(name)+1, name)
	for j, v := range values {
		if !belongs(v) {
			v = 0
		}
		fmt.Fprintln(out, j, number.Format(v))
	}
}

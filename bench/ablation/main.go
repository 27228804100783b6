// Command ablation times miqp without each of its techniques in turn. See bench/README.md.
package main

import (
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"os/exec"
	"slices"
	"strconv"

	"github.com/miqp/miqp/bench/internal/suite"
	"github.com/miqp/miqp/bnb"
)

const thisPackage = "github.com/miqp/miqp/bench/ablation"

// variant is the solver without one thing, and its run on each case.
type variant struct {
	without string
	disable bnb.Technique
	runs    []suite.Run
}

// ablation holds the whole solver as its first variant.
type ablation struct {
	suite.Settings
	cases    []suite.Case
	variants []variant
	primal   []float64 // for each case, see primalRatio
}

func main() { suite.Main(run) }

func run(args []string, stdout, log io.Writer) (err error) {
	a := ablation{variants: []variant{
		{without: "nothing"},
		{without: "early cut", disable: bnb.EarlyCut},
		{without: "factor reuse", disable: bnb.FactorReuse},
		{without: "presolve", disable: bnb.Presolve},
		{without: "propagation", disable: bnb.Propagation},
		{without: "heuristics", disable: bnb.Heuristics},
		{without: "conflicts", disable: bnb.Conflicts},
		{without: "tightening", disable: bnb.Tightening},
		{without: "cuts", disable: bnb.Cuts},
	}}
	flags := flag.NewFlagSet("ablation [flags] [SET|FOLDER|FILE...]", flag.ContinueOnError)
	a.Register(flags)
	a.RegisterCases(flags)
	assembly := flags.Bool("assembly", true, "also time a build with the purego tag, which needs the go command")
	raw := flags.Bool("raw", false, "time only the whole solver and print the runs as JSON, as the purego build does")
	if err := a.Parse(flags, args, log); err != nil {
		return err
	}
	a.cases, err = a.Cases()
	if err != nil {
		return err
	}
	if *raw {
		a.variants = a.variants[:1]
		a.measure()
		return json.NewEncoder(stdout).Encode(a.variants[0].runs)
	}
	a.measure()
	if *assembly {
		err = a.measureWithoutAssembly(args)
	}
	return errors.Join(err, a.Publish(a.report(), "ablation.md", stdout), a.disagreements())
}

func (a *ablation) measure() {
	for _, problem := range a.cases {
		fmt.Fprintln(a.Log, problem.Name)
		a.Time(problem.Model, 0) // or the first variant alone would pay to warm the heap and the caches
		for k := range a.variants {
			v := &a.variants[k]
			v.runs = append(v.runs, a.Time(problem.Model, v.disable))
		}
		if len(a.variants) > 1 {
			a.primal = append(a.primal, a.primalRatio(problem.Model))
		}
	}
}

// measureWithoutAssembly runs this command again, since the kernels are chosen by a build tag.
func (a *ablation) measureWithoutAssembly(args []string) error {
	process := exec.Command("go", append([]string{"run", "-tags", "purego", thisPackage, "-raw"}, args...)...)
	process.Stderr = a.Log
	output, err := process.Output()
	v := variant{without: "assembly"}
	if err == nil {
		err = json.Unmarshal(output, &v.runs)
	}
	if err != nil {
		return fmt.Errorf("the purego build: %w", err)
	}
	a.variants = append(a.variants, v)
	return nil
}

// disagreements finds the variants that changed an answer, which none may.
func (a *ablation) disagreements() error {
	var all []error
	for _, v := range a.variants[1:] {
		for i, got := range v.runs {
			if want := a.variants[0].runs[i]; got.Solved() && want.Solved() && !a.Agree(got, want) {
				all = append(all, fmt.Errorf("%s: %s %g, but without %s %s %g",
					a.cases[i].Name, want.Status, want.Objective, v.without, got.Status, got.Objective))
			}
		}
	}
	return errors.Join(all...)
}

func (a *ablation) report() *suite.Report {
	r := a.NewReport("What each technique is worth", nil)
	r.Paragraph("Geometric means over the problems that the whole solver solves, relative to it. " +
		"A run that hit a limit counts as far as it got, so a row with unsolved problems understates the loss.")
	r.Figures("ablation", 2, "set", "without", "time", "least", "most", "nodes", "iterations", "unsolved")
	for _, set := range suite.BySet(a.cases) {
		for _, v := range a.variants[1:] {
			r.Row(a.summary(set, v)...)
		}
	}
	r.Paragraph("Milliseconds (nodes) without:")
	headings := []string{"problem"}
	for _, v := range a.variants {
		headings = append(headings, v.without)
	}
	r.Table(headings...)
	for i, problem := range a.cases {
		cells := []string{problem.Name}
		for _, v := range a.variants {
			cells = append(cells, v.runs[i].Cell())
		}
		r.Row(cells...)
	}
	a.reportPrimal(r)
	return r
}

func (a *ablation) summary(set []int, v variant) []string {
	var times, nodes, iterations []float64
	unsolved := 0
	for _, i := range set {
		whole, part := a.variants[0].runs[i], v.runs[i]
		if !whole.Solved() {
			continue
		}
		if !part.Solved() {
			unsolved++
		}
		if part.Seconds > 0 { // a refusal has no time
			times = append(times, part.Seconds/whole.Seconds)
			nodes = append(nodes, float64(max(part.Nodes, 1))/float64(max(whole.Nodes, 1)))
			iterations = append(iterations, float64(max(part.Iterations, 1))/float64(max(whole.Iterations, 1)))
		}
	}
	slices.Sort(times)
	least, most := times[:min(1, len(times))], times[max(0, len(times)-1):]
	return []string{
		a.cases[set[0]].Set, v.without, suite.MeanRatio(times), suite.MeanRatio(least), suite.MeanRatio(most),
		suite.MeanRatio(nodes), suite.MeanRatio(iterations), strconv.Itoa(unsolved),
	}
}

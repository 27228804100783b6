// Command threads times miqp on one thread and on several. See bench/README.md.
package main

import (
	"errors"
	"flag"
	"fmt"
	"io"

	"github.com/miqp/miqp/bench/internal/suite"
)

func main() { suite.Main(run) }

func run(args []string, stdout, log io.Writer) error {
	var several suite.Settings
	flags := flag.NewFlagSet("threads -threads N [flags] [SET|FOLDER|FILE...]", flag.ContinueOnError)
	several.Register(flags)
	several.RegisterCases(flags)
	if err := several.Parse(flags, args, log); err != nil {
		return err
	}
	if several.Options.Threads < 2 {
		return errors.New("-threads must be 2 or more")
	}
	cases, err := several.Cases()
	if err != nil {
		return err
	}
	one := several
	one.Options.Threads = 1
	r := several.NewReport("Several threads against one", nil)
	r.Paragraph("Milliseconds (nodes):")
	r.Figures("threads", 1, "problem", "one thread", fmt.Sprint(several.Options.Threads, " threads"), "gain")
	var disagreements error
	for _, problem := range cases {
		fmt.Fprintln(log, problem.Name)
		alone, together := one.Time(problem.Model, 0), several.Time(problem.Model, 0)
		var gain []float64
		if alone.Solved() && together.Solved() {
			gain = []float64{alone.Seconds / together.Seconds}
		}
		if gain != nil && !several.Agree(alone, together) {
			disagreements = errors.Join(disagreements, fmt.Errorf("%s: %s %g on one thread, but %s %g on several",
				problem.Name, alone.Status, alone.Objective, together.Status, together.Objective))
		}
		r.Row(problem.Name, alone.Cell(), together.Cell(), suite.MeanRatio(gain))
	}
	return errors.Join(several.Publish(r, "threads.md", stdout), disagreements)
}

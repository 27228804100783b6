package suite

import (
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/miqp/miqp/bnb"
)

// PageUsage describes the flag -page.
const PageUsage = "also write the figures into the marked tables of this Markdown `file`"

// Settings are the flags and arguments that every benchmark command takes.
type Settings struct {
	Options bnb.Options
	Budget  time.Duration // to spend on repeats of one solve
	Seeds   uint64
	Only    string
	Out     string
	Page    string // of the manual, to update
	Sources []string
	Log     io.Writer
}

// Register adds the flags that say how to solve and where to write.
func (s *Settings) Register(flags *flag.FlagSet) {
	flags.IntVar(&s.Options.Threads, "threads", 1, "threads for each solver")
	flags.Float64Var(&s.Options.Gap, "gap", 1e-6, "relative gap for each solver")
	flags.DurationVar(&s.Options.TimeLimit, "time-limit", 10*time.Second, "limit on each solve")
	flags.DurationVar(&s.Budget, "budget", 200*time.Millisecond, "repeat a solve for about this long, and take the median")
	flags.StringVar(&s.Out, "out", "bench/results", "`folder` for the results")
	flags.StringVar(&s.Page, "page", "", PageUsage)
}

// RegisterCases adds the flags that choose among the problems.
func (s *Settings) RegisterCases(flags *flag.FlagSet) {
	flags.Uint64Var(&s.Seeds, "seeds", 2, "problems of each generated kind")
	flags.StringVar(&s.Only, "only", "", "run only the problems whose name holds this `text`")
}

// Parse reads the command line, and makes the folder for the results.
func (s *Settings) Parse(flags *flag.FlagSet, args []string, log io.Writer) error {
	flags.SetOutput(log)
	if err := flags.Parse(args); err != nil {
		return err
	}
	s.Log, s.Sources = log, flags.Args()
	if len(s.Sources) == 0 {
		s.Sources = defaultSets
	}
	switch {
	case slices.ContainsFunc(s.Sources, func(source string) bool { return strings.HasPrefix(source, "-") }):
		return errors.New("flags must come before the other arguments")
	case s.Options.Threads < 1 || s.Options.TimeLimit <= 0 || !(s.Options.Gap > 0):
		return errors.New("-threads, -time-limit and -gap must be positive")
	}
	return os.MkdirAll(s.Out, 0o777)
}

// Main runs a benchmark command on the process's own arguments and streams.
func Main(run func(args []string, stdout, log io.Writer) error) {
	if err := run(os.Args[1:], os.Stdout, os.Stderr); err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

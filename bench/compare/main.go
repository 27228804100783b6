// Command compare runs miqp beside DAQP, Gurobi, CPLEX, PIQP, SCIP and HiGHS, cross-checks the answers,
// and writes a table and a performance profile. See bench/README.md.
package main

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/miqp/miqp/bench/internal/suite"
	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/model"
)

var knownPeers = []string{"daqp", "gurobi", "cplex", "piqp", "scip", "highs"}

// The statuses that the cross-check gives to a peer's answer in place of its own.
const (
	refuted  = "wrong"    // miqp has a checked point that is better, or the peer's own point is infeasible
	disputed = "DISPUTED" // the answers differ, and miqp may be the one at fault
)

// comparison holds, for each case, the run of miqp and those of the peers.
type comparison struct {
	suite.Settings
	python   string
	profile  string
	peers    []string
	versions map[string]string
	cases    []suite.Case
	ours     []suite.Run
	theirs   map[string][]suite.Run
}

func main() { suite.Main(run) }

func run(args []string, stdout, log io.Writer) (err error) {
	c := comparison{versions: map[string]string{}, theirs: map[string][]suite.Run{}}
	flags := flag.NewFlagSet("compare [flags] [SET|FOLDER|FILE...]", flag.ContinueOnError)
	c.Register(flags)
	c.RegisterCases(flags)
	flags.StringVar(&c.python, "python", "python3", "the Python that has the peers")
	flags.StringVar(&c.profile, "profile", "", "`file` for the performance profile (default profile.svg in the folder for the results)")
	peers := flags.String("peers", strings.Join(knownPeers, ","), "the solvers to run")
	if err := c.Parse(flags, args, log); err != nil {
		return err
	}
	for peer := range strings.SplitSeq(*peers, ",") {
		if !slices.Contains(knownPeers, peer) || slices.Contains(c.peers, peer) {
			return fmt.Errorf("-peers takes each of %s at most once, not %q", strings.Join(knownPeers, ", "), *peers)
		}
		c.peers = append(c.peers, peer)
	}
	c.cases, err = c.Cases()
	if err != nil {
		return err
	}
	if err := c.race(); err != nil {
		return err
	}
	return errors.Join(c.Publish(c.report(), "compare.md", stdout), c.saveProfile(cmp.Or(c.profile, filepath.Join(c.Out, "profile.svg"))), c.disputes())
}

// race runs the solvers on one problem before going on to the next, so that they meet the same load.
func (c *comparison) race() error {
	folder, err := os.MkdirTemp("", "miqp-compare-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(folder) //nolint:errcheck // it is a temporary folder
	for _, problem := range c.cases {
		ours := c.Time(problem.Model, 0)
		sequence, err := sequenceOf(problem, ours.X, folder)
		if err != nil {
			return err
		}
		c.ours = append(c.ours, ours)
		fmt.Fprintf(c.Log, "%s: miqp %s", problem.Name, ours.Cell())
		for _, peer := range c.peers {
			theirs := c.judge(problem.Model, ours, c.ask(peer, problem.Model, sequence))
			c.theirs[peer] = append(c.theirs[peer], theirs)
			fmt.Fprintf(c.Log, ", %s %s", peer, theirs.Cell())
		}
		fmt.Fprintln(c.Log)
	}
	return nil
}

// judge returns the peer's run, with its status replaced if its answer differs from ours.
// Only points decide who is wrong, since the model checks them with no help from any solver.
func (c *comparison) judge(m *model.Model, ours, theirs suite.Run) suite.Run {
	if !ours.Solved() || !theirs.Solved() || c.Agree(ours, theirs) {
		return theirs
	}
	worse := theirs.Objective > ours.Objective
	if m.Maximize {
		worse = !worse
	}
	status, note := disputed, answerText(theirs)+" against miqp's "+answerText(ours)
	violation, violated := errors.AsType[*model.Violation](m.Check(theirs.X, model.Tolerance))
	switch {
	case ours.Optimal() && theirs.Status == bnb.Infeasible.String(), ours.Optimal() && theirs.Optimal() && worse:
		status = refuted
	case violated:
		status, note = refuted, note+"; at its point "+violation.Error()
	}
	theirs.Status, theirs.Note = status, note
	return theirs
}

func answerText(r suite.Run) string {
	if r.Optimal() {
		return fmt.Sprintf("%.9g", r.Objective)
	}
	return r.Status
}

func (c *comparison) disputes() error {
	var all []error
	for _, peer := range c.peers {
		for i, theirs := range c.theirs[peer] {
			if theirs.Status == disputed {
				all = append(all, fmt.Errorf("%s: %s gives %s", c.cases[i].Name, peer, theirs.Note))
			}
		}
	}
	return errors.Join(all...)
}

package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"time"

	"github.com/miqp/miqp/bench/internal/peer"
	"github.com/miqp/miqp/bench/internal/suite"
	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/format"
	"github.com/miqp/miqp/model"
)

// mostVariants is the most ways in which the driver tries a peer, each of which may take the time limit.
const mostVariants = 9

// sequenceOf returns a problem as the peers take it. An MPS file is passed as it is, so that they read it
// for themselves. Any other is converted into the folder, since their dialects of LP differ too much.
func sequenceOf(problem suite.Case, optimum []float64, folder string) (*peer.Sequence, error) {
	s := &peer.Sequence{Path: problem.Path}
	s.Add(problem.Model, optimum)
	if filepath.Ext(strings.TrimSuffix(s.Path, ".gz")) == ".mps" {
		return s, nil
	}
	s.Path = filepath.Join(folder, "problem.mps")
	if err := format.WriteFile(s.Path, problem.Model); err != nil {
		return nil, fmt.Errorf("%s: %w", problem.Name, err)
	}
	return s, nil
}

// ask runs one peer. A crash or a hang costs only that entry.
func (c *comparison) ask(name string, m *model.Model, s *peer.Sequence) suite.Run {
	ctx, cancel := context.WithTimeout(context.Background(), mostVariants*(c.Options.TimeLimit+c.Budget)+time.Minute)
	defer cancel()
	reply, err := peer.Ask(ctx, c.python, peer.Job{
		Peer: name, Sequences: []*peer.Sequence{s}, Gap: c.Options.Gap, Threads: c.Options.Threads,
		TimeLimit: c.Options.TimeLimit.Seconds(), Budget: c.Budget.Seconds(), Repeats: suite.MaxRepeats, WithSetup: true,
	})
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return suite.Run{Status: bnb.TimeLimit.String()}
	case err != nil:
		return suite.Run{Status: "failed", Note: err.Error()}
	case reply.Skipped != "":
		return suite.Run{Status: suite.Skipped, Note: reply.Skipped}
	}
	c.versions[name] = reply.Version
	return runOf(m, reply.Runs[0].Steps[0])
}

// runOf values the peer's point on the model. Integers are rounded, or a big-M could hide in their error.
func runOf(m *model.Model, o peer.Outcome) suite.Run {
	run := suite.Run{Status: o.Status, Seconds: o.Seconds, Nodes: o.Nodes, X: o.X}
	if !run.Optimal() {
		return run
	}
	if len(run.X) != len(m.Variables) {
		return suite.Run{Status: "failed", Note: "its point lacks some variables"}
	}
	for j, v := range m.Variables {
		if v.Kind.Integral() {
			run.X[j] = math.Round(run.X[j])
		}
	}
	run.Objective = m.Objective(run.X)
	return run
}

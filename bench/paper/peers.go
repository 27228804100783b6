package main

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/miqp/miqp/bench/internal/peer"
	"github.com/miqp/miqp/model"
)

// patienceSeconds is how long a slow peer goes on repeating a family.
const patienceSeconds = 0.5

// peers runs the other solvers, with the python3 that is first on the path.
type peers struct {
	names    []string          // of those to run
	versions map[string]string // of those that have run
}

// available returns those of the solvers that can be run.
func (p peers) available(solvers ...solver) []solver {
	return slices.DeleteFunc(solvers, func(s solver) bool { return s.Peer != "" && !slices.Contains(p.names, s.Peer) })
}

func (p peers) solve(ctx context.Context, s solver, j job) ([]outcome, error) {
	request := peer.Job{
		Peer: s.Peer, Threads: 1, Budget: patienceSeconds, Repeats: j.repeats, WithSetup: j.withSetup, Cold: s.Cold, Proximal: &s.Proximal,
	}
	for _, fam := range j.families {
		sequence, err := fam.sequence()
		if err != nil {
			return nil, err
		}
		request.Sequences = append(request.Sequences, sequence)
	}
	reply, err := peer.Ask(ctx, "python3", request)
	if reply.Skipped != "" {
		err = errors.New(reply.Skipped)
	}
	if err != nil {
		return nil, fmt.Errorf("running %s: %w", s.Name, err)
	}
	p.versions[s.Peer] = reply.Version
	var outcomes []outcome
	for _, run := range reply.Runs {
		for _, o := range run.Steps {
			outcomes = append(outcomes, outcome{X: o.X, Seconds: o.Seconds})
		}
	}
	return outcomes, nil
}

func (fam *family) sequence() (*peer.Sequence, error) {
	sequence := &peer.Sequence{}
	for _, s := range fam.steps {
		p := fam.problem(s)
		m, err := model.FromMatrices(model.Matrices{
			H: p.H, F: p.F, A: p.A, Lower: p.Lower, Upper: p.Upper, RowLower: p.RowLower, RowUpper: p.RowUpper,
		})
		if err != nil {
			return nil, err
		}
		sequence.Add(m, nil)
	}
	return sequence, nil
}

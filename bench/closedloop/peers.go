package main

import (
	"context"
	"fmt"
	"time"

	"github.com/miqp/miqp/bench/internal/peer"
	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/mpc"
)

// A peer's loop is run again within the time, and each step's median is kept.
const peerRepeats, peerBudget = 5, 500 * time.Millisecond

var peerNames = []string{"daqp", "gurobi"}

// export returns the model of each step, with its optimum to check the peers against.
func (l *loop) export(ctx context.Context) (*peer.Sequence, error) {
	controller, err := mpc.New(l.Plant, mpc.Options{})
	if err != nil {
		return nil, err
	}
	s := &peer.Sequence{}
	for k := range l.Samples {
		m, err := controller.Model(l.observation(k))
		if err != nil {
			return nil, err
		}
		result, err := bnb.Solve(ctx, m, bnb.Options{Threads: 1})
		if err != nil {
			return nil, err
		}
		if err := l.agree(k, result.Objective); err != nil {
			return nil, fmt.Errorf("the exported model: %w", err)
		}
		s.Add(m, result.X)
		if _, err := controller.Step(ctx, l.observation(k)); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// askPeers returns each peer's reply, by its name.
func (l *loop) askPeers(ctx context.Context, limit time.Duration) (map[string]peer.Reply, error) {
	s, err := l.export(ctx)
	if err != nil {
		return nil, err
	}
	replies := map[string]peer.Reply{}
	for _, name := range peerNames {
		replies[name], err = peer.Ask(ctx, "python3", peer.Job{
			Peer: name, Sequences: []*peer.Sequence{s}, Gap: 1e-6, Threads: 1, TimeLimit: limit.Seconds(),
			Budget: peerBudget.Seconds(), Repeats: peerRepeats, ClosedLoop: true,
		})
		if err != nil {
			return nil, fmt.Errorf("%s: %w (run under bench/with-peers, or pass -peers=false)", name, err)
		}
	}
	return replies, nil
}

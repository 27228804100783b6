package main

import (
	"context"
	"fmt"
	"time"

	"github.com/miqp/miqp/bench/internal/peer"
)

// A peer's loop is run again within the time, and each step's median is kept.
const peerRepeats, peerBudget = 5, 500 * time.Millisecond

var peerNames = []string{"daqp", "gurobi"}

// askPeers returns each peer's reply, by its name.
func (l *loop) askPeers(ctx context.Context, limit time.Duration) (map[string]peer.Reply, error) {
	s, err := l.Export(ctx)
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

// Command closedloop times the controller on the plants of instances/mpc, and prints the closed-loop tables of docs/performance.md:
// reuse against cold solves, the race against DAQP and Gurobi, and the overrun of a deadline.
//
// From the root of the repository:
//
//	bench/with-peers go run ./bench/closedloop [flags] [PLANT...]
package main

import (
	"context"
	"flag"
	"fmt"
	"os"
	"time"

	"github.com/miqp/miqp/bench/internal/recording"
	"github.com/miqp/miqp/bench/internal/suite"
	"github.com/miqp/miqp/mpc"
)

type settings struct {
	simulation mpc.Simulation
	peers      bool
	peerLimit  time.Duration
}

func main() {
	var s settings
	recording.Flags(&s.simulation)
	flag.BoolVar(&s.peers, "peers", true, "race DAQP and Gurobi")
	flag.DurationVar(&s.peerLimit, "peer-limit", 500*time.Millisecond, "a peer's loop ends at the first step that takes this long")
	page := flag.String("page", "", suite.PageUsage)
	flag.Parse()
	plants := flag.Args()
	if len(plants) == 0 {
		plants = []string{"cartpole", "satellite", "pwa", "converter", "obstacle", "vehicle", "afti16"}
	}
	var results []result
	for _, name := range plants {
		fmt.Fprintln(os.Stderr, name)
		r, err := measure(context.Background(), name, s)
		if err != nil {
			fmt.Fprintf(os.Stderr, "closedloop: %s: %v\n", name, err)
			os.Exit(1)
		}
		results = append(results, r)
	}
	r := report(results)
	fmt.Print(r)
	if err := r.Update(*page); err != nil {
		fmt.Fprintln(os.Stderr, "closedloop:", err)
		os.Exit(1)
	}
}

func measure(ctx context.Context, name string, s settings) (result, error) {
	plant, err := recording.ReadPlant(name)
	if err != nil {
		return result{}, err
	}
	r := result{plant: plant.Name, hybrid: recording.IsHybrid(plant)}
	recorded, err := recording.Record(ctx, plant, s.simulation)
	if err != nil {
		return r, err
	}
	l := &loop{recorded}
	r.warm, r.cold, err = l.time(ctx)
	if err != nil {
		return r, err
	}
	for _, horizon := range []int{plant.Horizon, stretch * plant.Horizon} {
		row, err := l.deadlineRow(ctx, horizon)
		if err != nil {
			return r, err
		}
		r.deadlines = append(r.deadlines, row)
	}
	if s.peers {
		r.peers, err = l.askPeers(ctx, s.peerLimit)
	}
	return r, err
}

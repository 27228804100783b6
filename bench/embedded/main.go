// Command embedded races generated C against DAQP's C in closed loop, in time on this machine and in instructions on an emulated
// Cortex-M7, and prints the tables of "Generated C" in docs/performance.md.
//
// From the root of the repository:
//
//	bench/with-peers go run ./bench/embedded [flags] [PLANT...]
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"time"

	"github.com/miqp/miqp/bench/internal/recording"
	"github.com/miqp/miqp/bench/internal/suite"
	"github.com/miqp/miqp/internal/cdriver"
	"github.com/miqp/miqp/mpc"
)

type settings struct {
	simulation   mpc.Simulation
	board        bool
	peerLimit    time.Duration
	source, page string
}

func main() {
	var s settings
	recording.Flags(&s.simulation)
	flag.BoolVar(&s.board, "board", true, "also count instructions on QEMU's Cortex-M7")
	flag.DurationVar(&s.peerLimit, "peer-limit", 500*time.Millisecond, "DAQP's loop ends at the first step that takes this long")
	flag.StringVar(&s.source, "daqp", "", "a `folder` with DAQP's src and include, in place of the installed version's, which pip fetches")
	flag.StringVar(&s.page, "page", "", suite.PageUsage)
	flag.Parse()
	plants := flag.Args()
	if len(plants) == 0 {
		plants = []string{"cartpole", "satellite", "pwa", "converter", "buck", "obstacle", "lanechange", "afti16"}
	}
	if err := run(context.Background(), plants, s); err != nil {
		fmt.Fprintln(os.Stderr, "embedded:", err)
		os.Exit(1)
	}
}

func run(ctx context.Context, plants []string, s settings) error {
	scratch, err := os.MkdirTemp("", "miqp-embedded-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch) //nolint:errcheck // it is a temporary folder
	r, err := prepare(ctx, scratch, s)
	if err != nil {
		return err
	}
	var results []result
	for _, name := range plants {
		fmt.Fprintln(os.Stderr, name)
		measured, err := r.measure(ctx, name)
		if err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
		results = append(results, measured)
	}
	page := report(results)
	fmt.Print(page)
	return page.Update(s.page)
}

// race has DAQP compiled for each machine.
type race struct {
	settings
	host, board *machine // the board may be nil
}

func prepare(ctx context.Context, scratch string, s settings) (r *race, err error) {
	host, found := cdriver.Host("-O3", "-march=native")
	if !found {
		return nil, errors.New("there is no C compiler")
	}
	if s.source == "" {
		s.source, err = fetchDAQP(ctx, scratch)
		if err != nil {
			return nil, fmt.Errorf("fetching DAQP's sources (run under bench/with-peers): %w", err)
		}
	}
	r = &race{settings: s, host: &machine{host, filepath.Join(scratch, "host")}}
	if err := r.host.buildDAQP(ctx, s.source); err != nil || !s.board {
		return r, err
	}
	r.board = &machine{cdriver.Board(), filepath.Join(scratch, "board")}
	return r, r.board.buildDAQP(ctx, s.source)
}

const (
	// Our loop is replayed this often before DAQP's turn and again after it, and each step's median is kept.
	rounds = 15
	// The board's counter wraps at 4e9 instructions, which a step that takes longer than this here might reach.
	slowestForBoard = 100 * time.Millisecond
)

func (r *race) measure(ctx context.Context, name string) (result, error) {
	plant, err := recording.ReadPlant(name)
	if err != nil {
		return result{}, err
	}
	l, err := recording.Record(ctx, plant, r.simulation)
	if err != nil {
		return result{}, err
	}
	code, err := mpc.GenerateC(plant, mpc.CodeOptions{Name: "controller"})
	if err != nil {
		return result{}, err
	}
	job, err := jobFor(ctx, l)
	if err != nil {
		return result{}, err
	}
	measured := result{
		plant: strings.TrimSuffix(filepath.Base(name), filepath.Ext(name)), hybrid: recording.IsHybrid(plant), flash: code.Flash, ram: code.RAM,
	}
	measured.host, err = r.host.heat(ctx, l, code, rounds, func() (daqpLoop, error) {
		return r.host.askDAQP(ctx, timed(job, r.peerLimit))
	})
	if err != nil || r.board == nil {
		return measured, err
	}
	measured.board, err = r.board.heat(ctx, l, code, 1, func() (daqpLoop, error) {
		switch here := measured.host.daqp; {
		case here.failure != "":
			return daqpLoop{failure: here.failure}, nil
		case here.worst() > float64(slowestForBoard):
			return daqpLoop{failure: tooSlow}, nil
		}
		job.Variant = measured.host.daqp.steadiest
		return r.board.askDAQP(ctx, job)
	})
	return measured, err
}

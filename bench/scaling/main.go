// Command scaling records how time and memory grow with the number of variables. See bench/README.md.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"runtime"
	"strconv"
	"strings"

	"github.com/miqp/miqp/bench/internal/suite"
	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/instances"
	"github.com/miqp/miqp/model"
)

func main() { suite.Main(run) }

func run(args []string, stdout, log io.Writer) error {
	var s suite.Settings
	flags := flag.NewFlagSet("scaling [flags] [FAMILY...]", flag.ContinueOnError)
	s.Register(flags)
	sizes := flags.String("variables", "100,200,400,700,1000", "the numbers of variables")
	if err := s.Parse(flags, args, log); err != nil {
		return err
	}
	families := flags.Args()
	if len(families) == 0 {
		families = []string{"kkt", "satellite", "pwa", "vehicle"}
	}
	r := s.NewReport("Growth with the number of variables")
	r.Paragraph("Set-up is the part of the time that bnb.NewSolver takes. Held is the live heap of a solver after its solve. " +
		"Allocated is all that it ever asked for, and so is above its peak. Neither includes the model.")
	r.Table("problem", "variables", "rows", "status", "nodes", "iterations", "time (ms)", "set-up (ms)", "held (MB)", "allocated (MB)")
	for _, family := range families {
		for size := range strings.SplitSeq(*sizes, ",") {
			variables, err := strconv.Atoi(size)
			if err != nil || variables < 1 {
				return fmt.Errorf("-variables takes positive whole numbers, not %q", size)
			}
			if err := addRow(r, &s, family, variables); err != nil {
				return err
			}
		}
	}
	return s.Publish(r, "scaling.md", stdout)
}

func addRow(r *suite.Report, s *suite.Settings, family string, variables int) error {
	m, err := generateWith(family, variables)
	if err != nil {
		return err
	}
	fmt.Fprintln(s.Log, m.Name)
	held, allocated, err := memory(m, s.Options)
	if err != nil {
		return fmt.Errorf("%s: %w", m.Name, err)
	}
	timed := s.Time(m, 0)
	setUp := s.Median(func() { _, _ = bnb.NewSolver(m, s.Options) }) // memory has seen it succeed
	r.Row(m.Name, strconv.Itoa(len(m.Variables)), strconv.Itoa(len(m.Rows)), timed.Status,
		strconv.FormatInt(timed.Nodes, 10), strconv.FormatInt(timed.Iterations, 10),
		suite.Milliseconds(timed.Seconds), suite.Milliseconds(setUp),
		suite.Digits(held/1e6), suite.Digits(allocated/1e6))
	return nil
}

// generateWith returns the member of family that has about that many variables.
func generateWith(family string, variables int) (*model.Model, error) {
	var counts [2]int
	for i := range counts {
		m, err := instances.Generate(instances.Spec{Family: family, Size: i + 1})
		if err != nil {
			return nil, err
		}
		counts[i] = len(m.Variables)
	}
	return instances.Generate(instances.Spec{Family: family, Size: max(1, variables/(counts[1]-counts[0])), Seed: 1})
}

// memory returns the bytes that a solver holds after solving m, and all that it allocated.
func memory(m *model.Model, options bnb.Options) (held, allocated float64, err error) {
	before := settledHeap()
	solver, err := bnb.NewSolver(m, options)
	if err != nil {
		return 0, 0, err
	}
	_, err = solver.Solve(context.Background())
	after := settledHeap()
	runtime.KeepAlive(solver)
	runtime.KeepAlive(m)
	return max(0, float64(after.HeapAlloc)-float64(before.HeapAlloc)), float64(after.TotalAlloc - before.TotalAlloc), err
}

// settledHeap collects twice, since a sync.Pool survives one collection.
func settledHeap() *runtime.MemStats {
	runtime.GC()
	runtime.GC()
	stats := &runtime.MemStats{}
	runtime.ReadMemStats(stats)
	return stats
}

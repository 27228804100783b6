// Command scaling records how time and memory grow with the number of variables. See bench/README.md.
package main

import (
	"context"
	"flag"
	"fmt"
	"io"
	"runtime"
	"slices"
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
	count := flags.Int("count", 0, "the Count of every family, such as the number of masses")
	if err := s.Parse(flags, args, log); err != nil {
		return err
	}
	families := flags.Args()
	if len(families) == 0 {
		families = []string{"kkt", "satellite", "pwa", "vehicle"}
	}
	r := s.NewReport("Growth with the number of variables", nil)
	r.Paragraph("Set-up is the part of the time that bnb.NewSolver takes. Held is the live heap of a solver after its solve. " +
		"Allocated is all that it ever asked for, and so is above its peak. Neither includes the model. " +
		"Each growth is from the family's last size, if both are solved.")
	r.Figures("growth", 1, "problem", "variables", "rows", "status", "nodes", "iterations", "time (ms)", "set-up (ms)",
		"held (MB)", "allocated (MB)", "growth in time", "growth in memory")
	for _, family := range families {
		var last measurement
		for size := range strings.SplitSeq(*sizes, ",") {
			variables, err := strconv.Atoi(size)
			if err != nil || variables < 1 {
				return fmt.Errorf("-variables takes positive whole numbers, not %q", size)
			}
			m, err := generateWith(instances.Spec{Family: family, Count: *count, Seed: 1}, variables)
			if err != nil {
				return err
			}
			fmt.Fprintln(s.Log, m.Name)
			next := measure(&s, m)
			r.Row(append([]string{m.Name, strconv.Itoa(len(m.Variables)), strconv.Itoa(len(m.Rows))}, next.cells(last)...)...)
			last = next
		}
	}
	return s.Publish(r, "scaling.md", stdout)
}

// measurement is what one problem takes, in seconds and bytes.
type measurement struct {
	suite.Run
	setUp, held, allocated float64
}

func measure(s *suite.Settings, m *model.Model) measurement {
	held, allocated, err := memory(m, s.Options)
	if err != nil {
		fmt.Fprintln(s.Log, err)
		return measurement{Run: suite.Run{Status: suite.Refused}}
	}
	setUp := s.Median(func() { _, _ = bnb.NewSolver(m, s.Options) }) // memory has seen it succeed
	return measurement{s.Time(m, 0), setUp, held, allocated}
}

func (m measurement) cells(last measurement) []string {
	if m.Status == suite.Refused {
		return append([]string{m.Status}, slices.Repeat([]string{"-"}, 8)...)
	}
	var time, memory []float64
	if m.Solved() && last.Solved() && last.held > 0 {
		time, memory = []float64{m.Seconds / last.Seconds}, []float64{m.held / last.held}
	}
	return []string{
		m.Status, strconv.FormatInt(m.Nodes, 10), strconv.FormatInt(m.Iterations, 10),
		suite.Milliseconds(m.Seconds), suite.Milliseconds(m.setUp), suite.Digits(m.held / 1e6), suite.Digits(m.allocated / 1e6),
		suite.MeanRatio(time), suite.MeanRatio(memory),
	}
}

// generateWith returns the problem of the size at which spec has about that many variables.
func generateWith(spec instances.Spec, variables int) (*model.Model, error) {
	var counts [2]int
	for i := range counts {
		spec.Size = i + 1
		m, err := instances.Generate(spec)
		if err != nil {
			return nil, err
		}
		counts[i] = len(m.Variables)
	}
	spec.Size = max(1, variables/(counts[1]-counts[0]))
	return instances.Generate(spec)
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

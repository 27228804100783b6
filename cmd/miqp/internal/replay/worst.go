package replay

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/miqp/miqp/cmd/miqp/internal/parametric"
	"github.com/miqp/miqp/internal/bridge"
	"github.com/miqp/miqp/internal/cdriver"
	"github.com/miqp/miqp/mpc"
)

// coldSteps runs generated C from reset at points of a plant's box.
type coldSteps struct {
	box     *parametric.Box
	code    *mpc.Code
	program *cdriver.Program
}

func withColdSteps(ctx context.Context, box *parametric.Box, use func(coldSteps) error) error {
	code, err := mpc.GenerateC(box.Plant, mpc.CodeOptions{Name: "cold"})
	if err != nil {
		return err
	}
	return withProgram(ctx, code, func(program *cdriver.Program) error { return use(coldSteps{box, code, program}) })
}

func (c coldSteps) run(ctx context.Context, points [][]float64, workLimit int) ([]cdriver.Step, error) {
	var script cdriver.Script
	for _, point := range points {
		state, last := make([]float64, len(c.box.Plant.States)), slices.Repeat([]float64{math.NaN()}, len(c.box.Plant.Inputs))
		script.Reset(workLimit)
		script.Cold()
		for k, p := range c.box.Parameters {
			kind := "reference."
			switch p.Kind {
			case bridge.State:
				state[p.Index] = point[k]
			case bridge.LastInput:
				last[p.Index] = point[k]
			case bridge.Disturbance:
				kind = "disturbance."
				fallthrough
			case bridge.Reference:
				if signal := slices.Index(c.code.Given, kind+p.Signal); signal >= 0 {
					script.Give(signal, point[k])
				}
			}
		}
		script.Applied(last)
		script.Step(state, nil)
	}
	return c.program.Run(ctx, &script)
}

// Iterations returns those that a plant's generated C takes from cold, at some points of its box.
func Iterations(ctx context.Context, box *parametric.Box, points [][]float64) (iterations []int, err error) {
	err = withColdSteps(ctx, box, func(c coldSteps) error {
		steps, err := c.run(ctx, points, 0)
		for _, step := range steps {
			iterations = append(iterations, step.Iterations)
		}
		return err
	})
	return iterations, err
}

// Search says how long to look for the worst state.
type Search struct {
	Samples   int
	Seed      uint64
	TimeLimit time.Duration
}

// Sample is a point of a box, with what the generated C made of it.
type Sample struct {
	Point []float64
	cdriver.Step
}

// Worst is the most work that a search has found, which is a lower bound on the worst case.
type Worst struct {
	Sample
	Feasible            Sample // the worst that had a plan, if any did
	Samples, Infeasible int
	Capped              bool // the worst step was stopped unfinished
}

// WorstState looks for the point of a box at which a first step takes the most work. The hard points are few and lie
// together, so half of each round are uniform and half are neighbours of the hardest so far. Limits and a cancelled
// context end it with what it has.
func WorstState(ctx context.Context, box *parametric.Box, s Search) (w Worst, err error) {
	const round, kept = 500, 20
	err = withColdSteps(ctx, box, func(c coldSteps) error {
		limited, cancel := context.WithTimeout(ctx, s.TimeLimit)
		defer cancel()
		random := rand.New(rand.NewPCG(s.Seed, 0))
		var hardest []Sample
		for w.Samples < s.Samples && limited.Err() == nil && !w.Capped {
			points := make([][]float64, min(round, s.Samples-w.Samples))
			for i := range points {
				var near []float64
				if len(hardest) > 0 && i%2 == 0 {
					near = hardest[random.IntN(len(hardest))].Point
				}
				points[i] = draw(random, box.Parameters, near)
			}
			steps, err := c.run(limited, points, workLimit)
			if err != nil && limited.Err() == nil {
				return err
			}
			for i, step := range steps {
				hardest = append(hardest, Sample{points[i], step})
				w.note(hardest[len(hardest)-1])
			}
			slices.SortStableFunc(hardest, func(a, b Sample) int { return cmp.Compare(b.Work, a.Work) })
			hardest = hardest[:min(kept, len(hardest))]
		}
		return nil
	})
	return w, err
}

func (w *Worst) note(s Sample) {
	w.Samples++
	if w.Point == nil || s.Work > w.Work {
		w.Sample, w.Capped = s, s.Work >= workLimit
	}
	switch {
	case s.Status == cdriver.Infeasible:
		w.Infeasible++
	case s.Status <= cdriver.Feasible && (w.Feasible.Point == nil || s.Work > w.Feasible.Work):
		w.Feasible = s
	}
}

// draw returns a uniform point, or one near another at a distance of any size from a thousandth of the box to a third.
func draw(random *rand.Rand, parameters []bridge.Parameter, near []float64) []float64 {
	point, reach := make([]float64, len(parameters)), math.Pow(10, -0.5-2.5*random.Float64())
	for k, p := range parameters {
		low, high := p.Min, p.Max
		if p.Whole {
			low, high = low-0.499, high+0.499
		}
		if point[k] = low + (high-low)*random.Float64(); near != nil {
			point[k] = min(max(near[k]+reach*(high-low)*random.NormFloat64(), low), high)
		}
		if p.Whole {
			point[k] = math.Round(point[k]) + 0 // turns -0 into 0
		}
	}
	return point
}

// Command overhead is the Go side of overhead.py, which says how to run it. For each job on
// standard input it makes the job's calls through the Go API, and prints how long each took.
package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"io"
	"log"
	"os"
	"time"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/format"
	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc"
)

// job has the states of a plant's steps, or the costs of a model's solves.
type job struct {
	Path          string
	States, Costs [][]float64
	// Rows asks for every row's bounds to be set again before each solve.
	Rows bool
}

// timing is the wall time of a call, the part of it that the solver reports as its own, and the objective.
type timing [3]float64

func main() {
	jobs, out := json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)
	for {
		var j job
		err := jobs.Decode(&j)
		if errors.Is(err, io.EOF) {
			return
		}
		var timings []timing
		if err == nil {
			timings, err = j.run()
		}
		if err := cmp.Or(err, out.Encode(timings)); err != nil {
			log.Fatal(err)
		}
	}
}

// run makes the calls twice and times the second pass, by when the solver's pools are full.
func (j *job) run() ([]timing, error) {
	prepare := j.solves
	if j.States != nil {
		prepare = j.steps
	}
	reset, call, err := prepare()
	if err != nil {
		return nil, err
	}
	timings := make([]timing, len(j.States)+len(j.Costs))
	for range 2 {
		reset()
		for k := range timings {
			start := time.Now()
			stats, objective, err := call(k)
			if err != nil {
				return nil, err
			}
			timings[k] = timing{time.Since(start).Seconds(), stats.Elapsed.Seconds(), objective}
		}
	}
	return timings, nil
}

type call func(k int) (stats bnb.Stats, objective float64, err error)

func (j *job) steps() (reset func(), _ call, _ error) {
	plant, err := mpc.ReadFile(j.Path)
	if err != nil {
		return nil, nil, err
	}
	controller, err := mpc.New(plant, mpc.Options{})
	return controller.Reset, func(k int) (bnb.Stats, float64, error) {
		plan, err := controller.Step(context.Background(), mpc.Observation{State: j.States[k]})
		return plan.Stats, plan.Objective, err
	}, err
}

func (j *job) solves() (reset func(), _ call, _ error) {
	m, _, err := format.ReadFile(j.Path)
	if err != nil {
		return nil, nil, err
	}
	solver, err := bnb.NewSolver(m, bnb.Options{Threads: 1})
	return solver.Reset, func(k int) (bnb.Stats, float64, error) {
		var refused error
		for v, cost := range j.Costs[k] {
			refused = cmp.Or(refused, solver.SetCost(model.Var(v), cost))
		}
		for i := 0; j.Rows && i < len(m.Rows); i++ {
			refused = cmp.Or(refused, solver.SetRowBounds(i, m.Rows[i].Lower, m.Rows[i].Upper))
		}
		result, err := solver.Solve(context.Background())
		return result.Stats, result.Objective, cmp.Or(refused, err)
	}, err
}

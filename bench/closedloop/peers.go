package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"time"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/model"
	"github.com/miqp/miqp/mpc"
)

const (
	peerScript = "bench/closedloop/peers.py"
	infinity   = 1e30 // as the peers and sequence.py write it
)

// sequence is a loop's exported models, as sequence.py reads them.
type sequence struct {
	Names   []string       `json:"names"`
	Integer []bool         `json:"integer"`
	Steps   []sequenceStep `json:"steps"`
}

type sequenceStep struct {
	Products [][3]float64 `json:"products"`
	Entries  [][3]float64 `json:"entries"`
	Cost     []float64    `json:"cost"`
	Constant float64      `json:"constant"`
	Lower    []float64    `json:"lower"` // of the variables, and then of the rows
	Upper    []float64    `json:"upper"`
	X        []float64    `json:"x"` // an optimum, to check the peers against
}

func (s *sequence) add(m *model.Model, x []float64) {
	step := sequenceStep{Constant: m.Constant, X: x}
	bound := func(lower, upper float64) {
		step.Lower, step.Upper = append(step.Lower, max(lower, -infinity)), append(step.Upper, min(upper, infinity))
	}
	s.Names, s.Integer = nil, nil
	for _, v := range m.Variables {
		s.Names, s.Integer = append(s.Names, v.Name), append(s.Integer, v.Kind.Integral())
		step.Cost = append(step.Cost, v.Cost)
		bound(v.Lower, v.Upper)
	}
	for r, row := range m.Rows {
		bound(row.Lower, row.Upper)
		for _, t := range row.Terms {
			step.Entries = append(step.Entries, [3]float64{float64(r), float64(t.Var), t.Coef})
		}
	}
	for _, p := range m.Quadratic {
		step.Products = append(step.Products, [3]float64{float64(p.I), float64(p.J), p.Coef})
	}
	s.Steps = append(s.Steps, step)
}

func (l *loop) export(ctx context.Context) (*sequence, error) {
	controller, err := mpc.New(l.Plant, mpc.Options{})
	if err != nil {
		return nil, err
	}
	s := &sequence{}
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
		s.add(m, result.X)
		if _, err := controller.Step(ctx, l.observation(k)); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// timePeers returns a performance for each peer that is installed and can take the loop.
func (l *loop) timePeers(ctx context.Context, limit time.Duration) (map[string]*performance, error) {
	s, err := l.export(ctx)
	if err != nil {
		return nil, err
	}
	input, err := json.Marshal(s)
	if err != nil {
		return nil, err
	}
	cmd := exec.CommandContext(ctx, "python3", "-B", peerScript, fmt.Sprint(limit.Seconds()))
	cmd.Stdin, cmd.Stderr = bytes.NewReader(input), os.Stderr
	cmd.Env = append(os.Environ(), "OPENBLAS_NUM_THREADS=1") // numpy's idle threads would spin beside the peer
	output, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("%s: %w (run under bench/with-peers, or pass -peers=false)", peerScript, err)
	}
	var timings map[string]*performance
	err = json.Unmarshal(output, &timings)
	return timings, err
}

package main

import (
	"context"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
)

//go:embed peers.py hpipm.py
var scripts embed.FS

// peerInfinity stands for an absent bound, since JSON has no infinity.
const peerInfinity = 1e30

// peers runs the other solvers through peers.py, with the python3 that is first on the path.
type peers struct {
	names []string // of those to run, as peers.py has them
}

// available returns those of the solvers that can be run.
func (p peers) available(solvers ...solver) []solver {
	return slices.DeleteFunc(solvers, func(s solver) bool { return s.Peer != "" && !slices.Contains(p.names, s.Peer) })
}

// solve goes through files, because some of the peers write to standard output.
func (p peers) solve(ctx context.Context, s solver, j job) ([]outcome, error) {
	folder, err := os.MkdirTemp("", "paper")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(folder) }()
	request, err := json.Marshal(encode(s, j))
	if err != nil {
		return nil, err
	}
	in, out := filepath.Join(folder, "job.json"), filepath.Join(folder, "outcomes.json")
	if err := errors.Join(os.CopyFS(folder, scripts), os.WriteFile(in, request, 0o600)); err != nil {
		return nil, err
	}
	command := exec.CommandContext(ctx, "python3", filepath.Join(folder, "peers.py"), in, out)
	command.Env = append(os.Environ(), "OPENBLAS_NUM_THREADS=1") // idle BLAS threads would spin beside the timings
	command.Stderr = os.Stderr
	if err := command.Run(); err != nil {
		return nil, fmt.Errorf("running %s: %w", s.Name, err)
	}
	reply, err := os.ReadFile(out)
	if err != nil {
		return nil, err
	}
	var outcomes []outcome
	err = json.Unmarshal(reply, &outcomes)
	return outcomes, err
}

func encode(s solver, j job) map[string]any {
	var families []any
	for _, fam := range j.families {
		var steps []any
		for _, st := range fam.steps {
			steps = append(steps, map[string]any{"f": st.f, "lower": clamped(st.lower), "upper": clamped(st.upper)})
		}
		families = append(families, map[string]any{"h": fam.h.RawMatrix().Data, "a": fam.a.RawMatrix().Data, "steps": steps})
	}
	return map[string]any{
		"solver": s, "tolerance": primalTolerance, "repeats": j.repeats, "with_setup": j.withSetup, "families": families,
	}
}

func clamped(bounds []float64) []float64 {
	finite := make([]float64, len(bounds))
	for i, b := range bounds {
		finite[i] = max(-peerInfinity, min(b, peerInfinity))
	}
	return finite
}

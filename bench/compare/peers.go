package main

import (
	"bytes"
	"cmp"
	"context"
	_ "embed" // for the script
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/miqp/miqp/bench/internal/suite"
	"github.com/miqp/miqp/format"
	"github.com/miqp/miqp/model"
)

//go:embed peers.py
var peerScript string

// peerInfinity is DAQP's, and unlike the real one it fits in JSON.
const peerInfinity = 1e30

// peerRequest is the standard input of peers.py.
type peerRequest struct {
	Path       string  `json:"path"`
	Arrays     *arrays `json:"arrays"` // for DAQP, which reads no files; nil if arrays cannot state the problem
	Gap        float64 `json:"gap"`
	Threads    int     `json:"threads"`
	TimeLimit  float64 `json:"time_limit"`
	Budget     float64 `json:"budget"`
	MaxRepeats int     `json:"max_repeats"`
}

// arrays holds the bounds of the variables and then those of the rows, and matrices as (i, j, value).
type arrays struct {
	Names    []string     `json:"names"`
	Maximize bool         `json:"maximize"`
	Constant float64      `json:"constant"`
	Costs    []float64    `json:"costs"`
	Products [][3]float64 `json:"products"`
	Matrix   [][3]float64 `json:"matrix"`
	Lower    []float64    `json:"lower"`
	Upper    []float64    `json:"upper"`
	Integers []int        `json:"integers"`
}

// peerReply is the last line that peers.py prints.
type peerReply struct {
	suite.Run
	Version string             `json:"version"`
	X       map[string]float64 `json:"x"`
}

// point has NaN for a variable that the peer did not name. Integers are rounded, or a big-M could hide in their error.
func (r peerReply) point(m *model.Model) []float64 {
	x := slices.Repeat([]float64{math.NaN()}, len(m.Variables))
	for j := range x {
		if value, named := r.X[m.VarName(model.Var(j))]; named {
			x[j] = value
		}
		if m.Variables[j].Kind.Integral() {
			x[j] = math.Round(x[j])
		}
	}
	return x
}

// prepare returns the request for a problem. An MPS file is passed as it is, so that the peers read it
// for themselves. Any other is converted, since their dialects of LP differ too much.
func (c *comparison) prepare(folder string, problem suite.Case) ([]byte, error) {
	path := problem.Path
	if filepath.Ext(strings.TrimSuffix(path, ".gz")) != ".mps" {
		path = filepath.Join(folder, "problem.mps")
		if err := format.WriteFile(path, problem.Model); err != nil {
			return nil, fmt.Errorf("%s: %w", problem.Name, err)
		}
	}
	return json.Marshal(peerRequest{
		Path: path, Arrays: toArrays(problem.Model), Gap: c.Options.Gap, Threads: c.Options.Threads,
		TimeLimit: c.Options.TimeLimit.Seconds(), Budget: c.Budget.Seconds(), MaxRepeats: suite.MaxRepeats,
	})
}

func toArrays(m *model.Model) *arrays {
	if len(m.Sets) > 0 ||
		slices.ContainsFunc(m.Variables, func(v model.Variable) bool { return v.Kind.Semi() }) ||
		slices.ContainsFunc(m.Rows, func(row model.Row) bool { return row.If != nil || row.Binary }) {
		return nil
	}
	a := &arrays{Maximize: m.Maximize, Constant: m.Constant}
	addBounds := func(lower, upper float64) {
		a.Lower, a.Upper = append(a.Lower, max(lower, -peerInfinity)), append(a.Upper, min(upper, peerInfinity))
	}
	for j, v := range m.Variables {
		a.Names, a.Costs = append(a.Names, m.VarName(model.Var(j))), append(a.Costs, v.Cost)
		if v.Kind.Integral() {
			a.Integers = append(a.Integers, j)
			v.Lower, v.Upper = math.Ceil(v.Lower), math.Floor(v.Upper)
		}
		addBounds(v.Lower, v.Upper)
	}
	for _, p := range m.Quadratic {
		a.Products = append(a.Products, [3]float64{float64(p.I), float64(p.J), p.Coef})
	}
	for r, row := range m.Rows {
		addBounds(row.Lower, row.Upper)
		for _, t := range row.Terms {
			a.Matrix = append(a.Matrix, [3]float64{float64(r), float64(t.Var), t.Coef})
		}
	}
	return a
}

// ask runs a peer in a process of its own, so that a crash or a hang costs only that entry.
func (c *comparison) ask(peer string, request []byte) peerReply {
	ctx, cancel := context.WithTimeout(context.Background(), 3*c.Options.TimeLimit+c.Budget+time.Minute)
	defer cancel()
	var stderr bytes.Buffer
	process := exec.CommandContext(ctx, c.python, "-P", "-c", peerScript, peer)
	process.Stdin, process.Stderr = bytes.NewReader(request), &stderr
	threads := strconv.Itoa(c.Options.Threads)
	process.Env = append(os.Environ(), "OMP_NUM_THREADS="+threads, "OPENBLAS_NUM_THREADS="+threads)
	stdout, err := process.Output()
	var reply peerReply
	switch {
	case errors.Is(err, exec.ErrNotFound) || errors.Is(err, os.ErrNotExist):
		reply.Run = suite.Run{Status: suite.Skipped, Note: "there is no " + c.python}
	case ctx.Err() != nil:
		reply.Status = "time_limit"
	case err != nil || json.Unmarshal([]byte(lastLine(string(stdout))), &reply) != nil:
		reply.Run = suite.Run{Status: "failed", Note: cmp.Or(lastLine(stderr.String()), fmt.Sprint(err))}
	case reply.Version != "":
		c.versions[peer] = reply.Version
	}
	return reply
}

// lastLine skips the banners that solvers print.
func lastLine(text string) string {
	text = strings.TrimSpace(text)
	return text[strings.LastIndexByte(text, '\n')+1:]
}

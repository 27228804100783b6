// Package peer runs other solvers for the benchmarks, through the one Python driver in the folder driver.
package peer

import (
	"math"
	"slices"

	"github.com/miqp/miqp/model"
)

// infinity stands for an absent bound, since JSON has none.
const infinity = 1e30

// Job asks one peer to solve some sequences. Times are in seconds.
type Job struct {
	Peer      string      `json:"peer"` // NAME of a file driver/peer_NAME.py
	Sequences []*Sequence `json:"sequences"`
	Gap       float64     `json:"gap"`
	Threads   int         `json:"threads"`
	TimeLimit float64     `json:"time_limit"` // of a step; 0: none

	// A sequence is run up to Repeats times, until Budget is spent, and each step's median time is kept.
	Budget  float64 `json:"budget"`
	Repeats int     `json:"repeats"`

	// WithSetup counts DAQP's set-up in the first step's time.
	WithSetup bool `json:"with_setup"`
	// ClosedLoop lets the peer change the variables beforehand, as the builder of a controller would.
	ClosedLoop bool `json:"closed_loop"`
	// Cold makes DAQP forget its working set before each step.
	Cold bool `json:"cold"`
	// Proximal, if set, holds DAQP to the paper's settings with this weight, in place of the best that the driver finds.
	Proximal *float64 `json:"proximal"`

	// Program is the command line of bench/embedded/daqp/replay.c, for the peer daqp_c.
	Program []string `json:"program"`
	// Variant, if set, is the only one to try.
	Variant string `json:"variant"`
}

// Sequence holds problems in the same variables, as one controller meets them. A lone problem is a sequence of one step.
type Sequence struct {
	Path    string   `json:"path"` // an MPS file of a lone problem, for the peers that read files
	Names   []string `json:"names"`
	Integer []bool   `json:"integer"`
	Omitted string   `json:"omitted"` // what a model had that a step cannot state
	Steps   []step   `json:"steps"`

	last *matrices
}

// step is a minimisation. Its bounds are those of the variables, and then those of the rows.
type step struct {
	Matrices *matrices `json:"matrices"` // nil if they are the last step's
	Cost     []float64 `json:"cost"`
	Constant float64   `json:"constant"`
	Lower    []float64 `json:"lower"`
	Upper    []float64 `json:"upper"`
	Optimum  []float64 `json:"optimum"`
}

// matrices holds entries as (i, j, value).
type matrices struct {
	Products [][3]float64 `json:"products"`
	Rows     [][3]float64 `json:"rows"`
}

// Add appends m as a step. The optimum, which may be nil, is what the peer's points are measured against.
func (s *Sequence) Add(m *model.Model, optimum []float64) {
	sense := 1.0
	if m.Maximize {
		sense = -1
	}
	next, entries := step{Constant: sense * m.Constant, Optimum: slices.Clone(optimum)}, &matrices{}
	addBounds := func(lower, upper float64) {
		next.Lower, next.Upper = append(next.Lower, max(lower, -infinity)), append(next.Upper, min(upper, infinity))
	}
	s.Names, s.Integer, s.Omitted = nil, nil, omitted(m)
	for j, v := range m.Variables {
		s.Names, s.Integer = append(s.Names, m.VarName(model.Var(j))), append(s.Integer, v.Kind.Integral())
		next.Cost = append(next.Cost, sense*v.Cost)
		if v.Kind.Integral() {
			v.Lower, v.Upper = math.Ceil(v.Lower), math.Floor(v.Upper)
		}
		addBounds(v.Lower, v.Upper)
	}
	for _, p := range m.Quadratic {
		entries.Products = append(entries.Products, [3]float64{float64(p.I), float64(p.J), sense * p.Coef})
	}
	for r, row := range m.Rows {
		addBounds(row.Lower, row.Upper)
		for _, t := range row.Terms {
			entries.Rows = append(entries.Rows, [3]float64{float64(r), float64(t.Var), t.Coef})
		}
	}
	if s.last == nil || !slices.Equal(s.last.Products, entries.Products) || !slices.Equal(s.last.Rows, entries.Rows) {
		s.last, next.Matrices = entries, entries
	}
	s.Steps = append(s.Steps, next)
}

func omitted(m *model.Model) string {
	switch {
	case len(m.Sets) > 0:
		return "special ordered sets"
	case slices.ContainsFunc(m.Variables, func(v model.Variable) bool { return v.Kind.Semi() }):
		return "semi-continuous variables"
	case slices.ContainsFunc(m.Rows, func(row model.Row) bool { return row.If != nil || row.Binary }):
		return "indicator or binary rows"
	}
	return ""
}

// Reply is a peer's answer to a job.
type Reply struct {
	Skipped string `json:"skipped"` // why the peer did not take the job; then there is nothing else
	Version string `json:"version"`
	Runs    []Run  `json:"runs"` // one for each sequence
}

// Run is how the best of a peer's variants fared. Its steps end early if one reaches the time limit.
type Run struct {
	Variant string    `json:"variant"` // the form of the problem, or the settings
	Steps   []Outcome `json:"steps"`
	// Steadiest is the variant with the quickest worst step, among those that solved the most steps.
	Steadiest string `json:"steadiest"`
}

// Outcome is what a peer made of one step.
type Outcome struct {
	Status  string    `json:"status"` // as bnb.Status prints it, where it has the like
	Seconds float64   `json:"seconds"`
	Nodes   int64     `json:"nodes"`
	Heap    int       `json:"heap"`  // the bytes that it held, if it can tell
	X       []float64 `json:"x"`     // if optimal; in the peer's own variables in a closed loop
	Right   bool      `json:"right"` // the point is feasible and about as good as the step's optimum
}

package main

import (
	"context"
	"fmt"
	"math"
	"time"

	"github.com/miqp/miqp/bench/internal/suite"
	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/model"
)

// history is the best objective of one solve as it improved, and the time at which the solve ended.
type history struct {
	points []bnb.Progress
	end    time.Duration
}

func (a *ablation) trace(m *model.Model, disable bnb.Technique) (h history) {
	options := a.Options
	options.Disable = disable
	options.Progress = func(p bnb.Progress) {
		if p.Improved {
			h.points = append(h.points, p)
		}
	}
	result, _ := bnb.Solve(context.Background(), m, options) // The timed runs report a refusal.
	h.end = result.Stats.Elapsed
	return h
}

// integral adds up, in seconds, the relative distance from the best value, which counts as one while there is no point (Berthold, 2013).
func (h history) integral(best float64) (sum float64) {
	distance, since := 1.0, time.Duration(0)
	for _, p := range h.points {
		sum, distance, since = sum+distance*(p.Elapsed-since).Seconds(), 0, p.Elapsed
		if p.Objective != best {
			distance = min(math.Abs(p.Objective-best)/max(math.Abs(p.Objective), math.Abs(best)), 1)
		}
	}
	return sum + distance*(h.end-since).Seconds()
}

// primalRatio returns the primal integral without the heuristics as a multiple of that with them, or zero if they found no point.
func (a *ablation) primalRatio(m *model.Model) float64 {
	with, without := a.trace(m, 0), a.trace(m, bnb.Heuristics)
	if len(with.points) == 0 {
		return 0
	}
	best := with.points[len(with.points)-1].Objective
	for _, p := range without.points {
		if (p.Objective > best) == m.Maximize {
			best = p.Objective
		}
	}
	return without.integral(best) / with.integral(best)
}

// reportPrimal judges the heuristics by how early the points come, which the time to a proof does not show.
func (a *ablation) reportPrimal(r *suite.Report) {
	r.Paragraph("The primal integral without the heuristics, as a multiple of that with them, from one run each:")
	r.Table("problem", "multiple")
	for i, ratio := range a.primal {
		if ratio > 0 {
			r.Row(a.cases[i].Name, fmt.Sprintf("%.2f", ratio))
		}
	}
}

package main

import (
	"fmt"
	"time"

	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/internal/plot"
)

// traceResolution is the share of the time so far that must pass between two points of the bound.
// It keeps the trace of even a day's search to a few thousand points.
const traceResolution = 200

// searchTrace records how the best objective and the bound close in on each other.
type searchTrace struct {
	points []bnb.Progress
}

func (t *searchTrace) observe(p bnb.Progress) {
	if n := len(t.points); n == 0 || p.Improved || p.Elapsed-t.points[n-1].Elapsed > p.Elapsed/traceResolution {
		t.points = append(t.points, p)
	}
}

func (t *searchTrace) save(path, name string, r *bnb.Result) error {
	t.points = append(t.points, bnb.Progress{Elapsed: r.Stats.Elapsed, Objective: r.Objective, Bound: r.Bound})
	unit, unitName := time.Second, "s"
	if r.Stats.Elapsed < time.Second {
		unit, unitName = time.Millisecond, "ms"
	}
	var times, objectives, bounds []float64
	var found plotter.XYs
	for _, p := range t.points {
		at := float64(p.Elapsed) / float64(unit)
		times, objectives, bounds = append(times, at), append(objectives, p.Objective), append(bounds, p.Bound)
		if isFinite(p.Objective) && (len(found) == 0 || found[len(found)-1].Y != p.Objective) {
			found = append(found, plotter.XY{X: at, Y: p.Objective})
		}
	}
	title := fmt.Sprintf("%s: %v after %s", name, r.Status, counted(r.Stats.Nodes, "node"))
	panel := plot.New(title, "time ("+unitName+")", "objective")
	panel.Steps("incumbent", times, objectives)
	panel.Steps("bound", times, bounds)
	if len(found) > 0 {
		dot := draw.GlyphStyle{Color: plot.Color(0), Radius: vg.Points(2.5), Shape: draw.CircleGlyph{}}
		panel.Add(&plotter.Scatter{XYs: found, GlyphStyle: dot})
	}
	panel.X.Min, panel.X.Max = 0, times[len(times)-1]
	if span := panel.Y.Max - panel.Y.Min; span > 0 {
		panel.Y.Min, panel.Y.Max = panel.Y.Min-span/20, panel.Y.Max+span/6 // room for the legend
	}
	return plot.Save(path, panel)
}

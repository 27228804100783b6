package main

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	gplot "gonum.org/v1/plot"

	"github.com/miqp/miqp/bench/internal/suite"
	"github.com/miqp/miqp/internal/plot"
)

// saveProfile draws Dolan and Moré's performance profile. Each peer has a panel of its own,
// on the problems that it takes, so that a skipped problem does not count against it.
func (c *comparison) saveProfile(path string) error {
	var panels []*plot.Panel
	widest := 10.0
	for _, peer := range c.peers {
		ours, theirs := timeRatios(c.ours, c.theirs[peer])
		for _, ratio := range slices.Concat(ours, theirs) {
			if !math.IsInf(ratio, 1) {
				widest = max(widest, 1.2*ratio)
			}
		}
	}
	for _, peer := range c.peers {
		ours, theirs := timeRatios(c.ours, c.theirs[peer])
		// The title explains the x axis, since gonum/plot misplaces a panel whose log axis has a label.
		title := fmt.Sprintf("Within each factor of the faster time (%s takes %d problems)", peer, len(ours))
		panel := plot.New(title, "", "solved (%)")
		x, y := profileCurve(ours, widest)
		panel.Steps("miqp", x, y)
		x, y = profileCurve(theirs, widest)
		panel.Steps(peer, x, y)
		panel.X.Scale, panel.X.Tick.Marker, panel.X.Min, panel.X.Max = gplot.LogScale{}, gplot.TickerFunc(decades), 1, widest
		panel.Y.Tick.Marker = gplot.ConstantTicks{{Value: 0, Label: "0"}, {Value: 50, Label: "50"}, {Value: 100, Label: "100"}}
		panel.Y.Min, panel.Y.Max, panel.Legend.Top = 0, 104, false
		panels = append(panels, panel)
	}
	return plot.Save(path, panels...)
}

// timeRatios returns each solver's time over the better of the two. It is infinite for a problem left unsolved.
func timeRatios(ourRuns, theirRuns []suite.Run) (ours, theirs []float64) {
	ratio := func(run, other suite.Run) float64 {
		switch {
		case !run.Solved():
			return math.Inf(1)
		case !other.Solved() || run.Seconds <= other.Seconds:
			return 1
		}
		return run.Seconds / other.Seconds
	}
	for i, run := range theirRuns {
		if run.Status != suite.Skipped {
			ours, theirs = append(ours, ratio(ourRuns[i], run)), append(theirs, ratio(run, ourRuns[i]))
		}
	}
	return ours, theirs
}

// profileCurve returns the percentage of ratios that are at most x, at each x up to widest where it changes.
func profileCurve(ratios []float64, widest float64) (x, y []float64) {
	if len(ratios) == 0 {
		return nil, nil
	}
	ratios = slices.Sorted(slices.Values(ratios))
	x, y = []float64{1}, []float64{0}
	for k, ratio := range ratios {
		if ratio > widest {
			break
		}
		if ratio > x[len(x)-1] {
			x, y = append(x, ratio), append(y, 0)
		}
		y[len(y)-1] = 100 * float64(k+1) / float64(len(ratios))
	}
	return append(x, widest), append(y, y[len(y)-1])
}

func decades(_, widest float64) []gplot.Tick {
	var ticks []gplot.Tick
	for decade := 1.0; decade <= widest; decade *= 10 {
		for _, value := range []float64{decade, 2 * decade, 5 * decade} {
			if value <= widest {
				ticks = append(ticks, gplot.Tick{Value: value, Label: strconv.FormatFloat(value, 'f', 0, 64)})
			}
		}
	}
	return ticks
}

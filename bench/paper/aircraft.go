package main

import (
	"context"
	"fmt"

	"github.com/miqp/miqp/bench/internal/suite"
	"github.com/miqp/miqp/internal/plot"
)

const (
	shortestHorizon, longestHorizon, horizonStride = 5, 30, 5
	flightRepeats                                  = 15
)

// aircraft is the paper's Figure 2: the QPs of the AFTI-16's controller as its horizon grows.
func aircraft(ctx context.Context, p peers) (*suite.Report, []*plot.Panel, error) {
	x := &axis{label: "N", format: "%.0f", solvers: p.available(
		solver{Name: "miqp"},
		solver{Name: "DAQP", Peer: "daqp"},
		solver{Name: "OSQP", Peer: "osqp"},
		solver{Name: "qpOASES", Peer: "qpoases"},
		solver{Name: "HPIPM", Peer: "hpipm"},
		solver{Name: "miqp cold", Cold: true},
		solver{Name: "DAQP cold", Peer: "daqp", Cold: true},
	)}
	times := x.newTable("Worst step time, in µs", "%.1f")
	objectives := x.newTable("Mean objective less miqp's", "%.1e")
	violations := x.newTable("Worst violation", "%.1e")
	var flown *family
	for horizon := shortestHorizon; horizon <= longestHorizon; horizon += horizonStride {
		x.values = append(x.values, float64(horizon))
		c := newController(horizon)
		if _, err := c.fly(ctx); err != nil {
			return nil, nil, fmt.Errorf("horizon %d: %w", horizon, err)
		}
		flown = &c.family
		results, err := race(ctx, x.solvers, job{families: []*family{flown}, repeats: flightRepeats}, p)
		if err != nil {
			return nil, nil, err
		}
		for i, outcomes := range results {
			times.add(i, cell{worstMicroseconds(outcomes), failures(outcomes)})
			excess, violation := flown.quality(outcomes, results[0])
			objectives.add(i, cell{value: excess})
			violations.add(i, cell{value: violation})
		}
	}
	r := suite.NewReport("Figure 2: the AFTI-16 aircraft", p.versions)
	for _, t := range []*table{times, objectives, violations} {
		t.addTo(r)
	}
	// The first solver is the reference, and its line of zeros would only stretch the axis.
	objectives.cells[0] = nil
	panels := []*plot.Panel{times.panel("µs", true), objectives.panel("magnitude", false), violations.panel("violation", false)}
	return r, panels, addWorkspace(ctx, flown, r)
}

// quality returns the mean excess over the reference's objective, and the worst violation, of the solved steps.
func (fam *family) quality(outcomes, reference []outcome) (excess, violation float64) {
	compared := 0
	for k, o := range outcomes {
		if o.X == nil {
			continue
		}
		violation = max(violation, fam.violation(fam.steps[k], o.X))
		if reference[k].X != nil {
			excess += fam.excess(fam.steps[k], o.X, reference[k].X)
			compared++
		}
	}
	return excess / float64(compared), violation
}

// addWorkspace measures after a whole flight, by when anything that grows has grown.
func addWorkspace(ctx context.Context, fam *family, r *suite.Report) error {
	instance, err := solver{}.setUp(fam)
	if err != nil {
		return err
	}
	for _, s := range fam.steps {
		if err := load(instance, s); err != nil {
			return err
		}
		if _, err := instance.Solve(ctx); err != nil {
			return err
		}
	}
	r.Figures("workspace", 1, "N", "miqp's workspace")
	r.Row(fmt.Sprint(longestHorizon), fmt.Sprintf("%.0f kB", float64(instance.WorkspaceBytes())/1000))
	return nil
}

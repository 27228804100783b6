package mpc

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/internal/scene"
	"github.com/miqp/miqp/mpc/internal/stage"
)

// scene describes the present stage of the last step.
func (c *Controller) scene(planes []scene.Plane) scene.Scene {
	t, s := c.last, scene.Scene{}
	for _, d := range c.plant.Signals {
		marks := scene.Marks{Min: t.Value(d.Lower, 0), Max: t.Value(d.Upper, 0), Reference: math.NaN(), Binary: c.plant.System.IsBinary(d.Value)}
		if d.Reference != 0 {
			marks.Reference = *t.At(d.Reference, 0)
		}
		s.Signals = append(s.Signals, marks)
	}
	for _, plane := range planes {
		s.Choices = append(s.Choices, c.choices(plane))
	}
	return s
}

// choices cuts each switch's regions with the plane of two signals, where all others have their present values.
func (c *Controller) choices(plane scene.Plane) []scene.Choice {
	axes := [2]int{c.plant.Remembered[plane[0]], c.plant.Remembered[plane[1]]}
	regions, involved := map[int]scene.Region{}, map[int]bool{}
	for i := range c.plant.System.Rules {
		r := &c.plant.System.Rules[i]
		if r.Guard == nil || !r.Guard.Value || r.Advances() || c.plant.System.Uses(r.Expr, stage.Auxiliary) {
			continue
		}
		var normal [2]float64
		rest := c.last.Value(r.Expr, 0)
		for _, term := range r.Expr.Terms {
			if axis := slices.Index(axes[:], term.Signal); axis >= 0 && term.Lag == 0 {
				coef := term.Coef * c.last.Cells[c.plant.System.Cell(term.By, 0)]
				normal[axis], rest, involved[r.Guard.Signal] = normal[axis]+coef, rest-coef**c.last.At(term.Signal, 0), true
			}
		}
		if numeric.Finite(r.Max) {
			regions[r.Guard.Signal] = append(regions[r.Guard.Signal], scene.HalfPlane{X: normal[0], Y: normal[1], Max: r.Max - rest})
		}
		if numeric.Finite(r.Min) {
			regions[r.Guard.Signal] = append(regions[r.Guard.Signal], scene.HalfPlane{X: -normal[0], Y: -normal[1], Max: rest - r.Min})
		}
	}
	var choices []scene.Choice
	for _, sw := range c.plant.System.Switches {
		var choice scene.Choice
		for _, mode := range sw.Modes {
			choice = append(choice, regions[mode])
		}
		if slices.ContainsFunc(sw.Modes, func(mode int) bool { return involved[mode] }) {
			choices = append(choices, choice)
		}
	}
	return choices
}

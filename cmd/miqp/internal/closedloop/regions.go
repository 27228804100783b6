package closedloop

import (
	"image/color"
	"math"

	gplot "gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/miqp/miqp/internal/scene"
)

// polygon is convex.
type polygon []plotter.XY

// clip returns the part of a polygon within a half-plane.
func (p polygon) clip(h scene.HalfPlane) (part polygon) {
	for i, a := range p {
		b := p[(i+1)%len(p)]
		overA, overB := h.X*a.X+h.Y*a.Y-h.Max, h.X*b.X+h.Y*b.Y-h.Max
		if overA <= 0 {
			part = append(part, a)
		}
		if overA*overB < 0 {
			share := overA / (overA - overB)
			part = append(part, plotter.XY{X: a.X + share*(b.X-a.X), Y: a.Y + share*(b.Y-a.Y)})
		}
	}
	return part
}

func (p polygon) area() (area float64) {
	for i, a := range p {
		b := p[(i+1)%len(p)]
		area += ((a.X-p[0].X)*(b.Y-p[0].Y) - (b.X-p[0].X)*(a.Y-p[0].Y)) / 2
	}
	return math.Abs(area)
}

// forbidden returns the parts of a view that lie in none of the regions of a choice.
func forbidden(view polygon, choice scene.Choice) []polygon {
	const sliver, tolerance = 1e-9, 1e-6
	pieces := []polygon{view}
	for _, region := range choice {
		var left []polygon
		for _, rest := range pieces {
			for _, h := range region {
				if h.X == 0 && h.Y == 0 { // it is about other signals, which may lie on its edge
					h.Max += tolerance
				}
				if outside := rest.clip(scene.HalfPlane{X: -h.X, Y: -h.Y, Max: -h.Max}); outside.area() > sliver*view.area() {
					left = append(left, outside)
				}
				rest = rest.clip(h)
			}
		}
		pieces = left
	}
	return pieces
}

// shading fills what some choices forbid.
type shading []scene.Choice

// Plot cuts the regions to the axes as they are when drawn.
func (s shading) Plot(c draw.Canvas, p *gplot.Plot) {
	x, y := p.Transforms(&c)
	view := polygon{{X: p.X.Min, Y: p.Y.Min}, {X: p.X.Max, Y: p.Y.Min}, {X: p.X.Max, Y: p.Y.Max}, {X: p.X.Min, Y: p.Y.Max}}
	for _, choice := range s {
		for _, piece := range forbidden(view, choice) {
			var corners []vg.Point
			for _, corner := range piece {
				corners = append(corners, vg.Point{X: x(corner.X), Y: y(corner.Y)})
			}
			c.FillPolygon(color.Gray{Y: 0xc4}, corners)
		}
	}
}

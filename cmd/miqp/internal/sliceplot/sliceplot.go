// Package sliceplot draws where a plane cuts the regions of a certificate, coloured by iteration count.
package sliceplot

import (
	"fmt"
	"image/color"
	"maps"
	"slices"
	"strings"

	gplot "gonum.org/v1/plot"
	"gonum.org/v1/plot/palette/moreland"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/miqp/miqp/daqp/certify"
	"github.com/miqp/miqp/internal/plot"
)

const (
	legendShare      = 0.2 // of the slice's width, added on its right
	maxLegendEntries = 11  // of each kind, feasible and infeasible
)

// Plane is a slice of the parameter space.
type Plane struct {
	Names   []string  // of all the parameters
	X, Y    int       // the two that vary
	Through []float64 // gives the others their values
}

// Save draws the slice of c, which must have a region, as SVG or PNG by the extension of path.
func Save(path string, c *certify.Certificate, plane Plane) error {
	p := plot.New(plane.title(c), plane.Names[plane.X], plane.Names[plane.Y])
	shown := map[bool]map[int]bool{false: {}, true: {}} // the counts, by whether they end in infeasibility
	for _, r := range c.Regions {
		corners := plane.cut(r.Polytope())
		if len(corners) < 3 {
			continue
		}
		shown[r.Infeasible][len(r.Pivots)] = true
		p.Add(patch(corners, shade(len(r.Pivots), c.WorstIterations, r.Infeasible)))
	}
	p.Legend.TextStyle.Font.Size = vg.Points(10)
	for _, infeasible := range []bool{false, true} {
		addLegend(p, slices.Sorted(maps.Keys(shown[infeasible])), c.WorstIterations, infeasible)
	}
	plane.mark(p, c.Witness)
	box := c.Regions[0].Polytope()
	p.X.Min, p.Y.Min, p.Y.Max = box.Lower[plane.X], box.Lower[plane.Y], box.Upper[plane.Y]
	p.X.Max = box.Upper[plane.X] + legendShare*(box.Upper[plane.X]-box.Lower[plane.X])
	p.X.Tick.Marker = ticksUpTo(box.Upper[plane.X])
	return plot.Save(path, p)
}

// ticksUpTo leaves the legend's part of the axis unmarked.
func ticksUpTo(end float64) gplot.Ticker {
	return gplot.TickerFunc(func(start, _ float64) []gplot.Tick { return gplot.DefaultTicks{}.Ticks(start, end) })
}

func (plane Plane) varies(k int) bool { return k == plane.X || k == plane.Y }

func (plane Plane) title(c *certify.Certificate) string {
	title := fmt.Sprintf("Iterations (worst case %d)", c.WorstIterations)
	if c.Status != certify.Complete {
		title = fmt.Sprintf("Iterations (worst case at least %d; blank is unexplored)", c.WorstIterations)
	}
	var held []string
	for k, name := range plane.Names {
		if !plane.varies(k) {
			held = append(held, fmt.Sprintf("%s = %.4g", name, plane.Through[k]))
		}
	}
	for line := range slices.Chunk(held, 5) {
		title += "\n" + strings.Join(line, ", ")
	}
	return title
}

// cut returns the corners of the polygon in which the plane meets the set.
func (plane Plane) cut(set certify.Polytope) plotter.XYs {
	left, right, bottom, top := set.Lower[plane.X], set.Upper[plane.X], set.Lower[plane.Y], set.Upper[plane.Y]
	corners := plotter.XYs{{X: left, Y: bottom}, {X: right, Y: bottom}, {X: right, Y: top}, {X: left, Y: top}}
	for i, limit := range set.B {
		for k, value := range plane.Through {
			if !plane.varies(k) {
				limit -= set.A.At(i, k) * value
			}
		}
		corners = clip(corners, set.A.At(i, plane.X), set.A.At(i, plane.Y), limit)
	}
	return corners
}

// clip returns the part of a convex polygon where ax + by <= limit.
func clip(corners plotter.XYs, a, b, limit float64) plotter.XYs {
	var kept plotter.XYs
	for i, from := range corners {
		to := corners[(i+1)%len(corners)]
		here, there := a*from.X+b*from.Y-limit, a*to.X+b*to.Y-limit
		if here <= 0 {
			kept = append(kept, from)
		}
		if (here <= 0) != (there <= 0) {
			t := here / (here - there)
			kept = append(kept, plotter.XY{X: from.X + t*(to.X-from.X), Y: from.Y + t*(to.Y-from.Y)})
		}
	}
	return kept
}

// mark shows the witness, if the plane passes through it.
func (plane Plane) mark(p *plot.Panel, witness []float64) {
	for k, value := range witness {
		if !plane.varies(k) && value != plane.Through[k] {
			return
		}
	}
	dot := &plotter.Scatter{
		XYs:        plotter.XYs{{X: witness[plane.X], Y: witness[plane.Y]}},
		GlyphStyle: draw.GlyphStyle{Color: plot.Color(0), Radius: vg.Points(4), Shape: draw.CircleGlyph{}},
	}
	p.Add(dot)
	p.Legend.Add("witness", dot)
}

func addLegend(p *plot.Panel, counts []int, worst int, infeasible bool) {
	stride := 1 + (len(counts)-1)/maxLegendEntries
	for i := len(counts) - 1; i >= 0; i -= stride {
		label := fmt.Sprint(counts[i])
		if infeasible {
			label = "infeasible, " + label
		}
		p.Legend.Add(label, patch(nil, shade(counts[i], worst, infeasible)))
	}
}

func patch(corners plotter.XYs, fill color.Color) *plotter.Polygon {
	return &plotter.Polygon{
		XYs: []plotter.XYs{corners}, Color: fill,
		LineStyle: draw.LineStyle{Color: color.Gray{Y: 0x60}, Width: vg.Points(0.2)},
	}
}

// shade runs from pale yellow for no iterations to dark red for the worst case, or through greys if infeasible.
func shade(iterations, worst int, infeasible bool) color.Color {
	share := float64(iterations) / float64(max(1, worst))
	if infeasible {
		return color.Gray{Y: uint8(0xe8 - 0x80*share)}
	}
	const darkest, lightest = 0.12, 0.95
	scale := moreland.BlackBody()
	scale.SetMax(1)
	fill, err := scale.At(lightest - (lightest-darkest)*share)
	if err != nil {
		return color.Black
	}
	return fill
}

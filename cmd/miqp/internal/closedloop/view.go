package closedloop

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"strings"

	gplot "gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/internal/plot"
	"github.com/miqp/miqp/internal/scene"
	"github.com/miqp/miqp/mpc"
)

// Planes reads pairs of signals, each as "x:y".
func Planes(p *mpc.Plant, pairs []string) (planes []scene.Plane, err error) {
	courses := (&Trace{Plant: p}).courses()
	for _, pair := range pairs {
		x, y, _ := strings.Cut(strings.ReplaceAll(pair, " ", ""), ":")
		if x == y || y == "" {
			return nil, fmt.Errorf("expected two signals, as x:y, not %q", pair)
		}
		for _, name := range []string{x, y} {
			if !slices.ContainsFunc(courses, func(c course) bool { return c.Name == name }) {
				return nil, fmt.Errorf("the plant has no signal %q", name)
			}
		}
		planes = append(planes, scene.Plane{x, y})
	}
	return planes, nil
}

// view is the paths of a run in the plane, by pair and then by axis.
type view struct {
	*Trace
	paths [][2]course
}

// SaveView draws the path of each of the trace's planes, and shades what the either-or regions forbid.
// If the regions move, it draws several moments of the run.
func (t *Trace) SaveView(file string) error {
	if len(t.Samples) == 0 {
		return errNoStep
	}
	v, courses := view{Trace: t}, t.courses()
	for _, plane := range t.Planes {
		var path [2]course
		for axis, name := range plane {
			path[axis] = courses[slices.IndexFunc(courses, func(c course) bool { return c.Name == name })]
		}
		v.paths = append(v.paths, path)
	}
	x, y := v.extent(0), v.extent(1)
	const mostUneven = 3
	wide := x.span() > mostUneven*y.span()
	grid := plot.Grid{Columns: 1, RowHeight: 14 * vg.Centimeter}
	grid.EqualScales = !wide && y.span() <= mostUneven*x.span() && v.paths[0][0].Unit == v.paths[0][1].Unit
	moments := []int{len(t.Samples) - 1}
	if v.regionsMove() {
		moments, grid.Columns, grid.RowHeight = v.moments(6, x, y), 3, 6.6*vg.Centimeter
		if wide {
			grid.Columns, grid.RowHeight = 1, 3.3*vg.Centimeter
		}
	}
	var panels []*plot.Panel
	for i, k := range moments {
		p := v.panel(k, len(moments) > 1, x, y)
		if i >= len(moments)-grid.Columns {
			p.X.Label.Text = v.label(0)
		}
		if i%grid.Columns == 0 {
			p.Y.Label.Text = v.label(1)
		}
		panels = append(panels, p)
	}
	return grid.Save(file, t.caption("grey: ruled out; ring: start; crosses: references; dotted: limits"), panels...)
}

func (v view) label(axis int) string {
	var names []string
	for _, path := range v.paths {
		names = append(names, path[axis].Name)
	}
	return withUnit(strings.Join(slices.Compact(names), ", "), v.paths[0][axis].Unit)
}

type interval struct{ low, high float64 }

func (i interval) span() float64 { return i.high - i.low }

func (i interval) with(value float64) interval {
	if !numeric.Finite(value) {
		return i
	}
	return interval{min(i.low, value), max(i.high, value)}
}

// extent holds the paths along one axis, and the limits that are near them.
func (v view) extent(axis int) interval {
	paths := interval{math.Inf(1), math.Inf(-1)}
	for _, path := range v.paths {
		for _, value := range v.series(path[axis].value) {
			paths = paths.with(value)
		}
	}
	if paths.low > paths.high {
		paths = interval{}
	}
	all := paths
	for _, path := range v.paths {
		for _, limit := range []float64{path[axis].marks(0).Min, path[axis].marks(0).Max} {
			if paths.with(limit).span() <= 3*paths.span() {
				all = all.with(limit)
			}
		}
	}
	margin := 0.05 * all.span()
	if size := max(1, math.Abs(all.high)); margin < 1e-9*size {
		margin = size
	}
	return interval{all.low - margin, all.high + margin}
}

func (v view) regionsMove() bool {
	rounded := func(s scene.Scene) (numbers []string) {
		for _, choice := range slices.Concat(s.Choices...) {
			for _, h := range slices.Concat(choice...) {
				numbers = append(numbers, fmt.Sprintf("%.6g %.6g %.6f", h.X, h.Y, h.Max+1e-9))
			}
		}
		return numbers
	}
	first := rounded(v.scenes[0])
	return slices.ContainsFunc(v.scenes[1:], func(s scene.Scene) bool { return !slices.Equal(rounded(s), first) })
}

// moments returns up to so many steps that divide the length of the paths evenly, since a run often ends at rest.
func (v view) moments(count int, x, y interval) (steps []int) {
	lengths := make([]float64, len(v.Samples))
	for k := 1; k < len(lengths); k++ {
		lengths[k] = lengths[k-1] + 1e-9
		for _, path := range v.paths {
			if move := math.Hypot((path[0].value(k)-path[0].value(k-1))/x.span(), (path[1].value(k)-path[1].value(k-1))/y.span()); move > 0 {
				lengths[k] += move
			}
		}
	}
	for i := range count - 1 {
		k, _ := slices.BinarySearch(lengths, lengths[len(lengths)-1]*float64(i)/float64(count-1))
		steps = append(steps, k)
	}
	return slices.Compact(append(steps, len(lengths)-1))
}

// panel draws the paths up to step k, and the regions at that step.
func (v view) panel(k int, timed bool, x, y interval) *plot.Panel {
	p, title := newPanel(""), legend{}
	if !timed {
		p.Y.Tick.Marker = p.X.Tick.Marker
	}
	p.Add(shading(slices.Concat(v.scenes[k].Choices...)))
	for i, path := range v.paths {
		var points, references plotter.XYs
		for step := range k + 1 {
			if point := (plotter.XY{X: path[0].value(step), Y: path[1].value(step)}); numeric.Finite(point.X + point.Y) {
				points = append(points, point)
			}
			if path[0].reference != nil && path[1].reference != nil {
				references = append(references, plotter.XY{X: path[0].reference(step), Y: path[1].reference(step)})
			}
		}
		p.Add(limitLines{path[0].marks(k), path[1].marks(k)}, scatter(slices.Compact(references), plot.Color(i), draw.CrossGlyph{}, 3))
		if points != nil {
			p.Add(&plotter.Line{XYs: points, LineStyle: draw.LineStyle{Color: plot.Color(i), Width: 1}})
			p.Add(scatter(points, plot.Color(i), draw.CircleGlyph{}, 1.2), scatter(points[:1], plot.Color(i), draw.RingGlyph{}, 3))
			p.Add(scatter(points[len(points)-1:], plot.Color(i), draw.CircleGlyph{}, 3))
		}
		if len(v.paths) > 1 {
			title.names = append(title.names, path[0].Name+":"+path[1].Name)
		}
	}
	if timed {
		title.rest = fmt.Sprintf("%s %.6g", v.clock(), v.time(k))
	}
	addLegend(p, title)
	p.X.Min, p.X.Max, p.Y.Min, p.Y.Max = x.low, x.high, y.low, y.high
	return p
}

// limitLines draws the limits of the two axes right across a panel.
type limitLines [2]scene.Marks

// Plot leaves out those that are not in view.
func (l limitLines) Plot(c draw.Canvas, p *gplot.Plot) {
	x, y := p.Transforms(&c)
	style := limitStyle
	style.Color = color.Gray{Y: 0x50}
	for _, limit := range []float64{l[0].Min, l[0].Max} {
		if p.X.Min <= limit && limit <= p.X.Max {
			c.StrokeLine2(style, x(limit), c.Min.Y, x(limit), c.Max.Y)
		}
	}
	for _, limit := range []float64{l[1].Min, l[1].Max} {
		if p.Y.Min <= limit && limit <= p.Y.Max {
			c.StrokeLine2(style, c.Min.X, y(limit), c.Max.X, y(limit))
		}
	}
}

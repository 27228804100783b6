package closedloop

import (
	"errors"
	"fmt"
	"image/color"
	"math"
	"path"
	"reflect"
	"slices"
	"strings"
	"time"
	"unicode"

	gplot "gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/internal/numeric"
	"github.com/miqp/miqp/internal/plot"
	"github.com/miqp/miqp/mpc"
)

var (
	signalStyle    = draw.LineStyle{Color: plot.Color(0), Width: vg.Points(1.2)}
	referenceStyle = draw.LineStyle{Color: plot.Color(2), Width: vg.Points(1), Dashes: []vg.Length{4, 2}}
	estimateStyle  = draw.LineStyle{Color: plot.Color(3), Width: vg.Points(0.8)}
	limitStyle     = draw.LineStyle{Color: plot.Color(1), Width: vg.Points(1), Dashes: []vg.Length{1, 2}}
)

// crowded is the number of panels from which numbered signals, such as x1 and x2, share one.
const crowded = 13

// Choose returns the names of the signals and switches that match any of some patterns, which may use * and ?.
func Choose(p *mpc.Plant, patterns []string) (map[string]bool, error) {
	var names []string
	for _, c := range (&Trace{Plant: p}).courses() {
		names = append(names, c.Name)
	}
	for _, sw := range p.Switches {
		names = append(names, sw.Name)
	}
	chosen := map[string]bool{}
	for _, pattern := range patterns {
		found := false
		for _, name := range names {
			if matches, _ := path.Match(strings.TrimSpace(pattern), name); matches { // a malformed pattern matches nothing
				chosen[name], found = true, true
			}
		}
		if !found {
			return nil, fmt.Errorf("no signal or switch is called %q; the plant has %s", pattern, strings.Join(names, ", "))
		}
	}
	return chosen, nil
}

// SavePlot draws the chosen signals against their references and limits, and the chosen switches. If none is chosen it draws
// all but the outputs that have no limit or cost, and the step times. A deadline of zero is none.
func (t *Trace) SavePlot(file string, chosen map[string]bool, deadline time.Duration) error {
	if len(t.Samples) == 0 {
		return errNoStep
	}
	var lines, binaries []course
	for _, c := range t.courses() {
		switch {
		case len(chosen) > 0 && !chosen[c.Name]:
		case c.marks(0).Binary:
			binaries = append(binaries, c)
		case len(chosen) > 0 || !isIntermediate(c.Signal):
			lines = append(lines, c)
		}
	}
	var panels []*plot.Panel
	for _, family := range families(lines, len(lines) >= crowded) {
		panels = append(panels, t.signalPanel(family))
	}
	panels = slices.Concat(panels, t.binaryPanels(binaries), t.modePanels(chosen))
	if len(chosen) == 0 {
		panels = append(panels, t.timePanel(deadline))
	}
	grid := plot.Grid{Columns: 1, RowHeight: 4.5 * vg.Centimeter}
	if len(panels) > 3 {
		grid = plot.Grid{Columns: 2, RowHeight: 3.3 * vg.Centimeter}
	}
	for _, p := range panels[len(panels)-grid.Columns:] {
		p.X.Label.Text = t.clock()
	}
	key := "dashed: references; dotted: limits"
	if slices.ContainsFunc(lines, func(c course) bool { return c.estimate != nil }) {
		key += "; thin: estimates"
	}
	if slices.ContainsFunc(lines, func(c course) bool { return c.reading != nil }) {
		key += "; grey: readings"
	}
	return grid.Save(file, t.caption(key), panels...)
}

var errNoStep = errors.New("there is no step to plot")

func isIntermediate(s mpc.Signal) bool {
	return s.Equals != "" && s.Min == nil && s.Max == nil && s.Weight == 0 && s.Cost == 0 && s.Reference == nil &&
		reflect.ValueOf(s.Varying).IsZero()
}

// stem is a name without its digits.
func stem(name string) string {
	return strings.Join(strings.FieldsFunc(name, unicode.IsDigit), "")
}

// families returns the courses for each panel: one, or if they are to be merged those that differ only by a number.
func families(courses []course, merge bool) (families [][]course) {
	for _, c := range courses {
		i := slices.IndexFunc(families, func(f []course) bool {
			return merge && len(f) < plot.Colors && f[0].section == c.section && f[0].Unit == c.Unit && stem(f[0].Name) == stem(c.Name)
		})
		if i < 0 {
			families = append(families, []course{c})
		} else {
			families[i] = append(families[i], c)
		}
	}
	return families
}

func (t *Trace) caption(key string) string {
	if t.Plant.Name == "" {
		return key
	}
	return t.Plant.Name + " (" + key + ")"
}

func (t *Trace) clock() string {
	if t.Plant.SampleTime > 0 {
		return "time"
	}
	return "step"
}

// time is where a step begins on the horizontal axis.
func (t *Trace) time(step int) float64 {
	if t.Plant.SampleTime > 0 {
		return float64(step) * t.Plant.SampleTime
	}
	return float64(step)
}

// draw joins the values of a state, and holds those of anything else over their steps.
func (t *Trace) draw(p *plot.Panel, values []float64, style draw.LineStyle, state bool) {
	if !state {
		values = append(values, math.NaN())
	}
	// A value that is not finite, such as a limit that is lifted, leaves a gap.
	for first := 0; first < len(values); first++ {
		var times, run []float64
		for ; first < len(values) && numeric.Finite(values[first]); first++ {
			times, run = append(times, t.time(first)), append(run, values[first])
		}
		if run == nil {
			continue
		}
		if !state && first < len(values) {
			times, run = append(times, t.time(first)), append(run, run[len(run)-1])
		}
		line := p.Line("", times, run)
		line.LineStyle = style
		if !state {
			line.StepStyle = plotter.PostStep
		}
	}
}

func (t *Trace) drawReadings(p *plot.Panel, reading func(k int) float64) {
	var points plotter.XYs
	for k, value := range t.series(reading) {
		if numeric.Finite(value) {
			points = append(points, plotter.XY{X: t.time(k), Y: value})
		}
	}
	p.Add(scatter(points, color.Gray{Y: 0xa8}, draw.CircleGlyph{}, 0.8))
}

func (t *Trace) drawLevel(p *plot.Panel, level float64) {
	p.Line("", []float64{0, t.time(len(t.Samples))}, []float64{level, level}).LineStyle = limitStyle
}

func withUnit(name, unit string) string {
	if unit == "" {
		return name
	}
	return name + " (" + unit + ")"
}

func (t *Trace) signalPanel(family []course) *plot.Panel {
	p := t.newPanel(withUnit(family[0].Name, family[0].Unit))
	var names []string
	for i, c := range family {
		line, reference, estimate, limit, state := signalStyle, referenceStyle, estimateStyle, limitStyle, c.section == 0
		if len(family) > 1 {
			line.Color, reference.Color, estimate.Color, limit.Color = plot.Color(i), plot.Color(i), plot.Color(i), color.Gray{Y: 0x70}
		}
		if c.reading != nil {
			t.drawReadings(p, c.reading)
		}
		t.draw(p, t.series(func(k int) float64 { return c.marks(k).Min }), limit, false)
		t.draw(p, t.series(func(k int) float64 { return c.marks(k).Max }), limit, false)
		t.draw(p, t.series(c.value), line, state && c.Type == mpc.Continuous)
		names = append(names, c.Name)
		if c.reference != nil {
			t.draw(p, t.series(c.reference), reference, state)
		}
		if c.estimate != nil {
			t.draw(p, t.series(c.estimate), estimate, state)
		}
	}
	if len(family) > 1 {
		addLegend(p, legend{names, strings.TrimSpace(withUnit("", family[0].Unit))})
	}
	if p.Y.Min > p.Y.Max { // nothing was drawn
		p.Y.Min, p.Y.Max = 0, 0
	}
	margin := 0.06 * (p.Y.Max - p.Y.Min)
	if size := max(1, math.Abs(p.Y.Max)); margin < 1e-9*size {
		margin = size // or rounding noise on a constant signal would fill the panel
	}
	p.Y.Min, p.Y.Max = p.Y.Min-margin, p.Y.Max+margin
	return p
}

func (t *Trace) timePanel(deadline time.Duration) *plot.Panel {
	p := t.newPanel("step time")
	var optimal, others plotter.XYs
	for k, s := range t.Samples {
		point := plotter.XY{X: t.time(k), Y: max(s.Plan.Stats.Elapsed, time.Nanosecond).Seconds()}
		if s.Plan.Status == bnb.Optimal {
			optimal = append(optimal, point)
		} else {
			others = append(others, point)
			p.Title.Text = "step time (crosses: not optimal)"
		}
	}
	p.Add(scatter(optimal, signalStyle.Color, draw.CircleGlyph{}, 1.3), scatter(others, limitStyle.Color, draw.CrossGlyph{}, 2))
	if deadline > 0 {
		t.drawLevel(p, deadline.Seconds())
	}
	p.Y.Min, p.Y.Max = math.Pow(10, math.Floor(math.Log10(p.Y.Min/1.1))), math.Pow(10, math.Ceil(math.Log10(p.Y.Max*1.1)))
	p.Y.Scale, p.Y.Tick.Marker = gplot.LogScale{}, gplot.TickerFunc(decadeTicks)
	return p
}

func scatter(points plotter.XYs, c color.Color, shape draw.GlyphDrawer, radius vg.Length) *plotter.Scatter {
	return &plotter.Scatter{XYs: points, GlyphStyle: draw.GlyphStyle{Color: c, Shape: shape, Radius: radius}}
}

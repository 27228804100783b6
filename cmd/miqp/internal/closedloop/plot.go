package closedloop

import (
	"errors"
	"image/color"
	"math"
	"slices"
	"time"

	gplot "gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/miqp/miqp/bnb"
	"github.com/miqp/miqp/internal/plot"
	"github.com/miqp/miqp/mpc"
)

var (
	signalStyle    = draw.LineStyle{Color: plot.Color(0), Width: vg.Points(1.2)}
	referenceStyle = draw.LineStyle{Color: plot.Color(2), Width: vg.Points(1), Dashes: []vg.Length{4, 2}}
	limitStyle     = draw.LineStyle{Color: plot.Color(1), Width: vg.Points(1), Dashes: []vg.Length{1, 2}}
)

// SavePlot draws each signal against its reference and limits, then the modes and the step times.
// An output is drawn only if it has a limit or a cost. A deadline of zero is none.
func (t *Trace) SavePlot(path string, deadline time.Duration) error {
	if len(t.Samples) == 0 {
		return errors.New("there is no step to plot")
	}
	var panels []*plot.Panel
	for n, g := range groups(t.Plant) {
		for i, s := range g.signals {
			intermediate := s.Equals != "" && s.Min == nil && s.Max == nil && s.Weight == 0 && s.Cost == 0 && s.Reference == nil
			if s.Type != mpc.Binary && !intermediate {
				panels = append(panels, t.signalPanel(s, t.series(g, i), n == 0))
			}
		}
	}
	for _, d := range t.Plant.Disturbances {
		panels = append(panels, t.signalPanel(mpc.Signal{Name: d.Name, Unit: d.Unit}, t.profile(d.Value), false))
	}
	if lanes := t.lanes(); len(lanes) > 0 {
		panels = append(panels, t.lanePanel(lanes))
	}
	panels = append(panels, t.timePanel(deadline))
	for _, p := range panels[max(0, len(panels)-2):] {
		if p.X.Label.Text = "step"; t.Plant.SampleTime > 0 {
			p.X.Label.Text = "time"
		}
	}
	caption := "dashed: references; dotted: limits"
	if t.Plant.Name != "" {
		caption = t.Plant.Name + " (" + caption + ")"
	}
	return plot.SaveGrid(path, caption, panels...)
}

// time is where a step begins on the horizontal axis.
func (t *Trace) time(step int) float64 {
	if t.Plant.SampleTime > 0 {
		return float64(step) * t.Plant.SampleTime
	}
	return float64(step)
}

func (t *Trace) series(g group, i int) []float64 {
	values := make([]float64, len(t.Samples))
	for k, s := range t.Samples {
		values[k] = entry(g.values(s), i)
	}
	return values
}

func (t *Trace) profile(p mpc.Profile) []float64 {
	values := make([]float64, len(t.Samples))
	for k := range values {
		values[k] = valueAt(p, k)
	}
	return values
}

func (t *Trace) newPanel(title string) *plot.Panel {
	p := plot.New(title, "", "")
	p.Title.TextStyle.Font.Size, p.X.Label.TextStyle.Font.Size = 10, 9
	p.X.Tick.Label.Font.Size, p.Y.Tick.Label.Font.Size = 8, 8
	p.X.Min, p.X.Max = 0, t.time(len(t.Samples))
	p.X.Tick.Marker, p.Y.Tick.Marker = roundTicks(6), roundTicks(4)
	return p
}

// draw joins the values of a state, and holds those of anything else over their steps.
func (t *Trace) draw(p *plot.Panel, values []float64, style draw.LineStyle, state bool) {
	if !state {
		if math.IsNaN(values[len(values)-1]) && len(values) > 1 { // the run stopped there
			values = values[:len(values)-1]
		}
		values = append(slices.Clone(values), values[len(values)-1])
	}
	times := make([]float64, len(values))
	for k := range times {
		times[k] = t.time(k)
	}
	line := p.Line("", times, values)
	if line.LineStyle = style; !state {
		line.StepStyle = plotter.PostStep
	}
}

func (t *Trace) drawLevel(p *plot.Panel, level float64) {
	p.Line("", []float64{0, t.time(len(t.Samples))}, []float64{level, level}).LineStyle = limitStyle
}

func (t *Trace) signalPanel(s mpc.Signal, values []float64, state bool) *plot.Panel {
	title := s.Name
	if s.Unit != "" {
		title += " (" + s.Unit + ")"
	}
	p := t.newPanel(title)
	t.draw(p, values, signalStyle, state && s.Type == mpc.Continuous)
	if s.Reference != nil {
		t.draw(p, t.profile(s.Reference), referenceStyle, state)
	}
	for _, limit := range []*float64{s.Min, s.Max} {
		if limit != nil {
			t.drawLevel(p, *limit)
		}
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

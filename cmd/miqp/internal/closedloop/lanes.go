package closedloop

import (
	gplot "gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/miqp/miqp/internal/plot"
	"github.com/miqp/miqp/mpc"
)

// lane is a row of the modes panel, with a bar wherever a binary is 1 or a mode is active.
type lane struct {
	label  string
	colour int
	active func(mpc.Sample) bool
}

func (t *Trace) lanes() []lane {
	var lanes []lane
	for _, g := range groups(t.Plant) {
		for i, signal := range g.signals {
			if signal.Type == mpc.Binary {
				lanes = append(lanes, lane{signal.Name, 0, func(s mpc.Sample) bool { return entry(g.values(s), i) == 1 }})
			}
		}
	}
	for i, sw := range t.Plant.Switches {
		for m, mode := range sw.Modes {
			lanes = append(lanes, lane{sw.Name + ": " + mode.Name, i, func(s mpc.Sample) bool { return s.Modes != nil && s.Modes[i] == m }})
		}
	}
	return lanes
}

func (t *Trace) lanePanel(lanes []lane) *plot.Panel {
	p := t.newPanel("modes")
	p.Y.Min, p.Y.Max = 0.5-float64(len(lanes)), 0.5
	var ticks gplot.ConstantTicks
	for i, l := range lanes {
		ticks = append(ticks, gplot.Tick{Value: -float64(i), Label: l.label})
	}
	p.Y.Tick.Marker = ticks
	p.Y.Tick.Label.Font.Size = min(8, 52/vg.Length(len(lanes)))
	p.Add(laneBars{t, lanes})
	return p
}

type laneBars struct {
	trace *Trace
	lanes []lane
}

// Plot draws one bar for each run of active steps.
func (b laneBars) Plot(c draw.Canvas, p *gplot.Plot) {
	const halfHeight = 0.35
	x, y := p.Transforms(&c)
	samples := b.trace.Samples
	for i, l := range b.lanes {
		bottom, top := y(-float64(i)-halfHeight), y(-float64(i)+halfHeight)
		for k := 0; k < len(samples); k++ {
			first := k
			for k < len(samples) && l.active(samples[k]) {
				k++
			}
			if k > first {
				left, right := x(b.trace.time(first)), x(b.trace.time(k))
				c.FillPolygon(plot.Color(l.colour), []vg.Point{{X: left, Y: bottom}, {X: right, Y: bottom}, {X: right, Y: top}, {X: left, Y: top}})
			}
		}
	}
}

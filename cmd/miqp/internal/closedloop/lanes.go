package closedloop

import (
	"slices"
	"strings"

	gplot "gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/miqp/miqp/internal/plot"
	"github.com/miqp/miqp/mpc"
)

// lanesInPanel is as many as leave their labels readable.
const lanesInPanel = 7

// lane is a row of bars. Its function gives the colour at a step, or -1 for no bar.
type lane struct {
	label  string
	colour func(k int) int
}

func barIf(holds bool) int {
	if holds {
		return 0
	}
	return -1
}

func (t *Trace) binaryPanels(binaries []course) []*plot.Panel {
	var lanes []lane
	for _, c := range binaries {
		lanes = append(lanes, lane{c.Name, func(k int) int { return barIf(c.value(k) > 0.5) }})
	}
	return t.lanePanels(lanes, legend{rest: "binary signals"})
}

// modePanels gives switches that have the same modes a lane each and a colour to each mode. Any other gets a lane for each mode.
func (t *Trace) modePanels(chosen map[string]bool) (panels []*plot.Panel) {
	switches := t.Plant.Switches
	mode := func(sw, k int) int {
		if t.Samples[k].Modes == nil {
			return -1
		}
		return t.Samples[k].Modes[sw]
	}
	var kinds [][]int
	for i, sw := range switches {
		alike := slices.IndexFunc(kinds, func(kind []int) bool { return slices.Equal(modeNames(switches[kind[0]]), modeNames(sw)) })
		switch {
		case len(chosen) > 0 && !chosen[sw.Name]:
		case alike < 0 || len(sw.Modes) > plot.Colors:
			kinds = append(kinds, []int{i})
		default:
			kinds[alike] = append(kinds[alike], i)
		}
	}
	for _, kind := range kinds {
		var lanes []lane
		title := legend{names: modeNames(switches[kind[0]])}
		for _, i := range kind {
			lanes = append(lanes, lane{switches[i].Name, func(k int) int { return mode(i, k) }})
		}
		if len(kind) == 1 {
			lanes, title = nil, legend{rest: switches[kind[0]].Name}
			for m, each := range switches[kind[0]].Modes {
				lanes = append(lanes, lane{each.Name, func(k int) int { return barIf(mode(kind[0], k) == m) }})
			}
		}
		panels = append(panels, t.lanePanels(lanes, title)...)
	}
	return panels
}

// modeNames leaves out a number that all the modes end in, as left3 and right3 do.
func modeNames(sw mpc.Switch) (names []string) {
	number := func(name string) string { return name[len(strings.TrimRight(name, "0123456789")):] }
	shared := number(sw.Modes[0].Name)
	if slices.ContainsFunc(sw.Modes, func(m mpc.Mode) bool { return number(m.Name) != shared }) {
		shared = ""
	}
	for _, m := range sw.Modes {
		names = append(names, strings.TrimSuffix(m.Name, shared))
	}
	return names
}

func (t *Trace) lanePanels(all []lane, title legend) (panels []*plot.Panel) {
	count := (len(all) + lanesInPanel - 1) / lanesInPanel
	for i := range count {
		lanes, p := all[i*len(all)/count:(i+1)*len(all)/count], t.newPanel("")
		spare := max(0, 3-float64(len(lanes))) / 2 // or a lone bar would fill the panel
		p.Y.Min, p.Y.Max = 0.5-float64(len(lanes))-spare, 0.5+spare
		var ticks gplot.ConstantTicks
		for i, l := range lanes {
			ticks = append(ticks, gplot.Tick{Value: -float64(i), Label: l.label})
		}
		p.Y.Tick.Marker, p.Y.Tick.Label.Font.Size = ticks, min(8, 48/vg.Length(len(lanes)))
		p.Add(laneBars{t, lanes})
		addLegend(p, title)
		panels = append(panels, p)
	}
	return panels
}

type laneBars struct {
	trace *Trace
	lanes []lane
}

// Plot draws one bar for each run of steps with one colour.
func (b laneBars) Plot(c draw.Canvas, p *gplot.Plot) {
	const halfHeight = 0.35
	x, y := p.Transforms(&c)
	steps := len(b.trace.Samples)
	for i, l := range b.lanes {
		bottom, top := y(-float64(i)-halfHeight), y(-float64(i)+halfHeight)
		for first, k := 0, 1; k <= steps; k++ {
			colour := l.colour(first)
			if k < steps && l.colour(k) == colour {
				continue
			}
			if left, right := x(b.trace.time(first)), x(b.trace.time(k)); colour >= 0 {
				c.FillPolygon(plot.Color(colour), []vg.Point{{X: left, Y: bottom}, {X: right, Y: bottom}, {X: right, Y: top}, {X: left, Y: top}})
			}
			first = k
		}
	}
}

package closedloop

import (
	"image/color"
	"slices"
	"strings"

	gplot "gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/miqp/miqp/internal/plot"
)

func newPanel(title string) *plot.Panel {
	p := plot.New(title, "", "")
	p.Title.TextStyle.Font.Size, p.X.Label.TextStyle.Font.Size, p.Y.Label.TextStyle.Font.Size = 10, 9, 9
	p.X.Tick.Label.Font.Size, p.Y.Tick.Label.Font.Size = 8, 8
	p.X.Tick.Marker, p.Y.Tick.Marker = roundTicks(6), roundTicks(4)
	return p
}

// newPanel returns a panel whose horizontal axis is the run.
func (t *Trace) newPanel(title string) *plot.Panel {
	p := newPanel(title)
	p.X.Min, p.X.Max = 0, t.time(len(t.Samples))
	return p
}

// legend takes the place of a panel's title: names in the colours of their series, and then plain text.
type legend struct {
	names []string
	rest  string
}

func addLegend(p *plot.Panel, l legend) {
	p.Title.Text = " " // which keeps the room for it
	p.Add(l)
}

// Plot writes above the data area.
func (l legend) Plot(c draw.Canvas, p *gplot.Plot) {
	style, words := p.Title.TextStyle, append(slices.Clone(l.names), l.rest)
	whole := strings.Join(words, "  ")
	style.Font.Size *= min(1, c.Size().X/style.Width(whole))
	style.XAlign, style.YAlign = draw.XLeft, draw.YBottom
	at := vg.Point{X: c.Center().X - style.Width(whole)/2, Y: c.Max.Y + 2}
	for i, word := range words {
		style.Color = plot.Color(i)
		if i == len(l.names) {
			style.Color = color.Black
		}
		c.FillText(style, at, word)
		at.X += style.Width(word + "  ")
	}
}

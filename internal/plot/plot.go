// Package plot gives the project's charts one look, and saves them as SVG or PNG.
package plot

import (
	"errors"
	"fmt"
	"image/color"
	"io"
	"path/filepath"
	"strings"

	gplot "gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"

	"github.com/miqp/miqp/internal/atomicfile"
	"github.com/miqp/miqp/internal/numeric"
)

const (
	width        = 20 * vg.Centimeter
	singleHeight = 11 * vg.Centimeter
	panelHeight  = 5.5 * vg.Centimeter // of each panel in a stack
	margin       = 3 * vg.Millimeter
	pngDPI       = 144
)

// Colors is how many series can be told apart.
const Colors = 7

// palette is Okabe and Ito's, which colour-blind readers can tell apart.
var palette = [Colors]color.RGBA{
	{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff}, {0xcc, 0x79, 0xa7, 0xff},
	{0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff}, {0x00, 0x00, 0x00, 0xff},
}

// Color returns the colour of series i, counting from zero. The colours repeat after seven.
func Color(i int) color.Color { return palette[i%len(palette)] }

// Panel is one pair of axes. Whatever gonum/plot offers can be added to it or set on it.
type Panel struct {
	*gplot.Plot
	series int
}

// New returns an empty panel with a light grid. Any of the texts may be empty.
func New(title, xLabel, yLabel string) *Panel {
	p := gplot.New()
	p.Title.Text, p.X.Label.Text, p.Y.Label.Text = title, xLabel, yLabel
	p.Legend.Top = true
	grid := plotter.NewGrid()
	grid.Vertical.Color, grid.Horizontal.Color = color.Gray{Y: 0xe4}, color.Gray{Y: 0xe4}
	p.Add(grid)
	return &Panel{Plot: p}
}

// Line joins the points (x[i], y[i]) in the next colour, leaving out those that are not finite.
// A name puts it in the legend. The result can be restyled until the panel is saved.
func (p *Panel) Line(name string, x, y []float64) *plotter.Line {
	line := &plotter.Line{LineStyle: draw.LineStyle{Color: Color(p.series), Width: vg.Points(1.4)}}
	p.series++
	for i := range min(len(x), len(y)) {
		if numeric.Finite(x[i]) && numeric.Finite(y[i]) {
			line.XYs = append(line.XYs, plotter.XY{X: x[i], Y: y[i]})
		}
	}
	if len(line.XYs) == 0 {
		return line
	}
	p.Add(line)
	if name != "" {
		p.Legend.Add(name, line)
	}
	return line
}

// Steps is Line for a signal that holds y[i] from x[i] until x[i+1].
func (p *Panel) Steps(name string, x, y []float64) *plotter.Line {
	line := p.Line(name, x, y)
	line.StepStyle = plotter.PostStep
	return line
}

// Check reports whether Save could write path, so that a long job can fail before it starts.
func Check(path string) error {
	if _, err := newCanvas(path, margin); err != nil {
		return err
	}
	return atomicfile.Check(path)
}

// Save stacks the panels with their axes aligned and writes them atomically,
// as SVG or PNG by the extension of path.
func Save(path string, panels ...*Panel) error {
	if len(panels) == 0 {
		return errors.New("there is nothing to plot")
	}
	canvas, err := newCanvas(path, max(singleHeight, vg.Length(len(panels))*panelHeight))
	if err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) error {
		if err := drawStack(draw.New(canvas), panels); err != nil {
			return err
		}
		_, err := canvas.WriteTo(w)
		return err
	})
}

func newCanvas(path string, height vg.Length) (vg.CanvasWriterTo, error) {
	switch strings.ToLower(filepath.Ext(path)) {
	case ".svg":
		return svgCanvas{vgsvg.New(width, height)}, nil
	case ".png":
		return vgimg.PngCanvas{Canvas: vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(pngDPI))}, nil
	}
	return nil, fmt.Errorf("cannot draw %s: the name must end in .svg or .png", path)
}

func drawStack(page draw.Canvas, panels []*Panel) (err error) {
	defer func() {
		// gonum/plot panics on data that it cannot scale, such as zero on a log axis.
		if cause := recover(); cause != nil {
			err = fmt.Errorf("drawing failed: %v", cause)
		}
	}()
	page.SetColor(color.White)
	page.Fill(page.Path())
	rows := make([][]*gplot.Plot, len(panels))
	for i, p := range panels {
		rows[i] = []*gplot.Plot{p.Plot}
	}
	tiles := draw.Tiles{
		Rows: len(rows), Cols: 1, PadY: margin,
		PadTop: margin, PadBottom: margin, PadLeft: margin, PadRight: 2 * margin,
	}
	for i, cells := range gplot.Align(rows, tiles, page) {
		panels[i].Draw(cells[0])
	}
	return nil
}

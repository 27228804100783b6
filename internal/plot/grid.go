package plot

import (
	"errors"
	"fmt"
	"image/color"
	"io"

	gplot "gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/miqp/miqp/internal/atomicfile"
)

// Grid is a layout of many small panels.
type Grid struct {
	Columns   int
	RowHeight vg.Length
	// EqualScales widens one axis of each panel, so that a unit is as long on both.
	EqualScales bool
}

// Save fills the grid row by row, under one caption.
func (g Grid) Save(path, caption string, panels ...*Panel) error {
	if len(panels) == 0 {
		return errors.New("there is nothing to plot")
	}
	const captionHeight = 8 * vg.Millimeter
	columns := g.Columns
	rows := make([][]*gplot.Plot, (len(panels)+columns-1)/columns)
	for r := range rows {
		rows[r] = make([]*gplot.Plot, columns)
	}
	for i, p := range panels {
		rows[i/columns][i%columns] = p.Plot
	}
	canvas, err := newCanvas(path, captionHeight+vg.Length(len(rows))*g.RowHeight)
	if err != nil {
		return err
	}
	return atomicfile.Write(path, func(w io.Writer) (err error) {
		defer func() {
			if cause := recover(); cause != nil { // as in drawStack
				err = fmt.Errorf("drawing failed: %v", cause)
			}
		}()
		page := draw.New(canvas)
		page.SetColor(color.White)
		page.Fill(page.Path())
		page.FillText(gplot.New().Title.TextStyle, vg.Point{X: page.Center().X, Y: page.Max.Y - margin/2}, caption)
		cells := gplot.Align(rows, draw.Tiles{
			Rows: len(rows), Cols: columns, PadX: 2 * margin, PadY: margin / 2,
			PadTop: captionHeight, PadBottom: margin / 2, PadLeft: margin, PadRight: margin,
		}, page)
		for i, p := range panels {
			if g.EqualScales {
				p.equaliseScales(cells[i/columns][i%columns])
			}
			p.Draw(cells[i/columns][i%columns])
		}
		_, err = canvas.WriteTo(w)
		return err
	})
}

func (p *Panel) equaliseScales(cell draw.Canvas) {
	size := p.DataCanvas(cell).Size()
	perPoint := max((p.X.Max-p.X.Min)/size.X.Points(), (p.Y.Max-p.Y.Min)/size.Y.Points())
	for axis, length := range map[*gplot.Axis]vg.Length{&p.X: size.X, &p.Y: size.Y} {
		middle, half := (axis.Min+axis.Max)/2, perPoint*length.Points()/2
		axis.Min, axis.Max = middle-half, middle+half
	}
}

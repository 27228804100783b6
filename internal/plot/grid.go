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

const gridRowHeight = 3.3 * vg.Centimeter

// SaveGrid is Save for many small panels: it fills two columns, row by row, under one caption.
func SaveGrid(path, caption string, panels ...*Panel) error {
	if len(panels) == 0 {
		return errors.New("there is nothing to plot")
	}
	const columns, captionHeight = 2, 8 * vg.Millimeter
	rows := make([][]*gplot.Plot, (len(panels)+columns-1)/columns)
	for r := range rows {
		rows[r] = make([]*gplot.Plot, columns)
	}
	for i, p := range panels {
		rows[i/columns][i%columns] = p.Plot
	}
	canvas, err := newCanvas(path, captionHeight+vg.Length(len(rows))*gridRowHeight)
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
			p.Draw(cells[i/columns][i%columns])
		}
		_, err = canvas.WriteTo(w)
		return err
	})
}

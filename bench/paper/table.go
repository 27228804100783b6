package main

import (
	"fmt"
	"math"
	"slices"

	gplot "gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"github.com/miqp/miqp/bench/internal/suite"
	"github.com/miqp/miqp/internal/plot"
)

const (
	plotFloor   = 1e-16 // stands for zero on a logarithmic axis
	legendShare = 0.19  // of the axis, added on its right
)

// table is one measured quantity: a row for each size of problem, a column for each solver.
type table struct {
	title, format string
	axis          *axis
	cells         [][]cell // by solver
}

// axis is what the tables of one experiment share.
type axis struct {
	label, format string
	logarithmic   bool
	values        []float64
	solvers       []solver
}

// cell is a figure over the QPs that a solver solved, and the number that it did not.
type cell struct {
	value  float64
	failed int
}

func (a *axis) newTable(title, format string) *table {
	return &table{title: title, format: format, axis: a, cells: make([][]cell, len(a.solvers))}
}

func (t *table) add(solver int, c cell) { t.cells[solver] = append(t.cells[solver], c) }

func (t *table) largest() (value float64) {
	for _, c := range slices.Concat(t.cells...) {
		value = max(value, c.value)
	}
	return value
}

// addTo names the table by its title, which is how the manual finds it.
func (t *table) addTo(r *suite.Report) {
	headings := []string{t.axis.label}
	for _, s := range t.axis.solvers {
		headings = append(headings, s.Name)
	}
	r.Paragraph("%s", t.title)
	r.Figures(t.title, 1, headings...)
	for row, x := range t.axis.values {
		cells := []string{fmt.Sprintf(t.axis.format, x)}
		for _, column := range t.cells {
			cells = append(cells, column[row].text(t.format))
		}
		r.Row(cells...)
	}
}

func (c cell) text(format string) string {
	text := fmt.Sprintf(format, c.value)
	if c.value == 0 {
		text = "0"
	}
	if c.failed > 0 {
		text += fmt.Sprintf(" (%d failed)", c.failed)
	}
	return text
}

// panel draws the magnitudes on a logarithmic axis, leaving out the solvers that start cold.
// Proximal variants are dashed.
func (t *table) panel(yLabel string, legend bool) *plot.Panel {
	p := plot.New(t.title, t.axis.label, yLabel)
	p.Y.Scale, p.Y.Tick.Marker = gplot.LogScale{}, decades{}
	if t.axis.logarithmic {
		p.X.Scale = gplot.LogScale{}
	}
	var ticks gplot.ConstantTicks
	for _, x := range t.axis.values {
		ticks = append(ticks, gplot.Tick{Value: x, Label: fmt.Sprintf(t.axis.format, x)})
	}
	p.X.Tick.Marker = ticks
	for i, s := range t.axis.solvers {
		if s.Cold {
			continue
		}
		var magnitudes []float64
		for _, c := range t.cells[i] {
			magnitudes = append(magnitudes, max(math.Abs(c.value), plotFloor))
		}
		line := p.Line("", t.axis.values, magnitudes)
		if s.Proximal > 0 {
			line.Dashes = []vg.Length{vg.Points(4), vg.Points(2)}
		}
		if legend {
			p.Legend.Add(s.Name, line)
		}
	}
	p.Y.Min, p.Y.Max = math.Pow(10, math.Floor(math.Log10(p.Y.Min))), math.Pow(10, math.Ceil(math.Log10(p.Y.Max)))
	p.Legend.TextStyle.Font.Size, p.Legend.Padding = vg.Points(9), vg.Points(2)
	if t.axis.logarithmic {
		p.X.Max *= math.Pow(p.X.Max/p.X.Min, legendShare)
	} else {
		p.X.Max += (p.X.Max - p.X.Min) * legendShare
	}
	return p
}

// decades marks the powers of ten, and names about six of them.
type decades struct{}

func (decades) Ticks(low, high float64) []gplot.Tick {
	first, last := int(math.Round(math.Log10(low))), int(math.Floor(math.Log10(high)+1e-9))
	var ticks []gplot.Tick
	for exponent := first; exponent <= last; exponent++ {
		tick := gplot.Tick{Value: math.Pow10(exponent)}
		if exponent%(1+(last-first)/6) == 0 {
			tick.Label = fmt.Sprintf("1e%d", exponent)
		}
		ticks = append(ticks, tick)
	}
	return ticks
}

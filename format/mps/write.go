package mps

import (
	"bufio"
	"io"
	"math"
	"math/big"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/miqp/miqp/format/internal/build"
	public "github.com/miqp/miqp/format/internal/diag"
	"github.com/miqp/miqp/format/internal/export"
	"github.com/miqp/miqp/internal/text/number"
	"github.com/miqp/miqp/model"
)

// infinity is spelt as a number, which every reader takes.
const infinity = "1e+30"

// The names of the vectors. HiGHS takes one for a variable or a row if there is one of that name.
const (
	boundsName = "BOUND"
	rangesName = "RANGE"
)

// longestNumber is the most characters that CPLEX reads of a number. It drops the rest, and with them the exponent.
const longestNumber = 25

// Write writes m so that [Read] returns the same model. Fields keep to the columns of the fixed layout
// for as long as they fit. If m cannot be written, nothing is.
func Write(w io.Writer, m *model.Model) error { return public.Err(write(w, m)) }

func write(w io.Writer, m *model.Model) error {
	allows := func(name string) bool { return allowsName(name) && (len(m.Sets) == 0 || !isSetType(name)) }
	plan, err := export.NewPlan(m, export.Rules{Allows: allows, HoldsRange: holdsRange, HoldsConstant: true})
	if err != nil {
		return err
	}
	out := writer{Plan: plan, Writer: bufio.NewWriter(w)}
	out.writeHead()
	out.writeRows()
	out.writeColumns()
	out.writeSides()
	out.writeBounds()
	out.writeSets()
	out.writeQuadratic()
	out.writeIndicators()
	out.text("ENDATA")
	return out.Flush()
}

func allowsName(name string) bool {
	upper := strings.ToUpper(unquote(name))
	_, isHeader := headers[upper]
	return !isHeader && upper != "MARKER" && name != boundsName && name != rangesName && strings.IndexByte("*$#", name[0]) < 0
}

// holdsRange leaves out indicator rows, on which other solvers take no range.
func holdsRange(row *model.Row) bool {
	_, _, ok := rangeOf(row)
	return ok && row.If == nil
}

// rangeOf finds a sense and a width that give exactly the row's two bounds.
func rangeOf(row *model.Row) (sense byte, width string, ok bool) {
	state := rowState{sense: 'G', rhs: given{value: row.Lower}}
	if math.Abs(row.Upper) < math.Abs(row.Lower) { // the smaller end would drown in the width's rounding
		state = rowState{sense: 'L', rhs: given{value: row.Upper}}
	}
	fits := func(text string) bool {
		value, _ := number.Parse(text)
		state.width = given{value, text, 1}
		lower, upper := state.bounds()
		return lower == row.Lower && upper == row.Upper
	}
	width = number.Format(row.Upper - row.Lower)
	if fits(width) {
		return state.sense, width, true
	}
	exact := new(big.Float).SetPrec(widePrecision).Sub(big.NewFloat(row.Upper), big.NewFloat(row.Lower))
	for digits := floatDigits + 1; digits <= wideDigits; digits++ {
		width = exact.Text('g', digits)
		if len(width) <= longestNumber && fits(width) {
			return state.sense, width, true
		}
	}
	return state.sense, "", false
}

// sides returns the row's sense and right-hand side, and its width if it is a range.
func sides(row *model.Row) (sense byte, rhs float64, width string) {
	switch {
	case row.Lower == row.Upper:
		sense = 'E'
	case math.IsInf(row.Lower, -1):
		sense = 'L' // even if free, since readers drop N rows
	case math.IsInf(row.Upper, 1):
		sense = 'G'
	default:
		sense, width, _ = rangeOf(row)
	}
	if sense == 'L' {
		return sense, row.Upper, width
	}
	return sense, row.Lower, width
}

// writer leaves errors to the bufio.Writer, which reports the first when flushed.
type writer struct {
	*export.Plan
	*bufio.Writer
	pending string // a header, to be written if its section gets a line
}

func (w *writer) text(line string) {
	w.WriteString(line)
	w.WriteByte('\n')
}

// line writes the fields at their fixed columns, or two spaces apart once they overflow.
func (w *writer) line(fields ...string) {
	if w.pending != "" {
		w.text(w.pending)
		w.pending = ""
	}
	b, column := w.AvailableBuffer(), 1
	for k, field := range fields {
		if field == "" {
			continue
		}
		gap := max(fixedSpans[k].first-column, min(k, 2))
		for range gap {
			b = append(b, ' ')
		}
		b = append(b, field...)
		column += gap + utf8.RuneCountInString(field)
	}
	w.Write(append(b, '\n'))
}

func format(v float64) string {
	if math.IsInf(v, 1) {
		return infinity
	}
	return number.Format(v)
}

func (w *writer) writeHead() {
	name := w.Name
	if !export.Printable(name) || name != strings.TrimSpace(name) {
		w.Note(build.NoteModel, "-", name)
		name = ""
	}
	for _, note := range w.Notes {
		w.text("* " + note)
	}
	w.text(strings.TrimSpace("NAME          " + name))
	if w.Maximize {
		w.text("OBJSENSE\n    MAX")
	}
}

func (w *writer) writeRows() {
	w.text("ROWS")
	w.line("N", w.ObjectiveLabel)
	for r := range w.Rows {
		sense, _, _ := sides(&w.Rows[r])
		w.line(string(sense), w.Rows[r].Name)
	}
}

func (w *writer) writeColumns() {
	type entry struct {
		row  int
		coef float64
	}
	columns := make([][]entry, len(w.Variables))
	for r := range w.Rows {
		for _, t := range w.Rows[r].Terms {
			columns[t.Var] = append(columns[t.Var], entry{r, t.Coef})
		}
	}
	w.text("COLUMNS")
	integral := false
	mark := func(wanted bool) {
		if wanted != integral {
			keyword := "'INTEND'"
			integral = wanted
			if integral {
				keyword = "'INTORG'"
			}
			w.line("", "MARKER", "'MARKER'", "", keyword)
		}
	}
	for j, x := range w.Variables {
		mark(x.Kind.Integral())
		if x.Cost != 0 || len(columns[j]) == 0 {
			w.line("", x.Name, w.ObjectiveLabel, format(x.Cost))
		}
		for _, e := range columns[j] {
			w.line("", x.Name, w.Rows[e.row].Name, format(e.coef))
		}
	}
	mark(false)
}

func (w *writer) writeSides() {
	w.text("RHS")
	if w.Constant != 0 {
		w.line("", "RHS", w.ObjectiveLabel, format(-w.Constant))
	}
	widths := make([]string, len(w.Rows))
	for r := range w.Rows {
		var rhs float64
		_, rhs, widths[r] = sides(&w.Rows[r])
		if rhs != 0 {
			w.line("", "RHS", w.Rows[r].Name, format(rhs))
		}
	}
	w.pending = "RANGES"
	for r, width := range widths {
		if width != "" {
			w.line("", rangesName, w.Rows[r].Name, width)
		}
	}
}

// writeBounds states every bound on whose default solvers disagree.
func (w *writer) writeBounds() {
	w.pending = "BOUNDS"
	for _, x := range w.Variables {
		bound := func(kind, value string) { w.line(kind, boundsName, x.Name, value) }
		noLower, noUpper := math.IsInf(x.Lower, -1), math.IsInf(x.Upper, 1)
		switch {
		case !x.Kind.Semi() && noLower && noUpper:
			bound("FR", "")
			continue
		case !x.Kind.Semi() && x.Lower == x.Upper:
			bound("FX", format(x.Lower))
			continue
		case noLower:
			bound("MI", "")
		case x.Lower != 0 || x.Upper < 0:
			bound("LO", format(x.Lower))
		}
		switch {
		case x.Kind.Semi():
			bound("SC", format(x.Upper))
		case !noUpper:
			bound("UP", format(x.Upper))
		case x.Kind.Integral():
			bound("PL", "")
		}
	}
}

func (w *writer) writeSets() {
	w.pending = "SOS"
	for _, set := range w.Sets {
		w.line("S"+strconv.Itoa(set.Type), set.Name)
		for k, v := range set.Members {
			w.line("", w.VarName(v), strconv.Itoa(k+1))
		}
	}
}

func (w *writer) writeQuadratic() {
	w.pending = "QUADOBJ"
	for _, p := range w.Quadratic {
		if p.I == p.J {
			p.Coef *= 2
		}
		w.line("", w.VarName(p.I), w.VarName(p.J), format(p.Coef))
	}
}

func (w *writer) writeIndicators() {
	w.pending = "INDICATORS"
	for _, row := range w.Rows {
		if row.If != nil {
			w.line("IF", row.Name, w.VarName(row.If.Var), export.Bit(row.If.Value))
		}
	}
}

package lp

import (
	"bufio"
	"io"
	"math"
	"strconv"
	"strings"

	"github.com/miqp/miqp/format/internal/build"
	public "github.com/miqp/miqp/format/internal/diag"
	"github.com/miqp/miqp/format/internal/export"
	"github.com/miqp/miqp/internal/text/number"
	"github.com/miqp/miqp/model"
)

// wrapColumn is where a line is broken, well before the 560 characters that older readers take.
const wrapColumn = 100

// Write writes m so that [Read] returns the same model. If m cannot be written, nothing is.
func Write(w io.Writer, m *model.Model) error { return public.Err(write(w, m)) }

func write(w io.Writer, m *model.Model) error {
	// Solvers share no way to write a row with two bounds, and Gurobi takes a bare constant for a variable.
	plan, err := export.NewPlan(m, export.Rules{Allows: allowsName, HoldsRange: func(*model.Row) bool { return false }})
	if err != nil {
		return err
	}
	if plan.Name != "" {
		plan.Note(build.NoteModel, "-", plan.Name)
	}
	out := writer{Plan: plan, Writer: bufio.NewWriter(w)}
	for _, note := range plan.Notes {
		out.WriteString("\\ " + note + "\n")
	}
	out.writeObjective()
	out.writeRows()
	out.writeBounds()
	out.writeList("Binaries", isBinary)
	out.writeList("Generals", func(x model.Variable) bool { return x.Kind.Integral() && !isBinary(x) })
	out.writeList("Semi-continuous", func(x model.Variable) bool { return x.Kind.Semi() })
	out.writeSets()
	out.WriteString("End\n")
	return out.Flush()
}

// allowsName is stricter than the reader. Only Gurobi takes square brackets everywhere, for example.
func allowsName(name string) bool {
	lower := strings.ToLower(name)
	if firstWords[lower] || strings.HasPrefix(name, curveCostPrefix) || lower == "free" || lower == "nan" || isInfinity(&token{kind: word, text: name}) {
		return false
	}
	if lower[0] == 'e' && (len(lower) == 1 || isDigit(lower[1]) || lower[1] == 'e' || lower[1] == '.') {
		return false // CPLEX takes it for an exponent: it refuses the file, or drops the variable's bounds
	}
	kind, size := new(lexer).measure(name)
	return kind == word && size == len(name) && !strings.ContainsAny(name, delimiters+"|") && !isDoubtful(name)
}

func isBinary(x model.Variable) bool { return x.Kind == model.Integer && x.Lower == 0 && x.Upper == 1 }

// writer leaves errors to the bufio.Writer, which reports the first when flushed.
type writer struct {
	*export.Plan
	*bufio.Writer
	column  int
	pending string // a header, to be written if its section gets a line
}

// put writes the words, which stay together on one line.
func (w *writer) put(words ...string) {
	if w.pending != "" {
		w.WriteString(w.pending + "\n")
		w.pending = ""
	}
	if w.column > wrapColumn {
		w.endLine()
		w.WriteString("  ")
	}
	for _, s := range words {
		w.WriteByte(' ')
		w.WriteString(s)
		w.column += 1 + len(s)
	}
}

func (w *writer) endLine() {
	if w.column > 0 {
		w.WriteByte('\n')
	}
	w.column = 0
}

func signed(v float64) (sign, size string) {
	if v < 0 {
		return "-", number.Format(-v)
	}
	return "+", number.Format(math.Abs(v))
}

func (w *writer) putTerm(coef float64, name string) {
	sign, size := signed(coef)
	w.put(sign, size, name)
}

// writeObjective lists every variable, even at no cost, since their order is that of first mention.
func (w *writer) writeObjective() {
	w.pending = "Minimize"
	if w.Maximize {
		w.pending = "Maximize"
	}
	w.put(w.ObjectiveLabel + ":")
	for _, x := range w.Variables {
		w.putTerm(x.Cost, x.Name)
	}
	if len(w.Quadratic) > 0 {
		w.put("+", "[")
		for _, p := range w.Quadratic {
			if sign, size := signed(2 * p.Coef); p.I == p.J {
				w.put(sign, size, w.VarName(p.I), "^2")
			} else {
				w.put(sign, size, w.VarName(p.I), "*", w.VarName(p.J))
			}
		}
		w.put("]", "/", "2")
	}
	w.endLine()
}

func (w *writer) writeRows() {
	w.WriteString("Subject To\n")
	for _, row := range w.Rows {
		w.put(row.Name + ":")
		if row.If != nil {
			w.put(w.VarName(row.If.Var), "=", export.Bit(row.If.Value), "->")
		}
		for _, t := range row.Terms {
			w.putTerm(t.Coef, w.VarName(t.Var))
		}
		if len(row.Terms) == 0 && len(w.Variables) > 0 {
			w.putTerm(0, w.VarName(0))
		}
		switch {
		case row.Lower == row.Upper:
			w.put("=", number.Format(row.Lower))
		case !math.IsInf(row.Lower, -1):
			w.put(">=", number.Format(row.Lower))
		case !math.IsInf(row.Upper, 1):
			w.put("<=", number.Format(row.Upper))
		default:
			w.put("<=", "1e+30")
		}
		w.endLine()
	}
}

func (w *writer) writeBounds() {
	w.pending = "Bounds"
	for _, x := range w.Variables {
		switch noLower, noUpper := math.IsInf(x.Lower, -1), math.IsInf(x.Upper, 1); {
		case isBinary(x), x.Lower == 0 && noUpper:
		case noLower && noUpper:
			w.put(x.Name, "free")
		case x.Lower == x.Upper:
			w.put(x.Name, "=", number.Format(x.Lower))
		case noUpper:
			w.put(x.Name, ">=", number.Format(x.Lower))
		case noLower:
			w.put("-inf", "<=", x.Name, "<=", number.Format(x.Upper))
		default:
			w.put(number.Format(x.Lower), "<=", x.Name, "<=", number.Format(x.Upper))
		}
		w.endLine()
	}
}

func (w *writer) writeList(header string, belongs func(model.Variable) bool) {
	w.pending = header
	for _, x := range w.Variables {
		if belongs(x) {
			w.put(x.Name)
		}
	}
	w.endLine()
}

func (w *writer) writeSets() {
	w.pending = "SOS"
	for _, set := range w.Sets {
		w.put(set.Name+":", "S"+strconv.Itoa(set.Type)+"::")
		for k, v := range set.Members {
			w.put(w.VarName(v) + ":" + strconv.Itoa(k+1))
		}
		w.endLine()
	}
}

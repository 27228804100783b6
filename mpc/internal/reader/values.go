package reader

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/internal/text/grid"
	"github.com/miqp/miqp/internal/text/number"
	"github.com/miqp/miqp/mpc/internal/document"
	"github.com/miqp/miqp/mpc/internal/spec"
)

func optional[T any](n document.Node, read func(document.Node) T) *T {
	if !n.Present() {
		return nil
	}
	return new(read(n))
}

// numbers reads a number, a list of them or a list of rows. Among rows, one of a single entry needs no brackets.
func numbers(n document.Node, read func(document.Node) float64) *grid.Grid {
	g, nested := &grid.Grid{}, false
	for item := range n.Items {
		nested = nested || item.IsList()
	}
	add := func(entry document.Node) {
		checkOneEntry(entry, false)
		if n.IsList() {
			checkOneItem(entry)
		}
		g.Values = append(g.Values, read(entry))
	}
	for item := range n.Items {
		if item.IsList() {
			for entry := range item.Items {
				add(entry)
			}
		} else {
			add(item)
		}
		if nested {
			item.Fail(g.EndRow())
		}
	}
	if !n.Present() { // after a mistake the last row may be ragged
		return &grid.Grid{}
	}
	return g
}

// vector reads a list of numbers, which may be written as a row or a column. An empty one is nil.
func vector(n document.Node, read func(document.Node) float64) []float64 {
	values, err := numbers(n, read).Vector()
	n.Fail(err)
	return values
}

// series is vector for a list that may have any length.
func (r *reader) series(n document.Node, read func(document.Node) float64) spec.Series {
	return vector(n, func(entry document.Node) float64 {
		checkOneEntry(entry, true)
		return read(entry)
	})
}

// choice returns the position of n's word among the options. The first is the default.
func choice(n document.Node, options ...string) int {
	i := slices.Index(options, strings.ToLower(n.Text()))
	if i < 0 && n.Present() {
		n.Failf("%q is not one of %s", n.Text(), strings.Join(options, ", "))
	}
	return max(i, 0)
}

// number reads a constant expression. An absent one is zero, but null is refused: MATLAB writes NaN so.
func (r *reader) number(n document.Node) float64 {
	if n.IsNull() {
		n.Failf("the value is missing")
	}
	text := formulaText(n)
	if !n.Present() {
		return 0
	}
	if value, length := number.Scan(text); length > 0 && length == len(text) && !math.IsInf(value, 0) {
		return value // long profiles and matrices need no parser
	}
	value, err := r.scope.Number(text)
	n.Fail(err)
	return value
}

// valueText is the text of a signal's value, which for a binary one a program may write as true or false.
func (r *reader) valueText(n document.Node) string {
	text := formulaText(n)
	truth := slices.Index([]string{"false", "true"}, strings.ToLower(text))
	if _, isParameter := r.scope[text]; truth < 0 || isParameter {
		return text
	}
	return strconv.Itoa(truth)
}

// value is number for the value of a signal.
func (r *reader) value(n document.Node) float64 {
	if !n.IsEmpty() && r.valueText(n) != formulaText(n) {
		value, _ := number.Parse(r.valueText(n))
		return value
	}
	return r.number(n)
}

// limit reads a number that may be infinite.
func (r *reader) limit(n document.Node) float64 {
	if value := infinity(n); value != 0 {
		return value
	}
	return r.number(n)
}

// infinity returns the value of n if that is infinite, and otherwise zero.
func infinity(n document.Node) float64 {
	text := strings.Replace(strings.ToLower(n.Text()), ".inf", "inf", 1) // YAML's spelling
	if value, _ := number.Parse(text); math.IsInf(value, 0) {
		return value
	}
	return 0
}

// limits reads a vector of limits, in which null is the infinity of the given sign.
func (r *reader) limits(n document.Node, sign int) []float64 {
	return vector(n, func(entry document.Node) float64 {
		if entry.IsNull() {
			return math.Inf(sign)
		}
		return r.limit(entry)
	})
}

// whole forgives rounding, so that a horizon may be written as 0.3/0.1.
func (r *reader) whole(n document.Node) int {
	v := r.number(n)
	if math.Abs(v-math.Round(v)) > 1e-9 || v < 0 || v > math.MaxInt32 {
		n.Failf("%v is not a whole number of steps", v)
		return 0
	}
	return int(math.Round(v))
}

// count reads a number of steps whose zero in Go means that it was left out.
func (r *reader) count(n document.Node) int {
	if !n.Present() {
		return 0
	}
	steps := r.whole(n)
	if steps == 0 {
		n.Failf("it must be at least 1")
	}
	return steps
}

// matrix reads a list of rows, or a flat list for a matrix of one row or one column. An empty one is nil.
func (r *reader) matrix(n document.Node, expectedRows int) mat.Matrix {
	r.usesOrder = r.usesOrder || n.Present()
	formulas := map[int]string{}
	m := numbers(n, r.numberOrFormula(formulas)).Matrix(expectedRows)
	if m != nil && len(formulas) > 0 {
		return &spec.FormulaMatrix{Matrix: m, Formulas: formulas}
	}
	return m
}

// numberOrFormula returns a function that reads entries in turn. It puts aside those that are not constant, by their position.
func (r *reader) numberOrFormula(formulas map[int]string) func(document.Node) float64 {
	position := -1
	return func(n document.Node) float64 {
		position++
		if !r.varies(n) {
			return r.number(n)
		}
		formulas[position] = formulaText(n)
		return 0
	}
}

// weight reads a matrix, a list that is its diagonal, or a number that multiplies the identity.
func (r *reader) weight(n document.Node, size int) mat.Matrix {
	r.usesOrder = r.usesOrder || n.IsList()
	g := numbers(n, r.number)
	if !g.IsFlat() {
		return g.Matrix(size)
	}
	diagonal := g.Values
	if !n.IsList() {
		diagonal = slices.Repeat(diagonal, size)
	}
	if len(diagonal) == 0 {
		return nil
	}
	return mat.NewDiagDense(len(diagonal), diagonal)
}

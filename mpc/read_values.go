package mpc

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/mpc/internal/document"
)

func optional[T any](n document.Node, read func(document.Node) T) *T {
	if !n.Present() {
		return nil
	}
	return new(read(n))
}

func list(n document.Node, read func(document.Node) float64) []float64 {
	var values []float64
	for _, item := range n.Items() {
		values = append(values, read(item))
	}
	if n.Present() && values == nil {
		n.Failf("the list is empty")
	}
	return values
}

// choice returns the position of n's word among the options. The first is the default.
func choice(n document.Node, options ...string) int {
	i := slices.Index(options, strings.ToLower(n.Text()))
	if i < 0 && n.Present() {
		n.Failf("%q is not one of %s", n.Text(), strings.Join(options, ", "))
	}
	return max(i, 0)
}

// number reads a constant expression. An absent one is zero.
func (r *reader) number(n document.Node) float64 {
	text := n.Text()
	if !n.Present() {
		return 0
	}
	value, err := r.scope.Affine(text)
	n.Fail(err)
	return value.Constant
}

// limit reads a number that may be infinite.
func (r *reader) limit(n document.Node) float64 {
	switch strings.ToLower(n.Text()) {
	case "inf", "+inf", ".inf", "+.inf":
		return math.Inf(1)
	case "-inf", "-.inf":
		return math.Inf(-1)
	}
	return r.number(n)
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
	steps := r.whole(n)
	if steps == 0 && n.Present() {
		n.Failf("it must be at least 1")
	}
	return steps
}

// matrix reads a list of rows. A row of one entry needs no brackets, so a plain list is a column.
func (r *reader) matrix(n document.Node) mat.Matrix {
	var entries []float64
	rows := n.Items()
	for i, item := range rows {
		row := list(item, r.number)
		if i > 0 && len(row)*i != len(entries) {
			item.Failf("the row has %d entries, but the first has %d", len(row), len(entries)/i)
		}
		entries = append(entries, row...)
	}
	if n.Present() && entries == nil {
		n.Failf("the matrix is empty")
	}
	if !n.Present() {
		return nil
	}
	return mat.NewDense(len(rows), len(entries)/len(rows), entries)
}

// weight reads a matrix, a list that is its diagonal, or a number that multiplies the identity.
func (r *reader) weight(n document.Node, size int) mat.Matrix {
	if slices.ContainsFunc(n.Items(), document.Node.IsList) {
		return r.matrix(n)
	}
	diagonal := list(n, r.number)
	if !n.IsList() {
		diagonal = slices.Repeat(diagonal, size)
	}
	if len(diagonal) == 0 {
		return nil
	}
	return mat.NewDiagDense(len(diagonal), diagonal)
}

// profile reads a formula, a list with a value for each step, or a map from steps to the formulas that begin there.
func (r *reader) profile(n document.Node) Profile {
	switch {
	case !n.Present():
		return nil
	case n.IsList():
		values := list(n, r.number)
		return func(step int) float64 { return values[max(0, min(step, len(values)-1))] }
	case n.IsMap():
		return r.schedule(n)
	}
	return r.formula(n)
}

func (r *reader) formula(n document.Node) Profile {
	f, err := r.scope.Formula(n.Text(), r.sampleTime)
	n.Fail(err)
	return Profile(f)
}

func (r *reader) schedule(n document.Node) Profile {
	var starts []int
	var pieces []Profile
	for _, entry := range n.Entries() {
		start, err := strconv.Atoi(entry.Key)
		if err != nil {
			entry.Failf("%q is not a step number", entry.Key)
		} else if len(starts) > 0 && start <= starts[len(starts)-1] {
			entry.Failf("the steps must rise")
		}
		starts, pieces = append(starts, start), append(pieces, r.formula(entry))
	}
	if len(starts) == 0 || starts[0] != 0 {
		n.Failf("a schedule must begin at step 0")
	}
	return func(step int) float64 {
		after, _ := slices.BinarySearch(starts, step+1)
		return pieces[max(0, after-1)](step)
	}
}

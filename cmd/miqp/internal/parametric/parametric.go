// Package parametric gets problems for package certify from files and from plants.
package parametric

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/daqp"
	"github.com/miqp/miqp/daqp/certify"
	"github.com/miqp/miqp/model"
)

// maxEntries bounds the dense matrices. A problem near it has far too many regions anyway.
const maxEntries = 4 << 20

// ErrDiscrete is wrapped by the error for a model or plant that is not a plain QP.
var ErrDiscrete = errors.New("only a QP without integers can be certified")

// Problem is a parametric QP with the names that the user knows its parts by.
type Problem struct {
	certify.Problem
	Name                                    string
	ParameterNames, VariableNames, RowNames []string
}

// Dense returns the valid model m as matrices, negating an objective that is to be maximised.
func Dense(m *model.Model) (daqp.Problem, error) {
	if err := CheckContinuous(m); err != nil {
		return daqp.Problem{}, err
	}
	n, sense := len(m.Variables), senseOf(m)
	if n == 0 {
		return daqp.Problem{}, errors.New("there are no variables")
	}
	if n*(n+len(m.Rows)) > maxEntries {
		return daqp.Problem{}, fmt.Errorf("%d variables and %d rows are too many to certify", n, len(m.Rows))
	}
	h := mat.NewDense(n, n, nil)
	p := daqp.Problem{H: h}
	for _, v := range m.Variables {
		p.F, p.Lower, p.Upper = append(p.F, sense*v.Cost), append(p.Lower, v.Lower), append(p.Upper, v.Upper)
	}
	for _, product := range m.Quadratic {
		h.RawRowView(int(product.I))[product.J] += sense * product.Coef
		h.RawRowView(int(product.J))[product.I] += sense * product.Coef
	}
	if len(m.Rows) == 0 {
		return p, nil
	}
	a := mat.NewDense(len(m.Rows), n, nil)
	for i, row := range m.Rows {
		for _, term := range row.Terms {
			a.RawRowView(i)[term.Var] += term.Coef
		}
		p.RowLower, p.RowUpper = append(p.RowLower, row.Lower), append(p.RowUpper, row.Upper)
	}
	p.A = a
	return p, nil
}

// CheckContinuous names the first discrete choice in m, if there is one.
func CheckContinuous(m *model.Model) error {
	if j := slices.IndexFunc(m.Variables, func(v model.Variable) bool { return v.Kind != model.Continuous }); j >= 0 {
		return fmt.Errorf("%w, but the variable %q is not continuous", ErrDiscrete, m.VarName(model.Var(j)))
	}
	if r := slices.IndexFunc(m.Rows, func(r model.Row) bool { return r.Binary || r.If != nil }); r >= 0 {
		return fmt.Errorf("%w, but the row %q is a discrete choice", ErrDiscrete, m.RowName(r))
	}
	if len(m.Sets) > 0 {
		return fmt.Errorf("%w, but there are special ordered sets", ErrDiscrete)
	}
	return nil
}

func senseOf(m *model.Model) float64 {
	if m.Maximize {
		return -1
	}
	return 1
}

// matrixOf returns nil, not an empty matrix, for no rows.
func matrixOf(rows [][]float64) mat.Matrix {
	if len(rows) == 0 || len(rows[0]) == 0 {
		return nil
	}
	return mat.NewDense(len(rows), len(rows[0]), slices.Concat(rows...))
}

// Rows returns a matrix row by row, and nil for nil.
func Rows(a mat.Matrix) [][]float64 {
	if a == nil {
		return nil
	}
	count, _ := a.Dims()
	rows := make([][]float64, count)
	for i := range rows {
		rows[i] = mat.Row(nil, i, a)
	}
	return rows
}

package restate

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/tolerance"
	"github.com/miqp/miqp/model"
)

// Fixed returns the QP that is left of m when every discrete choice is made as at the feasible point x.
// Variables and rows keep their numbers. It shares its terms and products with m.
func Fixed(m *model.Model, x []float64) *model.Model {
	qp := *m
	qp.Variables, qp.Rows, qp.Sets = slices.Clone(m.Variables), slices.Clone(m.Rows), nil
	for j := range qp.Variables {
		v := &qp.Variables[j]
		if v.Kind.Integral() {
			v.Lower, v.Upper = x[j], x[j]
		} else if v.Kind.Semi() && math.Abs(x[j]) < max(v.Lower-x[j], x[j]-v.Upper) {
			v.Lower, v.Upper = 0, 0
		}
		v.Kind = model.Continuous
	}
	for i := range qp.Rows {
		switch row := &qp.Rows[i]; {
		case row.If != nil && (x[row.If.Var] == 1) != row.If.Value:
			row.Lower, row.Upper = math.Inf(-1), math.Inf(1)
		case row.Binary && sumOf(row.Terms, x) > row.Lower/2+row.Upper/2:
			row.Lower = row.Upper
		case row.Binary:
			row.Upper = row.Lower
		}
		qp.Rows[i].If, qp.Rows[i].Binary = nil, false
	}
	for _, set := range m.Sets {
		first := max(slices.IndexFunc(set.Members, func(j model.Var) bool { return math.Abs(x[j]) > tolerance.Feasibility }), 0)
		first = min(first, len(set.Members)-set.Type)
		for k, j := range set.Members {
			if k < first || k >= first+set.Type {
				qp.Variables[j].Lower, qp.Variables[j].Upper = 0, 0
			}
		}
	}
	return &qp
}

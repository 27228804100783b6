// Package relaxed states the continuous relaxation of a model as an engine sees it, with no presolve,
// so that an engine can be tested alone.
package relaxed

import (
	"maps"
	"math"
	"slices"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/linalg/sparse"
	"github.com/miqp/miqp/internal/proof"
	"github.com/miqp/miqp/internal/proof/convexity"
	"github.com/miqp/miqp/internal/tolerance"
	"github.com/miqp/miqp/model"
)

// QP is a relaxation, minimised. Its variables and rows have the model's numbers.
type QP struct {
	Problem  *engine.Problem
	Data     *engine.Data
	Constant float64
}

// Of drops the integrality, sets and indicator rows of m.
func Of(m *model.Model) QP {
	sense, n := 1.0, len(m.Variables)
	if m.Maximize {
		sense = -1
	}
	p, d := &engine.Problem{N: n}, &engine.Data{}
	hessian := make([][]model.Term, n)
	for _, q := range m.Quadratic {
		hessian[q.I] = append(hessian[q.I], q.J.Times(sense*q.Coef))
		hessian[q.J] = append(hessian[q.J], q.I.Times(sense*q.Coef))
	}
	for j, v := range m.Variables {
		addRow(&p.H.Sparse, hessian[j])
		d.F, d.Lower, d.Upper = append(d.F, sense*v.Cost), append(d.Lower, v.Lower), append(d.Upper, v.Upper)
	}
	d.BoxLower, d.BoxUpper = slices.Repeat([]float64{math.Inf(-1)}, n), slices.Repeat([]float64{math.Inf(1)}, n)
	for _, row := range m.Rows {
		if row.If != nil {
			row.Lower, row.Upper = math.Inf(-1), math.Inf(1)
		}
		addRow(&p.A, row.Terms)
		d.Lower, d.Upper = append(d.Lower, row.Lower), append(d.Upper, row.Upper)
	}
	d.Tolerance, d.Slack = slices.Repeat([]float64{tolerance.Pivot}, p.Constraints()), slices.Repeat([]float64{tolerance.Slack}, p.Constraints())
	return QP{p, d, sense * m.Constant}
}

func addRow(to *sparse.Matrix, terms []model.Term) {
	sums := map[model.Var]float64{}
	for _, t := range terms {
		sums[t.Var] += t.Coef
	}
	for _, j := range slices.Sorted(maps.Keys(sums)) {
		if sums[j] != 0 {
			to.Add(int(j), sums[j])
		}
	}
	to.EndRow()
}

// Checker returns a checker that follows q.Data. It knows the curvature only of the variables that H ties to no other.
func (q QP) Checker(eliminated ...int32) *proof.Checker {
	var c proof.Checker
	c.Init(proof.Statement{Problem: q.Problem, Curvature: convexity.Isolated(&q.Problem.H.Sparse, nil), Eliminated: eliminated}, nil)
	c.Load(q.Data)
	return &c
}

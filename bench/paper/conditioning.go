package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	gplot "gonum.org/v1/plot"

	"github.com/miqp/miqp/bench/internal/suite"
	"github.com/miqp/miqp/daqp"
	"github.com/miqp/miqp/instances"
	"github.com/miqp/miqp/internal/plot"
	"github.com/miqp/miqp/model"
)

const (
	randomVariables = 25  // with four times as many rows
	randomCount     = 100 // QPs for each condition number
	randomRepeats   = 5

	refinements        = 4
	referenceTolerance = 1e-13
)

// conditioning is the paper's Figure 1: accuracy and time on random QPs as cond(H) grows.
func conditioning(ctx context.Context, p peers) (*suite.Report, []*plot.Panel, error) {
	x := &axis{label: "cond(H)", format: "%.0e", logarithmic: true, solvers: p.available(
		solver{Name: "miqp"},
		solver{Name: "miqp prox", Proximal: proximalWeight},
		solver{Name: "DAQP", Peer: "daqp"},
		solver{Name: "DAQP prox", Peer: "daqp", Proximal: proximalWeight},
	)}
	distances := x.newTable("Worst distance to the optimum", "%.1e")
	times := x.newTable("Worst time, set-up included, in µs", "%.0f")
	for exponent := 1; exponent <= 10; exponent++ {
		x.values = append(x.values, math.Pow10(exponent))
		j := job{repeats: randomRepeats, withSetup: true}
		var optima [][]float64
		for k := range randomCount {
			fam, optimum, err := randomQP(ctx, math.Pow10(exponent), uint64(exponent*randomCount+k))
			if err != nil {
				return nil, nil, err
			}
			j.families, optima = append(j.families, fam), append(optima, optimum)
		}
		results, err := race(ctx, x.solvers, j, p)
		if err != nil {
			return nil, nil, err
		}
		for i, outcomes := range results {
			distances.add(i, cell{worstDistance(outcomes, optima), failures(outcomes)})
			times.add(i, cell{value: worstMicroseconds(outcomes)})
		}
	}
	r := suite.NewReport("Figure 1: accuracy as cond(H) grows", p.versions)
	distances.addTo(r)
	times.addTo(r)
	timePanel := times.panel("µs", true)
	timePanel.Y.Scale, timePanel.Y.Tick.Marker = gplot.LinearScale{}, gplot.DefaultTicks{}
	timePanel.Y.Min, timePanel.Y.Max = 0, 1.1*times.largest()
	return r, []*plot.Panel{timePanel, distances.panel("|x - x*|", false)}, nil
}

func worstDistance(outcomes []outcome, optima [][]float64) float64 {
	worst := 0.0
	for k, o := range outcomes {
		if o.X != nil {
			worst = max(worst, floats.Distance(o.X, optima[k], 2))
		}
	}
	return worst
}

// randomQP returns a member of the kkt family of package instances, and its optimum.
func randomQP(ctx context.Context, condition float64, seed uint64) (*family, []float64, error) {
	m, err := instances.Generate(instances.Spec{Family: "kkt", Size: randomVariables, Condition: condition, Seed: seed})
	if err != nil {
		return nil, nil, err
	}
	problem := matricesOf(m)
	fam := familyOf(problem)
	instance, err := daqp.New(problem, daqp.Settings{})
	if err != nil {
		return nil, nil, err
	}
	guess, err := instance.Solve(ctx)
	if err != nil {
		return nil, nil, err
	}
	optimum, err := provenOptimum(fam, guess.WorkingSet)
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w", m.Name, err)
	}
	return fam, optimum, nil
}

// provenOptimum solves the optimality conditions on the given rows to full precision, and checks
// the rest of them, so the reference owes the solver only a guess. The point that the QP was built
// on would not do: rounding f has moved the optimum by more than some solvers' errors.
func provenOptimum(fam *family, active []daqp.Active) ([]float64, error) {
	s := fam.steps[0]
	n := len(s.f)
	kkt, constant := mat.NewDense(n+len(active), n+len(active), nil), slices.Clone(s.f)
	kkt.Copy(fam.h)
	for k, row := range active {
		for j, coefficient := range fam.a.RawRowView(row.Index - n) {
			kkt.Set(n+k, j, coefficient)
			kkt.Set(j, n+k, coefficient)
		}
		constant = append(constant, -s.upper[row.Index])
	}
	var lu mat.LU
	lu.Factorize(kkt)
	solution, residual := make([]float64, len(constant)), mat.NewVecDense(len(constant), nil)
	for range refinements {
		for i := range solution {
			residual.SetVec(i, accurateDot(constant[i], kkt.RawRowView(i), solution))
		}
		if err := lu.SolveVecTo(residual, false, residual); err != nil {
			return nil, err
		}
		floats.Sub(solution, residual.RawVector().Data)
	}
	x, multipliers := solution[:n], solution[n:]
	if fam.violation(s, x) > referenceTolerance || slices.ContainsFunc(multipliers, math.Signbit) {
		return nil, errors.New("the guessed active set is not the optimal one")
	}
	return x, nil
}

func familyOf(p daqp.Problem) *family {
	only := step{f: p.F, lower: slices.Concat(p.Lower, p.RowLower), upper: slices.Concat(p.Upper, p.RowUpper)}
	return &family{h: mat.DenseCopyOf(p.H), a: mat.DenseCopyOf(p.A), steps: []step{only}}
}

// matricesOf returns a minimised QP with rows as matrices.
func matricesOf(m *model.Model) daqp.Problem {
	n := len(m.Variables)
	h, a := mat.NewDense(n, n, nil), mat.NewDense(len(m.Rows), n, nil)
	p := daqp.Problem{H: h, A: a}
	for _, v := range m.Variables {
		p.F, p.Lower, p.Upper = append(p.F, v.Cost), append(p.Lower, v.Lower), append(p.Upper, v.Upper)
	}
	for _, product := range m.Quadratic {
		h.RawRowView(int(product.I))[product.J] += product.Coef
		h.RawRowView(int(product.J))[product.I] += product.Coef
	}
	for i, row := range m.Rows {
		for _, term := range row.Terms {
			a.RawRowView(i)[term.Var] += term.Coef
		}
		p.RowLower, p.RowUpper = append(p.RowLower, row.Lower), append(p.RowUpper, row.Upper)
	}
	return p
}

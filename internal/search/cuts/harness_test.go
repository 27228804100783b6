package cuts

import (
	"math"
	"slices"

	"github.com/miqp/miqp/internal/engine"
	"github.com/miqp/miqp/internal/testkit/relaxed"
	"github.com/miqp/miqp/model"
)

var inf = math.Inf(1)

const allClasses = Probing | ImpliedBounds | Paths | Gomory | Hulls

func setupOf(m *model.Model, on Class) Setup {
	q := relaxed.Of(m)
	setup := Setup{Problem: q.Problem, Data: q.Data, Off: allClasses &^ on}
	for _, v := range m.Variables {
		setup.Integer = append(setup.Integer, v.Kind.Integral())
	}
	for i, row := range m.Rows {
		if row.If != nil {
			setup.Implications = append(setup.Implications, Implication{int(row.If.Var), row.If.Value, q.Problem.N + i, row.Lower, row.Upper})
		}
	}
	return setup
}

// root stands in for the search and its engine: it solves the linear relaxation, with the cuts so far.
type root struct {
	*Separator
	setup Setup
	cuts  []engine.Row
	at    Solution
	lp    smallLP
	x     []float64
}

// newRoot returns nil if probing leaves no point.
func newRoot(setup Setup) *root {
	separator := New(setup)
	if separator == nil {
		return nil
	}
	r := &root{Separator: separator, setup: setup}
	r.at = Solution{Problem: setup.Problem, Lower: slices.Clone(setup.Data.Lower), Upper: slices.Clone(setup.Data.Upper), Tableau: r}
	return r
}

func (r *root) solve(cost []float64) (bound float64) {
	p, data := r.at.Problem, r.setup.Data
	r.lp.reset(p.N)
	copy(r.lp.cost, cost)
	for j := range p.N {
		r.lp.lower[j], r.lp.upper[j] = data.Lower[j], data.Upper[j]
		if math.IsInf(data.Lower[j], 0) {
			r.lp.lower[j] = min(data.Upper[j], 0) - 1e4
		}
		if math.IsInf(data.Upper[j], 0) {
			r.lp.upper[j] = max(data.Lower[j], 0) + 1e4
		}
	}
	for i := range p.A.Rows() {
		p.A.AddScaled(r.lp.addRow(r.at.Lower[p.N+i], r.at.Upper[p.N+i]), i, 1)
	}
	bound, _ = r.lp.solve()
	r.x = make([]float64, p.N)
	for j := range r.x {
		for _, m := range r.Combination(j) {
			r.x[j] += m.Value * r.lp.values[slices.Index(r.lp.active, int32(m.Index))]
		}
	}
	return bound
}

func (r *root) Combination(j int) (combination []engine.Multiplier) {
	i := slices.Index(r.lp.basic, int32(j))
	if i < 0 {
		return []engine.Multiplier{{Index: j, Value: 1}}
	}
	for k, c := range r.lp.active {
		combination = append(combination, engine.Multiplier{Index: int(c), Value: r.lp.tableau[i*r.lp.n+k]})
	}
	return combination
}

// round adds the cuts of one round, which stay in r.cuts until the next, and reports whether there were any.
func (r *root) round() bool {
	r.at.X = r.x
	r.cuts = r.Round(r.at)
	kept := make([]int32, r.at.Problem.A.Rows())
	for i := range kept {
		kept[i] = int32(i)
	}
	r.at.Problem = r.at.Problem.WithRows(kept, r.cuts)
	for _, cut := range r.cuts {
		r.at.Lower, r.at.Upper = append(r.at.Lower, cut.Lower), append(r.at.Upper, cut.Upper)
	}
	return len(r.cuts) > 0
}

// finish returns the bound after as many rounds as find cuts.
func (r *root) finish() (bound float64) {
	for range 20 {
		bound = r.solve(r.setup.Data.F)
		if !r.round() {
			break
		}
	}
	return bound
}

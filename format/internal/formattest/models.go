package formattest

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"

	"github.com/miqp/miqp/model"
)

// Plant is the model in testdata/plant.*, which uses every feature that MPS, LP and JSON share.
func Plant() *model.Model {
	return &model.Model{
		Maximize: true, Constant: 7.5,
		Variables: []model.Variable{
			{Name: "flow", Lower: -2, Upper: 10, Cost: 3},
			{Name: "débit", Lower: -Inf, Upper: Inf, Cost: -1.25},
			{Name: "open", Upper: 1, Cost: -4, Kind: model.Integer},
			{Name: "trucks", Lower: 1, Upper: Inf, Cost: -0.5, Kind: model.Integer},
			{Name: "batch", Lower: 2, Upper: 6, Cost: 1, Kind: model.SemiContinuous},
			{Name: "crates", Lower: 3, Upper: 9, Cost: 0.25, Kind: model.SemiInteger},
		},
		Quadratic: []model.Product{{I: 0, J: 0, Coef: -1}, {I: 0, J: 1, Coef: 0.5}, {I: 1, J: 1, Coef: -2}},
		Rows: []model.Row{
			{Name: "supply", Terms: Terms(1, 0, -1200), Lower: -Inf, Upper: 0},
			{Name: "demand", Terms: Terms(1, 0, 0, 2.5, 1), Lower: 4, Upper: Inf},
			{Name: "balance", Terms: Terms(0, 1, 0, -1), Lower: -1, Upper: -1},
			{Name: "band", Terms: Terms(0, 0, 0, 0, 1, 1), Lower: 1, Upper: 8},
			{Name: "idle", Terms: Terms(0, 0, 0, 0, 1), Lower: -Inf, Upper: 3, If: &model.Condition{Var: 2}},
		},
		Sets: []model.SOS{{Name: "pick", Type: 2, Members: []model.Var{4, 0, 5}}},
	}
}

// Terms turns a dense row into its nonzero terms.
func Terms(coefs ...float64) []model.Term {
	var terms []model.Term
	for j, coef := range coefs {
		if coef != 0 {
			terms = append(terms, model.Var(j).Times(coef))
		}
	}
	return terms
}

// awkwardNames are keywords, numbers, operators and invisible characters of one format or another.
var awkwardNames = []string{
	"x", "x_2", "x1", "r1", "obj", "obj_2", "x_upper", "end", "End", "st", "bin", "free", "inf", "Infinity", "nan", "subject", "to", "max",
	"RHS", "BOUND", "RANGE", "ENDATA", "NAME", "MARKER", "'MARKER'", "S1", "s2", "SOS", "IF", "N", "1", "2x", ".5", "e1", "E+3", "1e5",
	"a b", "a_b", " lead", "trail ", "a\tb", "a\nb", "a\r", "a\u00a0b", "a\u200bb", "\ufeffa", "*star", "$x", "#x", `"q"`, `a\b`, "\\", "{", "<?xml",
	"x[1,2]", "x[t-1]", "x[", "x]", "y(1)", "y(", "(y)", "a-b", "a:b", "a<=b", "a/2", "x^2", "a;", "=obj=", "unknown", "température", "流量", "a\u2212b", "∞",
	"miqp/1", "Constant", strings.Repeat("long", 80),
}

type generator struct{ *rand.Rand }

func (g generator) name() string { return awkwardNames[g.IntN(len(awkwardNames))] }

// number is not zero, and is below the size at which bounds become infinite.
func (g generator) number() float64 {
	sign := float64(2*g.IntN(2) - 1)
	switch g.IntN(4) {
	case 0:
		return sign * float64(1+g.IntN(5))
	case 1:
		return sign * float64(1+g.IntN(99)) / 10
	case 2:
		return sign * (0.001 + g.Float64())
	}
	return sign * (1 + g.Float64()) * math.Pow(10, float64(g.IntN(60)-40))
}

func (g generator) numberOr(other float64) float64 {
	if g.IntN(3) == 0 {
		return other
	}
	return g.number()
}

// bounds are sometimes equal, absent or crossed.
func (g generator) bounds() (lower, upper float64) {
	lower, upper = g.numberOr(0), g.numberOr(0)
	switch g.IntN(8) {
	case 0:
		return lower, upper
	case 1:
		return lower, lower
	case 2:
		return -Inf, g.numberOr(Inf)
	case 3:
		return lower, Inf
	}
	return min(lower, upper), max(lower, upper)
}

// Random returns a small canonical model with awkward names and numbers.
func Random(seed uint64) *model.Model {
	g := generator{rand.New(rand.NewPCG(seed, 1))}
	m := &model.Model{Maximize: g.IntN(2) == 0, Constant: g.numberOr(0)}
	if g.IntN(2) == 0 {
		m.Name = g.name()
	}
	var binaries []model.Var
	for _, k := range g.Perm(len(awkwardNames))[:g.IntN(9)] {
		x := model.Variable{Name: awkwardNames[k], Cost: g.numberOr(0), Kind: model.Kind(g.IntN(4)), Priority: g.IntN(7) / 6 * (g.IntN(9) - 4)}
		x.Lower, x.Upper = g.bounds()
		if g.IntN(4) == 0 {
			x.Kind, x.Lower, x.Upper = model.Integer, 0, 1
			binaries = append(binaries, model.Var(len(m.Variables)))
		}
		m.AddVariable(x)
	}
	n := len(m.Variables)
	for i := range model.Var(n) {
		for j := i; int(j) < n; j++ {
			if g.IntN(4) == 0 {
				m.AddProduct(g.number(), i, j)
			}
		}
	}
	for range g.IntN(7) {
		coefs := make([]float64, n)
		for j := range coefs {
			coefs[j] = float64(g.IntN(2)) * g.number()
		}
		row := model.Row{Name: g.name(), Terms: Terms(coefs...)}
		row.Lower, row.Upper = g.bounds()
		if len(binaries) > 0 && g.IntN(3) == 0 {
			row.If = &model.Condition{Var: binaries[g.IntN(len(binaries))], Value: g.IntN(2) == 0}
		}
		m.Rows = append(m.Rows, row)
	}
	for range g.IntN(3) {
		set := model.SOS{Type: 1 + g.IntN(2)}
		if g.IntN(3) > 0 {
			set.Name = g.name()
		}
		for _, j := range g.Perm(n)[:g.IntN(n+1)] {
			set.Members = append(set.Members, model.Var(j))
		}
		m.Sets = append(m.Sets, set)
	}
	return m
}

// Large returns a model with n variables, 2n rows of the given length, and a banded Hessian.
// Its numbers have full precision if precise, and are otherwise small integers.
func Large(n, rowLength int, precise bool) *model.Model {
	g := rand.New(rand.NewPCG(1, 2))
	number := func() float64 {
		if precise {
			return g.NormFloat64()
		}
		return float64(1 + g.IntN(20))
	}
	m := model.New()
	for j := range n {
		v := m.AddVariable(model.Variable{Name: fmt.Sprintf("x_%d", j), Upper: 10, Cost: number(), Kind: model.Kind(j / 100 % 2)})
		for i := max(v-4, 0); i <= v; i++ {
			m.AddProduct(number(), i, v)
		}
	}
	terms := make([]model.Term, rowLength)
	for r := range 2 * n {
		for k := range terms {
			terms[k] = model.Var(g.IntN(n)).Times(number())
		}
		m.AddRow(fmt.Sprintf("row_%d", r), -Inf, number(), terms...)
	}
	return m
}

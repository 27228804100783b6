package matrices

import (
	"math"

	"github.com/miqp/miqp/format/internal/build"
	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/internal/text/memory"
	"github.com/miqp/miqp/internal/text/number"
	"github.com/miqp/miqp/model"
)

// assembler keeps the first error, and its checks then return nothing, so that the steps read straight on.
type assembler struct {
	*document
	b   build.Builder
	err error
}

func (d *document) assemble(spent memory.Account) (*model.Model, error) {
	a := &assembler{document: d}
	a.b.Memory = spent
	a.b.Name, a.b.Maximize = d.name, d.maximize
	for _, step := range []func(){a.addVariables, a.addRows, a.addHessian, a.addIndicators, a.addSets} {
		step()
		if a.err != nil {
			return nil, a.err
		}
	}
	return a.b.Finish()
}

func (a *assembler) fail(line int, format string, args ...any) {
	if a.err == nil {
		a.err = diag.Syntax(line, format, args...)
	}
}

// vector returns the values of a row or column vector.
func (a *assembler) vector(g *grid) []float64 {
	values, err := g.Vector()
	if err != nil {
		a.fail(g.Line, "%q %v", g.Key, err)
	}
	return values
}

// affords reports whether so much more fits in the model.
func (a *assembler) affords(line, variables, rows, terms int) bool {
	if a.err == nil {
		a.err = a.b.Reserve(line, variables, rows, terms)
	}
	return a.err == nil
}

// sized returns a vector that has one entry for each of n things, or is absent.
func (a *assembler) sized(g *grid, n int, things string) []float64 {
	if len(g.Values) > 0 && len(g.Values) != n {
		a.fail(g.Line, "%q has %d entries for %d %s", g.Key, len(g.Values), n, things)
		return nil
	}
	return a.vector(g)
}

func (a *assembler) checkFinite(g *grid) {
	for k, v := range g.Values {
		if v-v != 0 {
			a.fail(g.Line, "entry %d of %d in %q is null or infinite, which only a bound may be", k+1, len(g.Values), g.Key)
			return
		}
	}
}

// either returns which of two values g has.
func (a *assembler) either(g *grid, first, second int) int {
	if len(g.Values) != 1 || g.Values[0] != float64(first) && g.Values[0] != float64(second) {
		a.fail(g.Line, "%q must be %d or %d", g.Key, first, second)
		return first
	}
	return int(g.Values[0])
}

// indices returns the entries of g counted from 0. There is no default base: a wrong guess would go unnoticed.
func (a *assembler) indices(g *grid, n int, things string) []int {
	values := a.vector(g)
	if len(values) == 0 {
		return nil
	}
	if a.base.Line == 0 {
		a.fail(g.Line, `%q holds indices, so "index_base" must say whether they count from 0 (NumPy) or 1 (MATLAB)`, g.Key)
	}
	base := a.either(&a.base, 0, 1)
	indices := make([]int, len(values))
	for k, v := range values {
		if v != math.Floor(v) || v < float64(base) || v >= float64(base+n) {
			a.fail(g.Line, "%q holds %v, but there are %d %s, counted from %d", g.Key, v, n, things, base)
			return nil
		}
		indices[k] = int(v) - base
	}
	return indices
}

// distinct is indices with no repeats, which also stops a mask of zeros and ones.
func (a *assembler) distinct(g *grid, n int, things string) []int {
	if len(g.Values) > n && !a.affords(g.Line, 0, 0, len(g.Values)) {
		return nil
	}
	indices := a.indices(g, n, things)
	seen := make(map[int]bool, len(indices))
	for k, i := range indices {
		if seen[i] {
			a.fail(g.Line, "%q lists %v twice; it takes indices, not a mask", g.Key, g.Values[k])
		}
		seen[i] = true
	}
	return indices
}

// bound returns entry k of a vector of bounds, or none if it has no such entry.
func (a *assembler) bound(g *grid, k int, none float64) float64 {
	if k >= len(g.Values) || math.IsNaN(g.Values[k]) {
		return none
	}
	v := number.Bound(g.Values[k])
	if v == -none {
		a.fail(g.Line, "%q holds %v, which no finite value can reach", g.Key, g.Values[k])
	}
	return v
}

// nameEach returns n names, all empty if the file gives none.
func (a *assembler) nameEach(list *nameList, key string, n int) []string {
	if len(list.names) == n {
		return list.names
	}
	if len(list.names) > 0 {
		a.fail(list.line, "%q has %d entries, not %d", key, len(list.names), n)
	}
	return make([]string, n)
}

func (a *assembler) addVariables() {
	n := len(a.vector(&a.f))
	if !a.affords(a.f.Line, n, 0, 0) {
		return
	}
	a.checkFinite(&a.f)
	a.checkFinite(&a.constant)
	for _, constant := range a.sized(&a.constant, 1, "objective") {
		a.b.Constant = constant
	}
	a.sized(&a.lower, n, "variables")
	a.sized(&a.upper, n, "variables")
	for j, name := range a.nameEach(&a.names, "names", n) {
		v := a.b.Continuous(name, a.bound(&a.lower, j, math.Inf(-1)), a.bound(&a.upper, j, math.Inf(1)))
		a.b.Variables[v].Name, a.b.Variables[v].Cost = a.b.VarName(v), a.f.Values[j]
	}
	if name, repeated := build.RepeatedName(&a.b.Model); repeated {
		a.fail(a.names.line, "two variables are named %q", name)
	}
	for _, j := range a.distinct(&a.integers, n, "variables") {
		a.b.MakeIntegral(model.Var(j))
	}
	for _, j := range a.distinct(&a.semi, n, "variables") {
		a.b.MakeSemi(model.Var(j))
	}
	for j, priority := range a.sized(&a.priorities, n, "variables") {
		if priority != math.Floor(priority) || math.Abs(priority) > largestPriority {
			a.fail(a.priorities.Line, `"priorities" holds %v, which is not a whole number of 32 bits`, priority)
		}
		a.b.Variables[j].Priority = int(priority)
	}
}

const largestPriority = math.MaxInt32

func (a *assembler) addRows() {
	m := max(len(a.rowLower.Values), len(a.rowUpper.Values))
	if !a.affords(max(a.rowLower.Line, a.rowUpper.Line), 0, m, 0) {
		return
	}
	a.sized(&a.rowLower, m, "rows")
	a.sized(&a.rowUpper, m, "rows")
	switch hasEntries := len(a.a.dense.Values)+len(a.a.values.Values) > 0; {
	case m == 0 && hasEntries:
		a.fail(a.a.dense.Line, `"A" needs "row_lower" or "row_upper"`)
	case m > 0 && !hasEntries && !a.a.sparse && len(a.b.Variables) > 0:
		a.fail(max(a.rowLower.Line, a.rowUpper.Line), `there are bounds on rows, but no "A"`)
	}
	for r, name := range a.nameEach(&a.rowNames, "row_names", m) {
		a.b.AddRow(name, a.bound(&a.rowLower, r, math.Inf(-1)), a.bound(&a.rowUpper, r, math.Inf(1)))
		a.b.Rows[r].Name = a.b.RowName(r)
	}
	a.eachEntry(&a.a, m, "rows", func(r, j int, value float64) { a.b.AddTerm(r, model.Var(j), value) })
	for _, r := range a.distinct(&a.binaryRows, m, "rows") {
		a.b.Rows[r].Binary = true
	}
}

func (a *assembler) addIndicators() {
	for _, i := range a.indicators {
		row, v := a.indices(&i.row, len(a.b.Rows), "rows"), a.indices(&i.variable, len(a.b.Variables), "variables")
		if len(row) != 1 || len(v) != 1 || a.b.Rows[row[0]].If != nil {
			a.fail(i.row.Line, "an indicator has one row and one variable, and a row has one indicator at most")
			return
		}
		a.b.SetCondition(i.row.Line, row[0], model.Condition{Var: model.Var(v[0]), Value: a.either(&i.value, 0, 1) == 1})
	}
}

func (a *assembler) addSets() {
	for _, s := range a.sets {
		set := model.SOS{Name: s.name, Type: a.either(&s.kind, 1, 2)}
		for _, j := range a.distinct(&s.members, len(a.b.Variables), "variables") {
			set.Members = append(set.Members, model.Var(j))
		}
		a.b.Sets = append(a.b.Sets, set)
	}
}

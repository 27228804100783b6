// Package build assembles the model that a reader finds, in one canonical layout: the terms of all rows
// lie in one array, sorted by variable; products are sorted, with I <= J; nothing is repeated or zero.
package build

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/internal/text/memory"
	"github.com/miqp/miqp/model"
)

// Builder is a model under construction. The zero value is ready for use.
type Builder struct {
	model.Model
	diag.Warnings
	Memory memory.Account
	Writer Writer

	byName      map[string]model.Var
	entries     []entry
	quadratic   []*QuadraticRow
	conditions  []condition
	notes       []note
	carrier     *model.Var
	mirrors     []model.Var // of negative semi-continuous variables, which no longer need them
	derivations []pendingDerivation
	curveCosts  map[model.Var]bool
}

type entry struct {
	row, column int32
	coef        float64
}

type condition struct {
	row, line int
	binary    model.Var
}

// Lookup finds a variable by name.
func (b *Builder) Lookup(name string) (model.Var, bool) {
	v, ok := b.byName[name]
	return v, ok
}

// NewVariable adds a variable with the default bounds of MPS and LP files, 0 and infinity.
func (b *Builder) NewVariable(name string) model.Var {
	if b.byName == nil {
		b.byName = map[string]model.Var{}
	}
	b.Memory.Spend(variableBytes + len(name))
	name = strings.Clone(name) // or the model would keep the whole file alive
	v := b.Continuous(name, 0, math.Inf(1))
	b.byName[name] = v
	return v
}

// NewRow adds a row with no bounds and returns its index.
func (b *Builder) NewRow(name string) int {
	b.Memory.Spend(rowBytes + len(name))
	b.Rows = Append(b.Rows, model.Row{Name: strings.Clone(name), Lower: math.Inf(-1), Upper: math.Inf(1)})
	return len(b.Rows) - 1
}

// AddTerm adds coef * v to a row, which need not exist yet. Terms may come in any order.
func (b *Builder) AddTerm(row int, v model.Var, coef float64) {
	if coef != 0 {
		b.entries = Append(b.entries, entry{int32(row), int32(v), coef})
	}
}

// Append doubles a full slice. The built-in grows a large one by a quarter, and so copies it five times over.
func Append[T any](items []T, item T) []T {
	if len(items) == cap(items) {
		items = slices.Grow(items, len(items))
	}
	return append(items, item)
}

// SetCondition makes an indicator row.
func (b *Builder) SetCondition(line, row int, when model.Condition) {
	b.Rows[row].If = &when
	b.conditions = append(b.conditions, condition{row, line, when.Var})
}

// MakeIntegral restricts v to whole numbers.
func (b *Builder) MakeIntegral(v model.Var) {
	b.Variables[v].Kind = Kind(true, b.Variables[v].Kind.Semi())
}

// MakeSemi lets v be zero whatever its bounds.
func (b *Builder) MakeSemi(v model.Var) {
	b.Variables[v].Kind = Kind(b.Variables[v].Kind.Integral(), true)
}

// Kind returns the kind with the two properties.
func Kind(integral, semi bool) model.Kind {
	switch {
	case integral && semi:
		return model.SemiInteger
	case integral:
		return model.Integer
	case semi:
		return model.SemiContinuous
	}
	return model.Continuous
}

// Finish returns the validated model.
func (b *Builder) Finish() (*model.Model, error) {
	if err := b.CheckSize(0); err != nil {
		return nil, err
	}
	b.layOutRows()
	b.Quadratic = MergeProducts(b.Quadratic)
	if err := b.runDerivations(); err != nil {
		return nil, err
	}
	if err := b.checkConditions(); err != nil {
		return nil, err
	}
	if err := b.applyNotes(); err != nil {
		return nil, err
	}
	b.dropStandIns()
	if err := b.foldQuadraticRows(); err != nil {
		return nil, err
	}
	m := b.Model
	if err := m.Validate(); err != nil {
		return nil, &diag.Error{Cause: err.Error(), Err: err}
	}
	return &m, nil
}

func (b *Builder) checkConditions() error {
	for _, c := range b.conditions {
		v := &b.Variables[c.binary]
		if v.Kind != model.Integer || v.Lower <= -1 || v.Upper >= 2 {
			return diag.Syntax(c.line, "indicator row %q depends on %q, which is not binary", b.RowName(c.row), v.Name)
		}
	}
	return nil
}

// layOutRows is a counting sort of the entries by row.
func (b *Builder) layOutRows() {
	next := make([]int, len(b.Rows)+1)
	for _, e := range b.entries {
		next[e.row+1]++
	}
	for r := range b.Rows {
		next[r+1] += next[r]
	}
	all := make([]model.Term, len(b.entries))
	for _, e := range b.entries {
		all[next[e.row]] = model.Term{Var: model.Var(e.column), Coef: e.coef}
		next[e.row]++
	}
	start, used := 0, 0
	for r := range b.Rows {
		if n := copy(all[used:], MergeTerms(all[start:next[r]])); n > 0 {
			b.Rows[r].Terms = all[used : used+n : used+n]
			used += n
		}
		start = next[r]
	}
	b.entries = nil
}

// MergeTerms sorts terms by variable, adds up repeats and drops zeros, in place.
func MergeTerms(terms []model.Term) []model.Term {
	return merge(terms, func(a, b model.Term) int { return int(a.Var - b.Var) },
		func(t *model.Term) *float64 { return &t.Coef })
}

// MergeProducts puts I <= J, sorts by I and then J, adds up repeats and drops zeros, in place.
func MergeProducts(products []model.Product) []model.Product {
	for k, p := range products {
		products[k].I, products[k].J = min(p.I, p.J), max(p.I, p.J)
	}
	return merge(products, func(a, b model.Product) int { return int(cmp.Or(a.I-b.I, a.J-b.J)) },
		func(p *model.Product) *float64 { return &p.Coef })
}

func merge[T any](items []T, order func(a, b T) int, coef func(*T) *float64) []T {
	if !slices.IsSortedFunc(items, order) {
		slices.SortFunc(items, order)
	}
	kept := 0
	for k := 0; k < len(items); {
		items[kept] = items[k]
		sum := coef(&items[kept])
		for k++; k < len(items) && order(items[kept], items[k]) == 0; k++ {
			*sum += *coef(&items[k])
		}
		if *sum != 0 {
			kept++
		}
	}
	if kept == 0 {
		return nil
	}
	return items[:kept]
}

package reader

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/miqp/miqp/mpc/internal/document"
	"github.com/miqp/miqp/mpc/internal/expr"
	"github.com/miqp/miqp/mpc/internal/spec"
	"github.com/miqp/miqp/mpc/internal/spelling"
)

// parameterTable evaluates parameters when they are needed. They may use each other in any order, since a writer may have sorted them.
type parameterTable struct {
	*reader
	names   []string
	entries map[string]document.Node
	begun   map[string]bool
}

// newParameterTable takes a list under the name "mass" for mass1, mass2 and so on.
func (r *reader) newParameterTable(n document.Node) *parameterTable {
	r.scope = expr.NewScope()
	t := &parameterTable{reader: r, entries: map[string]document.Node{}, begun: map[string]bool{}}
	add := func(name string, entry document.Node) {
		if _, taken := t.entries[name]; taken {
			entry.Failf("the parameter %q is given twice", name)
		}
		t.names, t.entries[name] = append(t.names, name), entry
	}
	for _, entry := range n.Entries() {
		if !entry.IsList() || entry.IsEmpty() {
			add(entry.Key, entry)
			continue
		}
		number := 0
		for item := range entry.Items {
			checkOneEntry(item, true)
			checkOneItem(item)
			number++
			add(entry.Key+strconv.Itoa(number), item)
		}
	}
	return t
}

func (t *parameterTable) define(name string, depth int) {
	const deepest = 1000
	entry, found := t.entries[name]
	if !found || t.begun[name] || depth > deepest {
		return
	}
	if value, changed := t.changed[name]; changed {
		t.scope[name], t.begun[name] = value, true
		return
	}
	t.begun[name] = true
	for _, used := range expr.Names(formulaText(entry)) {
		t.define(used, depth+1)
		if _, defined := t.scope[used]; !defined {
			if _, isParameter := t.entries[used]; isParameter {
				entry.Failf("the parameter depends on itself, through %q, or on a chain of over %d later ones", used, deepest)
			}
			break
		}
	}
	t.scope[name] = t.value(entry)
}

func (r *reader) parameters(n document.Node) map[string]float64 {
	t, parameters := r.newParameterTable(n), map[string]float64{}
	for _, name := range t.names {
		t.entries[name].Fail(spec.CheckName(name))
	}
	for _, name := range t.names {
		t.define(name, 0)
		parameters[name] = r.scope[name]
	}
	for _, name := range slices.Sorted(maps.Keys(r.changed)) {
		if !t.begun[name] {
			n.Failf("there is no parameter %q to change%s", name, spelling.Hint(name, t.names))
		}
	}
	return parameters
}

// repeated writes out what the file repeats over its indices.
func (r *reader) repeated(root document.Node) document.Node {
	if root.Entry("repeat").IsEmpty() {
		return root
	}
	t := r.newParameterTable(root.Entry("parameters"))
	var indices []document.Index
	for _, entry := range root.Entry("repeat").Entries() {
		first, last, isRange := strings.Cut(formulaText(entry), "..")
		if !isRange {
			entry.Failf(`expected a range, such as "1..cars"`)
		}
		if _, taken := t.entries[entry.Key]; taken || expr.Reserved(entry.Key) {
			entry.Failf("the name is taken")
		}
		indices = append(indices, document.Index{Node: entry, First: first, Last: last})
	}
	return root.Repeat(indices, func(text string, bound map[string]int) (int, error) {
		scope := expr.Scope{}
		for _, name := range expr.Names(text) {
			t.define(name, 0)
			if value, found := r.scope[name]; found {
				scope[name] = value
			}
		}
		for name, value := range bound {
			scope[name] = float64(value)
		}
		value, err := scope.Number(text)
		value = expr.Snap(value)
		if err == nil && (value != math.Round(value) || value < 0 || value > math.MaxInt32) {
			err = fmt.Errorf("%q is %v, but an index is a whole number from 0 up", strings.TrimSpace(text), value)
		}
		return int(value), err
	})
}

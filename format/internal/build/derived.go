package build

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/miqp/miqp/internal/text/helper"
	"github.com/miqp/miqp/model"
)

// derivation states, with rows, sets and helper variables, a constraint that a model has no form for.
// It runs when the whole file has been read, because it depends on the bounds and kinds of variables.
type derivation struct {
	*Builder
	line   int
	stem   string // of the names of all that it adds
	number int    // the last that went into a name
}

type pendingDerivation struct {
	line int
	name string
	run  func(*derivation) error
}

func (b *Builder) derive(line int, name string, run func(*derivation) error) {
	b.Memory.Spend(noteBytes)
	b.derivations = append(b.derivations, pendingDerivation{line, name, run})
}

func (b *Builder) runDerivations() error {
	const longestStem = 64
	d := derivation{Builder: b}
	for _, pending := range b.derivations {
		d.line, d.stem = pending.line, strings.ToValidUTF8(pending.name[:min(len(pending.name), longestStem)], "")
		err := cmp.Or(pending.run(&d), b.CheckSize(d.line))
		if err != nil {
			return err
		}
	}
	b.derivations = nil
	return nil
}

// reserve refuses a derivation that is too large before it adds anything.
func (d *derivation) reserve(variables, rows int) error {
	spent := d.Memory // each part is charged again as it is added
	defer func() { d.Memory = spent }()
	return d.Reserve(d.line, variables, rows, 4*variables+2*rows)
}

func (d *derivation) freshName() string {
	for {
		d.number++
		name := cmp.Or(d.stem, "helper") + helper.Mark + strconv.Itoa(d.number)
		if _, taken := d.Lookup(name); !taken {
			return name
		}
	}
}

func (d *derivation) variable(lower, upper float64, kind model.Kind) model.Var {
	v := d.NewVariable(d.freshName())
	d.Variables[v].Lower, d.Variables[v].Upper, d.Variables[v].Kind = lower, upper, kind
	return v
}

func (d *derivation) binary() model.Var { return d.variable(0, 1, model.Integer) }

func (d *derivation) row(lower, upper float64, terms ...model.Term) *model.Row {
	d.Memory.Spend(len(terms) * TermBytes)
	r := d.NewRow(d.freshName())
	row := &d.Rows[r]
	row.Lower, row.Upper, row.Terms = lower, upper, MergeTerms(slices.Clone(terms))
	return row
}

// oneOf returns conditions of which exactly one holds. There must be at least two.
func (d *derivation) oneOf(count int) []*model.Condition {
	if count == 2 {
		v := d.binary()
		return []*model.Condition{{Var: v, Value: true}, {Var: v}}
	}
	conditions, terms := make([]*model.Condition, count), make([]model.Term, count)
	for k := range conditions {
		v := d.binary()
		conditions[k], terms[k] = &model.Condition{Var: v, Value: true}, v.Times(1)
	}
	d.row(1, 1, terms...)
	return conditions
}

// span returns the least and the greatest value of a variable, a semi-continuous one's zero included.
func (b *Builder) span(v model.Var) (lower, upper float64) {
	x := &b.Variables[v]
	if x.Kind.Semi() {
		return min(x.Lower, 0), max(x.Upper, 0)
	}
	return x.Lower, x.Upper
}

var infinity = math.Inf(1)

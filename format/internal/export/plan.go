package export

import (
	"cmp"
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/miqp/miqp/format/internal/build"
	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/model"
)

const (
	// longestLabel is the most bytes that CPLEX and Gurobi take in a name.
	longestLabel = 255
	// longestStem is how much of a name its stand-in keeps.
	longestStem = 40
)

// Rules are what differs between MPS and LP.
type Rules struct {
	// Allows is asked only about names that are Printable and have no space.
	Allows func(name string) bool
	// HoldsRange is asked about rows with two different, finite bounds. If not, the row is split in two.
	HoldsRange func(row *model.Row) bool
	// HoldsConstant is false if the objective's constant must be the cost of a variable that is fixed at 1.
	HoldsConstant bool
}

// Plan is a model that the format can state as it stands, and the notes that turn it back into the original.
type Plan struct {
	*model.Model
	ObjectiveLabel string
	Notes          []string
}

// NewPlan replaces each name that the format cannot take, or that repeats, with a stand-in.
func NewPlan(m *model.Model, rules Rules) (*Plan, error) {
	c, err := Canonical(m)
	if err != nil {
		return nil, err
	}
	p := &Plan{Model: c}
	var variables, rows, sets []*string
	for j := range c.Variables {
		variables = append(variables, &c.Variables[j].Name)
	}
	for r := range c.Rows {
		if c.Rows[r].Binary {
			return nil, diag.Unwritable("row %q is a binary row, which only the JSON format can hold", c.Rows[r].Name)
		}
		rows = append(rows, &c.Rows[r].Name)
	}
	for s := range c.Sets {
		sets = append(sets, &c.Sets[s].Name)
	}
	variableLabels := p.relabel(build.NoteVariable, variables, rules)
	if c.Constant != 0 && !rules.HoldsConstant {
		carrier := model.Variable{Name: variableLabels.fresh("Constant"), Lower: 1, Upper: 1, Cost: c.Constant}
		c.Variables, c.Constant = append(c.Variables, carrier), 0
		p.Note(build.NoteConstant, carrier.Name, "")
	}
	p.relabel(build.NoteSet, sets, rules)
	rowLabels := p.relabel(build.NoteRow, rows, rules)
	p.ObjectiveLabel = rowLabels.fresh("obj")
	p.splitRanges(rowLabels, rules)
	for j, x := range c.Variables {
		if x.Kind.Semi() && build.HoldsZero(&x) { // some solvers would move a threshold of 0 to 1
			c.Variables[j].Kind = build.Kind(x.Kind.Integral(), false)
			p.Note(build.NoteSemi, x.Name, "")
		}
		if x.Kind.Semi() && x.Lower <= x.Upper && x.Upper < 0 {
			stem := standIn(x.Name, build.NoteVariable, rules) + "_negated"
			p.mirror(model.Var(j), variableLabels.freshInBoth(rowLabels, stem))
		}
		if x.Priority != 0 {
			p.Note(build.NotePriority, x.Name, strconv.Itoa(x.Priority))
		}
	}
	return p, nil
}

// mirror states a negative semi-continuous variable, on whose meaning solvers disagree, as minus a positive one.
// The new variable and the row that ties the two share a label.
func (p *Plan) mirror(j model.Var, label string) {
	x := p.Variables[j]
	twin := p.AddVariable(model.Variable{Name: label, Lower: -x.Upper, Upper: -x.Lower, Kind: model.SemiContinuous})
	p.Variables[j].Upper, p.Variables[j].Kind = 0, build.Kind(x.Kind.Integral(), false)
	p.AddRow(label, 0, 0, j.Times(1), twin.Times(1))
	p.Note(build.NoteMirror, x.Name, label)
}

// Note adds a note.
func (p *Plan) Note(kind, label, value string) {
	p.Notes = append(p.Notes, build.Note(kind, label, value))
}

// Printable reports whether every character of s is visible or a plain space.
func Printable(s string) bool {
	return utf8.ValidString(s) && !strings.ContainsFunc(s, func(r rune) bool { return !unicode.IsPrint(r) })
}

// labels maps each label in use to the last suffix that was tried on it.
type labels map[string]int

func (taken labels) fresh(stem string) string {
	label := stem
	for taken[label] > 0 {
		taken[stem]++
		label = stem + "_" + strconv.Itoa(taken[stem])
	}
	taken[label] = 1
	return label
}

func (taken labels) freshInBoth(others labels, stem string) string {
	label := taken.fresh(stem)
	for others[label] > 0 {
		label = taken.fresh(stem)
	}
	return others.fresh(label)
}

func (p *Plan) relabel(kind string, names []*string, rules Rules) labels {
	taken := make(labels, len(names))
	var misfits []*string
	for _, name := range names {
		if taken[*name] == 0 && rules.take(*name) {
			taken[*name] = 1
		} else {
			misfits = append(misfits, name)
		}
	}
	for _, name := range misfits {
		label := taken.fresh(standIn(*name, kind, rules))
		p.Note(kind, label, *name)
		*name = label
	}
	return taken
}

func (rules Rules) take(name string) bool {
	return name != "" && len(name) <= longestLabel && Printable(name) && !strings.Contains(name, " ") && rules.Allows(name)
}

var roundBrackets = strings.NewReplacer("[", "(", "]", ")")

// standIn keeps as much of the name as every solver takes.
func standIn(name, kind string, rules Rules) string {
	if rounded := roundBrackets.Replace(name); len(name) <= longestStem && rules.take(rounded) {
		return rounded
	}
	stem := strings.Map(func(r rune) rune {
		if r < utf8.RuneSelf && (unicode.IsLetter(r) || unicode.IsDigit(r)) {
			return r
		}
		return '_'
	}, cmp.Or(name, kind))
	stem = stem[:min(len(stem), longestStem)]
	if !rules.Allows(stem) {
		stem = "_" + stem
	}
	return stem
}

func (p *Plan) splitRanges(taken labels, rules Rules) {
	rows := make([]model.Row, 0, len(p.Rows))
	for _, row := range p.Rows {
		if row.Lower == row.Upper || math.IsInf(row.Lower, 0) || math.IsInf(row.Upper, 0) || rules.HoldsRange(&row) {
			rows = append(rows, row)
			continue
		}
		twin := row
		twin.Name = taken.fresh(standIn(row.Name, build.NoteRow, rules) + "_upper")
		row.Upper, twin.Lower = math.Inf(1), math.Inf(-1)
		rows = append(rows, row, twin)
		p.Note(build.NoteRange, row.Name, twin.Name)
	}
	p.Rows = rows
}

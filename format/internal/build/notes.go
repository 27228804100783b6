package build

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/model"
)

// A note is a comment in which our writers keep what MPS or LP cannot say:
//
//	miqp/1 KIND LABEL "VALUE"
//
// Notes never change the feasible set or the objective, so other solvers lose nothing by skipping them.
type note struct {
	line               int
	kind, label, value string
}

const notePrefix = "miqp/1 "

// The kinds of note.
const (
	NoteModel    = "model"    // the value is the model's name
	NoteVariable = "variable" // the value is the true name of the variable with this label
	NoteRow      = "row"      // likewise
	NoteSet      = "set"      // likewise
	NotePriority = "priority" // the value is the branching priority of the variable
	NoteConstant = "constant" // the variable only carries the objective's constant; there is no value
	NoteSemi     = "semi"     // the variable is semi-continuous, which changes nothing since its bounds hold zero; there is no value
	NoteRange    = "range"    // the value labels a second row, which holds this one's upper bound
	NoteMirror   = "mirror"   // the value labels a semi-continuous variable, and a row that makes this one its negative
)

// Note returns the text of a note, without the format's comment mark.
func Note(kind, label, value string) string {
	return fmt.Sprintf("%s%s %s %q", notePrefix, kind, label, value)
}

// Comment takes the text of a comment, and keeps it if it is a note.
func (b *Builder) Comment(line int, text string) {
	text = strings.TrimSpace(text)
	if strings.HasPrefix(text, "[") && strings.Contains(text, "] <") && strings.HasSuffix(text, ";") {
		b.Add(line, "SCIP could not write a constraint, and left it as a comment, which is not read: %q", text)
	}
	b.readBanner(text)
	rest, ok := strings.CutPrefix(text, notePrefix)
	if !ok {
		return
	}
	kind, rest, _ := strings.Cut(rest, " ")
	label, quoted, _ := strings.Cut(strings.TrimSpace(rest), " ")
	value, err := strconv.Unquote(strings.TrimSpace(quoted))
	if err != nil {
		b.Add(line, "the note %q is malformed, and is ignored", text)
		return
	}
	b.Memory.Spend(noteBytes + len(value))
	if b.CheckSize(line) == nil { // otherwise the reader is about to stop
		b.notes = append(b.notes, note{line, kind, label, strings.Clone(value)})
	}
}

func (b *Builder) applyNotes() error {
	if len(b.notes) == 0 {
		return nil
	}
	labels := labelled{rows: map[string]int{}, sets: map[string]int{}, merged: make([]bool, len(b.Rows))}
	for r := range b.Rows {
		labels.rows[b.Rows[r].Name] = r
	}
	for s := range b.Sets {
		labels.sets[b.Sets[s].Name] = s
	}
	for _, n := range b.notes {
		if !b.applyNote(n, &labels) {
			b.Add(n.line, "the %s note on %q does not fit the model, and is ignored", n.kind, n.label)
		}
	}
	b.Rows = without(b.Rows, labels.merged)
	if name, repeated := RepeatedName(&b.Model); repeated {
		return diag.Syntax(0, "the notes give two variables the name %q", name)
	}
	return nil
}

type labelled struct {
	rows, sets map[string]int
	merged     []bool
	uses       []int // of each variable, counted on first need
}

func (b *Builder) applyNote(n note, labels *labelled) bool {
	v, isVariable := b.byName[n.label]
	r, isRow := labels.rows[n.label]
	s, isSet := labels.sets[n.label]
	switch {
	case n.kind == NoteModel:
		b.Name = n.value
	case n.kind == NoteVariable && isVariable:
		b.Variables[v].Name = n.value
	case n.kind == NoteRow && isRow:
		b.Rows[r].Name = n.value
	case n.kind == NoteSet && isSet:
		b.Sets[s].Name = n.value
	case n.kind == NoteConstant && isVariable:
		b.MayBeConstant(v)
	case n.kind == NoteSemi && isVariable && HoldsZero(&b.Variables[v]):
		b.MakeSemi(v)
	case n.kind == NoteMirror && isVariable:
		return b.unmirror(v, n.value, labels)
	case n.kind == NotePriority && isVariable:
		priority, err := strconv.Atoi(n.value)
		if err != nil {
			return false
		}
		b.Variables[v].Priority = priority
	case n.kind == NoteRange && isRow:
		twin, ok := labels.rows[n.value]
		delete(labels.rows, n.value)
		// Quadratic rows are known by their index, which merging would move.
		if !ok || twin == r || len(b.quadratic) > 0 || !halves(&b.Rows[r], &b.Rows[twin]) {
			return false
		}
		b.Rows[r].Upper, labels.merged[twin] = b.Rows[twin].Upper, true
	default:
		return false
	}
	return true
}

// unmirror makes v the negative semi-continuous variable that it was, unless the file has been edited since.
func (b *Builder) unmirror(v model.Var, label string, labels *labelled) bool {
	if labels.uses == nil {
		labels.uses = b.countUses()
	}
	mirror, isVariable := b.byName[label]
	r, isRow := labels.rows[label]
	if !isVariable || !isRow || labels.merged[r] || labels.uses[mirror] != 1 || len(b.quadratic) > 0 {
		return false
	}
	x, twin, row := &b.Variables[v], &b.Variables[mirror], &b.Rows[r]
	ties := row.If == nil && row.Lower == 0 && row.Upper == 0 && slices.Equal(row.Terms, []model.Term{v.Times(1), mirror.Times(1)})
	if !ties || twin.Kind != model.SemiContinuous || twin.Cost != 0 || twin.Lower <= 0 || x.Kind.Semi() || x.Lower != -twin.Upper || x.Upper != 0 {
		return false
	}
	b.MakeSemi(v)
	x.Upper, labels.merged[r], b.mirrors = -twin.Lower, true, append(b.mirrors, mirror)
	delete(labels.rows, label)
	return true
}

// HoldsZero reports whether zero is within the bounds of x.
func HoldsZero(x *model.Variable) bool { return x.Lower <= 0 && x.Upper >= 0 }

// halves reports whether two rows are the sides of one range. The file may have been edited since it was written.
func halves(lower, upper *model.Row) bool {
	sameCondition := lower.If == upper.If || lower.If != nil && upper.If != nil && *lower.If == *upper.If
	return sameCondition && math.IsInf(lower.Upper, 1) && math.IsInf(upper.Lower, -1) && slices.Equal(lower.Terms, upper.Terms)
}

// RepeatedName finds a name that two variables share. A solution could not tell them apart.
func RepeatedName(m *model.Model) (string, bool) {
	seen := make(map[string]bool, len(m.Variables))
	for j := range m.Variables {
		name := m.VarName(model.Var(j))
		if seen[name] {
			return name, true
		}
		seen[name] = true
	}
	return "", false
}

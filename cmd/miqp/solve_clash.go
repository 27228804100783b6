package main

import (
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/miqp/miqp/cmd/miqp/internal/explain"
	"github.com/miqp/miqp/model"
)

// termsShown is how much of a long row is spelt out.
const termsShown = 8

func printClash(w io.Writer, m *model.Model, clash *explain.Clash) {
	if clash.Irreducible {
		fmt.Fprintln(w, "\nNo point meets these constraints. Without any one of them, the others can be met.")
	} else {
		fmt.Fprintln(w, "\nNo point meets these constraints. The search was cut short, so some may not be needed.")
	}
	for _, c := range clash.Members {
		fmt.Fprintf(w, "  %s\n", memberText(m, c))
	}
}

func memberText(m *model.Model, c explain.Member) string {
	name := printable(memberName(m, c))
	switch c.Kind {
	case explain.Row:
		return fmt.Sprintf("row      %s: %s", name, rowText(m, &m.Rows[c.Index]))
	case explain.Set:
		return fmt.Sprintf("set      %s: SOS%d of %s", name, m.Sets[c.Index].Type, counted(len(m.Sets[c.Index].Members), "variable"))
	case explain.Integrality:
		return "integer  " + name
	default:
		v := &m.Variables[c.Index]
		text := fmt.Sprintf("bound    %s >= %s", name, numberText(v.Lower))
		if c.Kind == explain.Upper {
			text = fmt.Sprintf("bound    %s <= %s", name, numberText(v.Upper))
		}
		if v.Kind.Semi() {
			text += ", or zero"
		}
		return text
	}
}

func rowText(m *model.Model, row *model.Row) string {
	text, lower, upper := sumText(m, row.Terms), numberText(row.Lower), numberText(row.Upper)
	switch {
	case row.Lower == row.Upper:
		text += " = " + upper
	case row.Binary:
		text += " = " + lower + " or " + upper
	case math.IsInf(row.Lower, -1):
		text += " <= " + upper
	case math.IsInf(row.Upper, 1):
		text += " >= " + lower
	default:
		text = lower + " <= " + text + " <= " + upper
	}
	if row.If == nil {
		return text
	}
	value := 0
	if row.If.Value {
		value = 1
	}
	return fmt.Sprintf("%s = %d -> %s", printable(m.VarName(row.If.Var)), value, text)
}

func sumText(m *model.Model, terms []model.Term) string {
	if len(terms) == 0 {
		return "0"
	}
	var text strings.Builder
	for _, t := range terms[:min(len(terms), termsShown)] {
		if t.Coef < 0 {
			text.WriteString(" - ")
		} else {
			text.WriteString(" + ")
		}
		if size := math.Abs(t.Coef); size != 1 {
			fmt.Fprintf(&text, "%.6g ", size)
		}
		text.WriteString(printable(m.VarName(t.Var)))
	}
	if len(terms) > termsShown {
		fmt.Fprintf(&text, " + (%d more)", len(terms)-termsShown)
	}
	return strings.TrimSpace(strings.TrimPrefix(text.String(), " +"))
}

package bnb_test

import (
	"fmt"
	"strings"

	"github.com/miqp/miqp/model"
)

// String states the exercise for a person to read.
func (ex exercise) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "%+v", ex.Setting)
	for _, technique := range techniques {
		if ex.Setting.Disable&technique.bit != 0 {
			text.WriteString(" no" + technique.name)
		}
	}
	text.WriteString("\n" + describe(ex.Model))
	if ex.ShiftVariables != nil {
		fmt.Fprintln(&text, "shift", ex.ShiftVariables, ex.ShiftRows)
	}
	for k, round := range ex.Rounds {
		fmt.Fprintln(&text, "round", k, round)
	}
	return text.String()
}

func describe(m *model.Model) string {
	var text strings.Builder
	fmt.Fprint(&text, map[bool]string{false: "min ", true: "max "}[m.Maximize], m.Constant)
	for _, p := range m.Quadratic {
		fmt.Fprintf(&text, " %+g %s*%s", p.Coef, m.VarName(p.I), m.VarName(p.J))
	}
	for j, v := range m.Variables {
		kind := [...]string{"real", "integer", "semi-continuous", "semi-integer"}[v.Kind]
		fmt.Fprintf(&text, "\n%s %s [%g, %g] cost %g", m.VarName(model.Var(j)), kind, v.Lower, v.Upper, v.Cost)
		if v.Priority != 0 {
			fmt.Fprint(&text, " priority ", v.Priority)
		}
	}
	for r, row := range m.Rows {
		fmt.Fprintf(&text, "\n%s: %g <=", m.RowName(r), row.Lower)
		for _, t := range row.Terms {
			fmt.Fprintf(&text, " %+g %s", t.Coef, m.VarName(t.Var))
		}
		fmt.Fprintf(&text, " <= %g", row.Upper)
		if row.If != nil {
			fmt.Fprintf(&text, " if %s is %v", m.VarName(row.If.Var), row.If.Value)
		}
		if row.Binary {
			text.WriteString(" at either end")
		}
	}
	for _, set := range m.Sets {
		fmt.Fprintf(&text, "\nSOS%d", set.Type)
		for _, v := range set.Members {
			text.WriteString(" " + m.VarName(v))
		}
	}
	return text.String() + "\n"
}

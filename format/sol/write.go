package sol

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	public "github.com/miqp/miqp/format/internal/diag"
	"github.com/miqp/miqp/format/internal/export"
	"github.com/miqp/miqp/format/internal/target"
	"github.com/miqp/miqp/internal/text/number"
	"github.com/miqp/miqp/model"
)

// WriteFile is [Write] to a file, whole or not at all, and through gzip if path ends in .gz.
func WriteFile(path string, m *model.Model, x []float64) error {
	return target.Write(path, func(w io.Writer) error { return Write(w, m, x) })
}

// Write writes a line of name and value for each variable of m, as Gurobi and SCIP read them.
// Entries of x that are NaN are left out. If there are none, a comment gives the objective.
func Write(w io.Writer, m *model.Model, x []float64) error {
	if err := checkModel(m); err != nil {
		return public.Err(err)
	}
	if len(x) != len(m.Variables) {
		return fmt.Errorf("%w: the point has %d values for %d variables", model.ErrInvalid, len(x), len(m.Variables))
	}
	if j := slices.IndexFunc(x, func(v float64) bool { return math.IsInf(v, 0) }); j >= 0 {
		return fmt.Errorf("%w: the point gives %q the value %v", model.ErrInvalid, m.VarName(model.Var(j)), x[j])
	}
	out := bufio.NewWriter(w)
	if objective := m.Objective(x); objective-objective == 0 {
		out.WriteString("# Objective value = " + number.Format(objective) + "\n")
	} else {
		out.WriteString("# The objective is not known\n")
	}
	for j, value := range x {
		if value == 0 {
			value = 0 // not -0
		}
		if !math.IsNaN(value) {
			out.WriteString(spell(m.VarName(model.Var(j))) + " " + number.Format(value) + "\n")
		}
	}
	return out.Flush()
}

func checkModel(m *model.Model) error {
	if m == nil {
		return m.Validate()
	}
	return export.CheckNames(m)
}

// spell quotes a name that would not come back as it is.
func spell(name string) string {
	if !export.Printable(name) || strings.Contains(name, " ") || strings.IndexByte(`"#{<`, name[0]) >= 0 {
		return strconv.Quote(name)
	}
	return name
}

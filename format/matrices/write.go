package matrices

import (
	"bytes"
	"encoding/json"
	"io"
	"math"
	"slices"
	"unicode/utf8"

	public "github.com/miqp/miqp/format/internal/diag"
	"github.com/miqp/miqp/format/internal/export"
	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/model"
)

type sparse struct {
	Rows    []int     `json:"rows"`
	Columns []int     `json:"columns"`
	Values  []float64 `json:"values"`
}

func newSparse() *sparse { return &sparse{[]int{}, []int{}, []float64{}} }

func (s *sparse) add(i, j model.Var, value float64) {
	s.Rows, s.Columns, s.Values = append(s.Rows, int(i)), append(s.Columns, int(j)), append(s.Values, value)
}

type writtenIndicator struct {
	Row      int         `json:"row"`
	Variable model.Var   `json:"variable"`
	Value    json.Number `json:"value"`
}

type writtenSet struct {
	Name    string      `json:"name"`
	Type    int         `json:"type"`
	Members []model.Var `json:"members"`
}

// Write writes m as strict JSON, a key a line, so that [Read] returns the same model.
// Matrices are sparse, indices count from 0, and an absent bound is null. If m cannot be written, nothing is.
func Write(w io.Writer, m *model.Model) error { return public.Err(write(w, m)) }

func write(w io.Writer, m *model.Model) error {
	c, err := export.Canonical(m)
	if err != nil {
		return err
	}
	var out encoder
	out.put("version", version)
	out.put("index_base", 0)
	if c.Name != "" {
		out.put("name", out.text(c.Name))
	}
	out.putObjective(c)
	out.putVariables(c)
	out.putRows(c)
	var sets []writtenSet
	for _, s := range c.Sets {
		sets = append(sets, writtenSet{out.text(s.Name), s.Type, append([]model.Var{}, s.Members...)})
	}
	putList(&out, "sos", sets)
	if out.err != nil {
		return out.err
	}
	out.WriteString("\n}\n")
	_, err = out.WriteTo(w)
	return err
}

// encoder builds the object, and keeps the first error.
type encoder struct {
	bytes.Buffer
	err error
}

func (e *encoder) put(key string, value any) {
	separator := ",\n"
	if e.Len() == 0 {
		separator = "{\n"
	}
	e.WriteString(separator + ` "` + key + `": `)
	values := json.NewEncoder(e)
	values.SetEscapeHTML(false)
	if err := values.Encode(value); err != nil {
		e.err = err
	}
	e.Truncate(e.Len() - len("\n"))
}

func putList[T any](e *encoder, key string, list []T) {
	if len(list) > 0 {
		e.put(key, list)
	}
}

func (e *encoder) text(s string) string {
	if !utf8.ValidString(s) {
		e.err = diag.Unwritable("the name %q is not UTF-8, which JSON cannot hold", s)
	}
	return s
}

func nullable(bound float64) *float64 {
	if math.IsInf(bound, 0) {
		return nil
	}
	return &bound
}

func (e *encoder) putObjective(m *model.Model) {
	if m.Maximize {
		e.put("sense", "maximize")
	}
	if len(m.Quadratic) > 0 {
		h := newSparse()
		for _, p := range m.Quadratic {
			if p.I == p.J {
				h.add(p.I, p.J, 2*p.Coef)
			} else {
				h.add(p.I, p.J, p.Coef)
				h.add(p.J, p.I, p.Coef)
			}
		}
		e.put("H", h)
	}
	f := make([]float64, len(m.Variables))
	for j, x := range m.Variables {
		f[j] = x.Cost
	}
	e.put("f", f)
	if m.Constant != 0 {
		e.put("constant", m.Constant)
	}
}

func (e *encoder) putVariables(m *model.Model) {
	var names []string
	var lower, upper []*float64
	var integers, semi, priorities []int
	for j, x := range m.Variables {
		names, priorities = append(names, e.text(x.Name)), append(priorities, x.Priority)
		lower, upper = append(lower, nullable(x.Lower)), append(upper, nullable(x.Upper))
		if x.Kind.Integral() {
			integers = append(integers, j)
		}
		if x.Kind.Semi() {
			semi = append(semi, j)
		}
		if x.Priority > largestPriority || x.Priority < -largestPriority {
			e.err = diag.Unwritable("the priority of %q does not fit in 32 bits", x.Name)
		}
	}
	putList(e, "names", names)
	putList(e, "lower", lower)
	putList(e, "upper", upper)
	putList(e, "integers", integers)
	putList(e, "semicontinuous", semi)
	if slices.ContainsFunc(priorities, func(priority int) bool { return priority != 0 }) {
		e.put("priorities", priorities)
	}
}

func (e *encoder) putRows(m *model.Model) {
	if len(m.Rows) == 0 {
		return
	}
	a := newSparse()
	var names []string
	var lower, upper []*float64
	var binary []int
	var indicators []writtenIndicator
	for r, row := range m.Rows {
		names, lower, upper = append(names, e.text(row.Name)), append(lower, nullable(row.Lower)), append(upper, nullable(row.Upper))
		for _, t := range row.Terms {
			a.add(model.Var(r), t.Var, t.Coef)
		}
		if row.Binary {
			binary = append(binary, r)
		}
		if row.If != nil {
			indicators = append(indicators, writtenIndicator{r, row.If.Var, json.Number(export.Bit(row.If.Value))})
		}
	}
	e.put("A", a)
	e.put("row_names", names)
	e.put("row_lower", lower)
	e.put("row_upper", upper)
	putList(e, "binary_rows", binary)
	putList(e, "indicators", indicators)
}

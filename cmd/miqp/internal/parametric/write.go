package parametric

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"strings"

	"gonum.org/v1/gonum/mat"
)

// field is a key and its value, which is left out if nil.
type field struct {
	key   string
	value any
}

// Write writes p in the form that [Read] takes, with dense matrices and a row of each to a line.
func Write(w io.Writer, p *Problem) error {
	qp, gains, set := p.Base, p.Gains, p.Parameters
	text, err := render([]field{
		{"version", 1}, {"name", p.Name}, {"names", p.VariableNames},
		{"H", qp.H}, {"f", qp.F}, {"lower", qp.Lower}, {"upper", qp.Upper},
		{"row_names", p.RowNames}, {"A", qp.A}, {"row_lower", qp.RowLower}, {"row_upper", qp.RowUpper},
		{"parameters", []field{{"names", p.ParameterNames}, {"lower", set.Lower}, {"upper", set.Upper}, {"A", set.A}, {"b", set.B}}},
		{"gains", []field{
			{"f", gains.F}, {"lower", gains.Lower}, {"upper", gains.Upper}, {"row_lower", gains.RowLower}, {"row_upper", gains.RowUpper},
		}},
	}, "\n")
	if err == nil {
		_, err = fmt.Fprintln(w, text)
	}
	return err
}

// render returns the JSON of value, each further line of which begins with margin.
func render(value any, margin string) (string, error) {
	var lines []string
	switch v := value.(type) {
	case []field:
		for _, f := range v {
			text, err := render(f.value, margin+" ")
			if err != nil {
				return "", err
			}
			if text != "null" {
				lines = append(lines, fmt.Sprintf("%s %q: %s", margin, f.key, text))
			}
		}
		return "{" + strings.Join(lines, ",") + margin + "}", nil
	case mat.Matrix:
		for _, row := range Rows(v) {
			text, err := render(row, margin)
			if err != nil {
				return "", err
			}
			lines = append(lines, margin+" "+text)
		}
		return "[" + strings.Join(lines, ",") + margin + "]", nil
	case []float64:
		value = infinitiesAsNull(v)
	}
	text, err := json.Marshal(value)
	return string(text), err
}

func infinitiesAsNull(values []float64) []*float64 {
	var numbers []*float64
	for _, x := range values {
		if math.IsInf(x, 0) {
			numbers = append(numbers, nil)
		} else {
			numbers = append(numbers, new(x+0)) // adding zero turns -0 into 0
		}
	}
	return numbers
}

package matrices_test

import (
	"encoding/json"
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/format"
	"github.com/miqp/miqp/format/internal/formattest"
	"github.com/miqp/miqp/format/matrices"
	"github.com/miqp/miqp/model"
)

var (
	codec = formattest.Format{Read: matrices.Read, Write: matrices.Write}
	inf   = formattest.Inf
	terms = formattest.Terms
)

// The sample stands for files that users keep. It must never be edited.
func TestStoredVersion1Opens(t *testing.T) {
	text, err := os.ReadFile("../testdata/version1.json")
	require.NoError(t, err)
	want := &model.Model{
		Name: "every key of version 1", Constant: -3,
		Variables: []model.Variable{
			{Name: "level", Lower: -inf, Upper: inf, Cost: 1},
			{Name: "on", Upper: 1, Cost: -2, Priority: 5, Kind: model.Integer},
			{Name: "lots", Lower: 2, Upper: inf, Cost: 0.5, Priority: -1, Kind: model.SemiInteger},
		},
		Quadratic: []model.Product{{I: 0, J: 0, Coef: 1}, {I: 0, J: 1, Coef: -1}, {I: 1, J: 1, Coef: 2}},
		Rows: []model.Row{
			{Name: "either end", Terms: terms(1, 0, 2), Lower: -1, Upper: 6, Binary: true},
			{Name: "when on", Terms: terms(3, 0, -1), Lower: -inf, Upper: 4, If: &model.Condition{Var: 1, Value: true}},
		},
		Sets: []model.SOS{{Name: "one", Type: 1, Members: []model.Var{2, 0}}},
	}
	assert.Equal(t, want, codec.Parse(t, string(text)))
	codec.RoundTrip(t, want)
}

func TestShapesOfNumPyAndMATLABAgree(t *testing.T) {
	want := &model.Model{
		Variables: []model.Variable{{Name: "x1", Lower: -inf, Upper: inf, Cost: 1}, {Name: "x2", Upper: inf, Cost: 2, Kind: model.Integer}},
		Quadratic: []model.Product{{I: 0, J: 0, Coef: 2}, {I: 0, J: 1, Coef: 1}},
		Rows:      []model.Row{{Name: "r1", Terms: terms(3, 4), Lower: -inf, Upper: 5}},
	}
	for _, text := range []string{
		`{"version": 1, "index_base": 0, "H": [[4.0, 1.0], [1.0, 0.0]], "f": [[1.0], [2.0]], "A": [[3, 4]],
		  "row_lower": [-Infinity], "row_upper": [5], "lower": [-Infinity, 0], "upper": null, "integers": [1]}`,
		`{"f":[1,2],"H":[[4,1],[1,0]],"A":[3,4],"row_upper":5,"row_lower":null,"lower":[null,0],"upper":[],"integers":2,"row_names":"r1","index_base":1,"version":1}`,
		`{"version":1,"index_base":1,"f":[1,2],"H":{"rows":[1,2,1,1],"columns":[1,1,2,1],"values":[3,1,1,1]},
		  "A":{"rows":[1,1],"columns":[2,1],"values":[4,3]},"row_upper":[5],"lower":[-1e30,0],"integers":[2.0]}`,
	} {
		assert.Equal(t, want, codec.Parse(t, text))
	}
	column := codec.Parse(t, `{"version":1,"f":1,"H":2,"A":[3,4],"row_upper":[5,6]}`)
	assert.Equal(t, terms(4), column.Rows[1].Terms)
	assert.Equal(t, 12.0, column.Objective([]float64{3}))
}

func TestWrittenFilesAreStrictJSON(t *testing.T) {
	for seed := range uint64(50) {
		assert.True(t, json.Valid([]byte(codec.Text(t, formattest.Random(seed)))), seed)
	}
}

// refusal puts the keys on line 2 of a file with two variables.
func refusal(kind error, keys, cause string) formattest.Refusal {
	return formattest.Refusal{Text: `{"version": 1, "index_base": 0, "f": [1, 2],` + "\n" + keys + "}", Kind: kind, Line: 2, Cause: cause}
}

var refusals = map[string]formattest.Refusal{
	"no version":      {Text: `{"f": [1]}`, Kind: format.ErrSyntax, Line: 1, Cause: `"version" is missing`},
	"later version":   {Text: `{"version": 2, "new": 1}`, Kind: format.ErrUnsupported, Line: 1, Cause: "version 2"},
	"no base":         {Text: `{"version": 1, "f": [1, 2], "integers": [1]}`, Kind: format.ErrSyntax, Line: 1, Cause: "index_base"},
	"cut short":       {Text: `{"version": 1, "f": [1, 2`, Kind: format.ErrSyntax, Line: 1, Cause: "cut short"},
	"null cost":       {Text: `{"version": 1, "f": [1, null]}`, Kind: format.ErrSyntax, Line: 1, Cause: `entry 2 of 2 in "f"`},
	"unknown key":     refusal(format.ErrUnsupported, `"lb": [0, 0]`, `unknown key "lb"`),
	"deep":            refusal(format.ErrTooLarge, `"H": `+strings.Repeat("[", 1000), "nested"),
	"repeated key":    refusal(format.ErrSyntax, `"f": [3, 4]`, "repeated"),
	"two objects":     refusal(format.ErrSyntax, `"name": "a"} {`, "end of the file"),
	"NaN":             refusal(format.ErrSyntax, `"lower": [0, NaN]`, `a number in "lower"`),
	"number as text":  refusal(format.ErrSyntax, `"lower": [0, "1"]`, "found a string"),
	"thousands":       refusal(format.ErrSyntax, `"upper": [1,000]`, `found "000"`),
	"short bounds":    refusal(format.ErrSyntax, `"lower": 0`, "1 entries for 2 variables"),
	"wrong infinity":  refusal(format.ErrSyntax, `"lower": [0, Infinity]`, "no finite value"),
	"sense":           refusal(format.ErrSyntax, `"sense": "up"`, "minimize"),
	"ragged":          refusal(format.ErrSyntax, `"H": [[1, 0], [0]]`, "differ in length"),
	"flat":            refusal(format.ErrSyntax, `"H": [1, 0, 0, 1]`, "flat array"),
	"transposed":      refusal(format.ErrSyntax, `"A": [[1], [2]], "row_upper": [1]`, "must be 1 by 2, but is 2 by 1"),
	"triangle":        refusal(format.ErrSyntax, `"H": [[2, 1], [0, 2]]`, "both triangles"),
	"sparse lengths":  refusal(format.ErrSyntax, `"H": {"rows": [0], "columns": [0], "values": [1, 2]}`, "differ in length"),
	"no row bounds":   refusal(format.ErrSyntax, `"A": [[1, 2]]`, "row_upper"),
	"no matrix":       refusal(format.ErrSyntax, `"row_upper": [1]`, `no "A"`),
	"index range":     refusal(format.ErrSyntax, `"integers": [2]`, "2 variables, counted from 0"),
	"fraction":        refusal(format.ErrSyntax, `"integers": [0.5]`, "holds 0.5"),
	"mask":            refusal(format.ErrSyntax, `"integers": [1, 1]`, "not a mask"),
	"repeated name":   refusal(format.ErrSyntax, `"names": ["a", "a"]`, `named "a"`),
	"too few names":   refusal(format.ErrSyntax, `"names": ["a"]`, "not 2"),
	"names of no row": refusal(format.ErrSyntax, `"row_names": ["a"]`, "not 0"),
	"set type":        refusal(format.ErrSyntax, `"sos": {"type": 3, "members": [0]}`, "1 or 2"),
	"not binary":      refusal(format.ErrSyntax, `"A": [1, 2], "row_upper": 1, "indicators": {"row": 0, "variable": 0, "value": 1}`, "not binary"),
}

func TestRefusals(t *testing.T) { codec.Refuses(t, refusals) }

func FuzzRead(f *testing.F) { codec.Fuzz(f, "../testdata/*.json", formattest.Texts(refusals)...) }

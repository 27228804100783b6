package parametric_test

import (
	"bytes"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"gonum.org/v1/gonum/mat"

	"github.com/miqp/miqp/cmd/miqp/internal/parametric"
)

// everyKey is a file of version 1, which every later program must still read.
const everyKey = `{"parameters": {"names": ["Infinity", "b"], "lower": [-1, -Infinity],
  "upper": [null, 2], "A": [[1, 0], [0, -1]], "b": [3, 4]},
 "version": 1, "name": "all", "H": [[2, 0], [0, 4]], "f": [1, 2],
 "lower": [0, null], "upper": [5, 6], "A": [[1, 1]], "row_lower": [-7], "row_upper": [8],
 "gains": {"f": [[1, 2], [3, 4]], "lower": [[1, 0], [9, 9]], "upper": [[0, 1], [0, 2]],
  "row_lower": [[3, 0]], "row_upper": [0, 5]}
}`

func read(t *testing.T, text string) *parametric.Problem {
	t.Helper()
	p, _, err := parametric.Read(strings.NewReader(text))
	require.NoError(t, err)
	return p
}

func TestEveryKeyReachesTheQP(t *testing.T) {
	inf := math.Inf(1)
	p := read(t, "\ufeff"+everyKey)
	assert.Equal(t, []string{"Infinity", "b"}, p.ParameterNames)
	assert.Equal(t, [][]float64{{-1, -inf}, {inf, 2}, {3, 4}}, [][]float64{p.Parameters.Lower, p.Parameters.Upper, p.Parameters.B})
	assert.Equal(t, [][]float64{{1, 0}, {0, -1}}, parametric.Rows(p.Parameters.A))
	qp, err := p.At([]float64{10, 100})
	require.NoError(t, err)
	assert.Equal(t, [][]float64{{211, 432}, {10, -inf}, {105, 206}, {23}, {508}},
		[][]float64{qp.F, qp.Lower, qp.Upper, qp.RowLower, qp.RowUpper})
	assert.Equal(t, [][]float64{{2, 0}, {0, 4}}, parametric.Rows(qp.H))
}

func TestWhatIsWrittenReadsBack(t *testing.T) {
	for _, text := range []string{everyKey, `{"version": 1, "H": 1, "f": 0, "parameters": {"lower": 0, "upper": 1}, "gains": {}}`} {
		var written bytes.Buffer
		require.NoError(t, parametric.Write(&written, read(t, text)))
		assert.Equal(t, read(t, text), read(t, written.String()))
	}
}

func TestMaximisingNegatesTheGainToo(t *testing.T) {
	p := read(t, `{"version": 1, "sense": "max", "H": [[-2, 0], [0, -2]], "f": [1, 0],
		"parameters": {"lower": 0, "upper": 1}, "gains": {"f": [3, 4]}}`)
	qp, err := p.At([]float64{1})
	require.NoError(t, err)
	assert.Equal(t, []float64{-4, -4}, qp.F)
	assert.Equal(t, 4.0, mat.Trace(qp.H))
}

func TestWhatMATLABAndNumPyWrite(t *testing.T) {
	const model = `{"version": 1, "H": [[2, 0], [0, 2]], "f": [1, 0], `
	want := read(t, model+`"parameters": {"names": ["é"], "lower": [0], "upper": [null]}, "gains": {"f": [[3], [4]]}}`)
	for _, rest := range []string{
		`"A": [], "parameters": {"names": "é", "lower": 0, "upper": Infinity, "A": [], "b": []}, "gains": {"f": [3, 4], "row_upper": [], "lower": [[], []]}}`,
		"\"gains\": {\"f\": [3, 4]}, \"parameters\": {\"names\": \"\xe9\", \"lower\": [[0]], \"upper\": \"inf\"}}",
	} {
		assert.Equal(t, want, read(t, model+rest))
	}
}

func TestMistakesNameTheirLineAndKey(t *testing.T) {
	for _, c := range [][3]string{
		{`"version": 1`, `"version": 2`, "version 2"},
		{`"version": 1,`, ``, `"version" is missing`},
		{`"name": "all"`, `"nome": "all"`, `line 3: unknown key "nome"`},
		{`"name": "all"`, `"index_base": 0, "integers": [1]`, "without integers"},
		{`"name": "all"`, `"gains": {}`, `line 5: the key "gains" is repeated`},
		{`"f": [[1, 2], [3, 4]]`, `"F": [[1, 2], [3, 4]]`, `line 5: unknown key "F"`},
		{`[[1, 2], [3, 4]]`, `[[1, 2], [3, null]]`, `line 5: "gains"."f" needs a finite number as entry 4`},
		{`[[1, 2], [3, 4]]`, `[[1, 2], [Infinity, 4]]`, "needs a finite number as entry 3"},
		{`[[1, 2], [3, 4]]`, `[[1, 2], [3]]`, "row 2 has 1 entries"},
		{`[[1, 2], [3, 4]]`, `[[1, 2]]`, "has 1 rows, not 2"},
		{`[0, 5]`, `[0, 5, 1]`, `line 6: "gains"."row_upper" has 3 columns, but there are 2 parameters`},
		{`[0, 5]`, `[0, 5,]`, "line 6: expected a number"},
		{`[null, 2]`, `[2]`, `line 2: "parameters"."upper" has 1 entries`},
		{`[null, 2]`, `["x", 2]`, "expected a number"},
		{`, "b": [3, 4]`, ``, `both "A" and "b"`},
		{`["Infinity", "b"]`, `["b", "b"]`, "repeated or empty"},
		{`["Infinity", "b"]`, `["b"]`, "2 strings"},
		{"\n}", "", "cut short"},
		{"\n}", "} {}", "the end of the file"},
	} {
		require.Contains(t, everyKey, c[0])
		_, _, err := parametric.Read(strings.NewReader(strings.Replace(everyKey, c[0], c[1], 1)))
		require.ErrorContains(t, err, c[2])
	}
	_, _, err := parametric.Read(strings.NewReader(`{"version": 1, "f": [1]}`))
	require.ErrorIs(t, err, parametric.ErrNoParameters)
}

func FuzzRead(f *testing.F) {
	f.Add(everyKey)
	f.Fuzz(func(t *testing.T, text string) {
		p, _, err := parametric.Read(strings.NewReader(text))
		if err != nil {
			return
		}
		_, err = p.At(make([]float64, len(p.ParameterNames)))
		assert.NoError(t, err)
	})
}

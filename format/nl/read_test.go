package nl_test

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/format"
	"github.com/miqp/miqp/format/internal/formattest"
	"github.com/miqp/miqp/format/matrices"
	"github.com/miqp/miqp/format/nl"
	"github.com/miqp/miqp/model"
)

var codec = formattest.Format{Write: matrices.Write, Read: func(r io.Reader) (*model.Model, []format.Warning, error) {
	return format.Read(r, "model.nl")
}}

// plant is the model that Pyomo 6.11 wrote as plant.nl, and the AMPL Solver Library then as binary.nl.
func plant() *model.Model {
	inf := math.Inf(1)
	m := &model.Model{Maximize: true, Constant: 7.4375, Variables: []model.Variable{
		{Name: "flow", Upper: 10, Cost: 3.25},
		{Name: "crates", Lower: -3, Upper: 7, Cost: -0.5, Kind: model.Integer, Priority: 5},
		{Name: "w[1]", Lower: -inf, Upper: 4, Cost: -0.75}, {Name: "w[2]", Lower: -inf, Upper: 4}, {Name: "w[3]", Lower: -inf, Upper: 4},
		{Name: "open", Upper: 1, Cost: -4, Kind: model.Integer},
		{Name: "shifts", Upper: inf, Cost: -1, Kind: model.Integer},
	}}
	m.Quadratic = []model.Product{{I: 0, J: 0, Coef: -1.25}, {I: 0, J: 1, Coef: 1}, {I: 1, J: 1, Coef: -1}}
	m.AddRow("supply", -inf, 0, model.Var(0).Times(1), model.Var(5).Times(-10))
	m.AddRow("band", 1, 8, model.Var(1).Times(1), model.Var(6).Times(1))
	m.AddRow("mix", 5, 5, model.Var(2).Times(1), model.Var(3).Times(1), model.Var(4).Times(1))
	m.Sets = []model.SOS{{Name: "sosno-1", Type: 2, Members: []model.Var{3, 4, 2}}}
	return m
}

func unnamed(m *model.Model) *model.Model {
	for j := range m.Variables {
		m.Variables[j].Name = fmt.Sprint("x", j+1)
	}
	for i := range m.Rows {
		m.Rows[i].Name = fmt.Sprint("r", i+1)
	}
	return m
}

func content(t *testing.T, name string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", name))
	require.NoError(t, err)
	return string(data)
}

func TestTextAndBinaryFilesGiveTheirModelAndStart(t *testing.T) {
	for name, want := range map[string]*model.Model{"plant.nl": plant(), "binary.nl": unnamed(plant())} {
		problem, warnings, err := nl.ReadFile(filepath.Join("testdata", name))
		require.NoError(t, err)
		assert.Empty(t, warnings)
		assert.Equal(t, want, problem.Model)
		assert.Equal(t, "[2 NaN NaN NaN NaN 1 NaN]", fmt.Sprint(problem.Start))

		m, _, err := format.ReadFile(filepath.Join("testdata", name))
		require.NoError(t, err)
		assert.Equal(t, want, m)

		var packed bytes.Buffer
		z := gzip.NewWriter(&packed)
		_, err = io.WriteString(z, content(t, name))
		require.NoError(t, err)
		require.NoError(t, z.Close())
		m, _, err = format.Read(&packed, "")
		require.NoError(t, err)
		assert.Equal(t, unnamed(plant()), m)
	}
}

func TestAFileThatIsCutAnywhereIsNotReadInSilence(t *testing.T) {
	for _, name := range []string{"plant.nl", "binary.nl"} {
		whole := content(t, name)
		for length := range len(whole) {
			_, warnings, err := nl.Read(strings.NewReader(whole[:length]))
			assert.True(t, err != nil || len(warnings) > 0, "%s at %d", name, length)
		}
	}
}

func TestNamesOfAnotherModelAreNotUsed(t *testing.T) {
	stub := filepath.Join(t.TempDir(), "plant")
	require.NoError(t, os.WriteFile(stub+".nl", []byte(content(t, "plant.nl")), 0o600))
	require.NoError(t, os.WriteFile(stub+".col", []byte("a\nb\n"), 0o600))
	problem, warnings, err := nl.ReadFile(stub + ".nl")
	require.NoError(t, err)
	assert.Equal(t, unnamed(plant()), problem.Model)
	assert.Contains(t, fmt.Sprint(warnings), "plant.col does not have the 7 different names")
}

const head = "g3 1 1 0| 3 1 1 0 0| 1 1| 0 0| 3 3 3| 0 0 0 1| 0 0 0 0 0| 0 0| 0 0| 0 0 0 0 0|"

// file has three free variables, and the constraint's expression is at most 5. That begins on line 12.
func file(constraint, objective string) string {
	return strings.ReplaceAll(head+"C0|"+constraint+"|O0 0|"+objective+"|r|1 5|b|3|3|3|", "|", "\n")
}

// tree is an expression as records, with its value at a point.
type tree struct {
	records []any // a string is a letter, and every other field ends its record
	value   float64
}

func joined(value float64, records []any, operands ...tree) tree {
	for _, operand := range operands {
		records = append(records, operand.records...)
	}
	return tree{records, value}
}

func randomTree(rng *rand.Rand, x []float64, degree, depth int) tree {
	sub := func(degree int) tree { return randomTree(rng, x, degree, depth-1) }
	operator := func(code int32) []any { return []any{"o", code} }
	switch choice := rng.IntN(9); {
	case depth == 0 && degree > 0:
		j := rng.IntN(len(x))
		return tree{[]any{"v", int32(j)}, x[j]}
	case depth == 0:
		c := rng.IntN(9) - 4
		return tree{[][]any{{"n", float64(c)}, {"s", int16(c)}, {"l", int32(c)}}[choice%3], float64(c)}
	case choice == 0:
		a, b := sub(degree), sub(rng.IntN(degree+1))
		return joined(a.value+b.value, operator(0), a, b)
	case choice == 1:
		a, b := sub(rng.IntN(degree+1)), sub(degree)
		return joined(a.value-b.value, operator(1), a, b)
	case choice == 2:
		a, b := sub(degree), tree{[]any{"n", 2.5}, 2.5}
		return joined(a.value/b.value, operator(3), a, b)
	case choice == 3:
		a := sub(degree / 2)
		return joined(a.value*a.value, operator(5), a, tree{records: []any{"n", 2.0}})
	case choice == 4:
		a := sub(degree)
		return joined(-a.value, operator(16), a)
	case choice == 5:
		a, b, c := sub(degree), sub(0), sub(degree)
		return joined(a.value+b.value+c.value, append(operator(54), int32(3)), a, b, c)
	case choice == 6 && degree == 0:
		a := sub(0)
		return joined(math.Abs(a.value), operator(15), a)
	}
	left := rng.IntN(degree + 1)
	a, b := sub(left), sub(degree-left)
	return joined(a.value*b.value, operator(2), a, b)
}

func (e tree) text() string {
	var text strings.Builder
	for _, field := range e.records {
		fmt.Fprint(&text, field)
		if _, isLetter := field.(string); !isLetter {
			text.WriteByte('|')
		}
	}
	return strings.TrimSuffix(text.String(), "|")
}

func bigEndianFile(t *testing.T, constraint, objective tree) string {
	t.Helper()
	data := []byte(strings.NewReplacer("g3", "b3", "| 0 0 0 1|", "\n 0 0 2 1\n", "|", "\n").Replace(head))
	whole := joined(0, []any{"C", int32(0)}, constraint, tree{records: []any{"O", int32(0), int32(0)}}, objective, tree{records: []any{"r1", 5.0, "b333"}})
	for _, field := range whole.records {
		if letters, ok := field.(string); ok {
			field = []byte(letters)
		}
		var err error
		data, err = binary.Append(data, binary.BigEndian, field)
		require.NoError(t, err)
	}
	return string(data)
}

func TestExpressionsKeepTheirValues(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 0))
		x := []float64{rng.NormFloat64(), rng.NormFloat64(), rng.NormFloat64()}
		constraint, objective := randomTree(rng, x, 1, 4), randomTree(rng, x, 2, 4)
		m := codec.Parse(t, file(constraint.text(), objective.text()))
		slack := m.Rows[0].Upper
		for _, term := range m.Rows[0].Terms {
			slack -= term.Coef * x[term.Var]
		}
		assert.InDelta(t, 5-constraint.value, slack, 1e-9*(1+math.Abs(slack)), seed)
		assert.InDelta(t, objective.value, m.Objective(x), 1e-9*(1+math.Abs(objective.value)), seed)
		assert.Equal(t, m, codec.Parse(t, bigEndianFile(t, constraint, objective)), seed)
	}
}

func TestALongSumMayBeWrittenAsNestedAdditions(t *testing.T) {
	const count = 50_000
	m := codec.Parse(t, file("o1|o2|v0|v1|o2|v1|v0", strings.Repeat("o0|", count)+"n1"+strings.Repeat("|o5|v2|n2", count)))
	assert.Equal(t, []model.Product{{I: 2, J: 2, Coef: count}}, m.Quadratic)
	assert.Empty(t, m.Rows[0].Terms)
}

func TestOnlyTheFirstObjectiveIsUsed(t *testing.T) {
	text := strings.Replace(file("n0", "v0"), "3 1 1 0 0", "3 1 2 0 0", 1) + "O1 1\nv1\nG1 1\n2 4\n"
	m := codec.Parse(t, text, "only the first")
	assert.Equal(t, 2.0, m.Objective([]float64{2, 3, 5}))
	assert.False(t, m.Maximize)
}

func refusals() map[string]formattest.Refusal {
	unsupported := func(text string, line int, cause string) formattest.Refusal {
		return formattest.Refusal{Text: text, Kind: format.ErrUnsupported, Line: line, Cause: cause}
	}
	malformed := func(text string, line int, cause string) formattest.Refusal {
		return formattest.Refusal{Text: text, Kind: format.ErrSyntax, Line: line, Cause: cause}
	}
	changed := strings.NewReplacer
	plain := file("n0", "n0")
	return map[string]formattest.Refusal{
		"function":        unsupported(file("o44|v1", "n0"), 12, `constraint "r1" has exp of "x2"`),
		"maximum":         unsupported(file("n0", "o12|2|v0|v1"), 14, "the objective has max"),
		"cube":            unsupported(file("n0", "o5|v0|n3"), 14, `"x1" to the power 3`),
		"fourth degree":   unsupported(file("n0", "o5|o2|v0|v1|n2"), 14, "a product of degree 4"),
		"exponent":        unsupported(file("n0", "o5|n2|v2"), 14, `"x3" in an exponent`),
		"ratio":           unsupported(file("o3|v0|v1", "n0"), 12, `a division by "x2"`),
		"quadratic row":   unsupported(file("o2|v0|v1", "n0"), 11, `constraint "r1" is quadratic`),
		"new operator":    unsupported(file("o99|v0", "n0"), 12, "unknown operator 99"),
		"import":          unsupported(plain+"F0 0 1 bessel\n", 21, `function "bessel"`),
		"logic":           unsupported(changed("3 1 1 0 0", "3 1 1 0 0 1").Replace(plain), 2, "logical constraints"),
		"complementarity": unsupported(changed("\n 1 1\n", "\n 1 1 1 0\n").Replace(plain), 3, "complementarity"),
		"JuMP's groups":   unsupported(changed(" 3 3 3", " 1 2 0", "1\n 0 0 0 0 0", "1\n 0 0 0 0 1").Replace(plain), 5, "JuMP and AMPL disagree"),
		"by zero":         malformed(file("o3|n1|n0", "n0"), 14, "no finite value"),
		"decimal comma":   malformed(file("n0,5", "n0"), 12, "decimal point"),
		"spaced digits":   malformed(file("n1 000", "n0"), 12, `found "000"`),
		"no variable":     malformed(file("v3", "n0"), 12, "no variable 3"),
		"no constraint":   malformed(plain+"J1 0\n", 21, "no constraint 1"),
		"twice":           malformed(plain+"C0\nn1\n", 21, "second C segment"),
		"huge":            malformed(changed(" 3 1 1", " 2000000000 1 1").Replace(plain), 2, "cut short"),
		"integers":        malformed(changed("1\n 0 0 0 0 0", "1\n 1 0 0 0 0").Replace(plain), 7, "do not fit"),
		"something else":  malformed("hello\n", 1, "not an .nl file"),
	}
}

func TestRefusals(t *testing.T) { codec.Refuses(t, refusals()) }

func FuzzRead(f *testing.F) { codec.Fuzz(f, "testdata/*.nl", formattest.Texts(refusals())...) }

func TestTheAnswerRepeatsTheOptions(t *testing.T) {
	problem, _, err := nl.Read(strings.NewReader(strings.Replace(file("n0", "n0"), "g3 1 1 0", "g3 1 3 0 0.25", 1)))
	require.NoError(t, err)
	var out strings.Builder
	require.NoError(t, problem.WriteAnswer(&out, nl.Answer{Message: "one\n\ntwo", Code: 402, X: []float64{1, 2, 0.5}, RowDuals: []float64{-7}}))
	assert.Equal(t, "one|two||Options|5|1|3|0|1|1|3|3|0.25|-7|1|2|0.5|objno 0 402|", strings.ReplaceAll(out.String(), "\n", "|"))
	require.ErrorIs(t, problem.WriteAnswer(&out, nl.Answer{X: []float64{1}}), model.ErrInvalid)
}

package mpc_test

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/mpc"
)

const units = `version: 1
horizon: 2
parameters:
  n: 3
  size: [10, 20, 30]
  half$i: size$i/2
  total: sum(size$i)
repeat: {i: 1..n, j: i + 1..n, none: 1..0}
states: [{name: x$i, max: half$i, unit: $i}]
inputs: {u$i: {max: total, cost: $i + sum(size$none)}, v$none: {}}
dynamics: [x$i+ = x$i + u$i]
constraints:
  - x$i <= x$j
  - u$i <= sum(u$j) + $(2*(i - 1))
  - sum(u$i) >= 1
`

func TestRepeatingWritesOutWhatCouldBeWrittenByHand(t *testing.T) {
	p := read(t, units)
	assert.Equal(t, "$i", p.States[0].Unit)
	assert.Equal(t, firstModel(t, read(t, `version: 1
horizon: 2
states: {x1: {max: 5}, x2: {max: 10}, x3: {max: 15}}
inputs: {u1: {max: 60, cost: 1}, u2: {max: 60, cost: 2}, u3: {max: 60, cost: 3}}
dynamics: [x1+ = x1 + u1, x2+ = x2 + u2, x3+ = x3 + u3]
constraints: [x1 <= x2, x1 <= x3, x2 <= x3, u1 <= u2 + u3, u2 <= u3 + 2, u3 <= 4, u1 + u2 + u3 >= 1]`)), firstModel(t, p))

	p = readWith(t, units, map[string]float64{"n": 2, "size2": 50})
	require.Len(t, p.States, 2)
	assert.Equal(t, []float64{25, 60}, []float64{*p.States[1].Max, *p.Inputs[0].Max})
	_, err := mpc.ReadWith(strings.NewReader(units), "plant.yaml", map[string]float64{"totl": 1})
	assert.ErrorContains(t, err, `no parameter "totl" to change; did you mean "total"`)
}

func TestMistakesInRepeating(t *testing.T) {
	for want, change := range map[string][2]string{
		"line 8: repeat.i: expected a range":           {"i: 1..n", "i: n"},
		"line 8: repeat.i: the range depends on":       {"i: 1..n", "i: 1..j"},
		"line 8: repeat.n: the name is taken":          {"none:", "n:"},
		"line 8: repeat.i: \"n/2\" is 1.5":             {"i: 1..n", "i: 1..n/2"},
		"line 10: nothing here repeats over $j":        {"max: total", "max: size$j"},
		"line 13: \"(i-2)\" is -1":                     {"x$i <= x$j", "x$i <= x$(i-2)"},
		"line 13: unknown name \"k\"":                  {"x$i <= x$j", "x$i <= x$k"},
		"line 14: sum(u$i) has no index of its own":    {"sum(u$j)", "sum(u$i)"},
		"line 10: inputs.u1: the key is given twice":   {"v$none", "u1"},
		"line 6: parameters.half4: unknown name":       {"n: 3", "n: 4"},
		"repeating makes more than":                    {"n: 3", "n: 1e9"},
		"line 6: parameters.size1: the parameter \"si": {"half$i", "size1: 1\n  half$i"},
	} {
		_, err := mpc.Read(strings.NewReader(strings.Replace(units, change[0], change[1], 1)), "plant.yaml")
		assert.ErrorContains(t, err, want)
	}
}

// A file of the first release may use the words that the language has taken since.
func TestLaterWordsAreStillNames(t *testing.T) {
	const plain = `{version: 1, horizon: 2, parameters: {P: 2}, states: {A: {weight: P}}, inputs: {O: {unit: $/kWh, type: binary}},
dynamics: A+ = A - O*P, constraints: [O + A <= P, {if: not O, then: O + A >= 1, else: A <= 1}]}`
	want := firstModel(t, read(t, plain))
	got := firstModel(t, read(t, strings.NewReplacer("P", "ahead", "A", "and", "O", "or").Replace(plain)))
	assert.Equal(t, want.Quadratic, got.Quadratic)
	require.Len(t, got.Rows, len(want.Rows))
	for r := range want.Rows {
		assert.Equal(t, want.Rows[r].Terms, got.Rows[r].Terms)
	}
}

func TestLongFormulasOverALongHorizonAreRefused(t *testing.T) {
	text := "version: 1\nhorizon: 5000\nrepeat: {i: 1..40}\ndisturbances: {d$i: {value: " + strings.Repeat("step+", 1000) + "1}}"
	_, err := mpc.Read(strings.NewReader(text), "plant.yaml")
	assert.ErrorContains(t, err, "too long for a horizon of 5000")
}

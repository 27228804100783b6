package mpc_test

import (
	"bytes"
	"compress/gzip"
	"fmt"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/miqp/miqp/mpc"
)

const (
	header  = "version: 1\nhorizon: 2\n"
	signals = "states: {x: {initial: 3, weight: 1}, v: {weight: 2}}\ninputs: {u: {weight: 1}}\n"
	motion  = "dynamics: [x+ = x + v, v+ = v + u]\n"
	cart    = header + signals + motion // five lines
	// longSum fills a line as a YAML library does before it wraps.
	longSum = "0.123456789*x + 0.123456789*v + 0.123456789*u + 0.123456789*x + 0.1234*v"
)

func refusal(t *testing.T, text string) *mpc.FieldError {
	t.Helper()
	p, err := mpc.Read(strings.NewReader(text), "plant.yaml")
	if err == nil {
		_, err = mpc.New(p, mpc.Options{})
	}
	var mistake *mpc.FieldError
	require.ErrorAs(t, err, &mistake, "%.200s", text)
	return mistake
}

func TestJoinedRelationsAreRefusedAtTheSecond(t *testing.T) {
	layouts := []string{
		"constraints:\n  - %s\n   - %s", "constraints:\n  - %s\n    - %s", "constraints:\n- %s\n      - %s",
		"constraints: |\n  %s\n  %s", "constraints: >-\n  %s\n  %s", "constraints: | # limits\n  - %s\n  - %s",
		"constraints:\n  %s\n  %s", "constraints:\n  [%s\n  %s]", "constraints:\n  - &a %s\n   - %s",
		"constraints:\n  - require: %s\n     - %s", "constraints:\n  - '%s\n    %s'", "\n\nconstraints: \"%s\\n%s\"",
		"terminal:\n  constraints: %s\n    - %s", "switches: {s: {a: x <= 1,\n  b: [%s\n  %s]}}",
	}
	for _, layout := range layouts {
		for _, first := range []string{"u >= -0.5", "u <= 0.5", "-0.5 <= u", "u = 1", "-1 <= u <= 1", longSum + " <= 1"} {
			for _, second := range []string{"x <= 9", "-x <= 9", "+x >= 9", "-9 <= x", "(x + v) = 2", "\u2212x >= 1"} {
				text := cart + fmt.Sprintf(layout, first, second)
				for _, text := range []string{text, strings.ReplaceAll(text, "\n", "\r\n")} {
					// This is also how a range is wrapped, so in most layouts it can only be warned of.
					if p, err := mpc.Read(strings.NewReader(text), ""); err == nil && first == "-0.5 <= u" && strings.Contains(second, "<=") {
						assert.Contains(t, strings.Join(p.Warnings(), ""), "line 8: ", text)
						assert.NotContains(t, layout, "- %s\n   - ", "a stray space")
						assert.NotContains(t, layout, "|")
						continue
					}
					mistake := refusal(t, text)
					assert.Equal(t, 8, mistake.Line, text)
					assert.ErrorContains(t, mistake, "joined to the line above", text)
				}
			}
		}
	}
}

func TestSlipsThatWouldChangeTheMeaningAreRefused(t *testing.T) {
	for text, cause := range map[string]string{
		"constraints: [! u >= 0]":                             `line 6: constraints[0]: YAML takes a leading "!"`,
		"constraints:\n- if: &a ! x >= 0\n  then: u = 0":      `line 7: constraints[0].if: YAML takes a leading "!"`,
		"constraints:\n- if: !hot\n  then: u = 0":             `write "not"`,
		"repeat: {i: 1..2}\noutputs:\n  y$i: ! x >= $i":       `write "not"`,
		"constraints:\n- !(x >= 0 and u >= 0)":                `write "not"`,
		"constraints:\n- x >= 0 and !(u >= 0)":                `write "not"`,
		"constraints:\n- x != 0":                              `"not x = y"`,
		"auxiliaries: {z: {max: 0,5}}":                        "auxiliaries.z.5: unknown key; numbers take a decimal point",
		"sample_time: 0,5":                                    "numbers take a decimal point",
		"disturbances: {d: {value: {0: 1,5, 9: 2}}}":          "numbers take a decimal point",
		"auxiliaries:\n\tz: {}":                               "line 7: the line is indented with a tab",
		"auxiliaries:\n  z:\n  \tmin: 0":                      "line 8: the line is indented with a tab",
		"constraints:\n  - x <= 1\n\t- u <= 1":                "line 8: ",
		"constraints:\n  - 0 <= " + longSum + "\n   - u <= 1": "line 8: constraints[0]: \"- u <= 1\" is joined",
		"constraints: |\n  0 <= " + longSum + "\n  -u <= 1":   "line 8: constraints: \"-u <= 1\" is joined",
		"disturbances: {d: {value: [0 -1 -2 -3]}}":            "several entries",
		"disturbances: {d: {value: [0, 1 2]}}":                "several entries",
		"disturbances: {d: {value: [1\n  -2]}}":               "several entries",
		"disturbances:\n d:\n  value:\n  - 1\n   - 2":         "line 10: disturbances.d.value[0]: \"- 2\" is joined",
		"disturbances: {d: {value: [1, null]}}":               "missing",
		"Q: [3 -1]":                                           "several entries",
		"Q: [1 0; 0 1]":                                       "several entries",
		"constraints: {A: [[1 -1]], max: 1}":                  "several entries",
		"auxiliaries: {z: {weight: null}}":                    "missing",
		"auxiliaries: [{name: z}, z]":                         "given twice",
		"auxiliaries: [{min: 0}]":                             `needs a "name"`,
		"auxiliaries:\n- name: z\n  mni: 0":                   "line 8: auxiliaries.z.mni: unknown key",
		"auxiliaries: {z: {<<: 1}}":                           "only maps",
		"parameters: {a: b + 1, b: 2*a}":                      "depends on itself",
		"parameters: {a: 1__0}":                               "expected an operator",
	} {
		assert.ErrorContains(t, refusal(t, cart+text), cause)
	}
}

func TestFormsThatWritersUse(t *testing.T) {
	const matrices = "dynamics: {time: discrete, A: [[1, 1], [0, 1]], B: [0, 1]"
	for _, same := range [][]string{
		{
			cart, "%YAML 1.2\n---\n" + cart + "...\n", "# made by a program\n%YAML 1.1\n---\n" + cart,
			header + signals + "dynamics:\n- x+ = x\n  + v\n- v+ = 2*v + u\n  - v",
			header + signals + matrices + ", Bz: [], Bd: [[], []], offset: [[0], [0]]}",
			cart + "name: null\nparameters: []\noutputs: []\nQ: []\nR: null\nterminal: []\nswitches: []\ncontrol_horizon: null\nsample_time: ~",
			cart + "constraints: {A: [], max: []}", cart + "constraints: {A: [1, 1], max: null}",
			header + motion + "states: [{name: x, initial: 3, weight: 1}, {weight: 2, name: v}]\ninputs: {name: u, weight: 1}",
			header + motion + "states: !!omap [x: {initial: 3, weight: 1}, v: {weight: 2}]\ninputs: [u]\nR: 1",
			header + motion + "states: {x: {<<: &w {weight: 1}, initial: 3}, v: {weight: 2, <<: *w}}\ninputs: {u: {<<: [*w, {weight: 5}]}}",
			header + motion + "states: {x: {initial: 3_000e-3, min: -Infinity, max: .Inf}, v: []}\nQ: [1, 2]\n" +
				"inputs: {u: {weight: 1, min: null, max: [], soft: null, rate: [], reference: null, unit: null}}",
			header + motion + "parameters: {a: b - 1, b: 2*c, c: 1}\n" + strings.ReplaceAll(signals, "weight: 1", "weight: a"),
		},
		{
			cart + "constraints: -1 <= x - v <= 4",
			cart + "constraints:\n  - -1 <= x -\n    v <= 4", cart + "constraints:\n  - -1 <= x - v\n    <= 4",
			cart + "constraints:\n  - -1 <= (x\n    - v) <= 4", cart + "constraints: |\n  -1 <= -v\n    + x <= 4",
			cart + "constraints:\n- -1 <= 0*(" + longSum + ") + x\n  - v <= 4", cart + "constraints: \u22121 <= x \u2212 v <= 4",
			cart + "constraints: [" + strings.Repeat(" ", 60) + "-1 <= x\n  - v <= 4]",
			cart + "constraints: {A: [1, -1], min: -1, max: 4}",
			cart + "constraints: {A: [[1, 0 -pi/pi], [1, 1]], min: [-1, null], max: [[4], [Infinity]]}",
		},
	} {
		want := firstModel(t, read(t, same[0]))
		for _, text := range same[1:] {
			assert.Equal(t, want, firstModel(t, read(t, text)), text)
		}
	}
}

func TestAFlatListIsTheRowOfOneState(t *testing.T) {
	const start = header + "states: x\ninputs: [u, w]\nQ: 1\n"
	assert.Equal(t, firstModel(t, read(t, start+"dynamics: x+ = x + u + 2*w")),
		firstModel(t, read(t, start+"dynamics: {time: discrete, A: 1, B: [1, 2]}")))
}

func TestAScheduleMayBeSortedAsText(t *testing.T) {
	f := read(t, cart+`disturbances: {d: {value: {"0": 1, "100": 3, "15": 2}}}`).Disturbances[0].Value
	assert.Equal(t, []float64{1, 2, 3}, []float64{f(14), f(99), f(100)})
}

func TestEncodings(t *testing.T) {
	const text = cart + "name: 21 °C"
	legacy, err := charmap.Windows1252.NewEncoder().String(text)
	require.NoError(t, err)
	wide, err := unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM).NewEncoder().String(text)
	require.NoError(t, err)
	var zipped bytes.Buffer
	z := gzip.NewWriter(&zipped)
	fmt.Fprint(z, text)
	require.NoError(t, z.Close())
	for _, encoded := range []string{legacy, wide, "\xff\xfe" + wide, zipped.String(), strings.ReplaceAll(text, " ", "\u00a0")} {
		assert.Equal(t, "21 °C", read(t, encoded).Name)
	}
	assert.Equal(t, "a/\x7f", read(t, `{"version": 1, "states": {"x": {"max": Infinity}}, "name": "a\/`+"\x7f\"}").Name)
}

func TestWarnings(t *testing.T) {
	const sorted = "dynamics: {A: [[1, 1], [0, 1]], B: [0, 1], time: discrete}\nhorizon: 2\ninputs: {u: {}}\nstates: %s\nversion: 1"
	for text, want := range map[string]string{
		fmt.Sprintf(sorted, "{angle: {}, position: {}}"):            "plant.yaml: line 4: states: the file's keys have been sorted",
		cart + "auxiliaries:\n  z:\n    max:":                       "line 8: auxiliaries.z.max: the key has no value",
		cart + "disturbances: {d: {value: [0,25, 1,5, 2]}}":         `line 6: disturbances.d.value: "0,25" is read as separate items`,
		cart + "disturbances: {d: {value: [0,08]}}":                 `"0,08" is read as separate items`,
		cart + "disturbances: {d: {value: [1,250,500.5, 900]}}":     `"1,250,500.5" is read`,
		cart + "disturbances: {d: {value: [\n-20,5,\n21,5]}}":       `"-20,5" is read`,
		cart + "parameters: {size: [1.200,5, 900,25]}":              `"1.200,5" is read`,
		cart + "constraints: {A: [[0,5, 1,5]], max: 1}":             `constraints.A[0]: "0,5" is read`,
		cart + "constraints: [u <= max(x, 0,5)]":                    "a comma between two digits parts two arguments",
		cart + "constraints:\n- ! 'u >= 0'":                         `YAML takes the leading "!" for a tag`,
		cart + "name: \xb0":                                         "line 6: the file is not UTF-8",
		cart + "constraints:\n- 0 <= " + longSum + "\n  - u <= 1\n": "line 8: constraints[0]: the line is read as going on",
	} {
		warnings := read(t, text).Warnings()
		require.Len(t, warnings, 1, text)
		assert.Contains(t, warnings[0], want)
	}
	assert.Empty(t, read(t, fmt.Sprintf(sorted, "[position, angle]")).Warnings())
	for _, list := range []string{"[1,2,3]", "[0,5]", "[1,2,3,\n 4,5,6]", "[0.5,1.5,10]", "[1,-2, 3,-4]", "[[1],[2], [3]]", "max(step,2)", "! 3"} {
		assert.Empty(t, read(t, cart+"disturbances:\n d:\n  value: "+strings.ReplaceAll(list, "\n", "\n    ")).Warnings(), list)
	}
}

// Each of these was read so by the first release, and must open in every later one.
func TestDoubtfulSpellingsOfTheFirstReleaseOpenWithAWarning(t *testing.T) {
	const plain = cart + "parameters: {a: 0.5}\n"
	const wide, profile = plain + "constraints: -1 <= x/4 - 2*u <= 1.5", plain + "disturbances: {d: {value: [0.5, 0, 1.5]}}\nconstraints: u <= d"
	for text, same := range map[string]string{
		plain + "constraints: 2 <= x >= u":                                                          plain + "constraints: [2 <= x, x >= u]",
		plain + "constraints:\n  - -1 <= x/4\n      - 2*u <= 1.5":                                   wide,
		plain + "constraints:\n  - -1 <= x/4\n    -2*u <= 1 + a":                                    wide,
		plain + "constraints:\n  - \"-1 <= x/4\n    - 2*u <= 1.5\"":                                 wide,
		plain + "constraints:\n  - >\n    -1 <= x/4\n    - 2*u <= 1.5":                              wide,
		plain + "constraints:\n  - |\n    -1 <= x/4\n    - 2*u <= 1.5":                              wide,
		plain + "constraints:\n  - 1.5 >= x/4\n    - u\n    - u >= -1":                              wide,
		plain + "constraints:\n  - v <= x\n      - u <= 9":                                          plain + "constraints: v <= x - u <= 9",
		strings.Replace(profile, "0.5, 0, 1.5", "1 -a, 0, 1 +a", 1):                                 profile,
		strings.Replace(profile, "0.5, 0, 1.5", "1 -0.5, 0, 1.5", 1):                                profile,
		plain + "constraints: u <= d\ndisturbances:\n d:\n  value:\n  - 1\n    - a\n  - 0\n  - 1.5": profile,
		strings.Replace(cart, "x+ = ", "x+= ", 1):                                                   cart,
	} {
		p := read(t, text)
		assert.NotEmpty(t, p.Warnings(), text)
		assert.Equal(t, firstModel(t, read(t, same)), firstModel(t, p), text)
	}
}

func TestAnyValidJSONOpens(t *testing.T) {
	const text = `{"version": 1, "horizon": 2, "parameters": {"up": true}, "states": {"x": {"type": "binary", "initial": true, "cost": "up"}},
"inputs": {"u": {"type": "binary", "safe": false}}, "disturbances": {"d": {"value": [true, false]}, "e": {"value": true}},
"history": {"u": [true, false]}, "dynamics": ["x+ = u"], "constraints": ["u <= d + e", "u <= prev(u)"]}`
	want := firstModel(t, read(t, strings.NewReplacer("true", "1", "false", "0").Replace(text)))
	for _, layout := range []string{text, "\t" + text + "\t\n\t", strings.ReplaceAll(text, " ", "\n\t"), strings.ReplaceAll(text, ": ", "\r\n\t:")} {
		assert.Equal(t, want, firstModel(t, read(t, layout)), layout)
	}
}

func TestLimitsComeBeforeAllocation(t *testing.T) {
	repeated := func(item string) string { return "[" + strings.Repeat(item+",", 1400) + item + "]" }
	for text, cause := range map[string]string{
		"Q: [&row " + repeated("*e") + "," + repeated("*row")[1:]:    "aliases repeat",
		"Q: [&row " + repeated("1,1,1") + "," + repeated("*row")[1:]: "aliases repeat",
		"Q: [" + strings.Repeat("1,", 5<<20) + "1]":                  "values",
		strings.Repeat("\n", 17<<20):                                 "limit of 16 MiB",
	} {
		text = cart + "R: &e " + strings.Repeat("1+", 2000) + "1\n" + text
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		require.ErrorContains(t, refusal(t, text), cause)
		runtime.ReadMemStats(&after)
		assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(64<<20))
	}
}

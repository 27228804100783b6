package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// machineNL minimises 5 on - 6 x + x², with x <= 2 on and x <= 10, as JuMP writes it.
const machineNL = "g3 1 1 0| 2 1 1 0 0 0| 0 1| 0 0| 0 1 0| 0 0 0 1| 1 0 0 0 0| 2 2| 0 0| 0 0 0 0 0|" +
	"C0|n0|O0 0|o2|v0|v0|x2|0 1|1 1|r|1 0|b|0 0 10|0 0 1|k1|1|J0 2|0 1|1 -2|G0 2|0 -6|1 5|"

// askAMPL returns the lines of the answer, joined by bars, or nothing if there is none.
func askAMPL(t *testing.T, text, extension string, options ...string) (transcript, string) {
	t.Helper()
	stub := filepath.Join(t.TempDir(), "model")
	require.NoError(t, os.WriteFile(stub+".nl", []byte(strings.ReplaceAll(text, "|", "\n")), 0o600))
	got := runMIQP(t, append([]string{stub + extension, "-AMPL"}, options...)...)
	answer, _ := os.ReadFile(stub + ".sol")
	return got, strings.ReplaceAll(string(answer), "\n", "|")
}

func TestAMPLGetsThePointAndOnRequestThePrices(t *testing.T) {
	got, answer := askAMPL(t, machineNL, "")
	assert.Equal(t, transcript{}, got)
	assert.Regexp(t, `^miqp: optimal; objective -3, .*\|\|Options\|3\|1\|1\|0\|1\|0\|2\|2\|(2|1\.9{9}\d+)\|1\|objno 0 0\|$`, answer)

	t.Setenv(amplVariable, `threads 1 fixed_duals="True" node_limit = 1`)
	got, answer = askAMPL(t, machineNL, ".nl", "node_limit=0")
	assert.Contains(t, got.stdout, "miqp: optimal")
	assert.Regexp(t, `\|1\|1\|2\|2\|-(2|2\.0{9}\d+|1\.9{9}\d+)\|[\d.]+\|1\|objno 0 0\|suffix 4 2 3 0 0\|rc\|0 0\|1 (1|0.9{9})`, answer)
}

func TestAMPLGetsEachStatusWithSuccess(t *testing.T) {
	for want, text := range map[string]string{
		"|0|2|0|objno 0 200|":     strings.Replace(machineNL, "r|1 0", "r|1 -3", 1),
		"|2|2|1|1|objno 0 402|":   machineNL, // which keeps the start
		"|0|2|0|objno 0 472|":     strings.Replace(machineNL, "x2|0 1|1 1|", "", 1),
		"miqp: unbounded||Option": strings.NewReplacer("o2|v0|v0", "n0", "r|1 0", "r|3", "0 0 10", "3").Replace(machineNL),
	} {
		limit := "time_limit=0"
		if strings.Contains(want, "objno 0 4") {
			limit = "time_limit=1e-12"
		}
		got, answer := askAMPL(t, text, "", limit)
		assert.Equal(t, exitOK, got.status, got.stderr)
		assert.Contains(t, answer, want)
	}
}

func TestAMPLGetsNoAnswerToWhatIsRefused(t *testing.T) {
	for _, c := range []struct{ text, option, cause string }{
		{machineNL, "mipgap=0.1", `no option "mipgap"; the options are time_limit,`},
		{machineNL, "gap", "gap needs a value"},
		{machineNL, "gap=0,1", `gap cannot be "0,1"`},
		{machineNL, "gap=-1", "at least 0"},
		{strings.Replace(machineNL, "o2|v0|v0", "o43|v0", 1), "", `line 14: the objective has log of "x1"`},
		{strings.Replace(machineNL, "O0 0", "O0 1", 1), "", "convex"},
	} {
		got, answer := askAMPL(t, c.text, ".nl", c.option)
		assert.Equal(t, exitRefused, got.status)
		assert.Contains(t, got.stderr, c.cause)
		assert.Empty(t, answer)
	}
}

func TestFixedDualsAreGivenOnRequest(t *testing.T) {
	text := strings.ReplaceAll(machineNL, "|", "\n")
	assert.NotContains(t, runMIQPWithInput(t, text, "solve", "-", "--json").stdout, "row_duals")
	assert.Regexp(t, `"row_duals": ?\{"r1": ?-(2|1\.9{9})`, runMIQPWithInput(t, text, "solve", "-", "--json", "--fixed-duals").stdout)
}

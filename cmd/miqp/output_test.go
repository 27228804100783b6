package main

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestNamedValuesKeepOrderAndText(t *testing.T) {
	names := []string{"z", `a"<b>` + "\n", "größe", "m"}
	values := namedValues{func(i int) string { return names[i] }, []float64{math.Copysign(0, -1), math.Inf(1), 0.1, math.NaN()}}
	var line strings.Builder
	require.NoError(t, printJSONLine(&line, values))
	assert.Equal(t, []string{`{"z":0,"a\"<b>\n":null,"größe":0.1,"m":null}`, ""}, strings.Split(line.String(), "\n"))
}

func TestPrintableDisarmsControlCharacters(t *testing.T) {
	assert.Equal(t, "größe [1]", printable("größe [1]"))
	assert.Equal(t, `"\x1b[2J"`, printable("\x1b[2J"))
	assert.Equal(t, `"\xff"`, printable("\xff"))
}

func TestElapsedText(t *testing.T) {
	assert.Equal(t, "12.3µs", elapsedText(12345))
	assert.Equal(t, "1h0m1s", elapsedText(time.Hour+1234*time.Millisecond))
}

func TestTimeSpanFlag(t *testing.T) {
	for text, want := range map[string]time.Duration{
		"10": 10 * time.Second, "60.0s": time.Minute, "1m30s": 90 * time.Second, "5ms": 5 * time.Millisecond,
		"1e-3": time.Millisecond, "1e-12s": 1, "0": 0,
	} {
		var got timeSpan
		require.NoError(t, got.Set(text), text)
		assert.Equal(t, want, time.Duration(got), text)
	}
	for _, text := range []string{"", "soon", "-1", "-1s", "NaN"} {
		assert.Error(t, new(timeSpan).Set(text), text)
	}
}

func TestByteSizeFlag(t *testing.T) {
	for text, want := range map[string]byteSize{"1000": 1000, "500MB": 5e8, "1.5 GiB": 3 << 29, "2g": 2 << 30, "1e6": 1e6} {
		var got byteSize
		require.NoError(t, got.Set(text), text)
		assert.Equal(t, want, got, text)
	}
	for _, text := range []string{"", "0", "-1MB", "1 parsec", "1e30", "inf"} {
		assert.Error(t, new(byteSize).Set(text), text)
	}
}

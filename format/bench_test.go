package format_test

import (
	"encoding/json"
	"io"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/format"
	"github.com/miqp/miqp/format/internal/formattest"
	"github.com/miqp/miqp/model"
)

// eachCase covers short and 17-digit numbers, and a model ten times the size to show that time is linear.
func eachCase(b *testing.B, run func(b *testing.B, codec formattest.Format, m *model.Model, text string)) {
	for _, extension := range []string{"mps", "lp", "json"} {
		for _, c := range []struct {
			name    string
			n       int
			precise bool
		}{{"short", 2000, false}, {"precise", 2000, true}, {"precise-x10", 20000, true}} {
			b.Run(extension+"/"+c.name, func(b *testing.B) {
				m := formattest.Large(c.n, 20, c.precise)
				text := codecs[extension].Text(b, m)
				b.SetBytes(int64(len(text)))
				b.ReportAllocs()
				run(b, codecs[extension], m, text)
			})
		}
	}
}

func BenchmarkRead(b *testing.B) {
	eachCase(b, func(b *testing.B, _ formattest.Format, _ *model.Model, text string) {
		for b.Loop() {
			_, _, err := format.Read(strings.NewReader(text), "")
			require.NoError(b, err)
		}
	})
}

// BenchmarkReadPeer is encoding/json on the text of BenchmarkRead/json/precise. It builds no model.
func BenchmarkReadPeer(b *testing.B) {
	text := []byte(codecs["json"].Text(b, formattest.Large(2000, 20, true)))
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		var file struct {
			H, A struct{ Rows, Columns, Values []float64 }
		}
		require.NoError(b, json.Unmarshal(text, &file))
	}
}

func BenchmarkWrite(b *testing.B) {
	eachCase(b, func(b *testing.B, codec formattest.Format, m *model.Model, _ string) {
		for b.Loop() {
			require.NoError(b, codec.Write(io.Discard, m))
		}
	})
}

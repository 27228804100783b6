// Package formattest holds the checks that the tests of every format share.
package formattest

import (
	"bytes"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	public "github.com/miqp/miqp/format/internal/diag"
	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/model"
)

// Inf is short for the tables of tests.
var Inf = math.Inf(1)

// Format is a reader and its writer.
type Format struct {
	Read  func(io.Reader) (*model.Model, []public.Warning, error)
	Write func(io.Writer, *model.Model) error
}

// Parse reads text, which must give exactly one warning for each of the fragments, in order.
func (f Format) Parse(t testing.TB, text string, fragments ...string) *model.Model {
	t.Helper()
	m, warnings, err := f.Read(strings.NewReader(text))
	require.NoError(t, err, text)
	require.Len(t, warnings, len(fragments), text)
	for k, fragment := range fragments {
		assert.Contains(t, warnings[k].String(), fragment)
	}
	return m
}

// Refusal is a text and the error that it must get.
type Refusal struct {
	Text  string
	Kind  error
	Line  int
	Cause string // a fragment
}

// Refuses checks each refusal.
func (f Format) Refuses(t *testing.T, refusals map[string]Refusal) {
	t.Helper()
	for name, want := range refusals {
		t.Run(name, func(t *testing.T) {
			m, _, err := f.Read(strings.NewReader(want.Text))
			assert.Nil(t, m)
			require.ErrorIs(t, err, want.Kind)
			var refusal *public.Error
			require.ErrorAs(t, err, &refusal)
			assert.Equal(t, want.Line, refusal.Line, err.Error())
			assert.ErrorContains(t, err, want.Cause)
		})
	}
}

// Text returns m as the format writes it.
func (f Format) Text(t require.TestingT, m *model.Model) string {
	var out strings.Builder
	require.NoError(t, f.Write(&out, m))
	return out.String()
}

// RoundTrip checks that m, which is canonical, comes back the same and with no warning.
func (f Format) RoundTrip(t require.TestingT, m *model.Model) {
	text := f.Text(t, m)
	back, warnings, err := f.Read(strings.NewReader(text))
	require.NoError(t, err, text)
	require.Empty(t, warnings, text)
	require.Equal(t, m, back, text)
}

// Fuzz checks that any input gets a typed error or a valid model, and that the model survives being written.
// The files that match pattern are added to the seeds.
func (f Format) Fuzz(fuzzer *testing.F, pattern string, seeds ...string) {
	paths, err := filepath.Glob(pattern)
	require.NoError(fuzzer, err)
	require.NotEmpty(fuzzer, paths)
	for _, path := range paths {
		data, err := os.ReadFile(path)
		require.NoError(fuzzer, err)
		fuzzer.Add(data)
	}
	for _, seed := range seeds {
		fuzzer.Add([]byte(seed))
	}
	fuzzer.Fuzz(func(t *testing.T, data []byte) {
		m, _, err := f.Read(bytes.NewReader(data))
		if err != nil {
			require.ErrorAs(t, err, new(*public.Error))
			return
		}
		require.NoError(t, m.Validate())
		if errors.Is(f.Write(io.Discard, m), diag.ErrUnwritable) {
			return // such as a bound that would read back as infinite
		}
		for r := range m.Rows {
			m.Rows[r].Name = m.RowName(r)
		}
		for j := range m.Variables {
			m.Variables[j].Name = m.VarName(model.Var(j))
		}
		f.RoundTrip(t, m)
	})
}

// Texts returns the text of each refusal, as seeds.
func Texts(refusals map[string]Refusal) []string {
	var texts []string
	for _, r := range refusals {
		texts = append(texts, r.Text)
	}
	return texts
}

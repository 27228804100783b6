package format_test

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/miqp/miqp/format"
	"github.com/miqp/miqp/format/internal/formattest"
	"github.com/miqp/miqp/model"
)

func sample(t *testing.T, extension string) string {
	data, err := os.ReadFile("testdata/plant." + extension)
	require.NoError(t, err)
	return string(data)
}

func gzipped(t *testing.T, text string) string {
	var out bytes.Buffer
	z := gzip.NewWriter(&out)
	_, err := z.Write([]byte(text))
	require.NoError(t, errors.Join(err, z.Close()))
	return out.String()
}

func disguises(t *testing.T, text string) map[string]string {
	encode := func(e encoding.Encoding) string {
		encoded, err := e.NewEncoder().String(text)
		require.NoError(t, err)
		return encoded
	}
	return map[string]string{
		"clean":             text,
		"byte-order mark":   "\ufeff" + text,
		"UTF-16LE":          encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)),
		"UTF-16BE":          encode(unicode.UTF16(unicode.BigEndian, unicode.UseBOM)),
		"UTF-16LE, no mark": encode(unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)),
		"UTF-16BE, no mark": encode(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)),
		"UTF-32LE":          encode(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)),
		"UTF-32BE, no mark": encode(utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)),
		"Windows-1252":      encode(charmap.Windows1252),
		"CR LF and Ctrl-Z":  strings.ReplaceAll(text, "\n", "\r\n") + "\x1a",
		"CR":                strings.ReplaceAll(text, "\n", "\r"),
		"tabs":              strings.ReplaceAll(text, " ", "\t"),
		"no-break spaces":   strings.ReplaceAll(text, " ", "\u00a0"),
		"blank lines":       "\n" + strings.ReplaceAll(text, "\n", "  \n\n"),
		"no last newline":   strings.TrimSpace(text),
		"gzip":              gzipped(t, text),
		"gzip in two parts": gzipped(t, text[:50]) + gzipped(t, text[50:]),
		"gzip twice":        gzipped(t, gzipped(t, encode(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)))),
	}
}

func TestEveryFormatInEveryDisguise(t *testing.T) {
	for extension := range codecs {
		for name, text := range disguises(t, sample(t, extension)) {
			for _, hint := range []string{"", "misleading.LP", "misleading.mps.gz"} {
				m, warnings, err := format.Read(iotest.HalfReader(strings.NewReader(text)), hint)
				require.NoError(t, err, "%s, %s", extension, name)
				assert.Equal(t, formattest.Plant(), m, "%s, %s", extension, name)
				assert.Equal(t, name == "Windows-1252", len(warnings) > 0, "%s, %s: %v", extension, name, warnings)
			}
		}
	}
}

func TestBzip2(t *testing.T) {
	m, _, err := format.ReadFile("testdata/plant.lp.bz2")
	require.NoError(t, err)
	assert.Equal(t, formattest.Plant(), m)
}

func TestNoPrefixOfAFileIsASmallerModel(t *testing.T) {
	for extension := range codecs {
		text := strings.TrimSpace(sample(t, extension))
		for _, whole := range []string{text, gzipped(t, text)} {
			for size := range len(whole) {
				// A lone header cannot be told from a model typed on one line, so it gets a warning.
				m, warnings, err := format.Read(strings.NewReader(whole[:size]), "cut."+extension)
				assert.True(t, err != nil || len(m.Variables) == 0 && len(warnings) > 0, "%q", whole[:size])
			}
		}
	}
}

func TestRowsShareOneArrayButCannotOverrunEachOther(t *testing.T) {
	for extension := range codecs {
		m, _, err := format.ReadFile("testdata/plant." + extension)
		require.NoError(t, err)
		for r, next := range m.Rows[1:] {
			terms := m.Rows[r].Terms
			assert.Equal(t, len(terms), cap(terms))
			gap := uintptr(unsafe.Pointer(&next.Terms[0])) - uintptr(unsafe.Pointer(&terms[len(terms)-1]))
			assert.Equal(t, unsafe.Sizeof(model.Term{}), gap)
		}
	}
}

func TestErrorsAndWarningsNameTheFileAndLine(t *testing.T) {
	_, _, err := format.Read(strings.NewReader("min\r\n x\r\nst\r\n q: [ x^2 ] <= 1\r\nend"), "a.lp")
	require.EqualError(t, err, `a.lp: line 4: row "q" is quadratic; only the objective may be`)
	var detail *format.Error
	require.ErrorAs(t, err, &detail)
	assert.Equal(t, &format.Error{File: "a.lp", Line: 4, Cause: `row "q" is quadratic; only the objective may be`, Err: format.ErrUnsupported}, detail)

	_, warnings, err := format.Read(strings.NewReader("min x\ngeneral\n y z w\nend"), "b.lp")
	require.NoError(t, err)
	require.Len(t, warnings, 1)
	assert.Equal(t, `b.lp: line 3: "y" is in neither the objective nor a row; check its spelling (and 2 more like it)`, warnings[0].String())
}

func TestWhatIsNoModel(t *testing.T) {
	for text, cause := range map[string]string{
		" \n":                           "the file is empty",
		"a,b\n1,2\n":                    "not an MPS, LP or JSON model",
		"PK\x03\x04abc":                 "zip archive",
		"\x7fELF\x02\x01\x01\x00":       "not a text file",
		"\x1f\x8b and then not gzip at": "damaged",
	} {
		_, _, err := format.Read(strings.NewReader(text), "")
		require.ErrorContains(t, err, cause)
	}
	_, _, err := format.Read(strings.NewReader(strings.Repeat("junk", 1e4)), "a.mps")
	require.ErrorIs(t, err, format.ErrSyntax)
	assert.Less(t, len(err.Error()), 300)
}

func TestFailuresOfTheReaderAreKept(t *testing.T) {
	_, _, err := format.Read(iotest.TimeoutReader(strings.NewReader(sample(t, "lp"))), "")
	require.ErrorIs(t, err, iotest.ErrTimeout)
	_, _, err = format.ReadFile(filepath.Join(t.TempDir(), "absent.mps"))
	require.ErrorIs(t, err, fs.ErrNotExist)
	_, _, err = format.ReadFile(t.TempDir())
	require.ErrorContains(t, err, "cannot read")
}

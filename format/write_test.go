package format_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/miqp/miqp/format"
	"github.com/miqp/miqp/format/internal/formattest"
	"github.com/miqp/miqp/format/lp"
	"github.com/miqp/miqp/format/matrices"
	"github.com/miqp/miqp/format/mps"
	"github.com/miqp/miqp/model"
)

var codecs = map[string]formattest.Format{
	"mps":  {Read: mps.Read, Write: mps.Write},
	"lp":   {Read: lp.Read, Write: lp.Write},
	"json": {Read: matrices.Read, Write: matrices.Write},
}

func TestRandomModelsComeBackExactly(t *testing.T) {
	for name, codec := range codecs {
		t.Run(name, func(t *testing.T) {
			for seed := range uint64(1000) {
				codec.RoundTrip(t, formattest.Random(seed))
			}
		})
	}
}

// scramble halves each coefficient and lists it twice, in another order.
func scramble(m *model.Model) *model.Model {
	s := m.Clone()
	s.Quadratic = nil
	for _, p := range slices.Backward(m.Quadratic) {
		s.AddProduct(p.Coef/2, p.J, p.I)
		s.AddProduct(p.Coef/2, p.I, p.J)
	}
	for r := range s.Rows {
		terms := s.Rows[r].Terms
		for k := range terms {
			terms[k].Coef /= 2
		}
		slices.Reverse(terms)
		s.Rows[r].Terms = slices.Concat(terms, terms)
	}
	return s
}

func TestWritingMergesTermsAndLeavesTheModelAlone(t *testing.T) {
	for name, codec := range codecs {
		for seed := range uint64(50) {
			m := formattest.Random(seed)
			scrambled := scramble(m)
			assert.Equal(t, codec.Text(t, m), codec.Text(t, scrambled), name)
			assert.Equal(t, scramble(m), scrambled, name)
		}
	}
}

func TestMPSKeepsARangeInOneRow(t *testing.T) {
	g := rand.New(rand.NewPCG(1, 1))
	m := model.New()
	x := m.Continuous("x", 0, 1)
	for r := range 500 {
		m.AddRow(m.RowName(r), -g.Float64(), g.ExpFloat64(), x.Times(1))
	}
	codecs["mps"].RoundTrip(t, m)
	assert.NotContains(t, codecs["mps"].Text(t, m), "_upper")
}

func TestWriteFileByExtension(t *testing.T) {
	for name, start := range map[string]string{"a.mps": "NAME", "a.QPS": "NAME", "a.lp": "\\", "a.json": "{", "a.LP.GZ": "\x1f\x8b"} {
		path := filepath.Join(t.TempDir(), name)
		require.NoError(t, format.WriteFile(path, formattest.Plant()))
		data, err := os.ReadFile(path)
		require.NoError(t, err)
		assert.True(t, strings.HasPrefix(string(data), start), name)
		back, _, err := format.ReadFile(path)
		require.NoError(t, err)
		assert.Equal(t, formattest.Plant(), back, name)
	}
}

func TestWhatCannotBeWrittenLeavesNoFile(t *testing.T) {
	for _, c := range []struct {
		name   string
		change func(*model.Model)
		kind   error
		cause  string
	}{
		{"a.txt", func(*model.Model) {}, format.ErrUnwritable, "must end in"},
		{"a.mps.bz2", func(*model.Model) {}, format.ErrUnwritable, "must end in"},
		{"a.lp", func(m *model.Model) { m.Variables[1].Name = "flow" }, format.ErrUnwritable, `named "flow"`},
		{"a.json", func(m *model.Model) { m.Variables[0].Name, m.Variables[1].Name = "", "x1" }, format.ErrUnwritable, `named "x1"`},
		{"a.mps", func(m *model.Model) { m.Rows[3].Binary = true }, format.ErrUnwritable, `"band" is a binary row`},
		{"a.mps", func(m *model.Model) { m.Rows[0].Upper = 1e25 }, format.ErrUnwritable, `"supply" has the bound`},
		{"a.lp", func(m *model.Model) { m.Quadratic[0].Coef = 1e308 }, model.ErrInvalid, "1e+308"},
		{"a.json", func(m *model.Model) { m.Name = "\xff" }, format.ErrUnwritable, "not UTF-8"},
		{"a.lp.gz", func(m *model.Model) { m.Constant = math.NaN() }, model.ErrInvalid, "constant"},
	} {
		folder, m := t.TempDir(), formattest.Plant()
		c.change(m)
		err := format.WriteFile(filepath.Join(folder, c.name), m)
		require.ErrorIs(t, err, c.kind, c.cause)
		require.ErrorContains(t, err, c.cause)
		left, err := os.ReadDir(folder)
		require.NoError(t, err)
		assert.Empty(t, left)
	}
}

var errFull = errors.New("disk full")

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestWritersPassOnTheirErrors(t *testing.T) {
	for name, codec := range codecs {
		require.ErrorIs(t, codec.Write(fullDisk{}, formattest.Plant()), errFull, name)
		require.ErrorIs(t, codec.Write(fullDisk{}, nil), model.ErrInvalid, name)
	}
}

package suite

import (
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestEverySetGenerates(t *testing.T) {
	sets := slices.Sorted(maps.Keys(Sets))
	cases, err := (&Settings{Sources: sets, Seeds: 1}).Cases()
	require.NoError(t, err)
	groups := BySet(cases)
	require.Len(t, groups, len(sets))
	for k, set := range sets {
		assert.Len(t, groups[k], len(Sets[set]))
	}
}

func TestAFolderGivesItsReadableModels(t *testing.T) {
	folder := t.TempDir()
	for name, text := range map[string]string{"good.LP": "Minimize\n obj: x + 3\nEnd\n", "bad.mps": "nonsense", "notes.txt": "text"} {
		require.NoError(t, os.WriteFile(filepath.Join(folder, name), []byte(text), 0o600))
	}
	var log strings.Builder
	s := Settings{Sources: []string{folder}, Log: &log}
	cases, err := s.Cases()
	require.NoError(t, err)
	require.Len(t, cases, 1)
	assert.Contains(t, log.String(), "bad.mps")
	run := s.Time(cases[0].Model, 0)
	assert.True(t, run.Optimal())
	assert.InDelta(t, 3, run.Objective, 1e-9)

	s.Only = "absent"
	_, err = s.Cases()
	require.ErrorContains(t, err, "no problems")
	s.Sources = []string{"hybird"}
	_, err = s.Cases()
	assert.ErrorContains(t, err, "not one of the sets energy, general, hybrid")
}

func TestFigures(t *testing.T) {
	assert.Equal(t, []string{"0.0123", "1.23", "1235", "0"}, []string{Digits(0.012345), Digits(1.2345), Digits(1234.6), Digits(0)})
	assert.Equal(t, []string{"4.00x", "-"}, []string{MeanRatio([]float64{2, 8}), MeanRatio(nil)})
	var r Report
	r.Row("a|b", "c\nd")
	assert.Equal(t, `| a&#124;b | c d |`+"\n", r.String())
}

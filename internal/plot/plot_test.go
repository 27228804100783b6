package plot

import (
	"bytes"
	"encoding/xml"
	"image/png"
	"math"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	gplot "gonum.org/v1/plot"
)

func saved(t *testing.T, name string, panels ...*Panel) []byte {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	require.NoError(t, Check(path))
	require.NoError(t, Save(path, panels...))
	data, err := os.ReadFile(path)
	require.NoError(t, err)
	return data
}

func TestNamesStayTextInSVG(t *testing.T) {
	const name = `<script>a & "b"</script>`
	p := New(name, "t", "y")
	line := p.Steps("series", []float64{0, 1, 2, 3}, []float64{math.Inf(1), 2, math.NaN(), 1})
	assert.Len(t, line.XYs, 2)
	var svg struct {
		Texts []string `xml:"g>text"`
	}
	require.NoError(t, xml.Unmarshal(saved(t, "a.svg", p), &svg))
	assert.Subset(t, svg.Texts, []string{name, "series"})
}

func TestAStackGrowsWithItsPanels(t *testing.T) {
	height := func(panels ...*Panel) int {
		picture, err := png.DecodeConfig(bytes.NewReader(saved(t, "a.PNG", panels...)))
		require.NoError(t, err)
		return picture.Height
	}
	assert.Greater(t, height(New("", "", ""), New("", "", ""), New("", "", "")), height(New("", "", "")))
}

func TestWhatCannotBeDrawnIsAnErrorAndNoFile(t *testing.T) {
	folder := t.TempDir()
	require.ErrorContains(t, Check(filepath.Join(folder, "a.jpg")), ".svg or .png")
	p := New("", "", "")
	p.Y.Scale = gplot.LogScale{}
	p.Line("", []float64{0, 1}, []float64{0, 1})
	require.ErrorContains(t, Save(filepath.Join(folder, "a.svg"), p), "drawing failed")
	assert.NoFileExists(t, filepath.Join(folder, "a.svg"))
}

package plot

import (
	"encoding/xml"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestAnyNameLeavesAnSVGWellFormed(t *testing.T) {
	const name = "a\x00\x1b\f<&\xff\uffff]]>°"
	panel, path := New(name, name, name), filepath.Join(t.TempDir(), "names.svg")
	panel.Line(name, []float64{0, 1}, []float64{0, 1})
	require.NoError(t, Save(path, panel))
	text, err := os.ReadFile(path)
	require.NoError(t, err)
	var picture struct {
		Texts []string `xml:"g>text"`
	}
	require.NoError(t, xml.Unmarshal(text, &picture))
	assert.Contains(t, picture.Texts, "a\ufffd\ufffd <&\ufffd\ufffd]]>°")
}

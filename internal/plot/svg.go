package plot

import (
	"strings"
	"unicode"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// svgCanvas keeps the file well formed whatever a name holds. vgsvg escapes markup, but XML has no escape for a control character.
type svgCanvas struct{ *vgsvg.Canvas }

func (c svgCanvas) FillString(face font.Face, at vg.Point, text string) {
	c.Canvas.FillString(face, at, strings.Map(printable, text))
}

// printable is also given U+FFFD for each byte that is not UTF-8.
func printable(r rune) rune {
	switch {
	case unicode.IsControl(r) && unicode.IsSpace(r):
		return ' '
	case unicode.IsControl(r), r == 0xfffe, r == 0xffff:
		return unicode.ReplacementChar
	}
	return r
}

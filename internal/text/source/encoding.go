package source

import (
	"bufio"
	"bytes"
	"io"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
	utf16 "golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/miqp/miqp/internal/text/diag"
)

// fromWide decodes UTF-16 and UTF-32. Every format starts with an ASCII character,
// so without a byte-order mark the place of the first zero bytes tells the encoding.
func fromWide(in *bufio.Reader) io.Reader {
	head, _ := in.Peek(4) // a short input is not wide
	if len(head) < 4 {
		return in
	}
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case starts("\x00\x00\x00\x00"):
		return in
	case starts("\xff\xfe\x00\x00"), string(head[1:]) == "\x00\x00\x00":
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM).NewDecoder().Reader(in)
	case starts("\x00\x00\xfe\xff"), starts("\x00\x00\x00"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM).NewDecoder().Reader(in)
	case starts("\xff\xfe"), head[1] == 0:
		return utf16.UTF16(utf16.LittleEndian, utf16.IgnoreBOM).NewDecoder().Reader(in)
	case starts("\xfe\xff"), head[0] == 0:
		return utf16.UTF16(utf16.BigEndian, utf16.IgnoreBOM).NewDecoder().Reader(in)
	}
	return in
}

// fromLegacy reads each byte that is not UTF-8 as Windows-1252. In another code page
// the names come out misspelt but stay distinct, so the problem is the same.
func fromLegacy(s string, warnings *diag.Warnings) string {
	if utf8.ValidString(s) {
		return s
	}
	var out strings.Builder
	out.Grow(len(s))
	warned := false
	for k := 0; k < len(s); {
		r, size := utf8.DecodeRuneInString(s[k:])
		if r == utf8.RuneError && size == 1 {
			r = charmap.Windows1252.DecodeByte(s[k])
			if r == utf8.RuneError {
				r = rune(s[k])
			}
			if !warned {
				warnings.Add(1+strings.Count(s[:k], "\n"),
					"the file is not UTF-8, and is read as Windows-1252; if names look wrong, save it as UTF-8")
				warned = true
			}
		}
		out.WriteRune(r)
		k += size
	}
	return out.String()
}

// decodedSize bounds the length of what fromLegacy returns, in which a stray byte can become three.
func decodedSize(s string) int {
	size := 0
	for _, r := range s {
		size += utf8.RuneLen(r)
	}
	return size
}

// endLines turns a lone CR into LF.
func endLines(s string) string {
	if returns := strings.Count(s, "\r"); returns == 0 || returns == strings.Count(s, "\r\n") {
		return s
	}
	return strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(s)
}

// Plain returns the content as it looks: exotic spaces become plain ones and invisible marks go.
// Left in, they would make two names of what the user sees as one.
func (t *Text) Plain() string {
	if isASCII(t.Content) {
		return t.Content
	}
	return strings.Map(PlainRune, t.Content)
}

// PlainRune returns what r stands for in Plain text, or -1 for nothing.
func PlainRune(r rune) rune {
	switch {
	case r < utf8.RuneSelf:
		return r
	case r == '\u2028', r == '\u2029':
		return '\n'
	case r == '\ufeff', r == '\u200b', r == '\u2060', r == '\u00ad', r == '\u200e', r == '\u200f':
		return -1
	case unicode.IsSpace(r):
		return ' '
	}
	return r
}

func isASCII(s string) bool {
	var all byte
	for k := range len(s) {
		all |= s[k]
	}
	return all < utf8.RuneSelf
}

// IsSpace reports whether c is ASCII white space.
func IsSpace(c byte) bool { return c == ' ' || c-'\t' <= '\r'-'\t' }

// AppendFields appends the words of line to fields, at most limit in all.
func AppendFields(fields []string, line string, limit int) []string {
	for k := 0; len(fields) < limit; {
		for k < len(line) && IsSpace(line[k]) {
			k++
		}
		if k == len(line) {
			break
		}
		start := k
		for k < len(line) && (line[k] > ' ' || !IsSpace(line[k])) {
			k++
		}
		fields = append(fields, line[start:k])
	}
	return fields
}

package lp

import (
	"slices"
	"strings"

	"github.com/miqp/miqp/internal/text/source"
)

type tokenKind uint8

const (
	endOfFile tokenKind = iota
	word
	numeral
	plus
	minus
	atMost
	atLeast
	equal
	colon
	doubleColon
	times
	power
	slash
	openBracket
	closeBracket
	implies
	equivalent
	openRound // this and the next two only where the lexer is punctuated
	closeRound
	comma
	stray // a character that starts no token
)

type token struct {
	text   string
	kind   tokenKind
	glued  bool // no space before it
	indent int  // its column, counted from 0, if it is the first of its line; else -1
	line   int
	at     int // in the text
}

func (t *token) startsLine() bool { return t.indent >= 0 }
func (t *token) isSign() bool     { return t.kind == plus || t.kind == minus }
func (t *token) isRelation() bool { return t.kind == atMost || t.kind == atLeast || t.kind == equal }

// operators lists longer spellings first. The last few are what a word processor makes of the first.
var operators = []struct {
	text string
	kind tokenKind
}{
	{"->", implies}, {"-", minus}, {"<->", equivalent}, {"<>", stray},
	{"<=", atMost}, {"=<", atMost}, {"<", atMost}, {">=", atLeast}, {"=>", atLeast}, {">", atLeast}, {"==", equal}, {"=", equal},
	{"::", doubleColon}, {":", colon}, {"**", power}, {"*", times}, {"^", power}, {"/", slash}, {"[", openBracket}, {"]", closeBracket},
	{"\u2212", minus}, {"\u2264", atMost}, {"\u2265", atLeast},
}

const (
	// delimiters end a name, outside its brackets.
	delimiters = "+-<>=:*^[]\\"
	// wideDelimiters do so too.
	wideDelimiters = "\u2212\u2264\u2265"
	// wideLead is the first byte of each of those.
	wideLead = 0xe2
	// longestIndex bounds the search for a name's closing bracket, which keeps lexing linear.
	longestIndex = 255
	// gurobiBanner is a comment in every file that Gurobi writes.
	gurobiBanner = "LP format - for model browsing"
)

// special marks the bytes at which the scan of a name must stop and look.
var special = func() (table [256]bool) {
	for c := range table {
		table[c] = c <= ' ' || c == '(' || c == wideLead || strings.IndexByte(delimiters, byte(c)) >= 0
	}
	return table
}()

type lexer struct {
	text      string
	at        int
	line      int
	lineStart int
	lastLine  int // of the last token
	// spaced is Gurobi's dialect, in which only white space ends a name, so a-b is one variable.
	spaced bool
	// punctuated is for the sections of functions and points, where round brackets and commas are tokens.
	punctuated bool
	comment    func(line int, text string)
	commented  int // the end of the last comment, so that none is reported twice
}

func (l *lexer) scan(t *token) {
	before := l.at
	l.skipBlanks()
	t.line, t.glued, t.indent = l.line, l.at == before && before > 0, -1
	if l.line != l.lastLine {
		t.indent = l.at - l.lineStart
	}
	rest := l.text[l.at:]
	t.at = l.at
	if rest == "" {
		t.kind, t.text, t.line = endOfFile, "", l.lastLine
		return
	}
	var size int
	if l.punctuated {
		t.kind, size = l.measurePunctuated(rest)
	} else {
		t.kind, size = l.measure(rest)
	}
	t.text = rest[:size]
	l.at += size
	l.lastLine = l.line
}

// rewind makes t the next token to be scanned.
func (l *lexer) rewind(t token) {
	l.at, l.line, l.lastLine = t.at, t.line, t.line
	if t.startsLine() {
		l.lineStart, l.lastLine = t.at-t.indent, t.line-1
	}
}

func (l *lexer) skipBlanks() {
	for l.at < len(l.text) {
		switch c := l.text[l.at]; {
		case c == ' ':
			l.at++
		case c == '\n':
			l.at++
			l.line, l.lineStart = l.line+1, l.at
		case source.IsSpace(c):
			l.at++
		case c == '\\':
			text, _, _ := strings.Cut(l.text[l.at+1:], "\n")
			l.at += 1 + len(text)
			l.spaced = l.spaced || l.lastLine == 0 && strings.HasPrefix(strings.TrimSpace(text), gurobiBanner)
			if l.at > l.commented {
				l.commented = l.at
				l.comment(l.line, text)
			}
		default:
			return
		}
	}
}

func (l *lexer) measure(s string) (tokenKind, int) {
	c := s[0]
	if c == '+' { // a third of all tokens
		return plus, 1
	}
	if isDigit(c) || c == '.' && len(s) > 1 && isDigit(s[1]) {
		size := numeralSize(s)
		if l.spaced && size < len(s) && !special[s[size]] {
			return word, spacedNameSize(s) // such as 2nd, which Gurobi writes and cannot read back
		}
		return numeral, size
	}
	if special[c] || c == '/' {
		for k := range operators {
			if op := &operators[k]; op.text[0] == c && strings.HasPrefix(s, op.text) {
				return op.kind, len(op.text)
			}
		}
	}
	switch {
	case c < ' ' || c == ',' || c == ';' || c == '.':
		return stray, 1
	case l.spaced:
		return word, spacedNameSize(s)
	}
	return word, nameSize(s)
}

// measurePunctuated also ends a word where people write no space: in MAX(x,y), though not in x(1,2) or x[1,2].
func (l *lexer) measurePunctuated(s string) (tokenKind, int) {
	if k := strings.IndexByte("(),", s[0]); k >= 0 {
		return openRound + tokenKind(k), 1
	}
	if size := numeralSize(s); isDigit(s[0]) && size < len(s) && (s[size] == ',' || s[size] == ')') {
		return numeral, size
	}
	if l.spaced || special[s[0]] || isDigit(s[0]) || strings.IndexByte("./;", s[0]) >= 0 {
		return l.measure(s)
	}
	for k := 1; k < len(s) && s[k] > ' '; k++ {
		switch s[k] {
		case ',', ')', '=', ':', '+', '-':
			return l.measure(s[:k])
		case '(', '[':
			if s[k] == '(' && k <= len("NORM") && slices.Contains(functionWords, strings.ToUpper(s[:k])) {
				return word, k
			}
			k += max(indexSize(s[k:])-1, 0)
		}
	}
	return l.measure(s)
}

var functionWords = []string{"MAX", "MIN", "ABS", "AND", "OR", "NORM", "PWL"}

func isDigit(c byte) bool { return c-'0' <= 9 }

func skipDigits(s string, k int) int {
	for k < len(s) && isDigit(s[k]) {
		k++
	}
	return k
}

// numeralSize takes an e as an exponent only if digits follow, so 2e3 is a number and 2e is two times e.
func numeralSize(s string) int {
	k := skipDigits(s, 0)
	if k < len(s) && s[k] == '.' {
		k = skipDigits(s, k+1)
	}
	if k < len(s) && (s[k] == 'e' || s[k] == 'E') {
		digits := k + 1
		if digits < len(s) && (s[digits] == '+' || s[digits] == '-') {
			digits++
		}
		if end := skipDigits(s, digits); end > digits {
			return end
		}
	}
	return k
}

// nameSize lets an index hold any character but a space, as in x[t-1] and flow(a:b).
func nameSize(s string) int {
	k, balanced := 1, true
	for ; k < len(s); k++ {
		switch c := s[k]; {
		case !special[c], c == '(' && !balanced:
		case c == '[' || c == '(':
			size := indexSize(s[k:])
			if size == 0 && c == '[' {
				return k
			}
			k, balanced = k+max(size-1, 0), balanced && size > 0
		case c != wideLead || strings.Contains(wideDelimiters, s[k:k+3]):
			return k
		}
	}
	return k
}

// indexSize returns the length of the bracketed text that s starts with, or 0 if it is not closed.
func indexSize(s string) int {
	opening, closing, depth := s[0], byte(']'), 0
	if opening == '(' {
		closing = ')'
	}
	for k := 0; k < min(len(s), longestIndex) && s[k] > ' ' && s[k] != '\\'; k++ {
		switch s[k] {
		case opening:
			depth++
		case closing:
			depth--
			if depth == 0 {
				return k + 1
			}
		}
	}
	return 0
}

func spacedNameSize(s string) int {
	k, balanced := 1, true
	for k < len(s) && s[k] > ' ' && s[k] != ':' && s[k] != '\\' {
		if s[k] == '[' && balanced {
			size := indexSize(s[k:])
			k, balanced = k+max(size-1, 0), size > 0
		}
		k++
	}
	return k
}

package document

import (
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"
)

// Line is the part of a single value that is on one line of the file.
type Line struct {
	Node           // the whole value, but its mistakes are placed on this line
	Words   string // with no space at either end
	Indent  int    // how far right of the value's first line it begins; negative if left
	End     int    // the column of its last character
	InBlock bool   // the breaks are part of the value, as after |
}

// Lines returns the lines of a single value. YAML joins them, and so hides a list item that is indented too far.
func (n Node) Lines() []Line {
	text := n.Text()
	if text == "" {
		return nil
	}
	pieces := n.document.wrapped[n.yaml]
	if pieces == nil { // any breaks are escapes, \n
		for words := range strings.Lines(text) {
			pieces = append(pieces, piece{strings.TrimSpace(words), n.line, len(words) - len(strings.TrimLeft(words, blanks))})
		}
	}
	var lines []Line
	inBlock := strings.Contains(strings.TrimSpace(text), "\n")
	for _, p := range pieces {
		n.line = p.line
		if p.words != "" {
			lines = append(lines, Line{n, p.words, p.column - pieces[0].column, p.column + utf8.RuneCountInString(p.words) - 1, inBlock})
		}
	}
	return lines
}

const blanks = " \t\r\n"

type piece struct {
	words        string
	line, column int
}

// position is a place in the text, with the line and column that the parser would give it.
type position struct {
	rest         string
	line, column int
}

func (p *position) advance() {
	r, size := utf8.DecodeRuneInString(p.rest)
	p.rest, p.column = p.rest[size:], p.column+1
	if r == '\n' {
		p.line, p.column = p.line+1, 1
	}
}

func (p *position) at(characters string) bool {
	return p.rest != "" && strings.IndexByte(characters, p.rest[0]) >= 0
}

func (p *position) skipTo(characters string) {
	for p.rest != "" && !p.at(characters) {
		p.advance()
	}
}

func (p *position) skipBlanks() {
	for p.at(blanks) {
		p.advance()
	}
}

func (p *position) moveTo(n *yaml.Node) {
	for p.rest != "" && (p.line < n.Line || p.line == n.Line && p.column < n.Column) {
		p.advance()
	}
}

// restoreBareTags gives the tag "!" back to the values that have it in the text, since the parser drops it without trace.
func (p *position) restoreBareTags(n *yaml.Node) {
	for _, child := range n.Content {
		p.restoreBareTags(child)
	}
	if n.Kind != yaml.ScalarNode || n.Style&yaml.TaggedStyle != 0 {
		return
	}
	p.moveTo(n)
	ahead := *p
	if ahead.at("&") {
		ahead.skipTo(blanks)
		ahead.skipBlanks()
	}
	if ahead.at("!") && n.Value != "" {
		n.Tag = "!"
	}
}

// findWrapped returns the pieces of each value that takes several lines of the text.
func findWrapped(text string, top *yaml.Node) map[*yaml.Node][]piece {
	wrapped, p := map[*yaml.Node][]piece{}, position{text, 1, 1}
	var visit func(*yaml.Node)
	visit = func(n *yaml.Node) {
		for _, child := range n.Content {
			visit(child)
		}
		if n.Kind != yaml.ScalarNode || !strings.ContainsAny(n.Value, blanks) {
			return
		}
		p.moveTo(n)
		if pieces := p.split(n); len(pieces) > 1 {
			wrapped[n] = pieces
		}
	}
	visit(top)
	return wrapped
}

// split follows the value n, which begins at p, through the text. It returns nil if an escape makes the two differ.
func (p position) split(n *yaml.Node) []piece {
	p.skipOpening(n)
	var pieces []piece
	start := 0
	for at, r := range n.Value {
		if strings.ContainsRune(blanks, r) {
			continue
		}
		p.skipBlanks()
		if written, _ := utf8.DecodeRuneInString(p.rest); written != r {
			return nil
		}
		if len(pieces) == 0 || pieces[len(pieces)-1].line != p.line {
			pieces, start = append(pieces, piece{line: p.line, column: p.column}), at
		}
		pieces[len(pieces)-1].words = n.Value[start : at+utf8.RuneLen(r)]
		p.advance()
		if r == '\'' && n.Style&yaml.SingleQuotedStyle != 0 {
			p.advance() // it is written twice
		}
	}
	return pieces
}

// skipOpening passes an anchor, a tag, comments, the header of a block and an opening quote.
func (p *position) skipOpening(n *yaml.Node) {
	for p.at("&!#") {
		if p.at("#") {
			p.skipTo("\n")
		}
		p.skipTo(blanks)
		p.skipBlanks()
	}
	if n.Style&(yaml.LiteralStyle|yaml.FoldedStyle) != 0 {
		p.skipTo("\n")
	} else if p.at(`"'`) {
		p.advance()
	}
}

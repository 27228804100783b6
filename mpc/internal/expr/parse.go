package expr

import (
	"errors"
	"fmt"
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/miqp/miqp/internal/text/number"
)

const (
	maxDepth  = 100     // of nested brackets, signs and powers
	maxLength = 1 << 15 // bytes in one expression
)

// leadingName returns the name with which text begins, or "".
func leadingName(text string) string {
	for at, r := range text {
		if r != '_' && !unicode.IsLetter(r) && (at == 0 || !unicode.IsNumber(r)) {
			return text[:at]
		}
	}
	return text
}

// IsName reports whether text is a name that an expression can use.
func IsName(text string) bool { return text != "" && leadingName(text) == text }

// Names returns the names that an expression uses, functions apart. It returns none if the expression is malformed.
func Names(text string) []string {
	root, err := parse(text)
	if err != nil {
		return nil
	}
	var names []string
	for open := []*node{root}; len(open) > 0; open = append(open[1:], open[0].args...) {
		if n := open[0]; n.name != "" && n.args == nil {
			names = append(names, n.name)
		}
	}
	return names
}

// node is a number (no name), a name (no arguments), or an operator or function with its arguments.
type node struct {
	name   string
	number float64
	args   []*node
}

// parser is a recursive-descent parser. After the first error it consumes nothing more.
type parser struct {
	rest  string
	depth int
	err   error
}

func newParser(text string) *parser {
	if len(text) > maxLength {
		return &parser{err: fmt.Errorf("the expression is longer than %d bytes; use matrices", maxLength)}
	}
	return &parser{rest: text}
}

func parse(text string) (*node, error) {
	p := newParser(text)
	n := p.sum()
	return n, p.finish()
}

func (p *parser) finish() error {
	if p.skipSpace(); p.rest != "" {
		p.expected("an operator")
	}
	return p.err
}

func (p *parser) skipSpace() { p.rest = strings.TrimLeftFunc(p.rest, unicode.IsSpace) }

func (p *parser) fail(err error) {
	if p.err == nil {
		p.err = err
	}
	p.rest = ""
}

func (p *parser) expected(what string) {
	const shown = 20
	if p.rest == "" {
		p.fail(fmt.Errorf("expected %s at the end", what))
	} else if utf8.RuneCountInString(p.rest) > shown {
		p.fail(fmt.Errorf("expected %s at the text that begins %.*q", what, shown, p.rest))
	} else {
		p.fail(fmt.Errorf("expected %s at %q", what, p.rest))
	}
}

// accept consumes and returns the first of the tokens that comes next, or returns "".
func (p *parser) accept(tokens ...string) string {
	p.skipSpace()
	for _, token := range tokens {
		if rest, ok := strings.CutPrefix(p.rest, token); ok {
			p.rest = rest
			return token
		}
	}
	return ""
}

func (p *parser) name() string {
	p.skipSpace()
	text := leadingName(p.rest)
	p.rest = p.rest[len(text):]
	return text
}

func (p *parser) sum() *node { return p.chain(p.product, "+", "-") }

func (p *parser) product() *node { return p.chain(p.signed, "*", "/") }

func (p *parser) chain(operand func() *node, operators ...string) *node {
	left := operand()
	for op := p.accept(operators...); op != ""; op = p.accept(operators...) {
		left = &node{name: op, args: []*node{left, operand()}}
	}
	return left
}

// signed binds a power tighter than a sign, so -2^2 is -4, and groups powers from the right.
func (p *parser) signed() *node {
	p.depth++
	defer func() { p.depth-- }()
	if p.depth > maxDepth {
		p.fail(errors.New("the expression is nested too deeply"))
		return &node{}
	}
	if op := p.accept("+", "-"); op != "" {
		return &node{name: op, args: []*node{{}, p.signed()}}
	}
	base := p.atom()
	if p.accept("^") == "" {
		return base
	}
	return &node{name: "^", args: []*node{base, p.signed()}}
}

func (p *parser) atom() *node {
	p.skipSpace()
	if value, length := number.Scan(p.rest); length > 0 {
		text := p.rest[:length]
		p.rest = p.rest[length:]
		if math.IsInf(value, 0) {
			p.fail(fmt.Errorf("%s is too large a number", text))
		}
		return &node{number: value}
	}
	if p.accept("(") != "" {
		defer p.closeBracket()
		return p.sum()
	}
	n := &node{name: p.name()}
	if n.name == "" {
		p.expected("a number or a name")
	} else if p.accept("(") != "" {
		defer p.closeBracket()
		for more := true; more; more = p.accept(",") != "" {
			n.args = append(n.args, p.sum())
		}
	}
	return n
}

func (p *parser) closeBracket() {
	if p.accept(")") == "" {
		p.expected(`")"`)
	}
}

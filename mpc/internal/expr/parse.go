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

// parser is a recursive-descent parser. After the first error it consumes nothing more.
type parser struct {
	rest     string
	depth    int
	compared int // the comparisons so far
	err      error
}

func newParser(text string) *parser {
	if len(text) > maxLength {
		return &parser{err: fmt.Errorf("the expression is longer than %d bytes; use matrices", maxLength)}
	}
	return &parser{rest: text}
}

// Parse reads an expression, which may be a condition.
func Parse(text string) (*Node, error) {
	p := newParser(text)
	n := p.expression()
	return n, p.finish()
}

// ParseEquation reads "state' = ..." for a derivative, or "state+ = ..." for the next value.
func ParseEquation(text string) (state string, derivative bool, right *Node, err error) {
	p := newParser(text)
	state = p.name()
	// A programmer would mean x+ = x + ... Without the space before it, it is as likely "x+ =" typed closely.
	if !strings.HasPrefix(p.rest, "+") && p.accept("+=") != "" {
		p.fail(errors.New(`"+=" is not an increment; write "state+ = ..." for the next value`))
	}
	mark := p.accept("'", "+")
	if state == "" || mark == "" || p.accept("=") == "" {
		p.fail(errors.New(`expected "state' = ..." for a derivative or "state+ = ..." for the next value`))
	}
	right = p.expression()
	return state, mark == "'", right, p.finish()
}

func (p *parser) finish() error {
	p.skipSpace()
	if p.rest != "" {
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
	switch {
	case p.rest == "":
		p.fail(fmt.Errorf("expected %s at the end", what))
	case utf8.RuneCountInString(p.rest) > shown:
		p.fail(fmt.Errorf("expected %s at the text that begins %.*q%s", what, shown, p.rest, advice(p.rest)))
	default:
		p.fail(fmt.Errorf("expected %s at %q%s", what, p.rest, advice(p.rest)))
	}
}

// advice says what to write for the habits of other languages.
func advice(rest string) string {
	switch {
	case strings.ContainsAny(rest[:1], "!~&|"):
		return `; write "not", "and" and "or", and "not x = y" for unequal`
	case len(rest) > 1 && rest[0] == ',' && unicode.IsDigit(rune(rest[1])):
		return "; numbers take a decimal point and no thousands separator"
	}
	return ""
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

// acceptWord consumes a word if it comes next.
func (p *parser) acceptWord(word string) bool {
	p.skipSpace()
	found := leadingName(p.rest) == word
	if found {
		p.rest = p.rest[len(word):]
	}
	return found
}

func (p *parser) expression() *Node { return p.joined(p.conjunction, "or") }

func (p *parser) conjunction() *Node { return p.joined(p.negation, "and") }

func (p *parser) joined(operand func() *Node, word string) *Node {
	operands := []*Node{operand()}
	for p.acceptWord(word) {
		operands = append(operands, operand())
	}
	if len(operands) == 1 {
		return operands[0]
	}
	return call(word, operands...)
}

func (p *parser) negation() *Node {
	negated := false
	for p.acceptWord("not") {
		negated = !negated
	}
	if negated {
		return call("not", p.comparison())
	}
	return p.comparison()
}

func (p *parser) comparison() *Node {
	var links []*Node
	left, before := p.sum(), p.compared
	for {
		operator := p.accept("<=", ">=", "==", "=", "<", ">")
		if operator == "" {
			break
		}
		// The middle of a chain is read twice, so nested chains would double the work at each level.
		if len(links) > 0 && p.compared != before {
			p.fail(errors.New("the middle of a chain cannot hold another comparison"))
		}
		before = p.compared
		right := p.sum()
		links, left = append(links, call(strings.Replace(operator, "==", "=", 1), left, right)), right
	}
	p.compared += len(links)
	switch len(links) {
	case 0:
		return left
	case 1:
		return links[0]
	}
	return call("and", links...)
}

func (p *parser) sum() *Node { return p.chain(p.product, "+", "-") }

func (p *parser) product() *Node { return p.chain(p.signed, "*", "/") }

func (p *parser) chain(operand func() *Node, operators ...string) *Node {
	left := operand()
	for op := p.accept(operators...); op != ""; op = p.accept(operators...) {
		left = &Node{Name: op, Args: []*Node{left, operand()}}
	}
	return left
}

// signed binds a power tighter than a sign, so -2^2 is -4, and groups powers from the right.
func (p *parser) signed() *Node {
	p.depth++
	defer func() { p.depth-- }()
	if p.depth > maxDepth {
		p.fail(errors.New("the expression is nested too deeply"))
		return &Node{}
	}
	if op := p.accept("+", "-"); op != "" {
		return &Node{Name: op, Args: []*Node{{}, p.signed()}}
	}
	base := p.atom()
	if p.accept("^") == "" {
		return base
	}
	return &Node{Name: "^", Args: []*Node{base, p.signed()}}
}

func (p *parser) atom() *Node {
	p.skipSpace()
	if value, length := number.Scan(p.rest); length > 0 {
		text := p.rest[:length]
		p.rest = p.rest[length:]
		if math.IsInf(value, 0) {
			p.fail(fmt.Errorf("%s is too large a number", text))
		}
		return &Node{Number: value}
	}
	if p.accept("(") != "" {
		defer p.closeBracket()
		return p.expression()
	}
	n := &Node{Name: p.name()}
	if mode, dotted := strings.CutPrefix(p.rest, "."); dotted && n.Name != "" && leadingName(mode) != "" {
		p.rest = mode
		n.Name += "." + p.name()
	}
	if n.Name == "" {
		p.expected("a number or a name")
	} else if p.accept("(") != "" {
		defer p.closeBracket()
		for more := true; more; more = p.accept(",") != "" {
			n.Args = append(n.Args, p.expression())
		}
	}
	return n
}

func (p *parser) closeBracket() {
	if p.accept(")") == "" {
		p.expected(`")"`)
	}
}

package lp

import (
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/miqp/miqp/format/internal/build"
	"github.com/miqp/miqp/internal/text/diag"
	"github.com/miqp/miqp/internal/text/number"
	"github.com/miqp/miqp/model"
)

type expression struct {
	terms    []model.Term
	products []model.Product
	constant float64
	// items counts the terms as written, constants and brackets included.
	items int
}

// readExpression reads a sum, which may be empty, into p.sum. It stops before a term that has no sign.
func (p *parser) readExpression() error {
	p.sum = expression{terms: p.sum.terms[:0]}
	for {
		sign, signed := p.readSigns()
		t := p.peek(0)
		if !signed && (p.sum.items > 0 || t.kind != word && t.kind != numeral && t.kind != openBracket) {
			return nil
		}
		if !signed && p.section.isObjective() && p.endsEmptyObjective() {
			return nil
		}
		if err := p.readTerm(sign); err != nil {
			return err
		}
		p.sum.items++
	}
}

// endsEmptyObjective tells "obj: st" with no terms from an objective whose first variable is called st.
func (p *parser) endsEmptyObjective() bool {
	return p.atHeader() && (p.peek(0).startsLine() || p.spelledHeader().tokens > 1 || !p.peek(1).startsLine() && !p.peek(1).isSign())
}

func (p *parser) readSigns() (sign float64, signed bool) {
	for sign = 1; p.peek(0).isSign(); p.skip(1) {
		signed = true
		if p.peek(0).kind == minus {
			sign = -sign
		}
	}
	return sign, signed
}

// readCoefficient consumes a number, and a star after it, if they come next.
func (p *parser) readCoefficient() (coef float64, given bool, err error) {
	t := p.peek(0)
	if t.kind != numeral {
		return 1, false, nil
	}
	coef, err = number.Finite(t.line, t.text)
	p.skip(1)
	if next := p.peek(0); next.glued && next.kind == word && next.text[0]|0x20 == 'd' && number.Is(t.text+next.text) {
		p.Add(t.line, "%s is read as %s times the variable %q; write an exponent with e", t.text+next.text, t.text, next.text)
	}
	if p.peek(0).kind == times && p.peek(1).kind == word {
		p.skip(1)
	}
	return coef, true, err
}

func (p *parser) readTerm(sign float64) error {
	if p.accept(openBracket) {
		return p.readBracket(sign)
	}
	coef, given, err := p.readCoefficient()
	if err != nil {
		return err
	}
	t := p.peek(0)
	if given && (t.kind != word || p.followsConstant()) {
		p.sum.constant += sign * coef
		return nil
	}
	if t.startsLine() && t.indent <= p.headerIndent && p.atHeader() {
		return p.expected("a term")
	}
	if p.atCurveCostTerm() {
		return p.readCurveCostTerm(sign * coef)
	}
	v, err := p.readVariable()
	if err != nil {
		return err
	}
	t = p.peek(0)
	if t.kind == times || t.kind == power {
		return diag.Syntax(t.line, "a product or square of %q must be inside [ ], and a coefficient comes before its variable", p.VarName(v))
	}
	p.sum.terms = append(p.sum.terms, v.Times(sign*coef))
	return nil
}

// followsConstant reports whether the word after a number starts something new.
func (p *parser) followsConstant() bool {
	if p.peek(0).startsLine() {
		return p.atHeader() || p.atLabel()
	}
	return p.section.isObjective() && p.spelledHeader().section == rowsSection && p.endsEmptyObjective()
}

// readBracket reads the products after "[", the closing bracket and the divisor.
func (p *parser) readBracket(outerSign float64) error {
	start := len(p.sum.products)
	for first := true; !p.accept(closeBracket); first = false {
		sign, signed := p.readSigns()
		if !signed && !first {
			return p.expected("+, - or ]")
		}
		if err := p.readProduct(outerSign * sign); err != nil {
			return err
		}
	}
	if !p.accept(slash) {
		if p.section.isObjective() {
			return p.expected(`"/ 2" after the objective's ], whose coefficients are doubled`)
		}
		return nil
	}
	if !p.acceptTwo() {
		return p.expected("2 after ] /")
	}
	for k := start; k < len(p.sum.products); k++ {
		p.sum.products[k].Coef /= 2
	}
	return nil
}

func (p *parser) acceptTwo() bool {
	two, _ := number.Parse(p.peek(0).text)
	return two == 2 && p.accept(numeral)
}

func (p *parser) readProduct(sign float64) error {
	coef, _, err := p.readCoefficient()
	if err != nil {
		return err
	}
	i, err := p.readVariable()
	if err != nil {
		return err
	}
	j := i
	switch {
	case p.accept(times), p.peek(0).kind == word && !p.peek(0).glued && !p.atHeader(): // SCIP once wrote no star
		j, err = p.readVariable()
		if err != nil {
			return err
		}
	case !p.accept(power):
		return p.expected("^ 2 or * and a variable, since every term inside [ ] is quadratic")
	case !p.acceptTwo():
		return p.expected("the exponent 2")
	}
	p.Memory.Spend(build.TermBytes / 2) // it is larger than the term that its variable was charged as
	p.sum.products = build.Append(p.sum.products, model.Product{I: i, J: j, Coef: sign * coef})
	return nil
}

// readVariable consumes a name, and declares it if it is new.
func (p *parser) readVariable() (model.Var, error) {
	t := p.peek(0)
	if t.kind != word {
		return 0, p.expected("a variable")
	}
	v, known := p.Lookup(t.text)
	if !known {
		if isInfinity(t) || strings.EqualFold(t.text, "nan") {
			return 0, diag.Syntax(t.line, "%q can be neither a coefficient nor a variable", t.text)
		}
		if isDoubtful(t.text) {
			p.Add(t.line, "%q is read as the name of one variable; check that this is meant", t.text)
		}
		if p.section >= boundsSection && p.section < setsSection {
			p.Add(t.line, "%q is in neither the objective nor a row; check its spelling", t.text)
		}
		v = p.NewVariable(t.text)
		p.states = append(p.states, variableState{})
	}
	p.Memory.Spend(build.TermBytes)
	p.skip(1)
	return v, p.CheckSize(t.line)
}

func isInfinity(t *token) bool {
	return t.kind == word && (strings.EqualFold(t.text, "inf") || strings.EqualFold(t.text, "infinity") || t.text == "\u221e")
}

// isDoubtful spots legal names such as x/2, (x, x² and the x! of "x!=1", which their author may have meant otherwise.
func isDoubtful(name string) bool {
	if first, _ := utf8.DecodeRuneInString(name); first == '(' || unicode.IsNumber(first) || isForeignComment(name) {
		return true
	}
	if last := name[len(name)-1]; last == '!' || last == ',' || strings.Count(name, "(") != strings.Count(name, ")") {
		return true
	}
	stem := name
	if k := strings.IndexAny(name, "[("); k >= 0 && strings.IndexByte("])", name[len(name)-1]) >= 0 {
		stem = name[:k]
	}
	return strings.ContainsAny(stem, "+-*/^<>=;\u00b2\u00b7\u00d7\u2010\u2011\u2013\u2014\uff0b\uff0d")
}

// isForeignComment reports whether a name starts as a comment does in Python or MATLAB.
func isForeignComment(name string) bool {
	return strings.HasPrefix(name, "#") || strings.HasPrefix(name, "%")
}

// atValue reports whether a number or infinity comes next, with or without a sign, and how many tokens it takes.
func (p *parser) atValue() (tokens int, ok bool) {
	if p.peek(0).isSign() {
		tokens++
	}
	t := p.peek(tokens)
	return tokens + 1, t.kind == numeral || isInfinity(t)
}

// readValue reads a bound or a right-hand side.
func (p *parser) readValue() (float64, error) {
	sign, _ := p.readSigns()
	t := *p.peek(0)
	if isInfinity(&t) {
		p.skip(1)
		return math.Inf(int(sign)), nil
	}
	if t.kind != numeral {
		return 0, p.expected("a number")
	}
	p.skip(1)
	if next := p.peek(0); next.glued && (next.kind == word || next.kind == numeral) {
		return 0, number.Malformed(t.line, t.text+next.text)
	}
	value, _ := number.Parse(t.text) // every numeral is a number
	return number.Bound(sign * value), nil
}

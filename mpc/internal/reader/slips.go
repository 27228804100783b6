package reader

import (
	"regexp"
	"slices"
	"strings"

	"github.com/miqp/miqp/internal/text/number"
	"github.com/miqp/miqp/mpc/internal/document"
	"github.com/miqp/miqp/mpc/internal/expr"
)

// This file finds the slips that leave a well-formed expression with another meaning.

// formulaText returns an expression, with the minus sign of a word processor made a plain one.
func formulaText(n document.Node) string {
	text := plainMinus(n.Text())
	if n.Tag() != "" && !number.Is(text) {
		checkTag(n, text)
	}
	if strings.Contains(text, ", ") && tightComma.MatchString(text) {
		n.Warn("a comma between two digits parts two arguments; " + document.CommaAdvice)
	}
	return text
}

// checkTag refuses a "!" that was meant as "not". A program that writes YAML may put one before quotes, or tag a whole expression.
func checkTag(n document.Node, text string) {
	_, _, _, notEquation := expr.ParseEquation(text)
	if _, err := expr.Parse(text); n.Tag() == "!" && !n.IsQuoted() || err != nil && notEquation != nil {
		n.Failf(`YAML takes a leading "!" for a tag, and drops it; write "not" to negate a condition`)
	}
	n.Warn(`YAML takes the leading "!" for a tag, which means nothing here; write "not" to negate a condition`)
}

func plainMinus(text string) string { return strings.ReplaceAll(text, "\u2212", "-") }

var (
	tightComma = regexp.MustCompile(`\d,\d`)
	comparison = regexp.MustCompile(`[<>]=?|=+`)
	// A signal may be called "and" or "or", but then no operand stands on both sides of it.
	junction = regexp.MustCompile(`[\pL\pN_.)]\s*\b(and|or)\b\s*[\pL\pN_.(+-]`)
	logic    = regexp.MustCompile(junction.String() + `|\bnot\b`)
	joining  = regexp.MustCompile(`\b(and|or|not)\n|\n(and|or)\b`)
)

const goesOn = "the line is read as going on from the one above; if it is an item of its own, indent it like the others"

// isCondition reports whether a line could be a constraint by itself.
func isCondition(l document.Line) bool {
	return strings.ContainsAny(l.Words, "<=>") || logic.MatchString(l.Words)
}

// statement returns a relation or an equation, and refuses two that YAML has joined into one.
func (r *reader) statement(n document.Node) string {
	text := formulaText(n)
	if number.Is(text) {
		n.Failf("expected a relation or an equation, not a number")
	}
	if strings.Contains(text, "+=") {
		n.Warn(`"x+=" is read as "x+ =", the next value, and not as an increment`)
	}
	var before document.Line
	above := ""
	brackets, compared := 0, false
	lines := n.Lines()
	lastCompared := lastIndexFunc(lines, isCondition)
	for _, line := range lines[:lastCompared+1] {
		if compared && brackets == 0 && !continues(before, line) {
			if !r.mayGoOn(text, above, before, line) {
				line.Failf(`%.40q is joined to the line above. If it is an item of its own, give it a "- " in line with `+
					`the others, and no | or > before them; if it goes on from that line, end that line with an operator`, line.Words)
				return ""
			}
			line.Warn(goesOn)
		}
		brackets += strings.Count(line.Words, "(") - strings.Count(line.Words, ")")
		before, compared, above = line, compared || isCondition(line), above+" "+plainMinus(line.Words)
	}
	for _, chain := range junction.Split(outsideBrackets(text), -1) {
		if strings.Contains(chain, "<") && strings.Contains(chain, ">") {
			n.Warn("the chain has both <= and >=, and each compares the two sides next to it; if it is two relations, write each as an item of its own")
		}
	}
	return text
}

func lastIndexFunc[T any](items []T, matches func(T) bool) int {
	for i, item := range slices.Backward(items) {
		if matches(item) {
			return i
		}
	}
	return -1
}

// continues reports whether line can only be going on from the one before it.
func continues(before, line document.Line) bool {
	above := plainMinus(before.Words)
	if strings.HasPrefix(line.Words, "+ ") { // but the lines of a | block stand apart unless they are indented
		return line.Indent > 0 || !line.InBlock
	}
	return strings.ContainsAny(above[len(above)-1:], "+-*/^<=>") || strings.ContainsAny(line.Words[:1], "*/^<=>") ||
		joining.MatchString(above+"\n"+line.Words)
}

// mayBeWrapped reports whether a YAML library could have made the break: it wraps a full line at whatever
// space is there, but not within a | block, and never leaves the next line one column short.
func mayBeWrapped(before, line document.Line) bool {
	const fullLine = 66
	return before.End >= fullLine && line.Indent != -1 && !line.InBlock
}

// mayGoOn reports whether a line that could be a relation by itself is more likely the rest of the chain above it.
// The two can be the same text, so this goes by what people write: a range is broken within its middle, and
// the rest is indented clearly; but a relation that ends in its constant is complete, and a stray space is one column.
func (r *reader) mayGoOn(text, above string, before, line document.Line) bool {
	if mayBeWrapped(before, line) && r.isRange(text) {
		return true
	}
	operators, sides := comparison.FindAllString(text, -1), comparison.Split(above, -1)
	oneWay := len(slices.Compact(operators)) == 1 && operators[0][0] != '=' && !logic.MatchString(text)
	_, notConstant := r.scope.Number(sides[len(sides)-1])
	straySpace := line.Indent == -1 && !line.IsQuoted()
	// In a block, "-u <= 1" is a relation, and so are lines that all begin with "- ".
	ownLine := line.InBlock && line.Indent <= 0 && (!strings.HasPrefix(line.Words, "- ") || strings.HasPrefix(above, " - "))
	return oneWay && notConstant != nil && !straySpace && !ownLine
}

// isRange reports whether text has the form "constant <= ... <= constant", or the same with >=.
func (r *reader) isRange(text string) bool {
	operators, sides := comparison.FindAllString(text, 3), comparison.Split(text, 3)
	if len(operators) != 2 || operators[0] != operators[1] || operators[0][0] == '=' {
		return false
	}
	_, errFirst := r.scope.Number(sides[0])
	_, errLast := r.scope.Number(sides[2])
	return errFirst == nil && errLast == nil
}

var (
	// MATLAB begins an entry at a sign that has a space before it and none after.
	signedEntry = regexp.MustCompile(`[\pL\pN_.)]\s+[-+][^\s]`)
	numbersOnly = regexp.MustCompile(`^[-+]?[\d.][\d._]*([eE][-+]?\d+)?([\s;]+[-+]?[\d.][\d._]*([eE][-+]?\d+)?)+$`)
)

const missingCommas = `write a list as [0, -1, -2] and a matrix as [[1, 0], [0, 1]], ` +
	`or a sum with a space on both sides of each sign`

// checkOneEntry refuses a value that is really several, where a list may stand, and warns of one that may be.
// In a list whose length is checked later, an entry such as "1 -dt" is left to that check.
func checkOneEntry(n document.Node, inFreeList bool) {
	if n.IsEmpty() || !strings.ContainsAny(n.Text(), " \t\n") {
		return
	}
	text := strings.TrimSpace(formulaText(n))
	numbers := numbersOnly.MatchString(text)
	if !numbers && (!inFreeList || !signedEntry.MatchString(outsideBrackets(text))) {
		return
	}
	if _, err := expr.Parse(text); err != nil || numbers && n.Alone {
		n.Failf("%.40q looks like several entries: "+missingCommas, text)
	}
	n.Warn("an entry with a space before a sign and none after is read as one sum; " + missingCommas)
}

// checkOneItem refuses an item of a list of numbers that has swallowed the next: "- 1" and " - 2" make "1 - 2".
func checkOneItem(n document.Node) {
	if n.IsEmpty() || !strings.ContainsAny(n.Text(), " \n") {
		return
	}
	lines, brackets := n.Lines(), 0
	for i, line := range lines {
		if i > 0 && brackets == 0 && strings.HasPrefix(line.Words, "- ") && !continues(lines[i-1], line) && !mayBeWrapped(lines[i-1], line) {
			if line.Indent == -1 || number.Is(lines[i-1].Words) && number.Is(strings.TrimSpace(line.Words[1:])) {
				line.Failf(`%.40q is joined to the line above. If it is an item of its own, indent it like the others; `+
					`if it goes on from that line, end that line with the operator`, line.Words)
			}
			line.Warn(goesOn)
		}
		brackets += strings.Count(line.Words, "(") - strings.Count(line.Words, ")")
	}
}

func outsideBrackets(text string) string {
	depth := 0
	return strings.Map(func(r rune) rune {
		if r == ')' {
			depth--
		}
		inside := depth > 0
		if r == '(' {
			depth++
		}
		if inside {
			return -1
		}
		return r
	}, text)
}

// warnIfSorted looks for the work of a writer that sorts keys, as PyYAML does, on a plant whose matrices rely on their order.
func (r *reader) warnIfSorted(root document.Node) {
	isSorted := func(n document.Node) bool {
		return n.IsMap() && slices.IsSortedFunc(n.Entries(), func(a, b document.Node) int { return strings.Compare(a.Key, b.Key) })
	}
	if !r.usesOrder || !isSorted(root) {
		return
	}
	for _, section := range []string{"states", "inputs", "auxiliaries", "disturbances"} {
		if n := root.Entry(section); isSorted(n) && len(n.Named()) > 1 {
			n.Warn("the file's keys have been sorted, so the matrices take these signals in alphabetical order; " +
				"to keep another order, write the signals as a list")
		}
	}
}

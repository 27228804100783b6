package document

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"go.yaml.in/yaml/v3"

	"github.com/miqp/miqp/internal/text/number"
)

// joinCalls undoes YAML's splitting of max(a, b) at its comma, within [...] or {...}.
// In a map the later pieces have become keys without a value.
func joinCalls(n *yaml.Node) {
	for _, child := range n.Content {
		joinCalls(child)
	}
	if n.Style&yaml.FlowStyle == 0 || !slices.ContainsFunc(n.Content, func(child *yaml.Node) bool { return openBrackets(child) > 0 }) {
		return
	}
	width := 1
	if n.Kind == yaml.MappingNode {
		width = 2
	}
	var joined []*yaml.Node
	for at := 0; at < len(n.Content); at += width {
		joined = append(joined, n.Content[at:at+width]...)
		value, end := n.Content[at+width-1], at
		pieces, open, before := []string{value.Value}, openBrackets(value), value
		for ; open > 0 && end+width < len(n.Content) && isPiece(n.Content[end+width:][:width]); end += width {
			piece, comma := n.Content[end+width], ", "
			if adjoins(before, piece) {
				comma = ","
			}
			pieces, open, before = append(pieces, comma+piece.Value), open+openBrackets(piece), piece
		}
		if open != 0 {
			return // the expression's own error will say what is wrong
		}
		at = end
		if len(pieces) > 1 {
			whole := *value
			whole.Value = strings.Join(pieces, "")
			joined[len(joined)-1] = &whole
		}
	}
	n.Content = joined
}

func isPlain(n *yaml.Node) bool { return n.Kind == yaml.ScalarNode && n.Style == 0 && n.Anchor == "" }

func isPiece(item []*yaml.Node) bool {
	return isPlain(item[0]) && (len(item) == 1 || isPlain(item[1]) && item[1].Value == "")
}

func openBrackets(n *yaml.Node) int {
	if !isPlain(n) {
		return 0
	}
	return strings.Count(n.Value, "(") - strings.Count(n.Value, ")")
}

// CommaAdvice ends the messages about a comma that may be within a number.
const CommaAdvice = "numbers take a decimal point and no thousands separator"

var (
	digitsOnly = regexp.MustCompile(`^\d+(\.\d+)?([eE][-+]?\d+)?$`)
	thousands  = regexp.MustCompile(`^[-+]?\d{1,3}(,\d{3})+(\.\d*)?$`)
)

// checkCommas warns of a list such as [0,25, 0,08] or [1,500, 2,000]. What gives it away is that
// some commas have a space after them and others none, or that an item begins with a needless zero.
func (n Node) checkCommas() {
	if n.yaml.Style&yaml.FlowStyle == 0 {
		return
	}
	items, runs, example, plausible := n.yaml.Content, 0, "", true
	for len(items) > 0 {
		length := 1
		for ; length < len(items) && isTight(items[length-1], items[length]); length++ {
			if after := items[length].Value; len(after) > 1 && after[0] == '0' && isDigit(after[1]) {
				n.warnOfCommas(items[length-1].Value + "," + after)
				return
			}
		}
		const longestNumber = 5
		if length > 1 && plausible {
			text := joinValues(items[:min(length, longestNumber)])
			example, plausible = cmp.Or(example, text), length <= longestNumber && (length == 2 && digitsOnly.MatchString(items[1].Value) || thousands.MatchString(text))
		}
		items, runs = items[length:], runs+1
	}
	if runs > 1 && example != "" && plausible {
		n.warnOfCommas(example)
	}
}

// isTight reports whether nothing but a comma stands between two numbers.
func isTight(a, b *yaml.Node) bool {
	return adjoins(a, b) && isPlain(a) && isPlain(b) && a.Value != "" && isDigit(a.Value[len(a.Value)-1]) && number.Is(b.Value)
}

func adjoins(a, b *yaml.Node) bool {
	return a.Line == b.Line && b.Column == a.Column+utf8.RuneCountInString(a.Value)+1
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func joinValues(items []*yaml.Node) string {
	var values []string
	for _, item := range items {
		values = append(values, item.Value)
	}
	return strings.Join(values, ",")
}

func (n Node) warnOfCommas(example string) {
	n.Warn(fmt.Sprintf("%.40q is read as separate items; %s", strings.ReplaceAll(example, "%", ""), CommaAdvice))
}

package document

import (
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"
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
		pieces, open := []string{value.Value}, openBrackets(value)
		for ; open > 0 && end+width < len(n.Content) && isPiece(n.Content[end+width:][:width]); end += width {
			pieces, open = append(pieces, n.Content[end+width].Value), open+openBrackets(n.Content[end+width])
		}
		if open != 0 {
			return // the expression's own error will say what is wrong
		}
		at = end
		if len(pieces) > 1 {
			whole := *value
			whole.Value = strings.Join(pieces, ", ")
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

package expr

import "slices"

// Node is a number (no name), a name (no arguments), or an operator or function with its arguments.
// A chain of comparisons is their conjunction.
type Node struct {
	Name   string
	Number float64
	Args   []*Node
}

func call(name string, args ...*Node) *Node { return &Node{Name: name, Args: args} }

// Is reports whether n applies the operator.
func (n *Node) Is(operator string) bool { return n.Args != nil && n.Name == operator }

// IsComparison reports whether an operator compares two numbers.
func IsComparison(operator string) bool {
	return slices.Contains([]string{"<=", ">=", "=", "<", ">"}, operator)
}

// IsLogic reports whether an operator takes conditions.
func IsLogic(operator string) bool { return operator == "and" || operator == "or" || operator == "not" }

// IsCondition reports whether an operator gives true or false.
func IsCondition(operator string) bool { return IsLogic(operator) || IsComparison(operator) }

var opposites = map[string]string{"and": "or", "or": "and", "<=": ">", ">=": "<", "<": ">=", ">": "<="}

// Negation returns the opposite of a condition, with "not" only before what is neither logic nor a comparison.
func Negation(n *Node) *Node {
	switch {
	case n.Is("not"):
		return n.Args[0]
	case n.Is("="):
		return call("or", call("<", n.Args...), call(">", n.Args...))
	case n.Is("and") || n.Is("or"):
		opposite := call(opposites[n.Name])
		for _, arg := range n.Args {
			opposite.Args = append(opposite.Args, Negation(arg))
		}
		return opposite
	case IsComparison(n.Name):
		return call(opposites[n.Name], n.Args...)
	}
	return call("not", n)
}

// Names returns the names that an expression or the right side of an equation uses, functions apart.
// It returns none if the text is malformed.
func Names(text string) []string {
	root, err := Parse(text)
	if err != nil {
		_, _, root, err = ParseEquation(text)
		if err != nil {
			return nil
		}
	}
	return root.Names()
}

// Names returns the names that an expression uses, functions apart.
func (n *Node) Names() []string {
	var names []string
	for open := []*Node{n}; len(open) > 0; open = append(open[1:], open[0].Args...) {
		if part := open[0]; part.Name != "" && part.Args == nil {
			names = append(names, part.Name)
		}
	}
	return names
}

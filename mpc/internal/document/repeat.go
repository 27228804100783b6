package document

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/miqp/miqp/internal/text/memory"
)

// maxRepeats bounds the values that repeating makes, and the combinations of indices that it tries.
const maxRepeats = 200_000

// Index runs over the whole numbers between two expressions, which may use other indices. Its name is its Key.
type Index struct {
	Node
	First, Last string
}

var (
	indexName = regexp.MustCompile(`^\pL+$`)
	word      = regexp.MustCompile(`[\pL_][\pL\pN_]*`)
	// mention is $i or $(i + 1), whose expression may have one more level of brackets.
	mention  = regexp.MustCompile(`\$(\pL+|\((?:[^()]|\([^()]*\))*\))`)
	sumStart = regexp.MustCompile(`(?:^|[^\pL\pN_$])(sum\s*\()`)
)

type binding = map[string]int

// repeater writes out a tree.
type repeater struct {
	root     Node
	indices  []Index // each after those that its range uses
	evaluate func(expression string, bound binding) (int, error)
	left     int
}

// Repeat returns the tree with each key and each item of a list that mentions indices, as $i or $(i + 1), written
// out for all of their values. Within a value, sum(...) adds up over the indices that are not fixed by then.
func (n Node) Repeat(indices []Index, evaluate func(expression string, bound map[string]int) (int, error)) Node {
	r := &repeater{root: n, evaluate: evaluate, left: memory.Fitting(bytesPerValue, maxRepeats)}
	r.order(indices)
	if n.Present() {
		n.yaml = r.expand(n.yaml, binding{})
	}
	return n
}

func (r *repeater) order(open []Index) {
	for _, index := range open {
		if !indexName.MatchString(index.Key) {
			index.Failf("the name of an index is made of letters alone")
		}
	}
	for len(open) > 0 {
		ready := slices.IndexFunc(open, func(index Index) bool {
			return !slices.ContainsFunc(open, func(other Index) bool { return index.uses(other.Key) })
		})
		if ready < 0 {
			open[0].Failf("the range depends on itself")
			return
		}
		r.indices, open = append(r.indices, open[ready]), slices.Delete(slices.Clone(open), ready, ready+1)
	}
}

func (i Index) uses(name string) bool {
	return slices.Contains(word.FindAllString(i.First+" "+i.Last, -1), name)
}

func (r *repeater) fail(at *yaml.Node, err error) {
	if err != nil {
		r.root.child("", "", at.Line, at).Fail(err)
	}
}

// spend counts work, and reports whether to go on.
func (r *repeater) spend(at *yaml.Node, values int) bool {
	r.left -= values
	if r.left < 0 {
		r.fail(at, fmt.Errorf("repeating makes more than %d values", memory.Fitting(bytesPerValue, maxRepeats)))
	}
	return r.root.Present()
}

// free returns the indices that a text mentions outside its sums, and those that their ranges use, unless they are bound.
func (r *repeater) free(text string, bound binding) (free []Index) {
	var names []string
	for text != "" {
		before, _, after, _ := cutSum(text)
		names, text = append(names, word.FindAllString(strings.Join(mention.FindAllString(before, -1), " "), -1)...), after
	}
	for _, index := range slices.Backward(r.indices) {
		needed := slices.Contains(names, index.Key) || slices.ContainsFunc(free, func(later Index) bool { return later.uses(index.Key) })
		if _, fixed := bound[index.Key]; needed && !fixed {
			free = slices.Insert(free, 0, index)
		}
	}
	return free
}

// cutSum splits text around its first sum.
func cutSum(text string) (before, body, after string, found bool) {
	if match := sumStart.FindStringSubmatchIndex(text); match != nil {
		depth := 1
		for at := match[3]; at < len(text); at++ {
			depth += strings.Count(text[at:at+1], "(") - strings.Count(text[at:at+1], ")")
			if depth == 0 {
				return text[:match[2]], text[match[3]:at], text[at+1:], true
			}
		}
	}
	return text, "", "", false
}

// each visits every combination of the values of some indices. The last runs fastest.
func (r *repeater) each(at *yaml.Node, free []Index, bound binding, visit func(binding)) {
	if len(free) == 0 {
		visit(bound)
		return
	}
	first, err := r.evaluate(strings.ReplaceAll(free[0].First, "$", ""), bound)
	free[0].Fail(err)
	last, err := r.evaluate(strings.ReplaceAll(free[0].Last, "$", ""), bound)
	free[0].Fail(err)
	bound = maps.Clone(bound)
	for value := first; value <= last && r.spend(at, 1); value++ {
		bound[free[0].Key] = value
		r.each(at, free[1:], bound, visit)
	}
}

func (r *repeater) expand(n *yaml.Node, bound binding) *yaml.Node {
	n = resolve(n)
	if len(bound) > 0 && !r.spend(n, valuesIn(n)+len(n.Value)/bytesPerValue) {
		return n
	}
	if n.Kind == yaml.ScalarNode {
		return r.expandText(n, bound)
	}
	written := *n
	written.Content = nil
	width := 1
	if n.Kind == yaml.MappingNode {
		width = 2
	}
	for group := range slices.Chunk(n.Content, width) {
		lead := resolve(group[0]) // a key, or an item
		text := lead.Value
		for _, part := range lead.Content {
			if lead.Kind == yaml.MappingNode {
				text += " " + resolve(part).Value
			}
		}
		r.each(lead, r.free(text, bound), bound, func(bound binding) {
			for i, part := range group {
				if i == 0 || lead.Value != "unit" && lead.Value != "repeat" {
					part = r.expand(part, bound)
				}
				written.Content = append(written.Content, part)
			}
		})
	}
	return &written
}

func (r *repeater) expandText(n *yaml.Node, bound binding) *yaml.Node {
	if !strings.Contains(n.Value, "$") {
		return n
	}
	if free := r.free(n.Value, bound); len(free) > 0 {
		r.fail(n, fmt.Errorf("nothing here repeats over $%s: use it in the name above, in an item of a list, or within sum(...)", free[len(free)-1].Key))
		return n
	}
	written := *n
	written.Value = r.substitute(n, n.Value, bound)
	if !isLocalTag(n.Tag) {
		written.Tag = "!!str"
	}
	if pieces := r.root.document.wrapped[n]; pieces != nil {
		r.root.document.wrapped[&written] = pieces
	}
	return &written
}

func (r *repeater) substitute(at *yaml.Node, text string, bound binding) string {
	var written strings.Builder
	for text != "" && r.root.Present() {
		before, body, after, isSum := cutSum(text)
		written.WriteString(mention.ReplaceAllStringFunc(before, func(match string) string {
			value, err := r.evaluate(strings.ReplaceAll(match, "$", ""), bound)
			r.fail(at, err)
			return strconv.Itoa(value)
		}))
		text = after
		if isSum {
			written.WriteString(r.sum(at, body, bound))
		}
	}
	return written.String()
}

func (r *repeater) sum(at *yaml.Node, body string, bound binding) string {
	free, terms := r.free(body, bound), []string{"0"}
	if len(free) == 0 {
		r.fail(at, fmt.Errorf("sum(%.30s) has no index of its own to run over; declare another", body))
		return ""
	}
	r.each(at, free, bound, func(bound binding) {
		if r.spend(at, 1+len(body)/8) {
			terms = append(terms, "("+r.substitute(at, body, bound)+")")
		}
	})
	return "(" + strings.Join(terms[min(1, len(terms)-1):], " + ") + ")"
}

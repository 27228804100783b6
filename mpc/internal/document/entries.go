package document

import (
	"slices"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/miqp/miqp/internal/text/number"
	"github.com/miqp/miqp/mpc/internal/spelling"
)

const (
	nameKey   = "name"
	givenOnce = "%s is given twice, first on line %d"
)

// Entries returns the values of a map in the order of the file, after those that a merge key, <<, brings in.
func (n Node) Entries() []Node {
	if n.IsEmpty() {
		return nil
	}
	if !n.IsMap() {
		n.Failf(`expected a map, with entries of the form "key: value"`)
		return nil
	}
	list := entryList{owner: n, places: map[string]place{}}
	list.add(n.yaml)
	return list.entries
}

// entryList gathers the entries of a map and of those merged into it.
type entryList struct {
	owner   Node
	entries []Node
	places  map[string]place
	maps    int // how many have been added
}

// place says where a key is in the list, and the number of the map that gave it.
type place struct{ index, origin int }

// add lets the keys of m replace those that are there. So merged maps go first, the weakest foremost.
func (l *entryList) add(m *yaml.Node) {
	for pair := range slices.Chunk(m.Content, 2) {
		if isMergeKey(pair[0]) {
			l.merge(pair[0], resolve(pair[1]))
		}
	}
	l.maps++
	for pair := range slices.Chunk(m.Content, 2) {
		key := resolve(pair[0])
		if isMergeKey(pair[0]) || !l.owner.Present() {
			continue
		}
		entry := l.owner.child(key.Value, l.owner.pathTo(key.Value), pair[0].Line, pair[1])
		earlier, again := l.places[key.Value]
		switch {
		case key.Kind != yaml.ScalarNode:
			entry.Failf("a key must be plain text")
		case !again:
			earlier.index, l.entries = len(l.entries), append(l.entries, entry)
		case earlier.origin == l.maps:
			entry.Failf(givenOnce, "the key", l.entries[earlier.index].line)
		default:
			l.entries[earlier.index], l.owner.document.Lines[entry.Path] = entry, entry.line
		}
		l.places[key.Value] = place{earlier.index, l.maps}
	}
}

func isMergeKey(key *yaml.Node) bool { return key.Value == "<<" && key.Kind == yaml.ScalarNode }

func (l *entryList) merge(key, value *yaml.Node) {
	maps := []*yaml.Node{value}
	if value.Kind == yaml.SequenceNode {
		maps = value.Content
	}
	for _, m := range slices.Backward(maps) {
		if resolve(m).Kind != yaml.MappingNode {
			l.owner.child("", l.owner.pathTo(key.Value), key.Line, m).Failf("only maps can be merged")
			return
		}
		l.add(resolve(m))
	}
}

func (n Node) pathTo(key string) string {
	if n.Path == "" {
		return key
	}
	return n.Path + "." + key
}

// Entry returns the value of a key, which is absent if n is not a map that has it.
func (n Node) Entry(key string) Node {
	if !n.IsMap() {
		return n.find(nil, key)
	}
	return n.find(n.Entries(), key)
}

func (n Node) find(entries []Node, key string) Node {
	if i := slices.IndexFunc(entries, func(entry Node) bool { return entry.Key == key }); i >= 0 {
		return entries[i]
	}
	return Node{Key: key, Path: n.pathTo(key), line: n.line, document: n.document}
}

// Fields checks that the map n has no keys but those known, and returns a function that finds their values.
// A value that is null or an empty list counts as left out.
func (n Node) Fields(known ...string) func(key string) Node {
	entries := n.Entries()
	for i, entry := range entries {
		if entry.Present() && !slices.Contains(known, entry.Key) && !(n.named && entry.Key == nameKey) {
			hint := spelling.Hint(entry.Key, known)
			if number.Is(entry.Key) && entry.IsNull() {
				hint = "; " + CommaAdvice
			} else if hint == "" {
				hint = "; the keys here are " + strings.Join(known, ", ")
			}
			entry.Failf("unknown key%s", hint)
		}
		// ruamel.yaml writes null so, but so does a person who forgets the value.
		if entry.IsNull() && entry.yaml.Value == "" {
			entry.Warn("the key has no value and is taken as left out; write null if that is meant")
		}
		entries[i].unset = entry.IsEmpty()
	}
	return func(key string) Node { return n.find(entries, key) }
}

// Named returns things that have names and an order, each with its name as its Key. They are the entries of
// a map, or the items of a list, which keeps its order through any writer. An item is a map with a "name",
// a bare name, or a map of one entry, as ordered maps are written.
func (n Node) Named() []Node {
	if n.IsMap() && !n.isLoneItem() {
		return n.Entries()
	}
	var all []Node
	lines := map[string]int{}
	for item := range n.Items {
		entry := n.name(item)
		if line, again := lines[entry.Key]; again {
			entry.Failf(givenOnce, "the name", line)
		}
		all, lines[entry.Key] = append(all, entry), entry.line
	}
	return all
}

// isLoneItem reports whether the map n is a list of one, as MATLAB writes it, and not a map of things.
func (n Node) isLoneItem() bool {
	isText := func(v Node) bool { return !v.IsEmpty() && v.yaml.Kind == yaml.ScalarNode }
	// Of a map of things, only the outputs have entries that are text.
	return isText(n.Entry(nameKey)) && (n.Key != "outputs" || isText(n.Entry("equals")))
}

func (n Node) name(item Node) Node {
	if !item.IsMap() {
		entry := n.child(item.Text(), n.pathTo(item.Text()), item.line, item.yaml)
		if strings.IndexAny(entry.Key, "+-.0123456789") == 0 {
			item.Failf("expected a name, not a number")
		}
		entry.unset = true
		return entry
	}
	entries := item.Entries()
	name := item.find(entries, nameKey)
	switch {
	case name.Present():
		entry := n.child(name.Text(), n.pathTo(name.Text()), item.line, item.yaml)
		entry.named = true
		return entry
	case len(entries) == 1 && (entries[0].IsMap() || entries[0].IsEmpty() || n.Key == "outputs"):
		return n.child(entries[0].Key, n.pathTo(entries[0].Key), item.line, entries[0].yaml)
	}
	item.Failf(`an item of this list needs a "name"`)
	return item
}

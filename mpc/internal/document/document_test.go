package document

import (
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func open(t *testing.T, text string) (*Document, Node) {
	t.Helper()
	d, root, err := Read(strings.NewReader(text))
	require.NoError(t, err)
	require.Nil(t, d.Err, text)
	return d, root
}

func texts(n Node) (all []string) {
	for item := range n.Items {
		all = append(all, item.Text())
	}
	return all
}

func keys(entries []Node) (all []string) {
	for _, entry := range entries {
		all = append(all, entry.Key)
	}
	return all
}

func TestTheFirstErrorSticksAndKnowsItsPlace(t *testing.T) {
	d, root := open(t, "a:\n  b: [1,\n    {c: 2}]\nz: 3")
	assert.Equal(t, []string{"1", ""}, texts(root.Entry("a").Entry("b")))
	root.Entry("z").Failf("later")
	assert.Equal(t, []any{"a.b[1]", 3}, []any{d.Err.Path, d.Err.Line})
	require.ErrorContains(t, d.Err.Err, "expected a single value")
	assert.False(t, root.Present())
}

func TestAMapsOwnKeysOutrankMergedOnesAndTheFirstMergedOutranksTheSecond(t *testing.T) {
	_, root := open(t, "p: &p {a: 1, b: 1}\nq: &q {a: 2, b: 2, c: 2}\nm: {b: 3, <<: [*p, *q]}")
	m := root.Entry("m")
	assert.Equal(t, []string{"1", "3", "2"}, []string{m.Entry("a").Text(), m.Entry("b").Text(), m.Entry("c").Text()})
}

func TestNamedThingsKeepTheirOrderInEveryForm(t *testing.T) {
	for _, text := range []string{"{z: {}, a: {}}", "[z, a]", "[{name: z}, {min: 0, name: a}]", "!!omap [z: {}, a: {min: 0}]"} {
		_, root := open(t, "s: "+text)
		assert.Equal(t, []string{"z", "a"}, keys(root.Entry("s").Named()), text)
	}
}

func TestACallIsNotSplitAtItsCommas(t *testing.T) {
	_, root := open(t, "l: [max(a, min(b,c)), d]\nm: {k: prev(u, 2), j: 1}")
	assert.Equal(t, []string{"max(a, min(b,c))", "d"}, texts(root.Entry("l")))
	assert.Equal(t, []string{"k", "j"}, keys(root.Entry("m").Entries()))
	assert.Equal(t, "prev(u, 2)", root.Entry("m").Entry("k").Text())
}

func TestTheLinesOfAWrappedValueAreFoundAgain(t *testing.T) {
	_, root := open(t, "é: [ü]\nl:\n  - a + b\n      - c\n   - d\n")
	var found []string
	for item := range root.Entry("l").Items {
		for _, line := range item.Lines() {
			found = append(found, line.Words+"@"+strconv.Itoa(line.line)+":"+strconv.Itoa(line.Indent))
		}
	}
	assert.Equal(t, []string{"a + b@3:0", "- c@4:2", "- d@5:-1"}, found)
}

func TestATagThatTheParserDropsIsKept(t *testing.T) {
	_, root := open(t, "- ! a\n- &x ! b\n- !c d\n- '! e'\n- !!str f\n- g ! h\n- *x\n- é: ! i\n")
	var tags []string
	for item := range root.Items {
		if item.IsMap() {
			item = item.Entry("é")
		}
		tags = append(tags, item.Tag())
	}
	assert.Equal(t, []string{"!", "!", "!c", "", "", "", "!", "!"}, tags)
}

func TestAValueThatIsReadTwiceIsWarnedOfOnce(t *testing.T) {
	d, root := open(t, "[1,5, 2,5]")
	texts(root)
	texts(root)
	require.Len(t, d.Warnings(), 1)
	assert.NotContains(t, d.Warnings()[0].Message, "more like it")
}

func TestRepeatingWritesOutKeysItemsAndSums(t *testing.T) {
	d, root := open(t, "m: {x$i: sum(a$i*b$j)}\nl: [y$j, z]")
	root = root.Repeat([]Index{{Node{Key: "i", document: d}, "1", "2"}, {Node{Key: "j", document: d}, "3", "4"}},
		func(text string, bound map[string]int) (int, error) {
			if value, found := bound[text]; found {
				return value, nil
			}
			return strconv.Atoi(text)
		})
	assert.Equal(t, []string{"x1", "x2"}, keys(root.Entry("m").Entries()))
	assert.Equal(t, "((a2*b3) + (a2*b4))", root.Entry("m").Entry("x2").Text())
	assert.Equal(t, []string{"y3", "y4", "z"}, texts(root.Entry("l")))
}

func TestFilesThatCannotBeWalkedAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"": "empty", "a: 1\n---\nb: 2": "second document", "&a [*a]": "inside the value", "a: [1": "not valid YAML", "a:\n\tb: 1": "indented with a tab",
		"```yaml\na: 1\n```": "Markdown",
	} {
		d, _, err := Read(strings.NewReader(text))
		require.NoError(t, err)
		require.NotNil(t, d.Err, text)
		assert.ErrorContains(t, d.Err.Err, want)
	}
}

package keys_test

import (
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/compare/keys"
	"github.com/evograph/c2d/internal/compare/rules"
	"github.com/evograph/c2d/internal/xmltext"
)

func parse(t *testing.T, xml string) *xmltext.Tree {
	t.Helper()
	tree, err := xmltext.Parse("doc.xml", []byte(xml), xmltext.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return tree
}

// keysOf lists the keys of the root's children, with "-" for none and a slash between parts.
func keysOf(tree *xmltext.Tree, siblings *keys.Siblings) string {
	var texts []string
	for child := range tree.Children(tree.Root()) {
		text := "-"
		if key, keyed := siblings.Key(child); keyed {
			text = strings.ReplaceAll(key.Text, "\x00", "/")
		}
		texts = append(texts, text)
	}
	return strings.Join(texts, " ")
}

func TestKeysAndOrderAmongSiblings(t *testing.T) {
	for _, c := range []struct {
		xml, given, want string
		sorted           bool
	}{
		{xml: `<l><a n="2" id="p9"/><a n="1" id="p10"/></l>`, want: "p9 p10", sorted: true},
		{xml: `<l><a n="2" id="p9"/><a n="1" id="p10"/></l>`, given: "n", want: "2 1"},
		{xml: `<l><a><name>ash</name></a><a><name>Birch</name></a></l>`, want: "ash Birch", sorted: true},
		{xml: `<l><a id="x"/><a/></l>`, want: "x -"},
		{xml: `<l><a id="x"/></l>`, want: "x"},
		{xml: `<l><a v="1"/></l>`, want: "-"},
		{xml: `<l><a>1</a><a>2</a></l>`, want: "- -"},
		{xml: `<l><w name="a"/><w name="a" form="s"/><w name="b"/></l>`, want: "a a/s b", sorted: true},
		{xml: `<l><k>B</k><on/><k>A</k><v>1</v></l>`, want: "B B A A"},
		{xml: `<l><k>A</k><on/><k>B</k><v>1</v></l>`, want: "A A B B", sorted: true},
	} {
		tree := parse(t, c.xml)
		siblings := keys.Among(tree, tree.Root(), strings.Fields(c.given))
		if got := keysOf(tree, siblings); got != c.want {
			t.Errorf("%s: got keys %q, want %q", c.xml, got, c.want)
		}
		if sorted := siblings.Order(tree.Root()+1) != nil; sorted != c.sorted {
			t.Errorf("%s: got sorted %t, want %t", c.xml, sorted, c.sorted)
		}
	}
}

func TestAnotherVersionGoesByTheSameKey(t *testing.T) {
	base, other := parse(t, `<l><a v="1" w="x"/><a v="1" w="y"/></l>`), parse(t, `<l><a v="1" w="x"/><a v="2" w="y"/></l>`)
	if got := keysOf(other, keys.Among(base, base.Root(), nil).In(other, other.Root())); got != "x y" {
		t.Errorf("got keys %q, want x y", got)
	}
}

func TestNamesOfKeysInOrder(t *testing.T) {
	tree := parse(t, `<a xml:id="1" ID="1" uuid="1" key="1" name="1" code="1" part_id="1" filename="1" postCode="1" valid="1"/>`)
	endings := parse(t, `<a valid="1" partId="1" part-id="1"/>`)
	fields := fieldsOfRoot(tree)
	for i := 1; i < len(fields); i++ {
		if keys.Compare(fields[i-1], fields[i]) >= 0 {
			t.Errorf("%s does not outrank %s", fields[i-1].Name, fields[i].Name)
		}
	}
	if fields := fieldsOfRoot(endings); fields[0].Marked() || !fields[1].Marked() || !fields[2].Marked() {
		t.Error(`"id" must count as an ending just where a word begins`)
	}
}

func fieldsOfRoot(tree *xmltext.Tree) []keys.Field {
	return keys.NewFinder(keys.Parsed(tree), nil, rules.Standard()).Fields(keys.Node(tree.Root()), nil)
}

package c2d_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/testkit/randomxml"
	"github.com/evograph/c2d/internal/testkit/teststore"
	"github.com/evograph/c2d/internal/xmltext"
	"github.com/evograph/c2d/reduce"
)

// model is the slow, obvious twin of a document: a tree of pointers, and a whole copy of each state.
type model struct {
	*randomxml.Source
	document *randomxml.Node
	states   []state // by instant
}

// state has the bytes of a commit, or else only the data: a script's indentation is the product's own.
type state struct{ bytes, data string }

func (m *model) keep() { m.states = append(m.states, state{data: m.document.Squeezed().Data()}) }

// statement makes one change to the model, and returns it as a script would, or "".
func (m *model) statement() string {
	places := m.document.Elements()
	i, j := m.IntN(len(places)), m.IntN(len(places))
	parent, node, other := places[i].Parent, places[i].Node, places[j].Node
	path, otherPath, text := fmt.Sprintf("(//*)[%d]", i+1), fmt.Sprintf("(//*)[%d]", j+1), m.Text()
	canGo := i > 0 && !node.Holds(other) && !slices.Contains(other.Children, node)
	leaf := &randomxml.Node{Kind: xmltext.Element, Name: "new", Children: []*randomxml.Node{{Kind: xmltext.Text, Value: text}}}
	var statement string
	switch op := m.IntN(10); {
	case op == 0:
		node.Children = append(node.Children, leaf)
		statement = fmt.Sprintf(`create(%s, "new", %q)`, path, text)
	case op == 1 && i > 0:
		parent.Children = slices.Insert(parent.Children, slices.Index(parent.Children, node), leaf)
		statement = fmt.Sprintf(`create(%s/.., "new", %q) before %[1]s`, path, text)
	case op == 2 && node.Attribute("z") == nil:
		node.Attributes = append(node.Attributes, &randomxml.Node{Kind: xmltext.Attribute, Name: "z", Value: text})
		statement = fmt.Sprintf(`create(%s, "@z", %q)`, path, text)
	case op == 3 && canGo:
		other.Children = append(other.Children, node)
		statement = fmt.Sprintf("add(%s, %s)", otherPath, path)
	case op == 4 && i > 0:
		parent.Drop(node)
		statement = fmt.Sprintf("remove(%s/.., %[1]s)", path)
	case op == 5 && !slices.ContainsFunc(node.Children, func(n *randomxml.Node) bool { return n.Kind != xmltext.Text }):
		node.Children = leaf.Children
		statement = fmt.Sprintf("update(%s, %q)", path, text)
	case op == 6:
		node.Name = m.Name()
		statement = fmt.Sprintf("rename(%s, %q)", path, node.Name)
	case op == 7 && i > 0:
		parent.Children = slices.Insert(parent.Children, slices.Index(parent.Children, node)+1, node.Copy())
		statement = fmt.Sprintf("clone(%s/.., %[1]s) after %[1]s", path)
	case op == 8 && canGo:
		other.Children = append(other.Children, node)
		m.keep()
		parent.Drop(node)
		statement = fmt.Sprintf("move(%s, %s)", path, otherPath)
	case op == 9:
		other.Children = append(other.Children, node.Copy())
		statement = fmt.Sprintf("copy(%s, %s)", path, otherPath)
	default:
		return ""
	}
	m.keep()
	return statement + "\n"
}

// share makes the elements of the model one where a commit has left them shared.
func share(node *randomxml.Node, stored reduce.Node, byID map[c2d.ID]*randomxml.Node) {
	var elements []reduce.Node
	for child := range stored.Children() {
		if child.Kind() == "element" {
			elements = append(elements, child)
		}
	}
	for i, child := range node.Children {
		if child.Kind != xmltext.Element {
			continue
		}
		if id := elements[0].ID(); byID[id] != nil {
			node.Children[i] = byID[id]
		} else {
			byID[id] = child
			share(child, elements[0], byID)
		}
		elements = elements[1:]
	}
}

func (m *model) check(t *testing.T, when string, doc *c2d.Document) {
	t.Helper()
	if int(doc.Now()) != len(m.states)-1 {
		t.Fatalf("%s: the last instant is %d, want %d", when, doc.Now(), len(m.states)-1)
	}
	for at, want := range m.states {
		got := snapshot(doc, c2d.Instant(at))
		if want.bytes != "" && got != want.bytes || must(randomxml.Read([]byte(got))).Squeezed().Data() != want.data {
			t.Fatalf("%s: instant %d is\n%s\nwant\n%s\n%s", when, at, got, want.bytes, want.data)
		}
	}
}

func TestRandomScriptsAndCommitsAgreeWithAPlainModel(t *testing.T) {
	teststore.OnBoth(t, func(t *testing.T, location string) {
		for seed := range uint64(6) {
			store, name := teststore.Open(t, location), fmt.Sprint("seed ", seed)
			m := &model{Source: randomxml.New(seed, false)}
			m.document = m.Document()
			var doc *c2d.Document
			// Enough records that the store folds them into its pack by itself.
			for record := range 45 {
				if record > 0 && m.IntN(3) > 0 {
					script := m.statement() + m.statement() + m.statement()
					outcome, err := store.Apply(t.Context(), name, []byte(script), c2d.ApplyOptions{})
					if doc = outcome.Document; err != nil {
						t.Fatalf("%s: %v in\n%s", name, err, script)
					}
					continue
				}
				m.document = m.document.Copy()
				for range m.IntN(4) {
					m.Edit(m.document)
				}
				xml := randomxml.Spell(m.document, uint8(m.Uint32()))
				outcome := must(store.Commit(t.Context(), name, xml, c2d.CommitOptions{}))
				m.document, doc = must(randomxml.Read(xml)), outcome.Document
				if share(m.document, must(doc.Snapshot(doc.Now())).Document(), map[c2d.ID]*randomxml.Node{}); outcome.Recorded {
					m.keep()
					m.states[len(m.states)-1].bytes = string(xml)
				}
			}
			m.check(t, name+", as written", doc)
			reopened := teststore.Unchecked(t, location)
			m.check(t, name+", reopened", must(reopened.Document(t.Context(), name)))
			if seed%4 == 0 {
				if err := reopened.GC(t.Context()); err != nil {
					t.Fatal(err)
				}
				m.check(t, name+", packed", must(store.Document(t.Context(), name)))
			}
		}
	})
}

// Package randomxml is for tests: a plain tree of pointers, random documents and edits on
// it, and many ways to spell one.
package randomxml

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/xmltext"
)

// Node is a node of the plain model. It may be the child of several.
type Node struct {
	Kind        xmltext.Kind
	Name, Value string
	Attributes  []*Node
	Children    []*Node
}

// Read parses a document into the model.
func Read(xml []byte) (*Node, error) {
	tree, err := xmltext.Parse("document", xml, xmltext.Options{KeepEntities: true})
	if err != nil {
		return nil, err
	}
	var convert func(i xmltext.Index) *Node
	convert = func(i xmltext.Index) *Node {
		n := &Node{Kind: tree.Kind(i)}
		if i != 0 {
			n.Name, n.Value = tree.Name(i), tree.Meaning(i)
		}
		for child := range tree.Children(i) {
			if tree.Kind(child) == xmltext.Attribute {
				n.Attributes = append(n.Attributes, convert(child))
			} else {
				n.Children = append(n.Children, convert(child))
			}
		}
		return n
	}
	return convert(0), nil
}

// Data returns a text that is equal for two nodes just if their data is.
func (n *Node) Data() string {
	var attributes, children []string
	for _, a := range n.Attributes {
		attributes = append(attributes, a.Data())
	}
	slices.Sort(attributes)
	for _, child := range n.Children {
		children = append(children, child.Data())
	}
	return fmt.Sprintf("%.1s:%s%q%v%v", n.Kind, n.Name, n.Value, attributes, children)
}

// Copy returns a deep copy, in which nothing is shared.
func (n *Node) Copy() *Node {
	c := &Node{Kind: n.Kind, Name: n.Name, Value: n.Value}
	for _, a := range n.Attributes {
		c.Attributes = append(c.Attributes, a.Copy())
	}
	for _, child := range n.Children {
		c.Children = append(c.Children, child.Copy())
	}
	return c
}

// Squeezed returns a deep copy with no white space in its texts, which are joined where they meet.
func (n *Node) Squeezed() *Node {
	c := &Node{Kind: n.Kind, Name: n.Name, Value: n.Value, Attributes: n.Copy().Attributes}
	for _, child := range n.Children {
		text, last := strings.Join(strings.Fields(child.Value), ""), len(c.Children)-1
		switch {
		case child.Kind != xmltext.Text:
			c.Children = append(c.Children, child.Squeezed())
		case last >= 0 && c.Children[last].Kind == xmltext.Text:
			c.Children[last].Value += text
		case text != "":
			c.Children = append(c.Children, &Node{Kind: xmltext.Text, Value: text})
		}
	}
	return c
}

// Place is an element under one of its parents.
type Place struct{ Parent, Node *Node }

// Elements returns the elements below a node in document order, a shared one under each parent.
func (n *Node) Elements() (places []Place) {
	for _, child := range n.Children {
		if child.Kind == xmltext.Element {
			places = append(append(places, Place{Parent: n, Node: child}), child.Elements()...)
		}
	}
	return places
}

// Holds reports whether other is n or an element below it.
func (n *Node) Holds(other *Node) bool {
	return n == other || slices.ContainsFunc(n.Elements(), func(p Place) bool { return p.Node == other })
}

// Drop takes a child out.
func (n *Node) Drop(child *Node) {
	at := slices.Index(n.Children, child)
	n.Children = slices.Delete(n.Children, at, at+1)
}

// Attribute returns the attribute of a name, or nil.
func (n *Node) Attribute(name string) *Node {
	if at := slices.IndexFunc(n.Attributes, func(a *Node) bool { return a.Name == name }); at >= 0 {
		return n.Attributes[at]
	}
	return nil
}

// Source makes random documents and edits.
type Source struct {
	*rand.Rand
	// Odd adds namespaces, xml:space and entities.
	Odd bool
}

// New returns a seeded Source.
func New(seed uint64, odd bool) *Source {
	return &Source{Rand: rand.New(rand.NewPCG(seed, 0xC2D)), Odd: odd}
}

// Pick returns one of the choices.
func Pick[T any](s *Source, choices ...T) T { return choices[s.IntN(len(choices))] }

// Name returns an element's name.
func (s *Source) Name() string {
	if s.Odd && s.IntN(8) == 0 {
		return "p:a"
	}
	return Pick(s, "a", "a", "b", "item", "name", "é")
}

// Text returns a text that is not blank.
func (s *Source) Text() string {
	var words []string
	for range 1 + s.IntN(3) {
		words = append(words, Pick(s, "x", "y", "1", "22", "the", "keeper", "<&>", "]]", ">", `"it's"`, "€", "a\nb", `\`))
	}
	return strings.Join(words, " ")
}

// Document returns a document node.
func (s *Source) Document() *Node {
	root := s.element(3)
	for len(root.Children) < 2 {
		root.Children = append(root.Children, s.element(2))
	}
	return &Node{Kind: xmltext.Document, Children: []*Node{root}}
}

func (s *Source) element(depth int) *Node {
	n := &Node{Kind: xmltext.Element, Name: s.Name()}
	for range s.IntN(3) {
		s.setAttribute(n)
	}
	if depth == 0 || s.IntN(4) == 0 {
		if s.IntN(3) > 0 {
			n.Children = []*Node{{Kind: xmltext.Text, Value: s.Text()}}
		}
		return n
	}
	for range s.IntN(5) {
		n.Children = append(n.Children, s.content(depth-1))
	}
	return n
}

func (s *Source) content(depth int) *Node {
	switch s.IntN(14) {
	case 0:
		return &Node{Kind: xmltext.Text, Value: s.Text()}
	case 1:
		return &Node{Kind: xmltext.Comment, Value: Pick(s, "", " note ", "x\ny")}
	case 2:
		return &Node{Kind: xmltext.ProcInst, Name: Pick(s, "pi", "other"), Value: Pick(s, "", "k='v' ")}
	case 3:
		if s.Odd {
			return &Node{Kind: xmltext.EntityRef, Name: Pick(s, "external", "markup", "word")}
		}
	}
	return s.element(depth)
}

func (s *Source) setAttribute(n *Node) {
	a := &Node{Kind: xmltext.Attribute, Name: Pick(s, "id", "k", "v"), Value: s.Text()}
	if a.Name == "id" {
		a.Value = fmt.Sprint("i", s.IntN(50))
	}
	if s.Odd && s.IntN(5) == 0 {
		*a = Pick(s, Node{Name: "xmlns", Value: "urn:d"}, Node{Name: "xmlns", Value: ""}, Node{Name: "xmlns:p", Value: "urn:other"},
			Node{Name: "p:k", Value: "1"}, Node{Name: "xml:space", Value: "preserve"}, Node{Name: "xml:space", Value: "default"})
		a.Kind = xmltext.Attribute
	}
	if old := n.Attribute(a.Name); old != nil {
		old.Value = a.Value
	} else {
		n.Attributes = append(n.Attributes, a)
	}
}

// Edit makes one random edit to a document in which nothing is shared.
func (s *Source) Edit(document *Node) {
	places := document.Elements()
	at, other := Pick(s, places...), Pick(s, places...).Node
	n, isRoot := at.Node, at.Parent == document
	insert := func(parent, child *Node) {
		parent.Children = slices.Insert(parent.Children, s.IntN(len(parent.Children)+1), child)
	}
	switch s.IntN(13) {
	case 0, 1:
		insert(n, s.content(1))
	case 2:
		if len(n.Children) > 0 {
			n.Drop(Pick(s, n.Children...))
		}
	case 3:
		s.setAttribute(n)
	case 4:
		if len(n.Attributes) > 0 {
			n.Attributes = n.Attributes[1:]
		}
	case 5:
		n.Name = s.Name()
	case 6, 7:
		if !n.Holds(other) {
			at.Parent.Drop(n)
			insert(other, n)
		}
	case 8:
		at.Parent.Children[slices.Index(at.Parent.Children, n)] = &Node{Kind: xmltext.Element, Name: s.Name(), Children: []*Node{n}}
	case 9:
		if i := slices.Index(at.Parent.Children, n); !isRoot || len(n.Children) == 1 && n.Children[0].Kind == xmltext.Element {
			at.Parent.Children = slices.Replace(at.Parent.Children, i, i+1, n.Children...)
		}
	case 10:
		for _, child := range n.Children {
			if child.Kind == xmltext.Text {
				child.Value = s.Text()
			}
		}
	case 11:
		insert(other, n.Copy())
	case 12:
		insert(document, &Node{Kind: xmltext.Comment, Value: "top"})
	}
}

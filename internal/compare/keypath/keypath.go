package keypath

import (
	"hash/maphash"
	"strconv"
	"strings"

	"github.com/evograph/c2d/internal/compare/keys"
	"github.com/evograph/c2d/internal/compare/rules"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// Namer names nodes. It remembers what it has learnt of their siblings, so the view must
// not change while it is used, and one goroutine may use it at a time.
type Namer struct {
	view    graph.View
	rules   *rules.Table
	finder  *keys.Finder
	changed func(node graph.Row) bool
	seed    maphash.Seed

	// Families that were cheap to learn are forgotten now and then, to bound memory.
	cheap, costly map[graph.Row]*family
	work          int // edges read so far

	document graph.Row // that the bindings are of
	bindings map[string]*binding

	// The latest path, and where each of its steps ends.
	trail []graph.Row
	path  []byte
	ends  []int
}

// New returns a Namer for a snapshot. Given are the names of the attributes or children that
// the user says identify elements; with "@" a name is an attribute's alone.
func New(view graph.View, given []string) *Namer { return NewBy(rules.Standard(), view, given) }

// NewBy is New with other rules than the standard ones.
func NewBy(r *rules.Table, view graph.View, given []string) *Namer {
	n := &Namer{
		view: view, rules: r, seed: maphash.MakeSeed(), changed: func(graph.Row) bool { return false },
		cheap: map[graph.Row]*family{}, costly: map[graph.Row]*family{}, bindings: map[string]*binding{},
	}
	n.finder = keys.NewFinder(snapshot{Namer: n}, given, r)
	return n
}

// Avoid keeps the attributes and elements whose value has changed out of the keys of later paths,
// so that a path which reports a change holds on both sides of it.
func (n *Namer) Avoid(changed func(node graph.Row) bool) { n.changed, n.trail = changed, n.trail[:0] }

// Path returns the path of the node at the end of a trail of edges from the document node.
// An empty text that adjoins no other is no node to XPath, and its path selects nothing.
func (n *Namer) Path(trail []graph.Row) string {
	trail = n.enter(trail)
	if len(trail) == 0 {
		return "/"
	}
	shared := 0
	for shared < min(len(trail), len(n.trail)) && trail[shared] == n.trail[shared] {
		shared++
	}
	n.trail, n.ends = append(n.trail[:shared], trail[shared:]...), n.ends[:shared]
	n.path = n.path[:0]
	if shared > 0 {
		n.path = n.path[:n.ends[shared-1]]
	}
	for depth := shared; depth < len(trail); depth++ {
		step, _ := n.Step(trail[:depth+1])
		n.path = append(append(n.path, '/'), step...)
		n.ends = append(n.ends, len(n.path))
	}
	return string(n.path)
}

// enter returns a trail from its document node. In a collection a path is within its file.
func (n *Namer) enter(trail []graph.Row) []graph.Row {
	if len(trail) == 0 || !n.view.IsFile(n.view.Node(trail[0])) {
		return trail
	}
	if file := n.view.Node(trail[0]); file != n.document {
		n.document, n.trail = file, n.trail[:0]
		clear(n.bindings)
	}
	return trail[1:]
}

// Gap returns the path of the text node that holds the white space before an edge of the
// element at the end of a trail, or before its end tag if the edge is None.
func (n *Namer) Gap(trail []graph.Row, before graph.Row) string {
	f := n.family(n.view.Node(trail[len(trail)-1]))
	n.refresh(f)
	return n.Path(trail) + "/" + f.textStep(f.placeOf(before).text)
}

// Step returns the last step of a node's path, and whether it picks the node by a key alone.
func (n *Namer) Step(trail []graph.Row) (text string, keyed bool) {
	trail = n.enter(trail)
	if len(trail) == 0 {
		return "", false
	}
	edge := trail[len(trail)-1]
	shape := n.view.Shape(n.view.Node(edge))
	if shape.Kind == xmltext.Attribute {
		return "@" + n.attributeTest(trail, shape.Name), false
	}
	f := n.family(n.view.Parent(edge))
	if shape.Kind == xmltext.Element {
		return n.elementStep(trail, f, shape.Name)
	}
	n.refresh(f)
	if shape.Kind == xmltext.Text {
		return f.textStep(f.placeOf(edge).text), false
	}
	position := positionOf(int(f.placeOf(edge).position), f.groups[label{kind: shape.Kind, name: shape.Name}].size)
	switch shape.Kind {
	case xmltext.Comment:
		return "comment()" + position, false
	case xmltext.ProcInst:
		return "processing-instruction(" + Literal(shape.Name) + ")" + position, false
	}
	return "entity(" + Literal(shape.Name) + ")" + position, false
}

func (n *Namer) elementStep(trail []graph.Row, f *family, name string) (text string, keyed bool) {
	test, g := n.elementTest(trail, f, name), f.groups[label{kind: xmltext.Element, name: name}]
	if len(trail) > 1 { // the root element needs no key
		before := n.work
		key, alone := n.key(trail, f, g)
		n.charge(f, before)
		if key != "" {
			return test + key, alone
		}
	}
	if g.size == 1 {
		return test, false
	}
	return test + positionOf(n.positionIn(f, g, trail[len(trail)-1]), g.size), false
}

func positionOf(position, among int) string {
	if among == 1 {
		return ""
	}
	return "[" + strconv.Itoa(position) + "]"
}

// Literal returns an XPath expression for a string. XPath has no escapes, so a string with
// both kinds of quote becomes a call of concat.
func Literal(s string) string {
	switch {
	case !strings.Contains(s, "'"):
		return "'" + s + "'"
	case !strings.Contains(s, `"`):
		return `"` + s + `"`
	}
	return "concat('" + strings.ReplaceAll(s, "'", `',"'",'`) + "')"
}

// ByName returns the step that selects by qualified name alone, whatever the namespace.
func ByName(name string) string { return "*[name()=" + Literal(name) + "]" }

// Differing returns, for Avoid, whether an attribute or an element has different values in two snapshots that both hold it.
func Differing(a, b graph.View) func(node graph.Row) bool {
	return func(node graph.Row) bool {
		if !a.Holds(node) || !b.Holds(node) {
			return false
		}
		if a.Kind(node) == xmltext.Attribute {
			return a.Meaning(node) != b.Meaning(node)
		}
		was, _ := a.OnlyText(node)
		is, _ := b.OnlyText(node)
		return was != is
	}
}

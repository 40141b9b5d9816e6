package engine

import (
	"strings"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// kinds is a set of kinds of node.
type kinds uint16

// namespaceKind stands for namespace nodes, which the graph does not have.
const namespaceKind = xmltext.Link + 1

func kindsOf(members ...xmltext.Kind) (set kinds) {
	for _, kind := range members {
		set |= 1 << kind
	}
	return set
}

func (set kinds) has(kind xmltext.Kind) bool { return set&(1<<kind) != 0 }

// test is a compiled node test.
type test struct {
	kinds  kinds
	match  match
	name   string // as match needs it
	prefix int    // for byNamespace, its place in the plan's prefixes
	use    int    // likewise, in the plan's names
}

// match is how a test looks at names.
type match uint8

const (
	anyName       match = iota
	exactName           // the qualified name, target or entity name is name
	startsWith          // the qualified name starts with name
	byNamespace         // the local name is name, unless that is empty, and the namespace is the prefix's
	noDeclaration       // any attribute but a namespace declaration
)

func (t *test) matches(name string) bool {
	switch t.match {
	case exactName:
		return name == t.name
	case startsWith:
		return strings.HasPrefix(name, t.name)
	case byNamespace:
		cut := len(name) - len(t.name)
		return t.name == "" || cut >= 0 && (cut == 0 || name[cut-1] == ':') && name[cut:] == t.name
	case noDeclaration:
		_, declares := xmltext.DeclaredPrefix(name)
		return !declares
	}
	return true
}

// walker collects the nodes along an axis that pass a test and some filters. Its methods
// report whether it wants more.
type walker struct {
	*run
	test    *test
	filters []predicate // none of which asks for a position
	quota   *tally      // if set, how many nodes each tick needs
	out     []entry
}

// emit takes an entry that has passed.
func (w *walker) emit(e entry) bool {
	if w.quota == nil {
		w.out = w.add(w.out, e)
		return true
	}
	if w.quota.wants(e.span) {
		w.out = w.add(w.out, e)
		w.quota.add(e.span)
	}
	return !w.quota.full()
}

// offer takes an entry that has passed the test.
func (w *walker) offer(e entry) bool {
	if len(w.filters) == 0 {
		return w.emit(e)
	}
	var room smallSet
	passing := room.of(e.span)
	for i := 0; i < len(w.filters) && len(passing) > 0; i++ {
		passing = w.sift(passing, w.filters[i].test, focus{entry: e}, true)
	}
	for _, s := range passing {
		if !w.emit(entry{node: e.node, span: s}) {
			return false
		}
	}
	return true
}

// sift keeps the ticks of a set at which a boolean expression has the wanted value.
func (r *run) sift(set spanSet, test scalarFn, f focus, want bool) spanSet {
	r.poll()
	if r.failed() {
		return set[:0]
	}
	mark := len(r.stack)
	f.span = set.hull()
	for _, p := range test(r, f) {
		if p.isTrue() != want {
			set = set.without(p.span)
		}
	}
	r.stack = r.stack[:mark]
	return set
}

// visit takes any node.
func (w *walker) visit(e entry) bool {
	w.poll()
	switch e.part() {
	case wholeNode:
		return !w.test.kinds.has(w.kind(e.node)) || w.visitRow(e, w.g.Node(e.edge))
	case namespaceNode:
		return !w.test.kinds.has(namespaceKind) || w.offer(e)
	case changeNode, changeAttribute:
		return w.visitChange(e)
	}
	return !w.test.kinds.has(xmltext.Text) || w.offer(e)
}

// visitRow takes a whole node of a kind that the test accepts.
func (w *walker) visitRow(e entry, row graph.Row) bool {
	if w.test.match == anyName {
		return w.offer(e)
	}
	for rest := e.span; !rest.empty(); {
		shape, part := w.cutShape(row, &rest)
		switch {
		case !w.test.matches(shape.Name):
		case w.test.match == byNamespace:
			if !w.offerInNamespace(entry{node: e.node, span: part}, shape) {
				return false
			}
		case !w.offer(entry{node: e.node, span: part}):
			return false
		}
	}
	return true
}

// children walks a node's children and, if deep, all its descendants, in document order.
func (w *walker) children(e entry, deep bool) bool {
	if w.failed() {
		return false
	}
	if e.part() == changeNode {
		return w.changeChildren(e, deep)
	}
	if !w.hasContent(e.node) {
		return true
	}
	if deep {
		index := w.indexFor(e.node)
		if index != nil {
			return w.descendByIndex(e, index)
		}
	}
	return w.content(e, deep)
}

// content is children for data. It makes one text node of each run of gaps and texts, as XPath wants.
func (w *walker) content(parent entry, deep bool) bool {
	if w.failed() {
		return false
	}
	g, wanted := w.g, w.test.kinds
	row, via := w.inside(parent.node)
	if row == graph.Root && g.IsCollection() {
		return w.files(parent, deep)
	}
	texts := wanted.has(xmltext.Text) && g.Kind(row) == xmltext.Element
	var room smallSet
	fresh := room.of(parent.span) // the ticks at which no text comes just before
	for edge := g.FirstEver(row); edge != graph.None; edge = g.NextEver(edge) {
		w.poll()
		child, kind := edge, g.Kind(edge)
		if kind == xmltext.Link {
			child = g.Node(edge)
			kind = g.Kind(child)
		}
		if kind == xmltext.Attribute || kind == xmltext.Text && !texts {
			continue
		}
		e := entry{node: makeNode(edge, via, wholeNode), span: w.during(edge, parent.span)}
		if e.empty() {
			continue
		}
		if texts {
			if !w.offerText(e.as(textRun), fresh.meeting(e.span), e.span) {
				return false
			}
			if kind == xmltext.Text {
				fresh = fresh.without(e.span)
				continue
			}
			fresh = fresh.with(e.span)
		}
		if wanted.has(kind) && !w.visitRow(e, child) {
			return false
		}
		if deep && kind == xmltext.Element && !w.content(e, true) {
			return false
		}
	}
	return !texts || w.offerText(parent.as(tailGap), fresh, parent.span)
}

// offerText offers a text node at those of its ticks at which it is not empty.
func (w *walker) offerText(n node, starts spanSet, within span) bool {
	for _, s := range starts {
		var room smallSet
		filled := spanSet(room[:0])
		s = s.clip(within)
		if w.plainlyFilled(n) {
			filled = append(filled, s)
		} else {
			w.scanText(entry{node: n, span: s}, func(s span, _ string, _ graph.Row) { filled = filled.with(s) })
		}
		for _, s := range filled {
			if !w.offer(entry{node: n, span: s}) {
				return false
			}
		}
	}
	return true
}

// plainlyFilled reports whether a text node begins with something that is never empty.
func (r *run) plainlyFilled(n node) bool {
	if n.part() != textRun || !r.steady(n.edge) {
		return false
	}
	shape := r.first.Shape(n.edge)
	return gapMeaning(shape.Lead) != "" || shape.Kind == xmltext.Text && r.first.Meaning(n.edge) != ""
}

// eachAttribute visits an element's attributes, declarations included, while visit wants more.
func (r *run) eachAttribute(element graph.Row, s span, visit func(edge, attribute graph.Row, live span) bool) bool {
	for edge := r.g.FirstEver(element); edge != graph.None; edge = r.g.NextEver(edge) {
		r.poll()
		child, live := r.g.Node(edge), r.during(edge, s)
		switch {
		case live.empty():
		case r.g.Kind(child) == xmltext.Attribute:
			if !visit(edge, child, live) {
				return false
			}
		// Attributes come first, so the search is over for the ticks at which other content has begun.
		case live == s:
			return true
		case live.from == s.from:
			s.from = live.to
		case live.to == s.to:
			s.to = live.from
		}
	}
	return true
}

func (w *walker) attributes(e entry) bool {
	if e.part() == changeNode {
		return w.changeAttributes(e)
	}
	if !w.test.kinds.has(xmltext.Attribute) || !w.hasContent(e.node) {
		return true
	}
	row, via := w.inside(e.node)
	return w.eachAttribute(row, e.span, func(edge, attribute graph.Row, live span) bool {
		return w.visitRow(entry{node: makeNode(edge, via, wholeNode), span: live}, attribute)
	})
}

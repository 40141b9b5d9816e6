package engine

import (
	"cmp"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// namespaceOf returns the namespace of a whole node that has one shape throughout.
func (r *run) namespaceOf(e entry, shape *xmltext.Shape) series {
	prefix, _ := xmltext.SplitName(shape.Name)
	switch _, declares := xmltext.DeclaredPrefix(shape.Name); {
	case shape.Kind != xmltext.Element && (shape.Kind != xmltext.Attribute || prefix == "" || declares):
		return r.constant(e.span, scalar{})
	case prefix == "xml":
		return r.constant(e.span, text(xmltext.XMLNamespace))
	}
	return r.inherited(e, declarationOf(prefix))
}

// attributeName is an attribute's qualified name in two parts, which spares joining them.
type attributeName struct{ head, tail string }

func declarationOf(prefix string) attributeName {
	if prefix == "" {
		return attributeName{head: "xmlns"}
	}
	return attributeName{head: "xmlns:", tail: prefix}
}

func (a attributeName) is(name string) bool {
	tail, ok := strings.CutPrefix(name, a.head)
	return ok && tail == a.tail
}

// scopeCache remembers what a few elements inherit, so that their descendants need not
// climb to the root.
type scopeCache [61]struct {
	node
	name attributeName
	piece
}

// inherited returns the value of an attribute on the nearest element that has it, from a
// data node upwards. A piece is true where there is one.
func (r *run) inherited(e entry, name attributeName) series {
	start := len(r.stack)
	if r.scopes == nil {
		r.scopes = new(scopeCache)
	}
	if !r.hasContent(e.node) {
		e.node, _ = r.parent(e.node)
	}
	r.pushInherited(e, name)
	sortByTime(r.stack[start:])
	return r.stack[start:]
}

func (r *run) pushInherited(e entry, name attributeName) {
	if e.edge == graph.Root {
		r.constant(e.span, scalar{})
		return
	}
	cached := &r.scopes[(int(e.edge)+len(name.head)+len(name.tail))%len(r.scopes)]
	if cached.node == e.node && cached.name == name && cached.holds(e.span) {
		r.constant(e.span, cached.scalar)
		return
	}
	start := len(r.stack)
	parent, _ := r.parent(e.node)
	var room smallSet
	for _, s := range r.pushOwn(r.g.Node(e.edge), name, e.span, room.of(e.span)) {
		r.pushInherited(entry{node: parent, span: s}, name)
	}
	if len(r.stack) == start+1 {
		cached.node, cached.name, cached.piece = e.node, name, r.stack[start]
	}
}

// pushOwn pushes the values of one of an element's attributes, in no order, and takes their
// ticks out of a set.
func (r *run) pushOwn(element graph.Row, name attributeName, s span, absent spanSet) spanSet {
	r.eachAttribute(element, s, func(_, attribute graph.Row, live span) bool {
		for !live.empty() {
			shape, part := r.cutShape(attribute, &live)
			if name.is(shape.Name) {
				absent = absent.without(part)
				value, _ := r.cutMeaning(attribute, &span{from: part.from, to: part.to})
				r.constant(part, scalar{number: 1, text: value})
				if part == s {
					return false // no other attribute can have the name
				}
			}
		}
		return true
	})
	return absent
}

// namespaces walks the namespace axis.
func (w *walker) namespaces(e entry) bool {
	if !w.test.kinds.has(namespaceKind) || e.part() != wholeNode || w.kind(e.node) != xmltext.Element {
		return true
	}
	var found []entry
	collect := func(prefix string, declaration graph.Row, s span) {
		if w.test.matches(prefix) {
			found = append(found, entry{node: makeNode(e.edge, w.enter(e.via(), declaration), namespaceNode), span: s})
		}
	}
	collect("xml", graph.None, e.span)
	unbound := map[string]spanSet{"xml": nil} // by prefix, the ticks with no nearer declaration
	for n := e.node; n.edge != graph.Root; n, _ = w.parent(n) {
		w.eachAttribute(w.g.Node(n.edge), e.span, func(edge, attribute graph.Row, live span) bool {
			for !live.empty() {
				shape, part := w.cutShape(attribute, &live)
				prefix, declares := xmltext.DeclaredPrefix(shape.Name)
				if !declares {
					continue
				}
				open, seen := unbound[prefix]
				if !seen {
					open = spanSet{e.span}
				}
				uri, _ := w.cutMeaning(attribute, &span{from: part.from, to: part.to})
				if uri != "" {
					for _, o := range open.meeting(part) {
						collect(prefix, edge, o.clip(part))
					}
				}
				unbound[prefix] = open.without(part)
			}
			return true
		})
	}
	slices.SortStableFunc(found, func(a, b entry) int { return cmp.Compare(w.viaOf(a.via()).link, w.viaOf(b.via()).link) })
	return !slices.ContainsFunc(found, func(namespace entry) bool { return !w.offer(namespace) })
}

// namePart is what one of the three name functions gives.
type namePart uint8

const (
	qualifiedName namePart = iota
	localName
	namespaceURI
)

func (r *run) name(e entry, which namePart) series {
	row := graph.None
	switch {
	case e.part() == pinnedNode:
		return r.constant(e.span, r.name(r.pinned[e.edge], which)[0].scalar)
	case e.part() == wholeNode:
		row = r.g.Node(e.edge)
	case which == namespaceURI || e.isText():
	case e.inChanges():
		return r.constant(e.span, text(r.changeName(e.node)))
	case r.viaOf(e.via()).link == graph.None:
		return r.constant(e.span, text("xml"))
	default:
		row = r.g.Node(r.viaOf(e.via()).link)
	}
	if row == graph.None {
		return r.constant(e.span, scalar{})
	}
	start := len(r.stack)
	for rest := e.span; !rest.empty(); {
		shape, part := r.cutShape(row, &rest)
		name := shape.Name
		switch {
		case which == namespaceURI:
			mark := len(r.stack)
			uris := r.namespaceOf(entry{node: e.node, span: part}, shape)
			for i := range uris {
				uris[i].number = 0
			}
			r.settle(start, mark, uris)
			continue
		case e.part() == namespaceNode:
			name, _ = xmltext.DeclaredPrefix(name)
		case which == localName && shape.Kind <= xmltext.Attribute:
			_, name = xmltext.SplitName(name)
		}
		r.push(start, part, text(name))
	}
	return r.stack[start:]
}

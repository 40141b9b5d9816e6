package engine

import (
	"maps"
	"slices"

	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/graph/prefixes"
	"github.com/evograph/c2d/internal/xmltext"
)

// binding is what one of the query's prefixes stands for.
type binding struct {
	prefix string
	finder prefixes.Finder
	// everywhere is set if no file has a say: the user binds the prefix, or nothing does.
	everywhere series
	documents  map[graph.Row]*ownBinding
	latest     *ownBinding // most nodes are in the same file as the one before
}

// ownBinding is what a document, or one file of a collection, binds a prefix to.
type ownBinding struct {
	document graph.Row
	named    series          // the root element's namespace, or else ""
	ever     map[string]bool // where that is "": all that the document ever binds it to
}

// bind resolves the query's prefixes.
func (r *run) bind() {
	r.names = make([]nameOutcome, len(r.plan.names))
	r.bindings = make([]binding, len(r.plan.prefixes))
	for i, prefix := range r.plan.prefixes {
		b := &r.bindings[i]
		b.prefix = prefix.name
		uri := r.plan.namespaces[prefix.name]
		if uri == "" {
			b.finder = prefixes.NewFinder(r.g, prefix.name)
		}
		if b.finder.Undeclared() {
			b.everywhere = series{{span: r.always(), scalar: text(uri)}}
		}
		if prefix.name != "" && uri == "" && !r.isEverBound(b) {
			known := slices.AppendSeq(slices.Collect(prefixes.Declared(r.g)), maps.Keys(r.plan.namespaces))
			known = slices.DeleteFunc(known, func(name string) bool { return name == prefix.name }) // by a file out of focus
			const format = "got the prefix %[1]q, want one that the document declares or that --ns %[1]s=URI binds%[2]s"
			r.fail(r.plan.syntax.Errorf(prefix.at, format, prefix.name, diag.Suggest(prefix.name, slices.Values(known))))
			return
		}
	}
}

// isEverBound reports whether the document, or some file in focus, ever binds a prefix.
func (r *run) isEverBound(b *binding) bool {
	binds := func(document graph.Row) bool {
		own := r.bindingIn(b, document)
		return slices.ContainsFunc(own.named, func(p piece) bool { return p.text != "" }) || len(r.everIn(b, own)) > 0
	}
	switch {
	case b.finder.Undeclared():
		return false
	case !r.g.IsCollection():
		return binds(graph.Root)
	}
	for edge := r.g.FirstEver(graph.Root); edge != graph.None; edge = r.g.NextEver(edge) {
		if r.g.InFocus(edge) && binds(r.g.Node(edge)) {
			return true
		}
	}
	return false
}

func (r *run) bindingIn(b *binding, document graph.Row) *ownBinding {
	if b.latest != nil && b.latest.document == document {
		return b.latest
	}
	if b.documents == nil {
		b.documents = map[graph.Row]*ownBinding{}
	}
	if b.documents[document] == nil {
		own := &ownBinding{document: document, named: r.rootBinding(document, b.prefix)}
		if r.failed() {
			return own
		}
		b.documents[document] = own
	}
	b.latest = b.documents[document]
	return b.latest
}

func (r *run) rootBinding(document graph.Row, prefix string) series {
	declaration := declarationOf(prefix)
	start, rest := len(r.stack), r.always()
	w := walker{run: r, test: &test{kinds: kindsOf(xmltext.Element)}, out: r.borrow()}
	w.content(entry{node: node{edge: document}, span: rest}, false)
	for _, root := range w.out {
		r.pushOwn(r.g.Node(root.edge), declaration, root.span, nil)
	}
	r.release(w.out)
	named := slices.Clone(r.fillIn(start, rest))
	r.stack = r.stack[:start]
	return named
}

func (r *run) everIn(b *binding, own *ownBinding) map[string]bool {
	where := prefixIn{prefix: b.prefix, document: own.document}
	if own.ever == nil && r.keys != nil {
		own.ever = r.keys.bound[where]
	}
	if own.ever == nil {
		own.ever = b.finder.Ever(own.document)
		if r.keys != nil {
			r.keys.bound[where] = own.ever
		}
	}
	return own.ever
}

// offerInNamespace offers an element or attribute at the ticks at which it is in the test's namespace.
func (w *walker) offerInNamespace(e entry, shape *xmltext.Shape) bool {
	b := &w.bindings[w.test.prefix]
	bound := b.everywhere
	var own *ownBinding
	if bound == nil {
		own = w.bindingIn(b, w.g.Node(w.fileEdge(e.node)))
		bound = own.named
	}
	outcome := &w.names[w.test.use]
	prefix, _ := xmltext.SplitName(shape.Name)
	var room smallSet
	passing := spanSet(room[:0])
	for _, named := range bound.meeting(e.span) {
		s := named.clip(e.span)
		if named.text == "" && prefix == b.prefix {
			passing = passing.with(s)
			continue
		}
		mark := len(w.stack)
		for _, uri := range w.namespaceOf(entry{node: e.node, span: s}, shape) {
			if w.standsFor(b, own, named.text, uri.text) {
				passing = passing.with(uri.span)
			} else {
				outcome.missedName, outcome.missedURI = shape.Name, uri.text
			}
		}
		w.stack = w.stack[:mark]
	}
	for _, s := range passing {
		outcome.passed = true
		if !w.offer(entry{node: e.node, span: s}) {
			return false
		}
	}
	return true
}

// standsFor reports whether one of the query's prefixes takes in a namespace, while the user or
// the root element binds it to named. own is nil if no file has a say.
func (r *run) standsFor(b *binding, own *ownBinding, named, uri string) bool {
	switch {
	case uri == "":
		return b.prefix == ""
	case named != "":
		return uri == named
	}
	return own != nil && r.everIn(b, own)[uri]
}

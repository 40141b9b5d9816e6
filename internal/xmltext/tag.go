package xmltext

import (
	"strings"

	"github.com/evograph/c2d/internal/limit"
)

// frame is an open element. Its shape is known only at its end.
type frame struct {
	shape    Shape
	nameHash uint32
	index    Index
	start    int // of its tag
	lateMark int // the late text nodes, and
	bindMark int // the namespace bindings, that there were before it
	hasText  bool
	preserve bool
}

type tagAttribute struct {
	name     string
	pos      int
	prefixed bool
}

// bindings are the prefixes in scope.
type bindings struct {
	uris     map[string]string
	shadowed []namespaceDefault // what to put back, with "" for an unbound prefix
}

func (b *bindings) bind(prefix, uri string) {
	if b.uris == nil {
		b.uris = map[string]string{}
	}
	b.shadowed = append(b.shadowed, namespaceDefault{name: prefix, uri: b.uris[prefix]})
	b.uris[prefix] = uri
}

func (b *bindings) unwind(mark int) {
	for len(b.shadowed) > mark {
		last := b.shadowed[len(b.shadowed)-1]
		b.uris[last.name] = last.uri
		b.shadowed = b.shadowed[:len(b.shadowed)-1]
	}
}

// element = startTag content endTag | emptyTag
func (p *parser) element(lead string) {
	depth := len(p.stack)
	p.startTag(lead)
	if len(p.stack) > depth {
		p.content(depth)
	}
}

// startTag = "<" qname { space attribute } [ space ] ( ">" | "/>" )
func (p *parser) startTag(lead string) {
	if len(p.stack) > limit.Depth {
		p.failAt(p.pos, limit.TooDeep())
	}
	if p.fault != nil {
		p.passElement()
	}
	flags, preserve := p.hiddenFlag(), p.stack[len(p.stack)-1].preserve
	p.stack = append(p.stack, frame{
		index: Index(len(p.tree.nodes)), start: p.pos, preserve: preserve,
		lateMark: len(p.late), bindMark: len(p.bindings.shadowed),
	})
	f := &p.stack[len(p.stack)-1]
	p.add(node{})
	p.pos++
	name, hash, prefixed := p.qname()
	f.shape.Kind, f.shape.Flags, f.shape.Name, f.shape.Lead, f.nameHash = Element, flags, name, lead, hash

	p.tag = p.tag[:0]
	space := p.space()
	for c := p.peek(); c != '>' && c != '/'; c = p.peek() {
		if space == "" {
			p.want(`white space, ">" or "/>"`)
		}
		p.attribute(f, space)
		space = p.space()
	}
	f.shape.Mid = space
	if len(p.dtd.namespaces) > 0 {
		p.defaultNamespaces(f)
	}
	if prefixed {
		p.namespace(name, f.start+1)
	}
	if len(p.tag) > 0 {
		p.checkAttributes()
	}
	if p.peek() == '>' {
		p.pos++
		return
	}
	p.expect("/>")
	f.shape.Flags |= SelfClosing
	p.closeElement()
}

// endTag = "</" qname [ space ] ">"
func (p *parser) endTag(tail string) {
	f := &p.stack[len(p.stack)-1]
	start := p.pos
	p.pos += len("</")
	if end := p.pos + len(f.shape.Name); end < len(p.src) && p.src[end] == '>' && p.src[p.pos:end] == f.shape.Name {
		p.pos = end + 1
	} else {
		if name := p.name(); name != f.shape.Name {
			p.failf(start, "got </%s>, want </%s> for the element of line %d", name, f.shape.Name, p.line(f.start))
		}
		f.shape.End = p.space()
		p.expect(">")
	}
	f.shape.Tail = tail
	p.closeElement()
}

func (p *parser) line(pos int) int {
	return 1 + strings.Count(normalizeLineEnds(p.src[:min(pos, len(p.src))]), "\n")
}

func (p *parser) closeElement() {
	f := &p.stack[len(p.stack)-1]
	added, late := len(p.tree.nodes)-int(f.index), len(p.late)-f.lateMark
	// The offset keeps the size without late text, by which reviveGaps steps over the element.
	p.tree.nodes[f.index] = node{form: p.shapes.intern(&f.shape, f.nameHash), offset: uint32(added), length: uint32(added + late)}
	p.bindings.unwind(f.bindMark)
	p.stack = p.stack[:len(p.stack)-1]
}

// attribute = qname [ space ] "=" [ space ] value
func (p *parser) attribute(f *frame, lead string) {
	start := p.pos
	name, hash, prefixed := p.qname()
	p.tag = append(p.tag, tagAttribute{name: name, pos: start, prefixed: prefixed})
	quote := byte('"')
	if !p.accept(`="`) {
		p.space()
		p.expect("=")
		p.space()
		quote = p.openQuote()
	}
	offset := p.pos
	shape := Shape{Kind: Attribute, Name: name, Lead: lead, Mid: p.src[start+len(name) : offset]}
	var decl attributeDecl
	if len(p.dtd.attributes) > 0 {
		decl = p.dtd.attributes[attributeKey{element: f.shape.Name, name: name}]
		if decl.id {
			shape.Flags |= IsID
		}
	}
	value := p.attributeValue(quote, &shape, decl.tokenized)
	if shape.Has(Paired) {
		offset = notInSource
	}
	p.add(p.leaf(&shape, hash, value, offset))
	if name[0] != 'x' { // only xmlns and xml:space mean something to the reader
		return
	}
	if prefix, declares := DeclaredPrefix(name); declares {
		p.declare(prefix, shape.Meaning(value), start)
	} else if name == "xml:space" {
		f.preserve = Preserves(shape.Meaning(value), f.preserve)
	}
}

// Preserves reports whether white space is data under an xml:space attribute of this value.
func Preserves(value string, inherited bool) bool {
	return value == "preserve" || inherited && value != "default"
}

// attributeValue reads up to the closing quote, sets the shape's flags, and returns the
// value as it is held.
func (p *parser) attributeValue(quote byte, shape *Shape, tokenized bool) string {
	src, start := p.src, p.pos
	hasEntity := false
	for {
		end := p.pos
		for end < len(src) && classes[src[end]]&classPlainValue != 0 {
			end++
		}
		p.pos = end
		c := p.peek()
		if c == quote {
			break
		}
		switch {
		case end == len(src):
			p.failf(start-1, "this value is never closed")
		case c == '<':
			p.failf(end, `an attribute's value cannot hold "<": write "&lt;", or close the value`)
		case c == '&':
			name, _ := p.entityReference()
			_, builtIn := predefined(name)
			hasEntity = hasEntity || name != "" && !builtIn
			shape.Flags |= Escaped
		default:
			if classes[c]&classSpace != 0 {
				shape.Flags |= Escaped
			}
			p.pos += p.char(end)
		}
	}
	value := src[start:p.pos]
	if hasEntity || tokenized || len(p.open) > 0 {
		end := p.pos
		p.pos = start
		meaning := string(p.expandValue(nil, end))
		if tokenized {
			meaning = strings.Join(strings.FieldsFunc(meaning, func(r rune) bool { return r == ' ' }), " ")
		}
		if hasEntity || meaning != shape.Meaning(value) {
			shape.Flags = shape.Flags&^Escaped | Paired
			value = Pair(value, meaning)
		}
	}
	p.pos++
	return value
}

// expandValue appends the meaning of the attribute text that runs up to end.
func (p *parser) expandValue(meaning []byte, end int) []byte {
	for p.pos < end {
		plain, _, hasReference := strings.Cut(p.src[p.pos:end], "&")
		if strings.Contains(plain, "<") {
			p.failf(p.pos, `an attribute's value cannot hold "<"`)
		}
		meaning = appendDecoded(meaning, plain, Attribute, len(p.open) == 0)
		p.pos += len(plain)
		if !hasReference {
			break
		}
		start := p.pos
		name, _ := p.entityReference()
		var e *entity
		if _, builtIn := predefined(name); name != "" && !builtIn {
			e = p.lookupEntity(name, start)
		}
		switch {
		case e == nil:
			meaning = appendDecoded(meaning, p.src[start:p.pos], Attribute, false)
		case e.external:
			p.failf(start, "an attribute's value cannot refer to the external entity %q", name)
		default:
			p.inEntity(e, start, func() { meaning = p.expandValue(meaning, len(p.src)) })
		}
	}
	return meaning
}

func (p *parser) declare(prefix, uri string, pos int) {
	if err := CheckDeclaration(prefix, uri); err != nil {
		p.failAt(pos, err)
	}
	p.bindings.bind(prefix, uri)
}

// defaultNamespaces adds the declarations that the DOCTYPE gives the element by default.
func (p *parser) defaultNamespaces(f *frame) {
	defaults := p.dtd.namespaces[f.shape.Name]
	if len(defaults) == 0 {
		return
	}
	given := map[string]bool{}
	for _, a := range p.tag {
		given[a.name] = true
	}
	for _, d := range defaults {
		if given[d.name] {
			continue
		}
		p.charge(f.start, len(d.name)+len(d.uri))
		prefix, _ := DeclaredPrefix(d.name)
		p.declare(prefix, d.uri, f.start)
		shape, value, _ := Style{Controls: true}.Spell(Shape{Kind: Attribute, Flags: Hidden, Name: d.name, Mid: `="`}, d.uri)
		p.add(p.leaf(&shape, 0, value, notInSource))
	}
}

// namespace returns the namespace of a prefixed name.
func (p *parser) namespace(name string, pos int) string {
	prefix, _ := SplitName(name)
	uri := p.bindings.uris[prefix]
	switch {
	case prefix == "xml":
		return XMLNamespace
	case uri == "" && p.fragment:
		return prefix
	case uri == "":
		p.failf(pos, "the prefix %q is not bound to a namespace", prefix)
	}
	return uri
}

// checkAttributes refuses unbound prefixes, and two attributes of one name.
func (p *parser) checkAttributes() {
	const fewAttributes = 16
	var seen map[string]int
	if len(p.tag) > fewAttributes {
		seen = make(map[string]int, len(p.tag))
	}
	for i := range p.tag {
		a := &p.tag[i]
		written := a.name
		if a.prefixed && !strings.HasPrefix(a.name, "xml:") && !strings.HasPrefix(a.name, "xmlns:") {
			_, local := SplitName(a.name)
			a.name = "{" + p.namespace(a.name, a.pos) + "}" + local
		}
		repeated := false
		if seen != nil {
			seen[a.name]++
			repeated = seen[a.name] > 1
		} else {
			for j := range i {
				repeated = repeated || p.tag[j].name == a.name
			}
		}
		if repeated {
			p.failf(a.pos, "the element already has the attribute %q", written)
		}
	}
}

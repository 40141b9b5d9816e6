package xmltext

import (
	"strings"

	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/limit"
)

type parser struct {
	scanner
	options Options
	flags   Flags // of the document, as far as the reading has set them
	dtd     doctype

	tree   *Tree
	shapes shapeTable
	late   []lateText

	stack    []frame // the open elements, above a frame for the document
	run      textRun
	bindings bindings
	tag      []tagAttribute // the attributes of the start tag being read
	fragment bool           // stop after one node, and leave prefixes to the caller
	fault    *fault         // set only by Tree.ErrorAt
}

func newParser(file, text string, nodes int, options Options) *parser {
	return &parser{
		scanner: scanner{file: file, top: text, src: text, controls: options.Controls},
		options: options,
		tree:    &Tree{src: text, nodes: make([]node, 1, nodes)},
		shapes:  newShapeTable(nodes),
		stack:   make([]frame, 1, 32),
	}
}

// Parse reads a well-formed document. The tree refers to data, which must not change while
// the tree is used. Errors have a place, under the given file name.
func Parse(file string, data []byte, options Options) (*Tree, error) {
	if len(data) > limit.FileSize {
		return nil, limit.Exceeded(file, limit.FileSize, "bytes")
	}
	decoded, err := decodeFile(file, data, options)
	if err != nil {
		return nil, err
	}
	return parseText(file, decoded, options)
}

func parseText(file string, decoded decoded, options Options) (tree *Tree, err error) {
	text := decoded.text
	if len(text) > limit.FileSize {
		return nil, limit.Exceeded(file+" in UTF-8", limit.FileSize, "bytes")
	}
	defer diag.Catch(&err)
	// Most nodes have a "<" or a "=" to themselves, and no node takes under two bytes.
	nodes := min(strings.Count(text, "<")+strings.Count(text, "="), len(text)/4)
	spare := nodes/8 + 8
	p := newParser(file, text, nodes+spare, options)
	p.tree.patch = decoded.patch
	shape := p.document()
	shape.Name, shape.Flags = decoded.encoding.name, p.flags
	if decoded.mislabelled {
		shape.Flags |= Lenient
	}
	if options.KeepEntities || options.Lenient {
		shape.Flags |= KeepsEntities
	}
	return p.finish(&shape), nil
}

func (p *parser) finish(document *Shape) *Tree {
	t := p.tree
	t.insertLateText(p.late)
	t.nodes[0] = node{form: p.shapes.intern(document, 0), length: uint32(len(t.nodes))}
	t.Shapes = p.shapes.shapes
	return t
}

// document = [ BOM ] [ xmlDecl ] { misc } [ doctypeDecl { misc } ] element { misc }
// misc = space | comment | procInst
func (p *parser) document() Shape {
	p.xmlDecl()
	shape := Shape{Kind: Document, Lead: p.src[:p.pos]}
	hasDoctype, hasRoot := false, false
	for gapStart := p.pos; ; {
		p.space()
		gap := p.src[gapStart:p.pos]
		switch {
		case p.pos == len(p.src) && hasRoot:
			shape.Tail = gap
			return shape
		case p.at("<!DOCTYPE") && !hasDoctype && !hasRoot:
			hasDoctype = true
			p.doctypeDecl()
			if !p.options.verbatim {
				continue
			}
			p.doctypeNode(gap, gapStart+len(gap))
		case p.at("<!--") || p.at("<?"):
			p.misc(gap)
		case hasRoot:
			p.want("nothing but comments and processing instructions after the root element")
		case p.at("<"):
			hasRoot = true
			p.element(gap)
		default:
			p.want("the root element")
		}
		gapStart = p.pos
	}
}

func hasDeclaration(text string) bool {
	return len(text) > 5 && text[:5] == "<?xml" && classes[text[5]]&classSpace != 0
}

// xmlDecl = "<?xml" version [ encoding ] [ standalone ] [ space ] "?>"
func (p *parser) xmlDecl() {
	p.accept(byteOrderMark)
	start := p.pos
	if p.options.Lenient {
		p.space()
	}
	if !hasDeclaration(p.src[p.pos:]) {
		p.pos = start
		return
	}
	if p.pos > start {
		p.flags |= Lenient
	}
	p.pos += len("<?xml")
	isVersion := func(v string) bool {
		minor, ok := strings.CutPrefix(v, "1.")
		return ok && minor != "" && strings.Trim(minor, "0123456789") == ""
	}
	version := p.pseudoAttribute("version", `"1.0"`, isVersion)
	p.controls = version == "1.1"
	if version == "" {
		p.space()
		p.want(`version="1.0"`)
	}
	p.pseudoAttribute("encoding", "an encoding's name", func(v string) bool {
		return IsNCName(v) && v[0] != '_' && !strings.ContainsFunc(v, func(r rune) bool { return r > 'z' })
	})
	standalone := p.pseudoAttribute("standalone", `"yes" or "no"`, func(v string) bool { return v == "yes" || v == "no" })
	p.dtd.standalone = standalone == "yes"
	p.space()
	p.expect("?>")
}

// pseudoAttribute = [ space name "=" literal ]
func (p *parser) pseudoAttribute(name, want string, valid func(string) bool) string {
	start := p.pos
	if p.space() == "" || !p.accept(name) {
		p.pos = start
		return ""
	}
	p.space()
	p.expect("=")
	p.space()
	start = p.pos
	value := p.literal()
	if !valid(value) {
		p.failf(start, "got %q, want %s", value, want)
	}
	return value
}

// misc reads a comment or a processing instruction.
func (p *parser) misc(lead string) {
	shape := Shape{Kind: Comment, Lead: lead, Flags: p.hiddenFlag()}
	var value string
	var offset int
	if p.at("<?") {
		shape.Kind = ProcInst
		shape.Name, shape.Mid, value, offset = p.procInst()
	} else {
		value, offset = p.comment()
	}
	if strings.IndexByte(value, '\r') >= 0 {
		shape.Flags |= Escaped
	}
	p.add(p.leaf(&shape, 0, value, offset))
}

// notInSource is the offset of a value that was put together by the parser.
const notInSource = -1

// leaf makes a node whose value stands at offset in what is being read.
func (p *parser) leaf(shape *Shape, nameHash uint32, value string, offset int) node {
	if offset == notInSource || len(p.open) > 0 {
		offset = len(p.top) + len(p.tree.extra)
		p.tree.extra = append(p.tree.extra, value...)
	}
	return node{form: p.shapes.intern(shape, nameHash), offset: uint32(offset), length: uint32(len(value))}
}

func (p *parser) add(n node) { p.tree.nodes = append(p.tree.nodes, n) }

// Context is what a fragment needs to know of the document that it goes into.
type Context struct {
	// Prolog is the document's XML declaration and the gap that holds its DOCTYPE.
	Prolog string
	Options
	Preserve bool // xml:space="preserve" applies
}

// ParseFragment reads the element, comment, processing instruction or entity reference that
// begins at offset in text, and returns it as node 1 of a tree, and the offset after it. It
// does not check that prefixes are bound.
func ParseFragment(file, text string, offset int, context Context) (tree *Tree, end int, err error) {
	defer diag.Catch(&err)
	p := newParser(file, context.Prolog, 16, context.Options)
	p.fragment, p.stack[0].preserve = true, context.Preserve
	p.xmlDecl()
	p.space()
	if p.at("<!DOCTYPE") {
		p.doctypeDecl()
	}
	p.top, p.src, p.tree.src, p.pos = text, text, text, offset
	switch {
	case p.at("<!--") || p.at("<?"):
		p.misc("")
	case p.at("&"):
		name, _ := p.entityReference()
		if _, builtIn := predefined(name); name == "" || builtIn {
			p.failf(offset, "this reference stands for text; write the text in quotes")
		}
		if e := p.lookupEntity(name, offset); e != nil && !e.external {
			p.failf(offset, "the entity %q is internal; write what it stands for", name)
		}
		p.add(p.leaf(&Shape{Kind: EntityRef, Name: name}, 0, "", offset))
	case p.at("<"):
		p.element("")
	default:
		p.want("an XML fragment")
	}
	return p.finish(&Shape{Kind: Document}), p.pos, nil
}

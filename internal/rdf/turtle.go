package rdf

import (
	"errors"
	"io"
	"maps"
	"strings"

	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/limit"
)

// ReadTurtle reads Turtle in UTF-8. A fault in the text is a [diag.Error].
func ReadTurtle(in io.Reader, options Options) error {
	return readText(in, options, Turtle, windowSize)
}

// ReadNTriples is [ReadTurtle] under the stricter rules of N-Triples.
func ReadNTriples(in io.Reader, options Options) error {
	return readText(in, options, NTriples, windowSize)
}

type turtle struct {
	window
	options   Options
	isTurtle  bool // and not N-Triples
	base      string
	prefixes  map[string]string
	anonymous anonymousNodes
	depth     int
	// A statement that the window cut off is read again. Of its triples, found counts
	// those of this reading, and given those that have been handed over.
	found, given int
	triple       Triple // the one being handed over
}

func readText(in io.Reader, options Options, format Format, size int) error {
	p := turtle{
		window:  window{name: options.Name, in: in, size: size},
		options: options, isTurtle: format == Turtle, base: options.Base, prefixes: map[string]string{},
	}
	for !p.isLast {
		if err := p.advance(); err != nil {
			return err
		}
		if err := p.statements(); err != nil && !errors.Is(err, errCutOff) {
			return err
		}
	}
	return nil
}

// statements reads to the window's end. If that fails, it goes back to the start of the statement.
func (p *turtle) statements() (err error) {
	start, anonymous := p.pos, p.anonymous
	defer func() { p.pos, p.anonymous = start, anonymous }()
	defer diag.Catch(&err)
	for {
		p.space(true)
		start, anonymous = p.pos, p.anonymous
		if p.pos == len(p.text) {
			return nil
		}
		p.found, p.depth = 0, 0
		if p.isTurtle {
			p.statement()
		} else {
			p.line()
		}
		p.given = 0
	}
}

func (p *turtle) emit(subject Term, predicate string, object Term) {
	p.found++
	if p.found <= p.given {
		return
	}
	p.given++
	p.triple = Triple{Subject: subject, Predicate: predicate, Object: object}
	if err := p.options.Triple(&p.triple); err != nil {
		diag.Throw(err)
	}
}

func (p *turtle) skip() { p.space(p.isTurtle) }

// line = resource iri ( resource | literal ) "." lineEnd
func (p *turtle) line() {
	subject := p.resource("a subject; N-Triples has only <IRIs> and _:labels, so give a Turtle file the ending .ttl")
	p.skip()
	predicate := p.iri("a predicate")
	p.skip()
	var object Term
	if p.peek(0) == '"' {
		object = p.literal()
	} else {
		object = p.resource("an object")
	}
	p.skip()
	p.expect('.', `"."`)
	p.skip()
	if c := p.peek(0); p.pos < len(p.text) && c != '\n' && c != '\r' {
		p.want("the end of the line")
	}
	p.emit(subject, predicate, object)
}

// statement = directive | subject predicateObjects "." | properties [ predicateObjects ] "."
func (p *turtle) statement() {
	if p.directive() {
		return
	}
	var subject Term
	standsAlone := false
	switch p.peek(0) {
	case '[':
		subject, standsAlone = p.properties()
	case '(':
		subject = p.collection()
	default:
		subject = p.resource("a subject")
	}
	p.skip()
	if !standsAlone || p.peek(0) != '.' {
		p.predicateObjects(subject)
	}
	p.expect('.', `".", ";" or ","`)
}

// directive = "@prefix" prefix ":" iriRef "." | "@base" iriRef "." | "PREFIX" prefix ":" iriRef | "BASE" iriRef
func (p *turtle) directive() bool {
	start := p.pos
	hasAt := p.accept('@')
	keyword := p.word(prefixName)
	if !hasAt && p.peek(0) != ':' {
		keyword = strings.ToLower(keyword)
	}
	if keyword != "prefix" && keyword != "base" || !hasAt && p.peek(0) == ':' {
		if hasAt {
			p.failf(start, "got @%s, want @prefix or @base", keyword)
		}
		p.pos = start
		return false
	}
	p.skip()
	prefix := ""
	if keyword == "prefix" {
		prefix = strings.Clone(p.word(prefixName))
		p.expect(':', `a prefix and ":"`)
		p.skip()
	}
	value := strings.Clone(resolve(p.base, p.iriRef()))
	if err := checkPrefixSize(value); err != nil {
		p.failAt(start, err)
	}
	if hasAt {
		p.skip()
		p.expect('.', `"."`)
	}
	if keyword == "base" {
		p.base = value
		return true
	}
	p.prefixes[prefix] = value
	if p.options.Prefix != nil {
		p.options.Prefix(prefix, value)
	}
	return true
}

// predicateObjects = verb objects { ";" [ verb objects ] }
// objects = object { "," object }
func (p *turtle) predicateObjects(subject Term) {
	for {
		predicate := Namespace + "type"
		if !p.keyword("a") {
			predicate = p.iri("a predicate")
		}
		for more := true; more; more = p.accept(',') {
			p.skip()
			p.emit(subject, predicate, p.object())
			p.skip()
		}
		if p.peek(0) != ';' {
			return
		}
		for p.accept(';') {
			p.skip()
		}
		if c := p.peek(0); c == '.' || c == ']' {
			return
		}
	}
}

// keyword takes a word that is neither the start of a longer one nor a prefix.
func (p *turtle) keyword(word string) bool {
	start := p.pos
	if p.peek(0) == word[0] && p.word(prefixName) == word && p.peek(0) != ':' {
		return true
	}
	p.pos = start
	return false
}

// object = resource | properties | collection | literal | number | "true" | "false"
func (p *turtle) object() Term {
	switch c := p.peek(0); {
	case c == '"', c == '\'':
		return p.literal()
	case c == '[':
		node, _ := p.properties()
		return node
	case c == '(':
		return p.collection()
	case isDigit(c), c == '+', c == '-', c == '.':
		return p.number()
	case p.keyword("true"):
		return Term{Kind: Literal, Value: "true", Datatype: XSD + "boolean"}
	case p.keyword("false"):
		return Term{Kind: Literal, Value: "false", Datatype: XSD + "boolean"}
	}
	return p.resource("an object")
}

// open takes an opening bracket.
func (p *turtle) open() {
	p.depth++
	if p.depth > limit.Nesting {
		p.failAt(p.pos, limit.Exceeded("nesting of brackets", limit.Nesting, "levels"))
	}
	p.pos++
	p.skip()
}

// properties = "[" [ predicateObjects ] "]"
func (p *turtle) properties() (node Term, hasAny bool) {
	p.open()
	node, hasAny = p.anonymous.next(), p.peek(0) != ']'
	if hasAny {
		p.predicateObjects(node)
	}
	p.expect(']', `"]", ";" or ","`)
	p.depth--
	return node, hasAny
}

// collection = "(" { object } ")"
func (p *turtle) collection() Term {
	p.open()
	cell := func() Term {
		if p.accept(')') {
			return iri(Namespace + "nil")
		}
		if p.pos == len(p.text) {
			p.want(`an object or ")"`) // before a triple says that the list goes on
		}
		return p.anonymous.next()
	}
	head := cell()
	for current := head; current.Kind == Anonymous; {
		p.emit(current, Namespace+"first", p.object())
		p.skip()
		next := cell()
		p.emit(current, Namespace+"rest", next)
		current = next
	}
	p.depth--
	return head
}

// literal = string [ "@" language | "^^" iri ]
func (p *turtle) literal() Term {
	literal := Term{Kind: Literal, Value: p.string(p.isTurtle)}
	p.skip()
	switch {
	case p.pos == len(p.text):
		p.cutOff() // its language or its datatype may follow
	case p.accept('@'):
		literal.Language = p.language()
	case p.accept('^'):
		p.expect('^', `"^^"`)
		p.skip()
		literal.Datatype = p.iri("a datatype")
	}
	return literal
}

// resource = iri | "_:" label
func (p *turtle) resource(what string) Term {
	if p.peek(0) != '_' || p.peek(1) != ':' {
		return iri(p.iri(what))
	}
	p.pos += len("_:")
	label := p.word(blankLabel)
	if label == "" {
		p.want("a blank node's label")
	}
	return Term{Kind: Blank, Value: label}
}

// iri = iriRef | prefix ":" local
func (p *turtle) iri(what string) string {
	start := p.pos
	if p.peek(0) == '<' {
		reference := p.iriRef()
		if !p.isTurtle && schemeSize(reference) == 0 {
			p.failf(start, "got a relative IRI, which N-Triples does not have")
		}
		return resolve(p.base, reference)
	}
	prefix := p.word(prefixName)
	if !p.isTurtle || !p.accept(':') {
		if prefix != "" {
			p.failf(start, "got %.40q, want %s", prefix, what)
		}
		p.want(what)
	}
	namespace, isDeclared := p.prefixes[prefix]
	if !isDeclared {
		p.failf(start, "the prefix %q is not declared%s", prefix, diag.Suggest(prefix, maps.Keys(p.prefixes)))
	}
	return namespace + p.word(localName)
}

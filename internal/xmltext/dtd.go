package xmltext

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/evograph/c2d/internal/limit"
)

type entity struct {
	name     string
	text     string // the replacement text
	external bool
	unparsed bool
	open     bool // it is being read
}

// attributeDecl is what a reader that does not validate needs of an ATTLIST.
type attributeDecl struct {
	tokenized bool // its values' spaces are collapsed
	id        bool
}

type attributeKey struct{ element, name string }

type namespaceDefault struct{ name, uri string }

// doctype holds the declarations of the internal subset.
type doctype struct {
	entities   map[string]*entity
	parameters map[string]*entity
	attributes map[attributeKey]attributeDecl
	namespaces map[string][]namespaceDefault // by element
	// incomplete is set when declarations may stand where this reader does not look.
	incomplete bool
	standalone bool
	// unread is set once a parameter entity has been referred to and not read.
	unread bool
}

// doctypeDecl = "<!DOCTYPE" space name [ space externalID ] [ "[" subset "]" ] ">"
func (p *parser) doctypeDecl() {
	d := &p.dtd
	d.entities, d.parameters = map[string]*entity{}, map[string]*entity{}
	d.attributes, d.namespaces = map[attributeKey]attributeDecl{}, map[string][]namespaceDefault{}
	p.expect("<!DOCTYPE")
	p.needSpace()
	p.name()
	if p.space() != "" && p.peek() != '[' && p.peek() != '>' {
		p.externalID(false)
		d.incomplete = true
		p.space()
	}
	if p.accept("[") {
		p.subset()
		p.expect("]")
		p.space()
	}
	p.expect(">")
}

// subset = { space | "%" name ";" | comment | procInst | declaration }
func (p *parser) subset() {
	for p.space(); p.pos < len(p.src) && (p.peek() != ']' || len(p.open) > 0); p.space() {
		switch {
		case p.at("%"):
			p.parameterReference()
		case p.at("<!--"):
			p.comment()
		case p.at("<?"):
			p.procInst()
		case p.accept("<!ELEMENT"):
			p.declaration(p.elementDecl)
		case p.accept("<!ATTLIST"):
			p.declaration(p.attlistDecl)
		case p.accept("<!ENTITY"):
			p.declaration(p.entityDecl)
		case p.accept("<!NOTATION"):
			p.declaration(p.notationDecl)
		default:
			p.want(`a declaration or "]"`)
		}
	}
}

func (p *parser) declaration(body func()) {
	p.needSpace()
	body()
	p.space()
	p.expect(">")
}

func (p *parser) parameterReference() {
	start := p.pos
	p.pos++
	name := p.name()
	p.expect(";")
	e := p.dtd.parameters[name]
	if e == nil && p.dtd.standalone {
		p.failf(start, "the parameter entity %q is not declared", name)
	}
	p.dtd.incomplete = true
	if e != nil && !e.external {
		p.inEntity(e, start, p.subset)
	} else {
		p.dtd.unread = true
	}
}

// counts reports whether a declaration of an entity or of attributes takes effect. The first
// of two wins, and a parameter entity that was not read may hold an earlier one (XML 1.0, 5.1).
func (p *parser) counts() bool {
	if !p.dtd.unread || p.dtd.standalone || p.options.readsAllDeclarations() {
		return true
	}
	p.flags |= SkipsDeclarations
	return false
}

// externalID = "SYSTEM" space literal | "PUBLIC" space literal space literal
func (p *parser) externalID(publicSuffices bool) {
	if p.accept("PUBLIC") {
		p.needSpace()
		start := p.pos + 1
		if bad := strings.IndexFunc(p.literal(), notInPublicID); bad >= 0 {
			p.failf(start+bad, "this character is not allowed in a public identifier")
		}
		resume := p.pos
		p.space()
		if publicSuffices && p.peek() == '>' {
			return
		}
		p.pos = resume
	} else if !p.accept("SYSTEM") {
		p.want("SYSTEM or PUBLIC")
	}
	p.needSpace()
	p.literal()
}

func notInPublicID(r rune) bool {
	return r >= utf8.RuneSelf || classes[r]&className == 0 && !strings.ContainsRune(" \r\n'()+,/:=?;!*#@$%", r)
}

// notationDecl = name space ( externalID | "PUBLIC" space literal )
func (p *parser) notationDecl() {
	p.plainName("a notation")
	p.needSpace()
	p.externalID(true)
}

// elementDecl = name space ( "EMPTY" | "ANY" | mixed | group )
// mixed = "(" "#PCDATA" ( ")" [ "*" ] | "|" name { "|" name } ")*" )
func (p *parser) elementDecl() {
	p.name()
	p.needSpace()
	if p.accept("EMPTY") || p.accept("ANY") {
		return
	}
	if !p.accept("(") {
		p.want(`EMPTY, ANY or "("`)
	}
	p.space()
	if !p.accept("#PCDATA") {
		p.group(1)
		return
	}
	names := false
	for p.space(); p.accept("|"); p.space() {
		p.space()
		p.name()
		names = true
	}
	p.expect(")")
	if !p.accept("*") && names {
		p.want(`"*"`)
	}
}

// group = "(" particle ( { "|" particle } | { "," particle } ) ")" [ repeat ]
// particle = name [ repeat ] | group
func (p *parser) group(depth int) {
	if depth > limit.Nesting {
		p.failAt(p.pos, limit.Exceeded("nesting of a content model", limit.Nesting, "levels"))
	}
	var separator byte
	for {
		p.space()
		if p.accept("(") {
			p.group(depth + 1)
		} else {
			p.name()
			p.repeat()
		}
		p.space()
		if p.accept(")") {
			p.repeat()
			return
		}
		next := p.peek()
		if next != '|' && next != ',' || separator != 0 && next != separator {
			p.want(`")" or the group's one separator, "|" or ","`)
		}
		separator = next
		p.pos++
	}
}

// repeat = "?" | "*" | "+"
func (p *parser) repeat() {
	if c := p.peek(); c == '?' || c == '*' || c == '+' {
		p.pos++
	}
}

// attlistDecl = name { space name space type space default }
// default = "#REQUIRED" | "#IMPLIED" | [ "#FIXED" space ] value
func (p *parser) attlistDecl() {
	element := p.name()
	for p.space() != "" && p.peek() != '>' {
		key := attributeKey{element: element, name: p.name()}
		p.needSpace()
		decl := p.attributeType()
		p.needSpace()
		_, repeated := p.dtd.attributes[key]
		takesEffect := !repeated && p.counts()
		if takesEffect {
			p.dtd.attributes[key] = decl
		}
		if p.accept("#REQUIRED") || p.accept("#IMPLIED") {
			continue
		}
		if p.accept("#FIXED") {
			p.needSpace()
		}
		shape := Shape{Kind: Attribute}
		value := p.attributeValue(p.openQuote(), &shape, decl.tokenized)
		if _, declares := DeclaredPrefix(key.name); declares && takesEffect && IsQName(key.name) {
			p.dtd.namespaces[element] = append(p.dtd.namespaces[element], namespaceDefault{name: key.name, uri: shape.Meaning(value)})
		}
	}
}

var attributeTypes = []string{"CDATA", "ID", "IDREF", "IDREFS", "ENTITY", "ENTITIES", "NMTOKEN", "NMTOKENS", "NOTATION"}

// type = "CDATA" | "ID" | … | "NOTATION" space "(" name { "|" name } ")" | "(" token { "|" token } ")"
func (p *parser) attributeType() attributeDecl {
	start := p.pos
	keyword := p.nameToken()
	switch {
	case keyword == "NOTATION":
		p.needSpace()
	case slices.Contains(attributeTypes, keyword):
		return attributeDecl{tokenized: keyword != "CDATA", id: keyword == "ID"}
	case keyword != "":
		p.failf(start, "got %q, want an attribute type such as CDATA", keyword)
	}
	p.expect("(")
	for more := true; more; more = p.accept("|") {
		p.space()
		if keyword == "NOTATION" {
			p.name()
		} else if p.nameToken() == "" {
			p.want("a name token")
		}
		p.space()
	}
	p.expect(")")
	return attributeDecl{tokenized: true}
}

// entityDecl = [ "%" space ] name space ( entityValue | externalID [ space "NDATA" space name ] )
func (p *parser) entityDecl() {
	table := p.dtd.entities
	parameter := p.accept("%")
	if parameter {
		table = p.dtd.parameters
		p.needSpace()
	}
	e := &entity{name: p.plainName("an entity")}
	p.needSpace()
	if c := p.peek(); c == '"' || c == '\'' {
		e.text = p.entityValue()
	} else {
		p.externalID(false)
		e.external = true
		if p.space() != "" && !parameter && p.accept("NDATA") {
			p.needSpace()
			p.name()
			e.unparsed = true
		}
	}
	if table[e.name] == nil && p.counts() {
		table[e.name] = e
	}
}

// entityValue returns an entity's replacement text: its literal, with references to
// characters decoded and those to entities left.
func (p *parser) entityValue() string {
	opened := p.pos
	quote := p.openQuote()
	var text []byte
	for !p.accept(string(rune(quote))) {
		start := p.pos
		switch {
		case start == len(p.src):
			p.failf(opened, "this value is never closed")
		case p.at("%"):
			p.failf(start, "the internal subset allows no parameter entity inside a declaration; "+
				`write "&#37;" for the character itself`)
		case p.at("&"):
			// A control character stays a reference, which is how it must be written where the entity is used.
			if name, char := p.entityReference(); name == "" && !IsControl(char) {
				text = utf8.AppendRune(text, char)
				continue
			}
		case len(p.open) == 0 && (p.accept("\r\n") || p.accept("\r")):
			text = append(text, '\n')
			continue
		default:
			p.pos += p.char(start)
		}
		text = append(text, p.src[start:p.pos]...)
	}
	return string(text)
}

// lookupEntity returns the entity referred to at pos, or nil if it may stay undeclared.
func (p *parser) lookupEntity(name string, pos int) *entity {
	e := p.dtd.entities[name]
	tolerated := p.options.KeepEntities || p.options.Lenient
	if e == nil && !tolerated && (!p.dtd.incomplete || p.dtd.standalone) {
		p.failAt(pos, &UndeclaredEntityError{Name: name})
	}
	if e != nil && e.unparsed {
		p.failf(pos, "the entity %q is unparsed and cannot be referred to", name)
	}
	return e
}

// UndeclaredEntityError is the cause of a refusal that Options.KeepEntities would avoid.
type UndeclaredEntityError struct{ Name string }

func (e *UndeclaredEntityError) Error() string {
	return `the entity "` + e.Name + `" is not declared`
}

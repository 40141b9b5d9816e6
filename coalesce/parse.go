package coalesce

import (
	"errors"
	"fmt"
	"strings"
	"unicode"

	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/query/querytext"
	"github.com/evograph/c2d/internal/rdf"
	"golang.org/x/text/unicode/norm"
)

// maxTerms bounds the variables and constants that a query writes.
const maxTerms = 1000

// term is a variable or a constant, as written.
type term struct {
	text     string // a variable's has its "$"
	variable bool
	offset   int
}

// clause is an entity and, in turn, the names and values of its attributes.
type clause []term

type condition struct {
	left, right term
	operator    querytext.Operator
	offset      int // of the operator
}

type parser struct {
	querytext.Scanner
	terms int

	head       clause
	body       []clause
	conditions []condition
}

// Parse reads a query. An error gives its line and column.
func Parse(text string) (*Query, error) {
	p := parser{Scanner: querytext.NewScanner(text)}
	p.rule()
	if p.Err() != nil {
		return nil, p.Err()
	}
	q := p.resolve()
	if p.Err() != nil {
		return nil, p.Err()
	}
	return q, nil
}

// rule = term [ attributes ] ":-" goal { "," goal } [ "." ]
func (p *parser) rule() {
	p.head = clause{p.term("a head such as $x(name:$n)", true)}
	if p.At("(") {
		p.head = p.attributes(p.head)
	}
	if !p.Accept(":-", ":−", "<-", "←") {
		p.Want(`":-" and a body, as in $x(name:$n) :- $x(name:$n)`)
	}
	start := p.Here()
	for more := true; more; more = p.Accept(",") {
		p.goal()
	}
	p.Accept(".")
	if p.Rest() != "" {
		p.Want(`"," or the end of the query`)
	}
	if p.body == nil {
		p.Fail(start, errors.New("got only comparisons, want an atom such as $x(name:$n)"))
	}
}

// goal = term attributes | term operator term
func (p *parser) goal() {
	first := p.term("an atom such as $x(name:$n), or a comparison", true)
	offset := p.Here()
	if p.At("(") {
		p.body = append(p.body, p.attributes(clause{first}))
	} else if operator, ok := p.Operator(); ok {
		second := p.term("a variable or a value", true)
		p.conditions = append(p.conditions, condition{left: first, right: second, operator: operator, offset: offset})
	} else {
		p.Want(`"(" or a comparison such as = or <`)
	}
}

// attributes = "(" [ term ":" term { "," term ":" term } ] ")"
func (p *parser) attributes(c clause) clause {
	p.Accept("(")
	for more := !p.At(")"); more; more = p.Accept(",") {
		name := p.term("an attribute's name", p.atPrefixedAttribute())
		p.Expect(":", `":"`)
		// In a:b:c, nothing shows which of the two has the prefix.
		value := p.term("a variable or a value", strings.Contains(name.text, ":") || !p.Touching())
		c = append(c, name, value)
		if p.At(":") || !value.variable && p.Peek(isBarePart) != "" {
			p.Want(`"," or ")"; put quotes around text that holds a space or a colon`)
		}
	}
	p.Expect(")", `"," or ")"`)
	return c
}

// prefixedName returns the name such as rdfs:label or :label that comes next, or "".
func (p *parser) prefixedName() string {
	prefix := p.Peek(isBarePart)
	rest, hasColon := strings.CutPrefix(p.Rest()[len(prefix):], ":")
	local := rest[:len(rest)-len(strings.TrimLeftFunc(rest, isBarePart))]
	if !hasColon || local == "" || !rdf.IsPrefix(prefix) || !rdf.IsLocalName(strings.TrimSuffix(local, ".")) {
		return ""
	}
	return prefix + ":" + local
}

// atPrefixedAttribute tells rdfs:label:$x and rdf:type:owl:Class from name:Bonn and at:10:30.
func (p *parser) atPrefixedAttribute() bool {
	name := p.prefixedName()
	value, hasColon := strings.CutPrefix(p.Rest()[len(name):], ":")
	afterWord := strings.TrimLeftFunc(value, isBarePart)
	if name == "" || !hasColon {
		return false
	}
	if afterWord == value || name[0] == ':' {
		return true
	}
	return strings.HasPrefix(afterWord, ":") && rdf.IsPrefix(value[:len(value)-len(afterWord)])
}

// term = "$" word | quoted | "<" iri ">" | [ prefix ":" ] bare
func (p *parser) term(want string, mayHavePrefix bool) term {
	t := term{offset: p.Here()}
	p.terms++
	if p.terms > maxTerms {
		p.Fail(t.offset, limit.Exceeded("the query", maxTerms, "variables and constants"))
	}
	if p.Accept("$") {
		t.text, t.variable = "$"+p.Take(querytext.IsWordPart), true
		if t.text == "$" {
			p.Want("a variable's name")
		}
		return t
	}
	text, quoted := p.Quoted()
	if !quoted {
		text = p.Peek(isBarePart)
		if prefixed := p.prefixedName(); mayHavePrefix && prefixed != "" {
			text = prefixed
		}
		p.Skip(len(text))
		if p.Rest() == "" && strings.HasSuffix(text, ".") { // the rule's full stop
			text = text[:len(text)-1]
		}
		if text == "" {
			p.Want(want)
		} else if text[0] == '?' {
			p.Fail(t.offset, fmt.Errorf("got %q, want a variable such as $%s", text, text[1:]))
		}
	}
	t.text = norm.NFC.String(text)
	return t
}

func isBarePart(r rune) bool {
	return !unicode.IsSpace(r) && !strings.ContainsRune(`(),:$=!<>≠≤≥←"`, r)
}

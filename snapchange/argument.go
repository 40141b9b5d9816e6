package snapchange

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/query/xpath"
	"github.com/evograph/c2d/internal/xmltext"
)

type argumentKind uint8

const (
	idArgument argumentKind = iota
	variableArgument
	textArgument
	fragmentArgument // read again at each use, with the document's entities
	pathArgument
)

type argument struct {
	kind   argumentKind
	pos    int
	source string
	id     graph.ID
	text   string // the variable's name, or the text
	path   *xpath.Query
}

// argument = "&" id | variable | string | number | fragment | XPath
func (p *parser) argument() *argument {
	a := &argument{pos: p.Here()}
	rest := p.Rest()
	switch {
	case rest == "" || strings.ContainsAny(rest[:1], ",){}"):
		p.Want("a node or a value")
	case len(rest) > 1 && rest[0] == '&' && rest[1] >= '0' && rest[1] <= '9':
		p.id(a)
	case p.At("<") || p.At("&"):
		p.fragment(a)
	case p.AtQuote():
		a.kind = textArgument
		a.text, _ = p.Quoted()
	default:
		a.kind = pathArgument
		a.path = xpath.ParseNext(&p.Scanner)
	}
	if p.Err() != nil {
		return a
	}
	a.source = p.Text[a.pos:p.End()]
	if a.kind == pathArgument {
		a.simplify()
	}
	return a
}

func (p *parser) id(a *argument) {
	p.Accept("&")
	id, err := strconv.ParseInt(p.word(), 10, 64)
	if err != nil {
		p.Failf(a.pos, "want an id such as &4")
	}
	a.kind, a.id = idArgument, graph.ID(id)
}

// fragment only finds the fragment's end: what its entities mean depends on the document.
func (p *parser) fragment(a *argument) {
	a.kind = fragmentArgument
	anyDocument := xmltext.Context{Options: xmltext.Options{KeepEntities: true, Controls: true}}
	_, end, err := xmltext.ParseFragment(p.Name, p.Text, a.pos, anyDocument)
	if err != nil {
		p.Fail(a.pos, err)
		return
	}
	p.Skip(end - a.pos)
}

// simplify spares a lone variable or number the evaluation as XPath. The variable may hold a
// fragment, which XPath has no type for, and 1.50 must stay as it is written.
func (a *argument) simplify() {
	name, isVariable := strings.CutPrefix(a.source, "$")
	_, notNumber := strconv.ParseFloat(a.source, 64)
	switch {
	case isVariable && xmltext.IsNCName(name):
		a.kind, a.text = variableArgument, name
	case notNumber == nil && strings.Trim(a.source, "-0123456789.") == "":
		a.kind, a.text = textArgument, a.source
	}
}

// brief shows an argument in a message.
func (a *argument) brief() string {
	const most = 60
	text := strings.Join(strings.Fields(a.source), " ")
	if utf8.RuneCountInString(text) > most {
		return fmt.Sprintf("%.*s…", most, text)
	}
	return text
}

package snapchange

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/query/scan"
	"github.com/evograph/c2d/internal/record/edit"
	"github.com/evograph/c2d/internal/xmltext"
)

type form uint8

const (
	callForm    form = iota // a built-in or a defined change
	complexForm             // a named block on a node
	jumpForm
	forForm
	letForm
	atOnceForm
)

type statement struct {
	form form
	pos  int
	name string // of the change, or of the variable
	args []*argument
	body []*statement

	anchor  *argument // what a new child goes before or after
	before  bool
	weight  float64
	instant graph.Instant
}

type definition struct {
	params []string
	body   []*statement
}

type parser struct {
	scan.Scanner
	script *Script
	calls  []*statement // of changes that are not built in
	depth  int
}

// script = { define | statement }
func (p *parser) parseScript() {
	for p.Rest() != "" {
		if p.keyword("define") {
			p.define()
		} else {
			p.script.body = append(p.script.body, p.statement())
		}
	}
	// Calls are checked last, since a definition may stand after its use.
	for _, call := range p.calls {
		if p.Err() == nil {
			p.resolve(call)
		}
	}
}

// define = "define" name "(" [ variable { "," variable } ] ")" block
func (p *parser) define() {
	pos := p.Here()
	name := p.changeName()
	if _, builtIn := builtIns[name]; builtIn || p.script.definitions[name] != nil {
		p.Failf(pos, "%s is already defined", name)
	}
	d := &definition{}
	p.script.definitions[name] = d
	p.list(func() {
		pos := p.Here()
		param := p.variable()
		if slices.Contains(d.params, param) {
			p.Failf(pos, "$%s is already a parameter", param)
		}
		d.params = append(d.params, param)
	})
	d.body = p.block()
}

// list = "(" [ item { "," item } ] ")"
func (p *parser) list(item func()) {
	p.Expect("(", `"("`)
	for more := !p.At(")"); more; more = p.Accept(",") {
		item()
	}
	p.Expect(")", `"," or ")"`)
}

// block = "{" { statement } "}"
func (p *parser) block() (body []*statement) {
	opened := p.Here()
	p.Expect("{", `"{"`)
	p.depth++
	if p.depth > limit.Nesting {
		p.Fail(opened, limit.Exceeded("nesting of blocks", limit.Nesting, "levels"))
	}
	for p.Rest() != "" && !p.At("}") {
		pos := p.Here()
		if p.keyword("define") {
			p.Failf(pos, "define stands only at the top level of a script")
		}
		body = append(body, p.statement())
	}
	if !p.Accept("}") {
		p.Failf(opened, `this block is never closed with "}"`)
	}
	p.depth--
	return body
}

// statement = ( jump | for | let | "at" "once" block | change ) [ ";" ]
func (p *parser) statement() *statement {
	s := &statement{pos: p.Here(), weight: 1}
	switch {
	case p.Accept("@"):
		p.jump(s)
	case p.keyword("for"):
		s.form = forForm
		p.binding(s, "in")
		s.body = p.block()
	case p.keyword("let"):
		s.form = letForm
		p.binding(s, "=")
	case p.keyword("at"):
		s.form = atOnceForm
		p.Expect("once", `"once"`)
		s.body = p.block()
	default:
		p.change(s)
	}
	p.Accept(";")
	return s
}

// jump = "@" instant
func (p *parser) jump(s *statement) {
	touching := p.Touching()
	instant, err := strconv.ParseInt(p.word(), 10, 64)
	// A number out of range becomes the largest one, which the editor refuses by naming its limit.
	if !touching || err != nil && !errors.Is(err, strconv.ErrRange) {
		p.Failf(s.pos, "want an instant after the @, such as @1984")
	}
	s.form, s.instant = jumpForm, graph.Instant(instant)
}

// for = "for" variable "in" argument block
// let = "let" variable "=" argument
func (p *parser) binding(s *statement, separator string) {
	s.name = p.variable()
	p.Expect(separator, strconv.Quote(separator))
	s.args = append(s.args, p.argument())
}

// change = name "(" [ argument { "," argument } ] ")" ( block | [ place | weight ] )
func (p *parser) change(s *statement) {
	s.name = p.changeName()
	p.list(func() { s.args = append(s.args, p.argument()) })
	if p.At("{") {
		if len(s.args) != 1 {
			p.Failf(s.pos, "a complex change takes one node, got %d arguments", len(s.args))
		}
		s.form = complexForm
		s.body = p.block()
		return
	}
	rule, builtIn := builtIns[s.name]
	if !builtIn {
		p.calls = append(p.calls, s)
	} else if len(s.args) < rule.least || len(s.args) > rule.most {
		p.Failf(s.pos, "got %s, want %s", count(len(s.args), "argument"), rule.usage)
	}
	switch p.Peek(isWordPart) {
	case "before", "after":
		p.place(s, rule)
	case "weight":
		p.weight(s)
	}
	p.noteSlot(s)
}

// place = ( "before" | "after" ) argument
func (p *parser) place(s *statement, rule signature) {
	if !rule.placed {
		p.Failf(p.Here(), "%s places no child, so it takes no before or after", s.name)
	}
	s.before = p.word() == "before"
	s.anchor = p.argument()
}

// weight = "weight" number
func (p *parser) weight(s *statement) {
	op, _ := graph.OpNamed(s.name)
	if !op.IsLineage() {
		p.Failf(p.Here(), "only lineage has a weight")
	}
	p.Accept("weight")
	pos := p.Here()
	weight, err := strconv.ParseFloat(p.word(), 64)
	inRange := weight >= 0 && weight <= graph.MaxWeight // which NaN is not
	if err != nil || !inRange {
		p.Failf(pos, "want a weight from 0 to the limit of %d", int(graph.MaxWeight))
	}
	s.weight = weight
}

// maxChosenID is the largest id that a script may give. The rest are left for the nodes that come after.
const maxChosenID = graph.MaxID / 2

// noteSlot checks the argument that names the new node, and notes its id.
func (p *parser) noteSlot(s *statement) {
	at := slotIndex(s)
	if at < 0 {
		return
	}
	slot := s.args[at]
	switch {
	case slot.kind == idArgument && (slot.id < 1 || slot.id > maxChosenID):
		p.Failf(slot.pos, "want an id from 1 to the limit of %d", maxChosenID)
	case slot.kind == idArgument:
		p.script.slots = append(p.script.slots, slot.id)
	case slot.kind != variableArgument:
		p.Failf(slot.pos, "want an unused &ID or a $name for the new node, as in %s", builtIns[s.name].usage)
	}
}

// name = word | string
func (p *parser) changeName() string {
	pos := p.Here()
	if name, quoted := p.Quoted(); quoted {
		if err := edit.CheckChangeName(name); err != nil {
			p.Fail(pos, err)
		}
		return name
	}
	name := p.word()
	if name == "" {
		p.Want("a change")
	}
	return name
}

// variable = "$" word
func (p *parser) variable() string {
	if !p.Accept("$") || !p.Touching() || !xmltext.IsNCName(p.Peek(isWordPart)) {
		p.Want("a variable such as $name")
	}
	return p.word()
}

// resolve checks a call against its definition.
func (p *parser) resolve(call *statement) {
	d := p.script.definitions[call.name]
	if d == nil {
		names := slices.AppendSeq(slices.Collect(maps.Keys(builtIns)), maps.Keys(p.script.definitions))
		hint := diag.Suggest(call.name, slices.Values(names))
		if hint == "" {
			hint = "; define it, or give it a block of changes"
		}
		p.Failf(call.pos, "unknown change %q%s", call.name, hint)
		return
	}
	if len(call.args) != len(d.params) {
		params := make([]string, len(d.params))
		for i, param := range d.params {
			params[i] = "$" + param
		}
		p.Failf(call.pos, "got %s, want %s(%s)", count(len(call.args), "argument"), call.name, strings.Join(params, ", "))
	}
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

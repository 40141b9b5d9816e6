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
	scanner
	script *Script
	calls  []*statement // of changes that are not built in
	depth  int
}

// script = { define | statement }
func (p *parser) parseScript() (err error) {
	for p.skip(); p.pos < len(p.src) && err == nil; p.skip() {
		var s *statement
		if p.keyword("define") {
			err = p.define()
		} else if s, err = p.statement(); err == nil {
			p.script.body = append(p.script.body, s)
		}
	}
	for _, call := range p.calls {
		if err == nil {
			err = p.resolve(call)
		}
	}
	return err
}

// define = "define" name "(" [ variable { "," variable } ] ")" block
func (p *parser) define() error {
	p.skip()
	pos := p.pos
	name, err := p.changeName()
	if err != nil {
		return err
	}
	if _, builtIn := builtIns[name]; builtIn || p.script.definitions[name] != nil {
		return p.errorf(pos, "%s is already defined", name)
	}
	d := &definition{}
	p.script.definitions[name] = d
	err = p.list(func() error {
		pos := p.pos
		param, err := p.variable()
		if slices.Contains(d.params, param) {
			return p.errorf(pos, "$%s is already a parameter", param)
		}
		d.params = append(d.params, param)
		return err
	})
	if err == nil {
		d.body, err = p.block()
	}
	return err
}

// list = "(" [ item { "," item } ] ")"
func (p *parser) list(item func() error) error {
	if !p.accept("(") {
		return p.want(`"("`)
	}
	for first := true; !p.accept(")"); first = false {
		if !first && !p.accept(",") {
			return p.want(`"," or ")"`)
		}
		p.skip()
		if err := item(); err != nil {
			return err
		}
	}
	return nil
}

// block = "{" { statement } "}"
func (p *parser) block() (body []*statement, err error) {
	if !p.accept("{") {
		return nil, p.want(`"{"`)
	}
	opened := p.pos - 1
	if p.depth++; p.depth > limit.Nesting {
		return nil, p.errorAt(opened, limit.Exceeded("nesting of blocks", limit.Nesting, "levels"))
	}
	for !p.accept("}") {
		if pos := p.pos; pos == len(p.src) {
			return nil, p.errorf(opened, `this block is never closed with "}"`)
		} else if p.keyword("define") {
			return nil, p.errorf(pos, "define stands only at the top level of a script")
		}
		s, err := p.statement()
		if err != nil {
			return nil, err
		}
		body = append(body, s)
	}
	p.depth--
	return body, nil
}

// statement = ( "@" instant | for | let | "at" "once" block | change ) [ ";" ]
func (p *parser) statement() (s *statement, err error) {
	s = &statement{pos: p.pos, weight: 1}
	switch {
	case p.accept("@"):
		s.form = jumpForm
		n, convErr := strconv.ParseInt(p.word(), 10, 64)
		if s.instant = graph.Instant(n); convErr != nil && !errors.Is(convErr, strconv.ErrRange) {
			err = p.errorf(s.pos, "want an instant after the @, such as @1984")
		}
	case p.keyword("for"):
		s.form = forForm
		if err = p.binding(s, "in"); err == nil {
			s.body, err = p.block()
		}
	case p.keyword("let"):
		s.form = letForm
		err = p.binding(s, "=")
	case p.keyword("at"):
		if s.form = atOnceForm; !p.accept("once") {
			return nil, p.want(`"once"`)
		}
		s.body, err = p.block()
	default:
		err = p.change(s)
	}
	p.accept(";")
	return s, err
}

// for = "for" variable "in" argument block
// let = "let" variable "=" argument
func (p *parser) binding(s *statement, separator string) (err error) {
	if s.name, err = p.variable(); err != nil {
		return err
	}
	if !p.accept(separator) {
		return p.want(strconv.Quote(separator))
	}
	return p.appendArgument(s)
}

func (p *parser) appendArgument(s *statement) error {
	arg, err := p.argument()
	s.args = append(s.args, arg)
	return err
}

// change = name "(" [ argument { "," argument } ] ")" ( block | [ place ] [ "weight" number ] )
// place = ( "before" | "after" ) argument
func (p *parser) change(s *statement) (err error) {
	if s.name, err = p.changeName(); err != nil {
		return err
	}
	if err := p.list(func() error { return p.appendArgument(s) }); err != nil {
		return err
	}
	if p.skip(); p.at("{") {
		if s.form = complexForm; len(s.args) != 1 {
			return p.errorf(s.pos, "a complex change takes one node, got %d arguments", len(s.args))
		}
		s.body, err = p.block()
		return err
	}
	rule, builtIn := builtIns[s.name]
	if !builtIn {
		p.calls = append(p.calls, s)
	} else if len(s.args) < rule.least || len(s.args) > rule.most {
		return p.errorf(s.pos, "got %s, want %s", count(len(s.args), "argument"), rule.usage)
	}
	pos := p.pos
	if s.before = p.modifier("before"); s.before || p.modifier("after") {
		if !rule.placed {
			return p.errorf(pos, "%s places no child, so it takes no before or after", s.name)
		}
		s.anchor, err = p.argument()
	} else if p.modifier("weight") {
		if op, _ := graph.OpNamed(s.name); !op.IsLineage() {
			return p.errorf(pos, "only lineage has a weight")
		}
		p.skip()
		pos = p.pos
		if s.weight, err = strconv.ParseFloat(p.word(), 64); err != nil || !(s.weight >= 0 && s.weight <= graph.MaxWeight) {
			return p.errorf(pos, "want a weight from 0 to the limit of %d", int(graph.MaxWeight))
		}
	}
	if err == nil && builtIn {
		err = p.noteSlot(s)
	}
	return err
}

// noteSlot checks the argument that names the new node, and notes its id.
func (p *parser) noteSlot(s *statement) error {
	at := slotIndex(s)
	if at < 0 {
		return nil
	}
	switch slot := s.args[at]; {
	case slot.kind == idArgument && (slot.id < 1 || slot.id > graph.MaxID/2):
		return p.errorf(slot.pos, "want an id from 1 to the limit of %d", graph.MaxID/2)
	case slot.kind == idArgument:
		p.script.slots = append(p.script.slots, slot.id)
	case slot.kind != variableArgument:
		return p.errorf(slot.pos, "want an unused &ID or a $name for the new node, as in %s", builtIns[s.name].usage)
	}
	return nil
}

// name = word | string
func (p *parser) changeName() (string, error) {
	pos := p.pos
	if !p.atString() {
		if name := p.word(); name != "" {
			return name, nil
		}
		return "", p.want("a change")
	}
	name, err := p.string()
	if err != nil {
		return "", err
	}
	if err := edit.CheckChangeName(name); err != nil {
		return "", p.errorAt(pos, err)
	}
	return name, nil
}

// variable = "$" word
func (p *parser) variable() (string, error) {
	if p.accept("$") {
		if name := p.word(); xmltext.IsNCName(name) {
			return name, nil
		}
	}
	return "", p.want("a variable such as $name")
}

func (p *parser) resolve(call *statement) error {
	d := p.script.definitions[call.name]
	if d == nil {
		names := slices.Concat(slices.Collect(maps.Keys(builtIns)), slices.Collect(maps.Keys(p.script.definitions)))
		hint := diag.Suggest(call.name, slices.Values(names))
		if hint == "" {
			hint = "; define it, or give it a block of changes"
		}
		return p.errorf(call.pos, "unknown change %q%s", call.name, hint)
	}
	if len(call.args) != len(d.params) {
		usage := strings.Join(append([]string{""}, d.params...), ", $")
		return p.errorf(call.pos, "got %s, want %s(%s)", count(len(call.args), "argument"), call.name, strings.TrimPrefix(usage, ", "))
	}
	return nil
}

func count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

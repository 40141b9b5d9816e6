package concept

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/query/querytext"
	"github.com/evograph/c2d/lineage"
	"golang.org/x/text/unicode/norm"
)

type pathForm uint8

const (
	oneStep pathForm = iota
	sequence
	choice
	repeat
	during
)

// path is a path expression.
type path struct {
	form  pathForm
	step  step     // of oneStep
	parts []*path  // of the other forms; repeat and during have one
	when  interval // of during
}

// interval is two times, as they are written.
type interval struct{ from, to querytext.Name }

// axis is a way along a fact or a link.
type axis uint8

const (
	selfAxis axis = iota
	nextAxis
	edgeAxis
	nodeAxis
	// Along these the interval starts afresh.
	linkEdgeAxis
	linkNodeAxis
	linkAxis
)

type step struct {
	axis     axis
	kinds    uint8 // of linkAxis: a bit for each kind of link that it follows
	inverse  bool
	happened *interval       // the test "{a, b}", on an axis along links
	name     *querytext.Name // the test "::name"
	nested   *path           // the test "::[exp]"
}

func (s step) evolves() bool { return s.axis >= linkEdgeAxis }

func axes() map[string]step {
	const allKinds = 1<<(lineage.Detach+1) - 1
	axes := map[string]step{
		"self": {axis: selfAxis}, "next": {axis: nextAxis}, "edge": {axis: edgeAxis}, "node": {axis: nodeAxis},
		"e-edge": {axis: linkEdgeAxis}, "e-node": {axis: linkNodeAxis},
		"forward": {axis: linkAxis, kinds: allKinds}, "backward": {axis: linkAxis, kinds: allKinds, inverse: true},
	}
	for kind := lineage.Becomes; kind <= lineage.Detach; kind++ {
		axes[kind.String()] = step{axis: linkAxis, kinds: 1 << kind}
	}
	return axes
}

type parser struct {
	querytext.Scanner
	query *Query
	axes  map[string]step
	depth int

	bindable map[int]bool // the variables that stand in a triple pattern
	firstUse []int        // by variable: its offset
}

// Parse reads a Select or a path expression. An error gives its line and column.
func Parse(text string) (*Query, error) {
	q := &Query{text: text}
	p := parser{Scanner: querytext.NewScanner(text), query: q, axes: axes(), bindable: map[int]bool{}}
	if p.Keyword("select") {
		p.selection()
	} else {
		q.path = p.choice()
		if p.Rest() != "" {
			p.Want(`"/", "|", "*", "[" or the end of the query`)
		}
	}
	if p.Err() != nil {
		return nil, p.Err()
	}
	return q, nil
}

// deepen goes one level down. Callers come back up with restoreDepth.
func (p *parser) deepen() {
	p.depth++
	if p.depth > limit.Nesting {
		p.Fail(p.Here(), limit.Exceeded("nesting of the query", limit.Nesting, "levels"))
	}
}

func (p *parser) restoreDepth(depth int) { p.depth = depth }

// choice = sequence { "|" sequence }
func (p *parser) choice() *path {
	parts := []*path{p.sequence()}
	for p.Accept("|") {
		parts = append(parts, p.sequence())
	}
	return combined(choice, parts)
}

// sequence = modified { "/" modified } [ "/" ]
func (p *parser) sequence() *path {
	var parts []*path
	for {
		if part := p.modified(); part.form == sequence {
			parts = append(parts, part.parts...)
		} else {
			parts = append(parts, part)
		}
		if !p.Accept("/") || p.Rest() == "" || p.At(",") {
			return combined(sequence, parts)
		}
	}
}

func combined(form pathForm, parts []*path) *path {
	if len(parts) == 1 {
		return parts[0]
	}
	return &path{form: form, parts: parts}
}

// modified = ( step | "(" choice ")" ) { "*" | during }
func (p *parser) modified() *path {
	defer p.restoreDepth(p.depth)
	var e *path
	if p.Accept("(") {
		p.deepen()
		e = p.choice()
		p.Expect(")", `"/", "|" or ")"`)
		p.depth--
	} else {
		e = &path{step: p.step()}
	}
	for {
		switch {
		case p.Accept("*", "∗"):
			e = &path{form: repeat, parts: []*path{e}}
		case p.At("["):
			e = p.during(e)
		case p.At("{"):
			p.Fail(p.Here(), errors.New("got {…} here, want it right after an axis, as in forward{1990}*"))
			return e
		default:
			return e
		}
		p.deepen()
	}
}

// step = axis [ inverse ] [ "{" interval "}" [ inverse ] ] [ "::" name [ inverse ] | [ "::" ] "[" choice "]" ]
func (p *parser) step() step {
	s := p.axis()
	inverted := p.inverse()
	if p.At("{") {
		if !s.evolves() {
			p.Fail(p.Here(), errors.New("got {…} on an axis along facts, want […]; braces say when a link happened"))
		}
		s.happened = new(p.interval("{", "}"))
		inverted = inverted || p.inverse()
	}
	tested := p.Accept("::")
	switch {
	case p.At("[") && (tested || p.atNestedPath()):
		p.Accept("[")
		p.deepen()
		s.nested = p.choice()
		p.Expect("]", `"/", "|" or "]"`)
		p.depth--
	case tested:
		role := querytext.AnyTerm
		if s.axis == nextAxis {
			role = querytext.Property
		}
		name := p.name(role, "/|*∗[](),^⁻", `a name or "["`)
		p.query.names = append(p.query.names, name)
		s.name = &name
	}
	if inverted || tested && p.inverse() {
		s.inverse = !s.inverse
	}
	return s
}

// axis = "self" | "next" | "edge" | "node" | "e-edge" | "e-node" | "forward" | "backward" |
// "becomes" | "split" | "join" | "merge" | "detach"
func (p *parser) axis() step {
	word := strings.TrimSuffix(p.Peek(isAxisPart), "-1")
	s, ok := p.axes[strings.ToLower(word)]
	if ok {
		p.Skip(len(word))
		return s
	}
	want := "an axis such as self, next or backward"
	if hint := diag.Suggest(word, maps.Keys(p.axes)); hint != "" {
		want = "an axis" + hint
	}
	if hint := diag.Suggest(word, slices.Values([]string{"Select"})); hint != "" && strings.TrimSpace(p.Text[:p.End()]) == "" {
		want = "a query" + hint
	}
	p.Want(want)
	return s
}

func isAxisPart(r rune) bool { return r == '-' || querytext.IsWordPart(r) }

// inverse = "^-1" | "⁻¹" | "-1"
func (p *parser) inverse() bool { return p.Accept("^-1", "^−1", "⁻¹", "-1", "−1") }

// atNestedPath tells "[next::head]" from "[1990]".
func (p *parser) atNestedPath() bool {
	ahead := p.Scanner
	ahead.Accept("[")
	word, _, _ := strings.Cut(strings.ToLower(ahead.Peek(isAxisPart)), "-1")
	_, isAxis := p.axes[word]
	ahead.Take(isAxisPart)
	return isAxis || word == "" && ahead.At("(") || ahead.At("::")
}

// during = "[" interval "]"
func (p *parser) during(of *path) *path {
	if p.atNestedPath() {
		p.Fail(p.Here(), errors.New("got a nested path here, want it right after an axis, as in /self::[…]"))
	}
	return &path{form: during, parts: []*path{of}, when: p.interval("[", "]")}
}

// interval = time [ "," time ], where one of two times may be left out
func (p *parser) interval(opening, closing string) interval {
	time := func() querytext.Name {
		t := p.name(querytext.AnyTerm, ",[](){}", "a time")
		p.query.times = append(p.query.times, t)
		return t
	}
	p.Accept(opening)
	i := interval{from: querytext.Name{Text: "start"}, to: querytext.Name{Text: "now"}}
	if !p.At(",") {
		i.from = time()
	}
	if !p.Accept(",") {
		i.to = i.from
	} else if !p.At(closing) {
		i.to = time()
	}
	p.Expect(closing, `"`+closing+`"`)
	return i
}

// name = quoted | { character }, up to one of the stops. Its white space counts as one space.
func (p *parser) name(role querytext.Role, stops, want string) querytext.Name {
	name := querytext.Name{Offset: p.Here(), Role: role}
	text, quoted := p.Quoted()
	if !quoted {
		text = strings.Join(strings.Fields(p.Take(func(r rune) bool { return !strings.ContainsRune(stops, r) })), " ")
		if text == "" {
			p.Want(want)
		} else if text[0] == '?' {
			p.Fail(name.Offset, fmt.Errorf("got the variable %s, want %s", text, want))
		} else if at := strings.Index(p.Text[name.Offset:p.End()], "::"); at >= 0 {
			p.Fail(name.Offset+at, errors.New(`got "::" within a name, want "/" before the axis`))
		}
	}
	name.Text = norm.NFC.String(text)
	return name
}

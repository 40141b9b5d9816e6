package engine

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/query/xpath"
	"github.com/evograph/c2d/internal/xmltext"
)

// function is one of XPath's core functions. Most map scalars to a scalar; compiler.call
// knows the others by name.
type function struct {
	name        string
	least, most int
	result      Type
	params      []Type // the last repeats
	apply       func([]scalar) scalar
}

// asGiven stands for a parameter of any type.
const asGiven = String + 1

var functions = [...]function{
	{"last", 0, 0, Number, nil, nil},
	{"position", 0, 0, Number, nil, nil},
	{"count", 1, 1, Number, []Type{NodeSet}, nil},
	{"id", 1, 1, NodeSet, []Type{asGiven}, nil},
	{"local-name", 0, 1, String, []Type{NodeSet}, nil},
	{"namespace-uri", 0, 1, String, []Type{NodeSet}, nil},
	{"name", 0, 1, String, []Type{NodeSet}, nil},

	{"string", 0, 1, String, []Type{String}, nil},
	{"concat", 2, math.MaxInt, String, []Type{String}, concat},
	{"starts-with", 2, 2, Boolean, []Type{String}, func(v []scalar) scalar { return boolean(strings.HasPrefix(v[0].text, v[1].text)) }},
	{"contains", 2, 2, Boolean, []Type{String}, func(v []scalar) scalar { return boolean(strings.Contains(v[0].text, v[1].text)) }},
	{"substring-before", 2, 2, String, []Type{String}, substringBefore},
	{"substring-after", 2, 2, String, []Type{String}, substringAfter},
	{"substring", 2, 3, String, []Type{String, Number}, substring},
	{"string-length", 0, 1, Number, []Type{String}, func(v []scalar) scalar { return number(float64(utf8.RuneCountInString(v[0].text))) }},
	{"normalize-space", 0, 1, String, []Type{String}, normalizeSpace},
	{"translate", 3, 3, String, []Type{String}, translate},

	{"boolean", 1, 1, Boolean, []Type{Boolean}, nil},
	{"not", 1, 1, Boolean, []Type{Boolean}, negate},
	{"true", 0, 0, Boolean, nil, func([]scalar) scalar { return boolean(true) }},
	{"false", 0, 0, Boolean, nil, func([]scalar) scalar { return boolean(false) }},
	{"lang", 1, 1, Boolean, []Type{String}, nil},

	{"number", 0, 1, Number, []Type{Number}, nil},
	{"sum", 1, 1, Number, []Type{NodeSet}, nil},
	{"floor", 1, 1, Number, []Type{Number}, func(v []scalar) scalar { return number(math.Floor(v[0].number)) }},
	{"ceiling", 1, 1, Number, []Type{Number}, func(v []scalar) scalar { return number(math.Ceil(v[0].number)) }},
	{"round", 1, 1, Number, []Type{Number}, func(v []scalar) scalar { return number(round(v[0].number)) }},
}

func negate(v []scalar) scalar { return boolean(!v[0].isTrue()) }

func concat(v []scalar) scalar {
	size := 0
	for _, part := range v {
		size += len(part.text)
	}
	checkLength(size)
	var b strings.Builder
	b.Grow(size)
	for _, part := range v {
		b.WriteString(part.text)
	}
	return text(b.String())
}

func checkLength(bytes int) {
	if bytes > limit.FileSize {
		panic(abort{limit.Exceeded("the query's text", limit.FileSize, "bytes")})
	}
}

func (f *function) arity() string {
	switch {
	case f.least == f.most:
		return fmt.Sprint(f.least)
	case f.most == math.MaxInt:
		return fmt.Sprintf("%d or more", f.least)
	}
	return fmt.Sprintf("%d or %d", f.least, f.most)
}

func (c *compiler) function(x *xpath.Call) *function {
	i := slices.IndexFunc(functions[:], func(f function) bool { return f.name == x.Name })
	if i < 0 {
		names := append([]string{"ts", "tt", "evo-before", "evo-after", "evo-both"}, xpath.NodeTypes()...)
		for _, f := range functions {
			names = append(names, f.name)
		}
		c.failf(x.Pos, "got %s(), want a function of XPath 1.0 or evo-path%s", x.Name, diag.Suggest(x.Name, slices.Values(names)))
	}
	f := &functions[i]
	if len(x.Args) == 1 && (f.least > 1 || f.most < 1) {
		c.failf(x.Pos, "got 1 argument for %s(), want %s", f.name, f.arity())
	} else if len(x.Args) < f.least || len(x.Args) > f.most {
		c.failf(x.Pos, "got %d arguments for %s(), want %s", len(x.Args), f.name, f.arity())
	}
	return f
}

// arguments compiles a call's arguments, as the types of its parameters. One that may be
// left out is the context node.
func (c *compiler) arguments(f *function, x *xpath.Call) []*expr {
	if len(x.Args) == 0 && f.most == 1 {
		return []*expr{c.convert(contextNode(c.tree), f.params[0])}
	}
	args := make([]*expr, len(x.Args))
	for i, arg := range x.Args {
		switch typ := f.params[min(i, len(f.params)-1)]; typ {
		case NodeSet:
			args[i] = c.nodeSet(arg, "for "+f.name+"()")
		case asGiven:
			args[i] = c.compile(arg)
		default:
			args[i] = c.convert(c.compile(arg), typ)
		}
	}
	return args
}

func (c *compiler) call(x *xpath.Call) *expr {
	f := c.function(x)
	args := c.arguments(f, x)
	switch f.name {
	case "string", "number", "boolean":
		return args[0]
	case "position":
		return positionExpr()
	case "last":
		return &expr{typ: Number, uses: usesSize, scalar: func(r *run, f focus) series { return r.constant(f.span, number(float64(f.size))) }}
	case "count":
		return c.remember(c.glanceCount(args[0]))
	case "sum":
		return c.remember(aggregate(args[0], (*run).sum))
	case "name", "local-name", "namespace-uri":
		which := namePart(slices.Index([]string{"name", "local-name", "namespace-uri"}, f.name))
		return c.ofFirst(args[0], func(r *run, first entry) series { return r.name(first, which) })
	case "lang":
		return apply(Boolean, speaks, &expr{scalar: language}, args[0])
	case "id":
		return c.id(args[0])
	}
	return apply(f.result, f.apply, args...)
}

func positionExpr() *expr {
	return &expr{typ: Number, uses: usesPosition, scalar: func(r *run, f focus) series { return r.constant(f.span, number(float64(f.position))) }}
}

func aggregate(set *expr, f func(*run, span, nodeSet) series) *expr {
	e := derived(Number, set)
	e.scalar = func(r *run, at focus) series { return f(r, at.span, set.nodes(r, at, needAll)) }
	return e
}

func countOf(set *expr) *expr {
	return aggregate(set, func(r *run, s span, set nodeSet) series {
		counts := r.count(s, set.entries)
		r.release(set.entries)
		return counts
	})
}

func language(r *run, f focus) series {
	if f.inChanges() {
		return r.constant(f.span, scalar{})
	}
	return r.inherited(f.entry, attributeName{head: "xml:lang"})
}

func (c *compiler) id(arg *expr) *expr {
	if arg.typ != NodeSet {
		arg = c.convert(arg, String)
	}
	e := derived(NodeSet, arg)
	e.nodes = func(r *run, f focus, _ need) nodeSet {
		index, found := r.idIndex(), r.borrow()
		r.eachValue(arg, f, func(p piece) {
			for id := range strings.FieldsFuncSeq(p.text, isSpace) {
				for _, holder := range index[id] {
					if r.poll(); !holder.clip(p.span).empty() {
						found = r.add(found, entry{holder.node, holder.clip(p.span)})
					}
				}
			}
		})
		return nodeSet{entries: r.distinct(found)}
	}
	return e
}

// idIndex returns the elements that have each id over the window. Of several, the first has it.
func (r *run) idIndex() map[string][]entry {
	if r.memory.ids != nil {
		return r.memory.ids
	}
	index := map[string][]entry{}
	w := walker{run: r, test: &test{kinds: kindsOf(xmltext.Element)}, out: r.borrow()}
	w.content(entry{span: r.memory.window}, true)
	for _, e := range w.out {
		r.eachAttribute(r.g.Node(e.edge), e.span, func(_, attribute graph.Row, live span) bool {
			for !live.empty() {
				if shape, part := r.cutShape(attribute, &live); shape.Has(xmltext.IsID) || shape.Name == "xml:id" {
					id, _ := r.cutMeaning(attribute, &span{part.from, part.to})
					id = strings.TrimFunc(id, isSpace)
					index[id] = append(index[id], entry{e.node, part})
				}
			}
			return true
		})
	}
	r.release(w.out)
	for id, holders := range index {
		if len(holders) > 1 {
			index[id] = r.keepWindow(r.memory.window, holders, window{first: 1, last: 1})
		}
	}
	r.memory.ids = index
	return index
}

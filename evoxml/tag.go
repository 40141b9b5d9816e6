package evoxml

import (
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/xmltext"
)

// name is a qualified name of the file.
type name struct {
	text, local string
	prefix      *binding
}

// binding is the namespaces that a prefix has in the open elements, innermost last.
type binding struct{ namespaces []string }

func (b *binding) namespace() string {
	if len(b.namespaces) == 0 {
		return ""
	}
	return b.namespaces[len(b.namespaces)-1]
}

// attribute is one of a start tag's. Its value is valid until the next tag is read.
type attribute struct {
	*name
	value string
}

// tag is a start tag.
type tag struct {
	*name
	at    place
	size  int         // in bytes, with the text before it
	isEvo bool        // its name is in the evo namespace
	own   []attribute // those in the evo namespace that have not been taken yet
	plain []attribute // the rest, with the declarations that are data
}

type openElement struct {
	*name
	at       place
	empty    bool
	declared int // how many declarations there were before it
}

// tags reads a file's elements, and checks their nesting and namespaces.
type tags struct {
	*scanner
	tag      tag    // the latest
	text     []byte // that stood before the latest start or end tag
	open     []openElement
	names    map[string]*name
	bindings map[string]*binding
	declared []*binding
	all      []attribute
}

func newTags(s *scanner) *tags {
	return &tags{scanner: s, names: map[string]*name{}, bindings: map[string]*binding{"xml": {[]string{xmltext.XMLNamespace}}}}
}

// child reads the next child's start tag or, reporting false, the open element's end.
func (t *tags) child() bool {
	t.text = t.text[:0]
	if n := len(t.open); n > 0 && t.open[n-1].empty {
		t.close()
		return false
	}
	t.text = t.characters(t.text)
	switch n := len(t.open); {
	case t.rest() == "" && n > 0:
		t.failf(t.open[n-1].at, "the element <%s> is never closed", t.open[n-1].text)
	case t.rest() == "":
		return false
	case t.at("</"):
		length := t.tagLength()
		if got := strings.TrimRight(t.rest()[2:length-1], " \t\n"); n == 0 {
			t.failAt(0, "an end tag has no start tag")
		} else if open := t.open[n-1]; got != open.text {
			t.failAt(0, "got </%s>, want </%s> for the element of line %d", got, open.text, open.at.line)
		}
		t.pos += length
		t.close()
		return false
	}
	t.startTag()
	return true
}

// element is child, for an element that may hold no text.
func (t *tags) element() bool {
	at := t.tag.at
	if len(t.open) > 0 {
		at = t.open[len(t.open)-1].at
	}
	found := t.child()
	if text := strings.Trim(xmltext.View(t.text), " \t\n"); text != "" {
		t.failf(place{line: max(at.line, 1), column: max(at.column, 1)}, "got the text %.40q, want only elements here", text)
	}
	return found
}

// leaf reads the end of an element that may hold nothing.
func (t *tags) leaf() {
	if parent := t.tag.text; t.element() {
		t.failf(t.tag.at, "got <%s>, want nothing within <%s>", t.tag.text, parent)
	}
}

func (t *tags) close() {
	last := t.open[len(t.open)-1]
	for _, b := range t.declared[last.declared:] {
		b.namespaces = b.namespaces[:len(b.namespaces)-1]
	}
	t.open, t.declared = t.open[:len(t.open)-1], t.declared[:last.declared]
}

func (t *tags) binding(prefix string) *binding {
	if t.bindings[prefix] == nil {
		t.bindings[prefix] = &binding{}
	}
	return t.bindings[prefix]
}

func skipSpace(text string, i int) int {
	for text[i] <= ' ' {
		i++
	}
	return i
}

// qname reads the name at an offset of a tag.
func (t *tags) qname(text string, from int) (_ *name, end int) {
	for end = from; text[end] > ' ' && text[end] != '=' && text[end] != '/' && text[end] != '>'; {
		end++
	}
	n := t.names[text[from:end]]
	if n == nil {
		n = &name{text: strings.Clone(text[from:end])}
		if !xmltext.IsQName(n.text) {
			t.failAt(from, "got %.40q, want a name", text[from:max(end, from+1)])
		}
		prefix, local := xmltext.SplitName(n.text)
		n.local, n.prefix, t.names[n.text] = local, t.binding(prefix), n
	}
	return n, end
}

// startTag = "<" qname { space qname [ space ] "=" [ space ] value } [ space ] ( ">" | "/>" )
func (t *tags) startTag() {
	length := t.tagLength()
	text, at := t.rest()[:length], t.placeAt(0)
	if len(t.open) >= maxNesting {
		t.fail(at, limit.Exceeded("nesting of elements in evoXML", maxNesting, "levels"))
	}
	element, i := t.qname(text, 1)
	t.all = t.all[:0]
	for {
		start := skipSpace(text, i)
		if text[start:] == ">" || text[start:] == "/>" {
			t.open = append(t.open, openElement{name: element, at: at, empty: text[start] == '/', declared: len(t.declared)})
			break
		} else if start == i {
			t.failAt(i, `got %q, want white space, ">" or "/>"`, text[i:i+1])
		}
		var a attribute
		a.name, i = t.qname(text, start)
		i = skipSpace(text, i)
		if text[i] != '=' {
			t.failAt(i, `got %q, want "=" after %s`, text[i:i+1], a.text)
		}
		i = skipSpace(text, i+1)
		if text[i] != '"' && text[i] != '\'' {
			t.failAt(i, "the value of %s needs straight quotes around it", a.text)
		}
		end := i + 1 + strings.IndexByte(text[i+1:], text[i])
		a.value = text[i+1 : end]
		if strings.ContainsAny(a.value, "&\t\n") {
			a.value = string(t.decode(nil, i+1, end, true))
		}
		t.all, i = append(t.all, a), end+1
	}
	t.pos += length
	t.tag = tag{name: element, at: at, size: length + len(t.text), own: t.tag.own[:0], plain: t.tag.plain[:0]}
	t.sortAttributes()
}

// isOurs reports whether a namespace belongs to the file, and not to the document in it.
func isOurs(namespace string) bool {
	return namespace == graph.Namespace || strings.HasPrefix(namespace, standIn)
}

func (t *tags) sortAttributes() {
	for _, a := range t.all {
		if prefix, declares := xmltext.DeclaredPrefix(a.text); declares {
			if err := xmltext.CheckDeclaration(prefix, a.value); err != nil {
				t.fail(t.tag.at, err)
			}
			b := t.binding(prefix)
			if outer := b.namespace(); !isOurs(a.value) && (a.value != "" || outer != "" && !isOurs(outer)) {
				t.tag.plain = append(t.tag.plain, a)
			}
			b.namespaces, t.declared = append(b.namespaces, strings.Clone(a.value)), append(t.declared, b)
		}
	}
	t.tag.isEvo = t.inEvo(t.tag.name)
	for _, a := range t.all {
		if _, declares := xmltext.DeclaredPrefix(a.text); declares {
			continue
		}
		if a.local != a.text && t.inEvo(a.name) {
			t.tag.own = append(t.tag.own, a)
		} else {
			t.tag.plain = append(t.tag.plain, a)
		}
	}
	if encoded, ok := t.take("encoded"); ok {
		for local := range strings.FieldsSeq(encoded) {
			text, err := url.PathUnescape(t.need(local))
			if err != nil {
				t.failf(t.tag.at, "evo:%s is not percent-encoded, though evo:encoded says so", local)
			}
			t.tag.own = append(t.tag.own, attribute{name: &name{text: "evo:" + local, local: local}, value: text})
		}
	}
}

func (t *tags) inEvo(n *name) bool {
	namespace := n.prefix.namespace()
	if namespace == "" && n.local != n.text {
		t.failf(t.tag.at, "the prefix of %s is not bound to a namespace", n.text)
	}
	return namespace == graph.Namespace
}

// is reports whether the latest tag is one of evoXML's own.
func (t *tags) is(local string) bool { return t.tag.isEvo && t.tag.local == local }

// take returns one of the latest tag's evo attributes.
func (t *tags) take(local string) (value string, given bool) {
	for i, a := range t.tag.own {
		if a.local == local {
			t.tag.own = slices.Delete(t.tag.own, i, i+1)
			if slices.ContainsFunc(t.tag.own, func(b attribute) bool { return b.local == local }) {
				t.failf(t.tag.at, "the element already has the attribute %q", a.text)
			}
			return a.value, true
		}
	}
	return "", false
}

// keep is take for a value that must outlive the tag.
func (t *tags) keep(local string) (value string, given bool) {
	value, given = t.take(local)
	return strings.Clone(value), given
}

func (t *tags) need(local string) string {
	value, given := t.keep(local)
	if !given {
		t.failf(t.tag.at, "<%s> needs the attribute evo:%s", t.tag.text, local)
	}
	return value
}

// done refuses the evo attributes that nothing has taken.
func (t *tags) done() {
	if len(t.tag.own) > 0 {
		t.failf(t.tag.at, "<%s> cannot have the attribute %s here", t.tag.text, t.tag.own[0].text)
	}
}

func (t *tags) integer(local, text string, least, most int64) int64 {
	n, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64)
	if err != nil || n < least || n > most {
		t.failf(t.tag.at, "got evo:%s=%.40q, want an integer from %d to %d", local, text, least, most)
	}
	return n
}

// noID stands for an id that is not given.
const noID graph.ID = -1

func (t *tags) parseID(local, text string) graph.ID {
	if text == documentID {
		return 0
	}
	return graph.ID(t.integer(local, text, 1, int64(graph.MaxID)))
}

func (t *tags) id(local string) graph.ID {
	if text, given := t.take(local); given {
		return t.parseID(local, text)
	}
	return noID
}

func (t *tags) needID(local string) graph.ID { return t.parseID(local, t.need(local)) }

func (t *tags) instant(local, text string) graph.Instant {
	return graph.Instant(t.integer(local, text, 0, int64(graph.MaxInstant)))
}

// stepID names a change by its id, and a change of formatting by its number negated.
type stepID int64

func (id stepID) String() string {
	if id < 0 {
		return "f" + strconv.FormatInt(int64(-id), 10)
	}
	return strconv.FormatInt(int64(id), 10)
}

func (t *tags) parseStepID(local, text string) stepID {
	if number, isFormat := strings.CutPrefix(text, "f"); isFormat {
		return stepID(-t.integer(local, number, 1, int64(graph.MaxID)))
	}
	return stepID(t.integer(local, text, 1, int64(graph.MaxID)))
}

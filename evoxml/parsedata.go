package evoxml

import (
	"math"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// role is what an entry says.
type role uint8

const (
	firstVersion role = iota // a new node
	laterVersion
	reference
	value    // an element's value, which has no id
	unnamed  // a plain attribute, or a run of mixed content, which gets an id
	repeated // references to a run of the children that the previous version lists
	laterState
)

// entry is an element or a text of the data.
type entry struct {
	at                place
	role              role
	kind              xmltext.Kind
	hasName, hasValue bool
	hasPrevious       bool
	isFile            bool // of a collection
	content           content
	step              graph.Step // at which it begins, once resolved
	id                graph.ID
	name, value       string
	children          []*entry
	*details          // nil for most
}

type details struct {
	begins, ends moment
	replaces     graph.ID // the previous version, if hasPrevious
	ahead, order int32
	path         string // of a file, if it is given
	formatting   []field
	states       []*entry
	from, count  int // of a run
}

// moment is the instant of a step and, perhaps, its id.
type moment struct {
	given   bool
	instant graph.Instant
	id      stepID
}

type field struct{ name, value string }

var formattingFields = [...]string{"lead", "mid", "tail", "end", "flags", "written", "unexpanded"}

var noDetails details

func (e *entry) isDataRoot() bool { return e.kind == xmltext.Document && !e.isFile }

// previous returns the id that evo:previous gives, or noID.
func (e *entry) previous() graph.ID {
	if !e.hasPrevious {
		return noID
	}
	return e.replaces
}

func (e *entry) setPrevious(id graph.ID) {
	if id != noID {
		e.hasPrevious, e.edit().replaces = true, id
	}
}

// more returns the entry's details, for reading.
func (e *entry) more() *details {
	if e.details == nil {
		return &noDetails
	}
	return e.details
}

// edit returns the entry's details, for writing.
func (e *entry) edit() *details {
	if e.details == nil {
		e.details = &details{}
	}
	return e.details
}

func (p *parser) newEntry(role role, kind xmltext.Kind) *entry {
	p.input.charge(entryCost)
	p.input.countEntry()
	return &entry{at: p.tag.at, role: role, kind: kind, id: noID}
}

func (p *parser) noteOuter() {
	for _, a := range p.tag.plain {
		if _, declares := xmltext.DeclaredPrefix(a.text); declares {
			p.outer = slices.DeleteFunc(p.outer, func(b attribute) bool { return b.name == a.name })
			p.outer = append(p.outer, attribute{name: a.name, value: strings.Clone(a.value)})
		}
	}
}

func (p *parser) document() *entry {
	e := p.newEntry(firstVersion, xmltext.Document)
	switch {
	case len(p.file.documents) > 0:
		e.role, e.id = laterVersion, p.needID("id")
		e.setPrevious(p.needID("previous"))
	case p.file.versioned:
		e.id = p.needID("id")
	default: // a file by hand may call it anything
		p.take("id")
		e.id = 0
	}
	if e.role == firstVersion && e.id != 0 {
		p.failf(e.at, "got evo:id=\"%d\", want %q for the first evo:DataRoot", e.id, documentID)
	}
	p.noteOuter()
	p.tag.plain = nil
	if !p.file.collection {
		p.takeData(e)
	}
	p.takeDetails(e)
	p.contents(e, false)
	if d := e.more(); p.file.collection && len(d.formatting)+len(d.states) > 0 {
		p.failf(e.at, "the evo:DataRoot of a collection has no formatting and no evo:state")
	}
	return e
}

// kind returns the kind of node that the latest tag stands for, and its name if the tag has it.
func (p *parser) kind(parent *entry) (kind xmltext.Kind, name string) {
	if p.file.collection && parent.isDataRoot() {
		if !p.is("file") {
			p.failf(p.tag.at, "got <%s>, want evo:file, which is all that a collection holds", p.tag.text)
		}
		return xmltext.Document, ""
	}
	// A file by hand may leave its data in the default namespace that it gave evoXML.
	if !p.tag.isEvo || !p.file.versioned && p.tag.local == p.tag.text {
		return xmltext.Element, p.tag.text
	}
	i := slices.Index(kindTags[:], p.tag.local)
	if i <= int(xmltext.Document) {
		p.failf(p.tag.at, "got <%s>, want a data element or evo:%s", p.tag.text, strings.Join(kindTags[1:], ", evo:"))
	}
	return xmltext.Kind(i), ""
}

func (p *parser) takeData(e *entry) {
	switch {
	case e.kind == xmltext.Document:
		e.name, e.hasName = p.keep("encoding")
		e.value, e.hasValue = p.keep("patch")
		if e.isFile {
			p.takePath(e)
		}
		return
	case e.kind == xmltext.Text || e.kind == xmltext.Comment || e.hasName:
	case e.role == laterState:
		e.name, e.hasName = p.keep("name")
	default:
		e.name, e.hasName = p.need("name"), true
	}
	// A text has this attribute only where it holds control characters.
	if e.kind.HasValue() && e.role == laterState || e.kind == xmltext.Text {
		e.value, e.hasValue = p.keep("value")
	} else if e.kind.HasValue() {
		e.value, e.hasValue = p.need("value"), true
	}
}

// takePath reads a file's path, which its later versions and states give only where it changes.
func (p *parser) takePath(e *entry) {
	path, given := p.keep("path")
	if !given && e.role == firstVersion {
		p.need("path")
	}
	if !given {
		return
	}
	if err := graph.CheckPath(path); err != nil {
		p.fail(e.at, err)
	}
	e.edit().path = path
}

func (p *parser) takeMoment(instantName, stepName string, shift graph.Instant) (m moment) {
	if text, given := p.take(instantName); given && (shift == 0 || text != "now") {
		m = moment{given: true, instant: p.instant(instantName, text) + shift}
		if id, given := p.take(stepName); given {
			m.id = p.parseStepID(stepName, id)
		}
	}
	return m
}

func (p *parser) takeDetails(e *entry) {
	if len(p.tag.own) == 0 {
		return
	}
	d := e.edit()
	d.begins = p.takeMoment("ts", "by", 0)
	if e.role != laterState && !e.isDataRoot() && (!e.hasPrevious || !p.file.versioned) {
		d.ends = p.takeMoment("te", "until", 1)
		if text, given := p.take("ahead"); given {
			d.ahead = int32(p.integer("ahead", text, 0, math.MaxInt32))
		}
	}
	if e.role == reference {
		if text, given := p.take("order"); given {
			d.order = int32(p.integer("order", text, 0, math.MaxInt32))
		}
	}
	for _, name := range formattingFields {
		if text, given := p.keep(name); given {
			d.formatting = append(d.formatting, field{name: name, value: text})
		}
		if e.role == reference || e.kind == xmltext.Link {
			break // an edge has only a lead
		}
	}
	p.done()
}

// node reads the element whose start tag is the latest.
func (p *parser) node(kind xmltext.Kind, name string, ref graph.ID, isRoot, preserve bool) *entry {
	e := p.newEntry(firstVersion, kind)
	e.isFile = kind == xmltext.Document
	e.name, e.hasName = name, name != ""
	e.setPrevious(p.id("previous"))
	if ref != noID {
		e.role, e.id = reference, ref
	} else {
		e.id = p.id("id")
		switch {
		case e.id == noID && (e.hasPrevious || p.file.versioned && kind != xmltext.Text):
			p.need("id")
		case e.id == noID && kind == xmltext.Text:
			e.role = value
		case e.hasPrevious:
			e.role = laterVersion
		}
		p.input.waiveIfNew(e.id, p.tag.size)
		p.takeData(e)
	}
	p.takeDetails(e)
	if isRoot && e.kind == xmltext.Element {
		for _, a := range p.outer {
			if !slices.ContainsFunc(p.tag.plain, func(b attribute) bool { return b.name == a.name }) {
				p.tag.plain = append(p.tag.plain, a)
			}
		}
	}
	for _, a := range p.tag.plain {
		_, declares := xmltext.DeclaredPrefix(a.text)
		if e.role == reference && (declares || !p.file.versioned) {
			continue // a file by hand may repeat them
		} else if e.role == reference || e.kind != xmltext.Element {
			p.failf(e.at, "<%s> cannot have the attribute %s here", p.tag.text, a.text)
		}
		child := p.newEntry(unnamed, xmltext.Attribute)
		child.name, child.value, child.hasName, child.hasValue = a.text, strings.Clone(a.value), true, true
		e.children = append(e.children, child)
		if a.text == "xml:space" {
			preserve = xmltext.Preserves(a.value, preserve)
		}
	}
	if e.role == reference || !e.kind.HasChildren() {
		p.leafContents(e)
	} else {
		p.contents(e, preserve)
	}
	return e
}

func (p *parser) state(of *entry) {
	e := p.newEntry(laterState, of.kind)
	e.isFile = of.isFile
	if of.role == reference {
		e.kind = xmltext.Link
	} else {
		p.takeData(e)
	}
	p.takeDetails(e)
	if !e.more().begins.given {
		p.need("ts")
	}
	p.leaf()
	of.edit().states = append(of.more().states, e)
}

// leafContents = [ text ] { state }
func (p *parser) leafContents(e *entry) {
	holdsText := e.kind == xmltext.Text && e.role != reference && !e.hasValue
	var text []byte
	for more := true; more; {
		more = p.child()
		if holdsText {
			text = append(text, p.text...)
		} else if !xmltext.IsBlank(xmltext.View(p.text)) {
			p.failf(e.at, "this element cannot hold text")
		}
		if more && !p.is("state") {
			p.failf(p.tag.at, "got <%s>, want no data within a reference or a leaf", p.tag.text)
		} else if more {
			p.state(e)
		}
	}
	if holdsText {
		e.value, e.hasValue = string(text), true
	}
}

// mention is a child as a version last lists it.
type mention struct {
	id   graph.ID
	kind xmltext.Kind
	name string
}

// longList is the length from which a version's references are kept as runs of its predecessor's.
const longList = 8

// contents = { text | state | node }
func (p *parser) contents(e *entry, preserve bool) {
	base, cursor := p.listed[e.previous()], 0
	if base != nil {
		p.listed[e.previous()] = nil // the id stays, so that repeating a version earns no room
	}
	keepsList := p.file.versioned && p.file.form == Paper && len(e.children) == 0
	var listed []mention
	if keepsList && base != nil {
		listed = make([]mention, 0, len(base)+1)
	}
	for {
		more := p.child()
		if blank := xmltext.IsBlank(xmltext.View(p.text)); !blank || len(p.text) > 0 && !p.file.versioned {
			text := p.newEntry(unnamed, xmltext.Text)
			text.at, text.value, text.hasValue = e.at, string(p.text), true
			e.children, keepsList = append(e.children, text), false
		}
		if !more {
			break
		}
		if p.is("state") && p.file.versioned {
			p.state(e)
			continue
		}
		kind, name := p.kind(e)
		ref := p.id("ref")
		if ref != noID && kind == xmltext.Element && name == "" {
			name = p.need("name")
		}
		m := mention{id: ref, kind: kind, name: name}
		// A change takes away one child, or a few, so the next that stays is near.
		skipped := slices.Index(base[cursor:min(cursor+longList, len(base))], m)
		if ref != noID && skipped >= 0 && len(p.tag.own)+len(p.tag.plain) == 0 && p.open[len(p.open)-1].empty {
			p.repeat(e, cursor+skipped)
			cursor += skipped + 1
		} else {
			child := p.node(kind, name, ref, e.kind == xmltext.Document, preserve)
			e.children, m.id = append(e.children, child), child.id
			if child.hasPrevious {
				if n := len(listed) - 1; n >= 0 && listed[n].id == child.previous() {
					listed[n] = m
				}
				continue
			}
		}
		e.content.note(kind)
		if keepsList {
			listed = append(listed, m)
		}
	}
	if _, seen := p.listed[e.id]; keepsList && len(listed) >= longList && !seen {
		p.listed[e.id] = listed
	}
	p.settleTexts(e, preserve)
}

// repeat notes that the latest tag refers to a child of the previous version.
func (p *parser) repeat(e *entry, index int) {
	if n := len(e.children) - 1; n >= 0 && e.children[n].role == repeated && e.children[n].from+e.children[n].count == index {
		e.children[n].count++
	} else {
		run := p.newEntry(repeated, xmltext.Link)
		run.details = &details{from: index, count: 1}
		e.children = append(e.children, run)
	}
	p.input.waive(p.tag.size)
	p.child()
}

// settleTexts decides what the bare texts within an element are: the file's own indentation,
// the element's value, or mixed content.
func (p *parser) settleTexts(e *entry, preserve bool) {
	isBare := func(c *entry) bool { return c.role == unnamed && c.kind == xmltext.Text }
	isBlank := func(c *entry) bool { return isBare(c) && xmltext.IsBlank(c.value) }
	hasText := slices.ContainsFunc(e.children, func(c *entry) bool { return isBare(c) && (preserve || !isBlank(c)) })
	if hasText && e.kind == xmltext.Document {
		p.failf(e.at, "evo:DataRoot cannot hold text, and neither can evo:file")
	}
	alone := e.content == content{}
	kept, bare := e.children[:0], 0
	for i, c := range e.children {
		// What stands between a version and the next is never seen in a snapshot.
		if isBlank(c) && (!hasText || i+1 < len(e.children) && e.children[i+1].hasPrevious) {
			continue
		}
		kept = append(kept, c)
		if isBare(c) {
			bare++
		}
	}
	e.children = slices.Clip(kept)
	if alone && bare == 1 {
		kept[slices.IndexFunc(kept, isBare)].role = value
	}
	e.content.text = e.content.text || hasText
}

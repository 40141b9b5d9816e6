package evoxml

import (
	"strconv"
	"strings"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// file is what a file says, with its references not yet followed. Its changes come after its
// data, and a graph grows change by change, so the data has to wait here.
type file struct {
	*scanner        // to name places
	at              place
	versioned       bool
	extended        bool // it is of version 2
	collection      bool
	form            Form
	layout          layout
	entries         int      // how many there are
	documents       []*entry // the versions of the document node
	steps           []*step  // a complex change comes after its parts; the first is the first state
	records         []record
	tags            []fileTag
	keys            []string
	origins, passed []record
	settings        []graph.Setting
}

// step is a change or a change of formatting.
type step struct {
	at            place
	id            stepID
	op            graph.Op
	name          string
	instant       graph.Instant
	first         graph.Step // where its parts begin
	before, after graph.ID
	child, source graph.ID
	sourceIsValue bool
	nodes         []graph.ID
	weight        float64
	origin        graph.OriginID

	// What resolve finds.
	node         *node
	begun, ended []*edge
	restated     []restatement
}

type parser struct {
	*tags
	file  *file
	input *input
	// outer holds the declarations above the data, which a root element takes as its own.
	outer []attribute
	// listed holds, for each long version whose successor is still to come, what it lists.
	listed map[graph.ID][]mention
}

// file = evoXML( DataRoot { DataRoot } [ ChangeRoot ] [ RecordRoot ] )
func parse(s *scanner, in *input) *file {
	p := &parser{tags: newTags(s), input: in, listed: map[graph.ID][]mention{}}
	if text := s.characters(nil); !xmltext.IsBlank(string(text)) || s.rest() == "" {
		s.failf(place{line: 1, column: 1}, "this is not XML; want <evo:evoXML>")
	}
	if s.at("<!DOCTYPE") {
		s.doctype()
	}
	if !p.element() || !p.is("evoXML") {
		p.failf(p.here, "this is not evoXML: want the element evoXML in the namespace %s; c2d commit records a plain XML file",
			graph.Namespace)
	}
	f := p.header()
	seen := map[string]bool{}
	for p.element() {
		part := p.tag.local
		switch {
		case p.is("DataRoot"):
			f.documents = append(f.documents, p.document())
		case p.is("ChangeRoot") && !seen[part]:
			p.take("id")
			p.done()
			p.steps()
		case p.is("RecordRoot") && !seen[part]:
			p.done()
			p.records()
		default:
			p.failf(p.tag.at, "got <%s>, want evo:DataRoot, one evo:ChangeRoot or one evo:RecordRoot", p.tag.text)
		}
		seen[part] = true
	}
	if p.element() {
		p.failf(p.tag.at, "got <%s>, want nothing after the root element", p.tag.text)
	}
	if len(f.documents) == 0 {
		p.failf(f.at, "the file has no evo:DataRoot")
	}
	f.entries = int(in.entries)
	return f
}

func (p *parser) header() *file {
	f := &file{scanner: p.scanner, at: p.tag.at, steps: []*step{{at: p.tag.at}}}
	var version string
	version, f.versioned = p.take("version")
	f.extended = version == extendedFormat
	if f.versioned && version != firstFormat && !f.extended {
		p.failf(f.at, "got evoXML of version %.40q, want version %s or %s; a newer c2d may read it", version, firstFormat, extendedFormat)
	}
	if f.extended {
		var text string
		text, f.collection = p.take("collection")
		if f.collection && text != "true" {
			p.failf(f.at, "got evo:collection=%.40q, want \"true\" or no such attribute", text)
		}
	}
	newline, indent := defaultNewline, defaultIndent
	if f.versioned {
		if form := p.need("form"); form == Compact.String() {
			f.form = Compact
		} else if form != Paper.String() {
			p.failf(f.at, "got evo:form=%.40q, want %q or %q", form, Paper, Compact)
		}
		if given, ok := p.keep("newline"); ok {
			newline = given
		}
		if given, ok := p.keep("indent"); ok {
			indent = given
		}
	}
	if !isIndent(indent) || newline != "" && newline != "\n" && newline != "\r\n" {
		p.failf(f.at, "want LF, CRLF or nothing for evo:newline, and at most %d spaces or tabs for evo:indent", longestIndent)
	}
	p.done()
	p.noteOuter()
	f.layout, p.file = newLayout(newline, indent), f
	return f
}

// steps = { format | change }
// change = NAME( steps )
func (p *parser) steps() {
	f := p.file
	for p.element() {
		p.input.charge(entryCost)
		s := &step{at: p.tag.at, first: graph.Step(len(f.steps)), id: p.parseStepID("id", p.need("id")), instant: -1}
		p.input.waiveIfNew(graph.ID(s.id), p.tag.size)
		if tt, given := p.take("tt"); given {
			s.instant = p.instant("tt", tt)
		}
		s.origin = p.takeOrigin()
		if isFormat := p.is("format"); isFormat != (s.id < 0) {
			p.failf(s.at, "the id of a change is an integer, and that of evo:format is f and an integer")
		} else if isFormat {
			p.done()
			p.leaf()
		} else {
			p.change(s)
		}
		last := f.steps[len(f.steps)-1]
		switch {
		case s.instant < 0 && int(s.first) == len(f.steps):
			p.failf(s.at, "the change needs the attribute evo:tt")
		case s.instant < 0:
			s.instant = last.instant
		case s.instant == 0:
			p.failf(s.at, "got the instant 0, which is the first state's; changes begin at 1")
		case s.instant < last.instant:
			p.failf(s.at, "got the instant %d, want at least %d, that of change %s before or within this one",
				s.instant, last.instant, last.id)
		}
		f.steps = append(f.steps, s)
	}
}

func (p *parser) change(s *step) {
	s.name = p.tag.text
	if p.is("change") {
		s.name = p.need("name")
	} else if p.tag.isEvo {
		s.name = p.tag.local
	}
	s.before, s.after, s.child, s.source = p.needID("before"), p.needID("after"), p.id("child"), noID
	if source, given := p.take("source"); source == "value" {
		s.sourceIsValue = true
	} else if given {
		s.source = p.parseID("source", source)
	}
	nodes, _ := p.take("nodes")
	for id := range strings.FieldsSeq(nodes) {
		s.nodes = append(s.nodes, p.parseID("nodes", id))
	}
	s.weight = 1
	if text, given := p.take("weight"); given {
		var err error
		s.weight, err = strconv.ParseFloat(text, 64)
		if err != nil || !(s.weight >= 0 && s.weight <= graph.MaxWeight) {
			p.failf(s.at, "got evo:weight=%.40q, want a number from 0 to %.0f", text, graph.MaxWeight)
		}
	}
	op, hasOp := p.keep("op")
	p.done()
	p.steps()
	if !hasOp {
		op = s.name
	}
	hasParts := int(s.first) < len(p.file.steps)
	named, known := graph.OpNamed(op)
	switch {
	case hasParts, hasOp && op == graph.Complex.String():
		s.op = graph.Complex
	case known:
		s.op = named
	default:
		p.failf(s.at, "%q has no parts, so it must be create, add, remove, update, clone, rename or a change of lineage", op)
	}
	if s.op.IsLineage() && s.nodes == nil {
		s.nodes = []graph.ID{s.before, s.after}
	}
}

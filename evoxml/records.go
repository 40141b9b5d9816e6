package evoxml

import (
	"maps"
	"math"
	"slices"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// This file writes, parses and builds what evo:RecordRoot holds.

func (w *writer) records() {
	w.start("evo:RecordRoot")
	for _, r := range w.g.Records() {
		w.start("evo:record")
		w.stamp(w.g.Instant(r.Last), r)
		w.end()
	}
	for _, tag := range w.g.Tags() {
		w.start("evo:tag")
		w.attribute("name", tag.Name)
		w.number("tt", int64(tag.Instant))
		w.end()
	}
	for _, key := range w.g.Keys() {
		w.start("evo:key")
		w.attribute("name", key)
		w.end()
	}
	for _, o := range w.g.Origins() {
		w.start("evo:origin")
		w.stamp(o.Instant, graph.Record{Date: o.Date, Author: o.Author, Message: o.Message, Source: o.Source})
		w.end()
	}
	for _, passed := range w.g.PassedCommits() {
		w.start("evo:passed")
		w.number("tt", int64(passed.Instant))
		w.attribute("source", passed.Hash())
		w.end()
	}
	settings := latestSettings(w.g)
	for _, name := range slices.Sorted(maps.Keys(settings)) {
		w.start("evo:setting")
		w.attribute("name", name)
		w.attribute("value", settings[name])
		w.end()
	}
	w.end()
}

func (w *writer) stamp(t graph.Instant, r graph.Record) {
	w.number("tt", int64(t))
	w.attribute("date", formatDate(r.Date))
	w.unless("author", r.Author, "")
	w.unless("message", r.Message, "")
	w.unless("source", r.Source, "")
}

func latestSettings(g *graph.Graph) map[string]string {
	settings := map[string]string{}
	for _, s := range g.Settings() {
		settings[s.Name] = s.Value
	}
	maps.DeleteFunc(settings, func(_, value string) bool { return value == "" })
	return settings
}

// record is a record, an origin, or a commit that was passed.
type record struct {
	graph.Record
	at      place
	instant graph.Instant
}

type fileTag struct {
	graph.Tag
	at place
}

// records = { record | tag | key | origin | passed | setting }
func (p *parser) records() {
	f := p.file
	for p.element() {
		p.input.charge(entryCost)
		switch at := p.tag.at; {
		case p.is("record"):
			f.records = append(f.records, p.record())
		case p.is("tag"):
			t := fileTag{Tag: graph.Tag{Name: p.need("name"), Instant: p.instant("tt", p.need("tt"))}, at: at}
			if err := graph.CheckTagName(t.Name); err != nil {
				p.fail(at, err)
			}
			f.tags = append(f.tags, t)
		case p.is("key"):
			key := p.need("name")
			if err := xmltext.CheckKey(key); err != nil {
				p.fail(at, err)
			}
			f.keys = append(f.keys, key)
		case !f.extended:
			p.failf(at, "got <%s>, want evo:record, evo:tag or evo:key", p.tag.text)
		case p.is("origin"):
			f.origins = append(f.origins, p.record())
		case p.is("passed"):
			passed := record{at: at, instant: p.instant("tt", p.need("tt"))}
			passed.Source = p.need("source")
			f.passed = append(f.passed, passed)
		case p.is("setting"):
			f.settings = append(f.settings, graph.Setting{Name: p.need("name"), Value: p.need("value")})
		default:
			p.failf(at, "got <%s>, want evo:record, evo:tag, evo:key, evo:origin, evo:passed or evo:setting", p.tag.text)
		}
		p.done()
		p.leaf()
	}
}

func (p *parser) record() record {
	r := record{at: p.tag.at, instant: p.instant("tt", p.need("tt"))}
	text := p.need("date")
	var err error
	if r.Date, err = parseDate(text); err != nil {
		p.failf(r.at, "got evo:date=%.40q, want a time such as 2026-01-09T10:00:00Z", text)
	}
	r.Author, _ = p.keep("author")
	r.Message, _ = p.keep("message")
	r.Source, _ = p.keep("source")
	return r
}

// takeOrigin reads the origin of the step whose tag is the latest.
func (p *parser) takeOrigin() graph.OriginID {
	if !p.file.extended {
		return 0
	}
	text, given := p.take("origin")
	if !given {
		return 0
	}
	return graph.OriginID(p.integer("origin", text, 1, math.MaxInt32))
}

// addCommits gives a graph that has all its steps its origins and the commits that were passed.
func (b *builder) addCommits() {
	b.checkInOrder(b.origins)
	for _, o := range b.origins {
		b.g.AddOrigin(graph.Origin{Instant: o.instant, Date: o.Date, Author: o.Author, Message: o.Message, Source: o.Source})
	}
	for s, c := range b.steps {
		if c.origin == 0 {
			continue
		}
		if int(c.origin) > len(b.origins) {
			b.failf(c.at, "got evo:origin=\"%d\", and the file has %d", c.origin, len(b.origins))
		}
		if b.g.RecordOf(b.g.StepAt(b.origins[c.origin-1].instant)) != b.g.RecordOf(graph.Step(s)) {
			b.failf(c.at, "got evo:origin=\"%d\", want an origin of the change's own record", c.origin)
		}
	}
	b.checkInOrder(b.passed)
	for _, passed := range b.passed {
		if err := b.g.Pass(passed.Source, passed.instant); err != nil {
			b.fail(passed.at, err)
		}
	}
}

func (b *builder) checkInOrder(commits []record) {
	var least graph.Instant
	for _, c := range commits {
		if c.instant < least || c.instant > b.g.Now() {
			b.failf(c.at, "got evo:tt=\"%d\", want an instant from %d to %d", c.instant, least, b.g.Now())
		}
		least = c.instant
	}
}

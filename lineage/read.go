package lineage

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Read makes a base from a facts file: CSV with the columns subject, property, object, from,
// to and weight, of which the last three are optional. It takes the encodings, separators and
// spellings of dates and numbers that spreadsheets save. An error gives name, the line and the
// row. What it guessed or ignored is in [Base.Warnings].
//
// The properties becomes, split, join, merge and detach make links. Subjects and the ends of
// links are entities. An object that spells one's name is that entity if its property holds
// entities, as docs/facts.md explains, and any other is a literal. Facts that contradict each
// other in time, and cycles of links, are no error.
//
// It also takes RDF, as [ReadAll] does.
func Read(ctx context.Context, name string, data []byte) (*Base, error) {
	return ReadWith(ctx, name, data, ReadOptions{})
}

// ReadOptions adjust [ReadWith]. The zero value is fine.
type ReadOptions struct {
	// Encoding names the file's, such as "windows-1250" or "macintosh". A byte-order mark
	// overrules it. By default the encoding is found from the bytes.
	Encoding string
}

// ReadWith is [Read] with options.
func ReadWith(ctx context.Context, name string, data []byte, options ReadOptions) (*Base, error) {
	return ReadAll(ctx, []Source{{Name: name, Content: bytes.NewReader(data)}}, Options{Encoding: options.Encoding})
}

// reader reads one facts file. What a cell means depends on rows further down, so it makes two passes.
type reader struct {
	*loader
	table      table
	rows       int
	rowsBefore int // in the facts files before this one
	lastRow    int
	moments    map[string]moment // by time cell
	spans      map[string]Span   // by time cell
	ordered    moment            // the first date that shows whether days or months come first
	notation   notation
	warned     map[topic]bool
}

func (l *loader) takeTable(name string, data []byte) error {
	text, err := decode(name, data, l.options.Encoding, l.Warn)
	if err != nil {
		return err
	}
	t, err := findHeader(name, text)
	if err != nil {
		return err
	}
	l.tables = append(l.tables, &reader{
		loader: l, table: t, notation: notation{separator: t.separator},
		moments: map[string]moment{}, spans: map[string]Span{}, warned: map[topic]bool{},
	})
	return nil
}

func (r *reader) pass(use func(*table, *fields) error) error {
	return r.table.eachRow(func(t *table, row *fields) error {
		const rowsPerLook = 1024 // at the context
		if t.row%rowsPerLook == 0 && r.ctx.Err() != nil {
			return r.ctx.Err()
		}
		if r.base.names != nil {
			r.expandPrefixes(row)
		}
		r.lastRow = t.row
		return use(t, row)
	})
}

// expandPrefixes lets a facts file name the resources of the RDF files that are read with it.
func (r *reader) expandPrefixes(row *fields) {
	for column := range row[:neededColumns] {
		c := &row[column]
		for _, iri := range r.base.names.expansions(c.text) {
			if r.base.entity(iri) != None || r.triples.byIRI[iri] != nil {
				c.text = iri
				break
			}
		}
	}
}

func (r *reader) surveyAll() error {
	if at := len(r.base.tables); at > 0 {
		r.rowsBefore = r.tables[at-1].rowsBefore + r.tables[at-1].lastRow
	}
	r.base.tables = append(r.base.tables, tableRows{name: r.table.name, before: r.rowsBefore})
	if err := r.pass(r.survey); err != nil {
		return err
	}
	all := &r.base.notation
	all.separator = cmp.Or(all.separator, r.notation.separator)
	all.sawPoint, all.sawComma = all.sawPoint || r.notation.sawPoint, all.sawComma || r.notation.sawComma
	return nil
}

// property is what the survey finds of a property, or of a kind of link.
type property struct {
	meaning
	file     string
	firstRow int
	order    int // among all properties
	objects  objects
	// pending holds the objects until all entities are known, and they can be tallied.
	pending []pendingObject
	holds   objectKind // once it is decided
}

type pendingObject struct {
	subject Term
	cell    string
}

func (r *reader) propertyIn(cell string, row int) *property {
	if p, known := r.byCell[cell]; known {
		return p
	}
	m := meaningOf(norm.NFC.String(cell))
	if chosen, _ := r.chosenLink(func(name string) bool { return r.namesProperty(name, m.property) }); chosen.isLink {
		m.succession = chosen
	}
	m.property = r.base.spell(m.property)
	p := &property{meaning: m, file: r.table.name, firstRow: row, order: len(r.byCell)}
	if !m.isLink {
		p = cmp.Or(r.properties[m.property], p)
		r.properties[m.property] = p
	}
	r.byCell[cell] = p
	return p
}

func (r *reader) namesProperty(name, property string) bool {
	return norm.NFC.String(name) == property || r.base.names != nil && r.base.names.stands(name, property)
}

// survey finds the entities, and how the file writes times and numbers.
func (r *reader) survey(t *table, row *fields) error {
	r.rows++
	subject, property, object := row[subjectColumn], row[propertyColumn], row[objectColumn]
	switch {
	case subject.text == "":
		return t.errorAt(subject, errors.New("the subject is empty"))
	case property.text == "":
		return t.errorAt(property, errors.New("the property is empty"))
	}
	said, err := parseObjectKind(row[kindColumn].text)
	if err != nil {
		return t.errorAt(row[kindColumn], err)
	}
	p, entity := r.propertyIn(property.text, t.row), r.Entity(unguarded(subject.text))
	p.objects.said = cmp.Or(p.objects.said, said)
	switch {
	case object.text != "" && (p.isLink || said == entityKind):
		r.Entity(unguarded(object.text))
	case p.isLink:
		return t.errorAt(object, fmt.Errorf("the object is empty, want the entity that this %s link leads to", p.kind))
	case object.text != "":
		p.pending = append(p.pending, pendingObject{subject: entity, cell: object.text})
	}
	r.notation.learn(unguarded(object.text))
	r.notation.learn(row[weightColumn].text)
	r.warnOfIgnoredColumns(t)
	for _, c := range row[fromColumn : toColumn+1] {
		if err := r.surveyTime(c.text); err != nil {
			return t.errorAt(c, err)
		}
	}
	return nil
}

func (r *reader) surveyTime(text string) error {
	if _, seen := r.moments[text]; seen || strings.TrimSpace(text) == "" {
		return nil
	}
	m, err := parseMoment(text)
	if err != nil {
		return err
	}
	r.moments[text] = m
	if m.form > integer {
		r.base.clock = days
	}
	if r.ordered.order() == unknownOrder {
		r.ordered = m
	} else if m.order() != unknownOrder && m.order() != r.ordered.order() {
		return fmt.Errorf("%q and the earlier %q disagree on whether the day or the month comes first", text, r.ordered.text)
	}
	return nil
}

// add adds a row's fact or link.
func (r *reader) add(t *table, row *fields) error {
	if r.base.facts == nil {
		r.base.facts = make([]storedFact, 0, r.rows)
	}
	from, err := r.time(row[fromColumn].text, Start)
	if err != nil {
		return t.errorAt(row[fromColumn], err)
	}
	to, err := r.time(row[toColumn].text, Now)
	if err != nil {
		return t.errorAt(row[toColumn], err)
	}
	span := Span{from.From, to.To}
	switch {
	case span.From == Now:
		return t.errorAt(row[fromColumn], fmt.Errorf("got %q as a start, want a time or nothing", row[fromColumn].text))
	case span.From > span.To || span.To == Start:
		cause := fmt.Errorf("the interval ends (%s) before it starts (%s)", row[toColumn].text, row[fromColumn].text)
		return t.errorAt(row[toColumn], cause)
	}
	weight, doubt, err := r.notation.weight(row[weightColumn].text)
	if err != nil {
		return t.errorAt(row[weightColumn], err)
	}
	subject, p := r.base.entityIn(row[subjectColumn].text), r.byCell[row[propertyColumn].text]
	if !p.isLink {
		if weight != 1 && r.isNew(topic{about: "weight of a fact"}) {
			r.Warn(t.errorAt(row[weightColumn], fmt.Errorf("only links have weights, and %q is no kind of link", p.property)))
		}
		r.fact(subject, p.property, r.object(t, row, p), span, r.rowsBefore+t.row)
		return nil
	}
	if doubt != nil && r.isNew(topic{about: "ambiguous weight"}) {
		r.Warn(t.errorAt(row[weightColumn], doubt))
	}
	link := Link{From: subject, To: r.base.entityIn(row[objectColumn].text), Kind: p.kind, Weight: weight, Span: span}
	link.Row = r.rowsBefore + t.row
	if p.backward {
		link.From, link.To = link.To, link.From
	}
	r.link(link, from.To)
	return nil
}

// object returns a fact's object: the entity that it spells, if the row or its property holds entities, or else a literal.
func (r *reader) object(t *table, row *fields, p *property) Term {
	cell := row[objectColumn].text
	match := r.base.entityIn(cell)
	if match == None {
		if bare, isGuarded := r.base.guardedLiteral(cell); isGuarded {
			cell = bare
		}
		return r.Literal(unguarded(cell))
	}
	if p.holds == unsaid {
		r.decide(t, row, p)
	}
	said, _ := parseObjectKind(row[kindColumn].text) // the survey has checked it
	if cmp.Or(said, p.holds) == entityKind {
		return match
	}
	return r.Literal(unguarded(cell))
}

// decide settles what a property holds, at the first of its rows where that matters.
func (r *reader) decide(t *table, row *fields, p *property) {
	for _, o := range p.pending {
		// An apostrophe has settled its own cell, and says nothing of the others.
		if _, isGuarded := r.base.guardedLiteral(o.cell); !isGuarded {
			p.objects.count(&r.base, o.subject, r.base.entityIn(o.cell))
		}
	}
	var doubt string
	p.holds, doubt = p.objects.decide(p.property)
	if doubt != "" {
		const advice = `to settle it, add a column object_kind, with "entity" or "literal" in this row`
		r.Warn(t.errorAt(row[objectColumn], fmt.Errorf("the objects of %q %s, and are read as literals; %s", p.property, doubt, advice)))
	}
}

// time returns the times that a cell stands for; an empty one stands for open.
func (r *reader) time(text string, open Time) (Span, error) {
	if span, ok := r.spans[text]; ok {
		return span, nil
	}
	m, ok := r.moments[text]
	if !ok {
		return Span{open, open}, nil
	}
	m, err := m.settle(r.ordered.order())
	if err != nil {
		return Span{}, err
	}
	span, err := m.span(r.base.clock)
	r.spans[text] = span
	return span, err
}

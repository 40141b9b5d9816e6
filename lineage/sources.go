package lineage

import (
	"bufio"
	"bytes"
	"context"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/compressed"
	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/rdf"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Source is a file for [ReadAll].
type Source struct {
	// Name is for errors. Its ending helps to tell the format.
	Name    string
	Content io.Reader
}

// Options adjust [ReadAll] and [FromRDFHistory]. The zero value is fine.
type Options struct {
	// Encoding is as in [ReadOptions]. RDF/XML declares its own.
	Encoding string
	// Links names properties that are links of some kind, from subject to object, beside the usual
	// ones. With "^" before its name, a property leads from the later entity to the earlier.
	Links map[string]Kind
}

// ReadAll makes one base from any number of files, each of which is a facts file as for [Read],
// or is Turtle, N-Triples or RDF/XML, and may be compressed. docs/ontologies.md says how triples
// become facts, links and times.
func ReadAll(ctx context.Context, sources []Source, options Options) (*Base, error) {
	l := newLoader(ctx, options)
	for _, source := range sources {
		if err := l.take(source); err != nil {
			return nil, err
		}
	}
	l.base.manyFiles = len(sources) > 1
	return l.finish()
}

// loader gathers all the files before it reads any for its meaning, since what is an entity, and
// whether times are years or days, depends on them all.
type loader struct {
	Builder
	ctx       context.Context
	options   Options
	usedLinks map[string]bool // the keys of options.Links that some file has
	triples   *triples        // nil if no file is RDF

	tables     []*reader
	properties map[string]*property // of the tables, by name
	byCell     map[string]*property
}

func newLoader(ctx context.Context, options Options) *loader {
	l := &loader{
		ctx: ctx, options: options, usedLinks: map[string]bool{},
		properties: map[string]*property{}, byCell: map[string]*property{},
	}
	l.base.clock = integers
	return l
}

// headSize is how much of a file is looked at to tell its format. It is more than a block of zstd.
const headSize = 256 << 10

func (l *loader) take(source Source) error {
	in := bufio.NewReaderSize(source.Content, headSize)
	head, err := in.Peek(headSize)
	if err != nil && err != io.EOF {
		return fmt.Errorf("reading %s: %w", source.Name, err)
	}
	plain := plainHead(head)
	from, err := l.encodingOf(plain)
	if err != nil {
		return err
	}
	if from != nil {
		plain, _ = from.NewDecoder().Bytes(plain) // a decoder replaces what it cannot read
	}
	format := rdf.FormatOf(source.Name, string(plain))
	if format == rdf.Turtle || format == rdf.NTriples {
		return l.takeText(source.Name, format, head, in, from)
	}
	data, err := limit.ReadAll(source.Name, in)
	if err != nil {
		return err
	}
	data, err = compressed.Expand(source.Name, data)
	if err != nil {
		return err
	}
	if format == rdf.XML {
		return rdf.ReadXML(data, l.rdfFile(source.Name))
	}
	return l.takeTable(source.Name, data)
}

// plainHead decompresses as much as it can of a file's beginning. Reading the whole file will report any fault.
func plainHead(head []byte) []byte {
	if !compressed.Is(head) {
		return head
	}
	in, err := compressed.NewReader(head, bytes.NewReader(head))
	if err != nil {
		return nil
	}
	defer in.Close()
	plain, _ := io.ReadAll(io.LimitReader(in, headSize))
	return plain
}

// encodingOf returns the encoding that a file's first bytes or the options name, or nil.
func (l *loader) encodingOf(head []byte) (encoding.Encoding, error) {
	named, err := encodingNamed(l.options.Encoding)
	if wide := wideEncoding(head); wide != nil || bytes.HasPrefix(head, []byte(byteOrderMark)) {
		return wide, err
	}
	return named, err
}

// takeText reads Turtle or N-Triples as it comes.
func (l *loader) takeText(name string, format rdf.Format, head []byte, in io.Reader, from encoding.Encoding) error {
	if compressed.Is(head) {
		plain, err := compressed.NewReader(head, in)
		if err != nil {
			return fmt.Errorf("decompressing %s: %w", name, compressed.Explain(err))
		}
		defer plain.Close()
		in = plain
	}
	in = &boundedReader{ctx: l.ctx, in: in}
	if from != nil && from != unicode.UTF8 { // whose decoder would hide wrong bytes
		in = transform.NewReader(in, from.NewDecoder())
	}
	if format == rdf.NTriples {
		return rdf.ReadNTriples(in, l.rdfFile(name))
	}
	return rdf.ReadTurtle(in, l.rdfFile(name))
}

// boundedReader ends with its context, or at the limit on what a file may expand to.
type boundedReader struct {
	ctx  context.Context
	in   io.Reader
	size int64
}

func (r *boundedReader) Read(to []byte) (int, error) {
	if err := r.ctx.Err(); err != nil {
		return 0, err
	}
	n, err := r.in.Read(to)
	r.size += int64(n)
	if r.size > limit.Decompressed {
		return n, limit.Exceeded("the file", limit.Decompressed, "bytes")
	}
	return n, compressed.Explain(err)
}

func (l *loader) finish() (*Base, error) {
	if l.triples != nil {
		if err := l.triples.survey(); err != nil {
			return nil, err
		}
	}
	firstOfTables := Term(l.base.Len())
	for _, r := range l.tables {
		if err := r.surveyAll(); err != nil {
			return nil, err
		}
	}
	if l.triples != nil {
		l.triples.add()
	}
	for _, r := range l.tables {
		if err := r.pass(r.add); err != nil {
			return nil, err
		}
		r.warnOfWholeFile()
	}
	l.warnOfNames(firstOfTables)
	for _, name := range slices.Sorted(maps.Keys(l.options.Links)) {
		if !l.usedLinks[name] {
			l.Warn(fmt.Errorf("no property is %q, so it makes no links", strings.TrimPrefix(name, "^")))
		}
	}
	if err := l.ctx.Err(); err != nil {
		return nil, err
	}
	if l.triples != nil {
		return l.triples.build()
	}
	return l.Build()
}

// chosenLink returns how the options read a property, given a test for its names.
func (l *loader) chosenLink(isNamed func(name string) bool) (chosen succession, key string) {
	for _, key := range slices.Sorted(maps.Keys(l.options.Links)) {
		name, backward := strings.CutPrefix(key, "^")
		if isNamed(strings.TrimSuffix(strings.TrimPrefix(name, "<"), ">")) {
			l.usedLinks[key] = true
			return succession{isLink: true, kind: l.options.Links[key], backward: backward}, key
		}
	}
	return succession{}, ""
}

// tableRows says which of a base's rows are those of one facts file.
type tableRows struct {
	name   string
	before int
}

// Locate returns the file that has a Row of a fact or a link, and its row there. Rows run on from one
// facts file to the next. The file is "" if the base was read from only one.
func (b *Base) Locate(row int) (file string, rowInFile int) {
	for _, table := range slices.Backward(b.tables) {
		if b.manyFiles && row > table.before {
			return table.name, row - table.before
		}
	}
	return "", row
}

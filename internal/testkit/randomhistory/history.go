// Package randomhistory is for tests: it builds seeded histories that hold everything a
// graph can, through the same code as users' commits, scripts and reverts.
package randomhistory

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/evograph/c2d/evograph"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/record/commit"
	"github.com/evograph/c2d/internal/record/edit"
	"github.com/evograph/c2d/internal/testkit/randomxml"
	"github.com/evograph/c2d/internal/xmltext"
	"github.com/evograph/c2d/snapchange"
)

type builder struct {
	testing.TB
	*randomxml.Source
	writer commit.Writer
	style  uint8
}

// Build returns a history of about so many records. If each is not nil, it is called after every attempt at one.
func Build(t testing.TB, seed uint64, records int, each func(*graph.Graph)) *graph.Graph {
	b := &builder{TB: t, Source: randomxml.New(seed, seed%2 == 1)}
	b.style = uint8(b.Uint32())
	b.commit(b.Document())
	g := b.writer.Graph
	for range records {
		if each != nil {
			each(g)
		}
		switch b.IntN(10) {
		case 0, 1, 2:
			b.editFile()
		case 3:
			b.revert()
		case 4:
			g.SetTag(graph.Tag{Name: randomxml.Pick(b.Source, "v1", "a tag"), Instant: graph.Instant(b.Int64N(int64(g.Now()) + 1))})
		default:
			b.script()
		}
	}
	return g
}

func (b *builder) record() graph.Record {
	return graph.Record{
		Date: time.Unix(1e9+b.Int64N(1e9), 0), Author: randomxml.Pick(b.Source, "", "Ann <&>"),
		Message: randomxml.Pick(b.Source, "", "why", " two\r\nlines\x1b\x00 "), Source: randomxml.Pick(b.Source, "", "0123abcd"),
	}
}

func (b *builder) commit(document *randomxml.Node) {
	b.commitBytes(randomxml.Spell(document, b.style))
}

func (b *builder) commitBytes(xml []byte) {
	file, err := commit.Parse("file", xml, xmltext.Options{})
	if err == nil {
		keys := []string{"k"}[:b.IntN(8)/7]
		_, err = b.writer.Commit(file, randomxml.Pick(b.Source, "commit", "commit", "2 words <&>", "update"), keys, b.record())
	}
	if err != nil {
		got, _ := commit.Bytes(b.writer.Graph.Head(), 0)
		same := 0
		for same < min(len(got), len(xml)) && got[same] == xml[same] {
			same++
		}
		around := func(text []byte) string {
			return strings.ReplaceAll(string(text[max(same-200, 0):min(same+200, len(text))]), "\x00", "")
		}
		b.Fatalf("%v: got\n%s\nwant\n%s", err, around(got), around(xml))
	}
}

func (b *builder) editFile() {
	xml, err := commit.Bytes(b.writer.Graph.Head(), 0)
	if err != nil {
		b.Fatal(err)
	}
	// Respelling a file parts its shared nodes, so some commits touch the bytes alone.
	edited := strings.Replace(string(xml), "22", "23", 1)
	if edited != string(xml) && !strings.Contains(edited, "#23") && b.IntN(2) == 0 {
		b.commitBytes([]byte(edited))
		return
	}
	document, err := randomxml.Read(xml)
	if err != nil {
		b.Fatalf("reading\n%s\n%v", xml, err)
	}
	for range b.IntN(4) {
		b.Edit(document)
	}
	if b.IntN(3) == 0 {
		b.style = uint8(b.Uint32())
	}
	b.commit(document)
}

func (b *builder) revert() {
	g := b.writer.Graph
	s := graph.Step(b.IntN(int(g.LastStep()) + 1))
	if b.IntN(2) == 0 {
		s = g.LastStep()
	}
	if g.Op(s) == graph.Format {
		return
	}
	if _, err := edit.Run(g, b.record(), func(e *edit.Editor) error {
		return e.Revert(s)
	}); err != nil && !errors.Is(err, edit.ErrConflict) {
		b.Fatalf("reverting step %d: %v", s, err)
	}
}

// script tries random statements until some are accepted.
func (b *builder) script() {
	g := b.writer.Graph
	for range 20 {
		text := b.statements(1+b.IntN(3), 2)
		script, err := snapchange.Parse("script", []byte(text))
		if err != nil {
			b.Fatalf("%s\n%v", text, err)
		}
		r := b.record()
		_, err = script.Apply(b.Context(), (*evograph.Graph)(g), snapchange.Stamp{Author: r.Author, Message: r.Message, Date: r.Date})
		if err == nil {
			return
		}
		if strings.Contains(err.Error(), "ill-formed") { // some check before the last has been missed
			b.Fatalf("%s\n%v", text, err)
		}
	}
}

func (b *builder) statements(count, depth int) string {
	g := b.writer.Graph
	head := g.Head()
	var edges, elements []graph.Row
	for row := graph.Row(1); int(row) < g.Len(); row++ {
		if head.Live(row) && head.Holds(g.Parent(row)) && g.ID(g.Node(row)) != 0 {
			edges = append(edges, row)
			if g.Kind(g.Node(row)) == xmltext.Element {
				elements = append(elements, row)
			}
		}
	}
	id := func(row graph.Row) string { return fmt.Sprint("&", g.ID(g.Node(row))) }
	var lines []string
	for range count {
		edge, element, other := randomxml.Pick(b.Source,
			edges...), randomxml.Pick(b.Source, elements...), randomxml.Pick(b.Source, elements...)
		node, parent, text := id(edge), id(g.Parent(edge)), strconv.Quote(b.Text())
		place := randomxml.Pick(b.Source, " before ", " after ") + node
		choices := []string{
			fmt.Sprintf("create(%s, %q, %s)", id(element),
				randomxml.Pick(b.Source, b.Source.Name(), "@k", "@z", "#text", "#comment", "?pi"), text),
			fmt.Sprintf("create(%s, <b k='€'>\n  <a>x</a>\n</b>)%s", parent, place),
			fmt.Sprintf("create(%s, &%d, \"#text\", \" \")%s", parent, g.LastID()+100, place),
			fmt.Sprintf("add(%s, %s)", id(element), node),
			fmt.Sprintf("remove(%s, %s)", parent, node),
			fmt.Sprintf("update(%s, %s)", node, randomxml.Pick(b.Source, text, text, `""`, `" "`)),
			fmt.Sprintf("rename(%s, %q)", node, b.Source.Name()),
			fmt.Sprintf("clone(%s, %s)", parent, node),
			fmt.Sprintf("move(%s, %s)", node, id(element)),
			fmt.Sprintf("move(%s, %s)%s", id(element), parent, place),
			fmt.Sprintf("copy(%s, %s)", node, id(element)),
			fmt.Sprintf("%s(%s, %s) weight 0.5", randomxml.Pick(b.Source, "becomes", "split", "join", "merge", "detach"),
				id(element), id(other)),
			fmt.Sprintf("@%d", g.Now()+10),
		}
		if depth > 0 {
			block := randomxml.Pick(b.Source, "tidy(/*)", `"no name"(/)`, "at once", "at once")
			choices = append(choices, block+" {\n"+b.statements(1+b.IntN(3), depth-1)+"\n}")
		}
		lines = append(lines, randomxml.Pick(b.Source, choices...))
	}
	return strings.Join(lines, "\n")
}

package randomhistory

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/record/commit"
	"github.com/evograph/c2d/internal/testkit/randomxml"
	"github.com/evograph/c2d/internal/xmltext"
)

// BuildCollection is Build for a collection. Its files differ in encoding, line ends and DOCTYPE;
// they come, go and are renamed, and elements move between them.
func BuildCollection(t testing.TB, seed uint64, records int, each func(*graph.Graph)) *graph.Graph {
	b := &builder{TB: t, Source: randomxml.New(seed, seed%2 == 1)}
	first := map[string][]byte{}
	for range 3 {
		first[b.path()] = b.newFile()
	}
	b.commitFiles(first)
	g := b.writer.Graph
	for range records {
		if each != nil {
			each(g)
		}
		switch b.IntN(10) {
		case 0, 1, 2, 3:
			b.editFolder()
		case 4, 5:
			b.revert()
		default:
			if g.Head().First(graph.Root) != graph.None {
				b.script()
			}
		}
	}
	return g
}

func (b *builder) path() string {
	return randomxml.Pick(b.Source, "a.xml", "b.xml", "c/a.xml", `d "é" <&>.xml`, "e.xml", "я.xml")
}

func (b *builder) newFile() []byte { return randomxml.Spell(b.Document(), uint8(b.Uint32())) }

// Files returns the bytes of each file of a collection's state.
func Files(t testing.TB, v graph.View) map[string][]byte {
	files := map[string][]byte{}
	for file := range v.Documents() {
		var xml strings.Builder
		if err := v.WriteDocument(&xml, file, nil); err != nil {
			t.Fatal(err)
		}
		files[v.Path(file)] = []byte(xml.String())
	}
	return files
}

func (b *builder) editFolder() {
	files := Files(b.TB, b.writer.Graph.Head())
	for range 1 + b.IntN(3) {
		path, other := b.path(), b.path()
		switch n := b.IntN(5); {
		case files[path] == nil:
			files[path] = b.newFile()
		case n == 0:
			delete(files, path)
		case n == 1 && other != path:
			files[other] = files[path]
			delete(files, path)
		default:
			document, err := randomxml.Read(files[path])
			if err != nil {
				b.Fatalf("reading\n%s\n%v", files[path], err)
			}
			b.Edit(document)
			files[path] = randomxml.Spell(document, uint8(b.Uint32()))
		}
	}
	b.commitFiles(files)
}

// commitFiles makes some files the whole collection.
func (b *builder) commitFiles(files map[string][]byte) {
	paths := slices.Collect(maps.Keys(files))
	if b.writer.Graph != nil {
		paths = slices.AppendSeq(paths, maps.Keys(Files(b.TB, b.writer.Graph.Head())))
	}
	slices.Sort(paths)
	batch := commit.NewBatch(0)
	for _, path := range slices.Compact(paths) {
		if files[path] == nil {
			batch.Remove(path, b.origin())
			continue
		}
		file, err := commit.Parse(path, files[path], xmltext.Options{})
		if err == nil {
			err = batch.Write(path, file)
		}
		if err != nil {
			b.Fatal(err)
		}
	}
	if _, err := b.writer.CommitFiles(batch, "commit", nil, b.record()); err != nil {
		b.Fatal(err)
	}
}

// origin returns a commit of a side branch, or nil.
func (b *builder) origin() *graph.Origin {
	if b.IntN(2) == 0 {
		return nil
	}
	r := b.record()
	return &graph.Origin{Date: r.Date, Author: r.Author, Message: r.Message, Source: fmt.Sprintf("%040x", b.Uint64())}
}

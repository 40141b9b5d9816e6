package c2d_test

import (
	"bytes"
	"errors"
	"io"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/evoxml"
	"github.com/evograph/c2d/internal/testkit/shareddata"
	"github.com/evograph/c2d/internal/testkit/teststore"
	"github.com/google/go-cmp/cmp"
)

// outAndIn streams a document's export into another store, and loads it from there.
func outAndIn(t *testing.T, doc *c2d.Document, form evoxml.Form) *c2d.Document {
	in, out := io.Pipe()
	defer in.Close()
	go func() { out.CloseWithError(doc.Export(t.Context(), out, form)) }()
	store := newStore(t)
	must(store.Import(t.Context(), "d", in, c2d.ImportOptions{}))
	return load(t, store)
}

func TestRealHistoriesGoOutAndIn(t *testing.T) {
	for _, name := range shareddata.Histories {
		t.Run(name, func(t *testing.T) {
			store := newStore(t)
			must(store.ImportGit(t.Context(), "d", cloneHistory(t, name), "doc.xml", c2d.ImportGitOptions{KeepEntities: true}))
			doc := load(t, store)
			logOf := func(doc *c2d.Document) []c2d.Record {
				return slices.Collect(must(doc.Log(t.Context(), c2d.LogOptions{})))
			}
			log, stride, forms := logOf(doc), c2d.Instant(1), []evoxml.Form{evoxml.Compact, evoxml.Paper}
			if name == "vulkan-registry" && !long() {
				stride, forms = 5, forms[:1] // its paper form is very large
			}
			for _, form := range forms {
				back := outAndIn(t, doc, form)
				if got := logOf(back); !reflect.DeepEqual(log, got) {
					t.Errorf("the %s form gave another log: %.2000s", form, cmp.Diff(log, got))
				}
				for at := doc.Now(); at >= 0; at -= stride {
					if snapshot(back, at) != snapshot(doc, at) {
						t.Fatalf("the %s form gave other bytes at instant %d", form, at)
					}
				}
			}
		})
	}
}

func TestImportMakesOnlyNewDocuments(t *testing.T) {
	file, location := readFile("examples/diabetes.evo.xml"), teststore.File(t)
	store := teststore.Open(t, location)
	_, err := store.Import(t.Context(), "d", strings.NewReader("<r/>"), c2d.ImportOptions{File: "r.xml"})
	if placed, ok := errors.AsType[*c2d.SourceError](err); !ok || placed.Name != "r.xml" {
		t.Errorf("a file that is no evoXML gave %v", err)
	}
	if _, err := os.Stat(location); err == nil {
		t.Error("a failed import made a store")
	}
	commit(t, store, "<r/>")
	if _, err := store.Import(t.Context(), "d", bytes.NewReader(file), c2d.ImportOptions{}); !errors.Is(err, c2d.ErrExists) || latest(load(t, store)) != "<r/>" {
		t.Errorf("importing over a document gave %v", err)
	}
}

package treediff_test

import (
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/compare/keys"
	"github.com/evograph/c2d/internal/testkit/randomxml"
	"github.com/evograph/c2d/internal/testkit/shareddata"
	"github.com/evograph/c2d/internal/xmltext"
)

func holdsText(n *randomxml.Node) bool {
	return slices.ContainsFunc(n.Children, func(child *randomxml.Node) bool { return child.Kind == xmltext.Text })
}

// singleEdit makes one edit to what can be no key, or outside running text, and returns what a person would call it, or "".
func singleEdit(s *randomxml.Source, document *randomxml.Node) string {
	places := document.Elements()[1:]
	at, other := randomxml.Pick(s, places...), randomxml.Pick(s, places...).Parent
	switch n := at.Node; s.IntN(4) {
	case 0:
		if len(n.Children) == 1 && holdsText(n) && !keys.NamedLikeKey(n.Name) &&
			(holdsText(at.Parent) || strings.Contains(n.Children[0].Value, " ")) {
			n.Children[0].Value += "x"
			return "update=1"
		}
	case 1:
		if last := len(n.Attributes) - 1; last > 0 && !keys.NamedLikeKey(n.Attributes[last].Name) {
			n.Attributes[last].Value += "x"
			return "update=1"
		}
	case 2:
		if !holdsText(at.Parent) && !keys.NamedLikeKey(n.Name) {
			at.Parent.Drop(n)
			return "remove=1"
		}
	case 3:
		if !holdsText(at.Parent) && !holdsText(other) && !n.Holds(other) && other != at.Parent &&
			other.Name == at.Parent.Name && len(at.Parent.Children) > 1 && !keys.NamedLikeKey(n.Name) {
			at.Parent.Drop(n)
			other.Children = append(other.Children, n)
			return "move=1"
		}
	}
	return ""
}

func TestOneEditToARealFileIsOneLine(t *testing.T) {
	for _, name := range shareddata.Histories {
		t.Run(name, func(t *testing.T) {
			if name == "vulkan-registry" && !isLong() {
				t.Skip("the largest history runs under C2D_LONG=1")
			}
			t.Parallel()
			document := must(randomxml.Read(readFile(filepath.Join(shareddata.Clone(t, name), "doc.xml"))))
			old, s := randomxml.Spell(document, 1), randomxml.New(1, false)
			edits := 8
			if isLong() {
				edits = min(5+20_000_000/len(old), 200)
			}
			for tried := 0; tried < edits; {
				edited := document.Copy()
				want := singleEdit(s, edited)
				if want == "" {
					continue
				}
				tried++
				if d := must(c2d.DiffFiles(old, randomxml.Spell(edited, 1), c2d.DiffOptions{KeepEntities: true})); tally(d) != want {
					t.Errorf("got %s, want %s:\n%.600s", tally(d), want, d.Script())
				}
			}
		})
	}
}

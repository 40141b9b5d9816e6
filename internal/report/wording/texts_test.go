package wording

import (
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/compare/named"
	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/xmltext"
)

func TestWhatLooksAlikeIsToldApart(t *testing.T) {
	for _, c := range [][4]string{
		{"a b", "a\u00a0b", "a b", "a<U+00A0 no-break space>b"},
		{"ab", "a\u2063b", "ab", "a<U+2063>b"},
		{"caf\u00e9", "cafe\u0301", "caf<U+00E9>", "cafe<U+0301>"},
		{"cын", "сын", "cын", "<U+0441>ын"},
		{"дом", "дым", "дом", "дым"},
	} {
		if old, new := TellApart(c[0], c[1]); old != c[2] || new != c[3] {
			t.Errorf("got %q and %q, want %q and %q", old, new, c[2], c[3])
		}
	}
}

func TestOnlyTextsWhoseLinesEndByChoiceAreComparedByLines(t *testing.T) {
	for text, want := range map[string]bool{
		"\n  if x {\n    y()\n  }\n": true,
		"The mill stands still upon the hill,\nthe wheel is dry,\nthe miller sleeps his fill,\nand so do I": true,
		strings.Repeat("    a line of prose that goes on until it has come to the margin and\n", 4):         false,
		"one line":   false,
		"two\nlines": false,
	} {
		if got := AreLaidOut(text, "x"+text); got != want {
			t.Errorf("got %v for %q", got, text)
		}
	}
}

func TestChangedLinesKeepTwoAroundAChange(t *testing.T) {
	var got string
	for _, line := range ChangedLines("\n a\n b\n c\n d\n e\n", "\n   a\n   b\n   c\n   D\n   e\n", false) {
		got += line.Mark + line.Text + ";"
	}
	if want := "…; b; c;-d;+D; e;"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestAFormerParentLeavesOutTheSharedSteps(t *testing.T) {
	for paths, want := range map[[2]string]string{
		{"/r/l/a/x", "/r/l/b/x"}: "…/a", {"/r/l/x", "/r/l/w/x"}: "…/l", {"/r/x", "/r/w/x"}: "/r", {"/r", "/w/r"}: "/",
	} {
		if got := FormerParent(paths[0], paths[1]); got != want {
			t.Errorf("%v: got %q, want %q", paths, got, want)
		}
	}
}

func TestALinksEndIsNamedByItsLastStep(t *testing.T) {
	if got := LinkEnd("f.xml", "/a/b[c/d='x]/y']"); got != "b[c/d='x]/y']" {
		t.Errorf("got %q", got)
	}
	if got := LinkEnd("f.xml", "/a"); got != "f.xml" {
		t.Errorf("got %q", got)
	}
}

func TestNamedChangesInOneLine(t *testing.T) {
	const update, attribute, element = treediff.Update, xmltext.Attribute, xmltext.Element
	field := func(op treediff.Op, old, new string) Part {
		return Part{Op: op, Kind: attribute, Name: "a", Parent: "p", Old: old, New: new}
	}
	move, wrapper := Part{Op: treediff.Move, Kind: element, Name: "l"}, Part{Op: treediff.Create, Kind: element, Name: "lg"}
	for _, c := range []struct {
		kind  named.Kind
		parts []Part
		want  string
	}{
		{named.Bulk, []Part{field(update, "x red y", "x blue y"), field(update, "x red", "x green")}, ""},
		{named.Bulk, []Part{field(update, "x red y", "x blue y"), field(update, "z red", "z blue")}, `"red" → "blue" within @a on 2 p`},
		{named.Bulk, []Part{field(update, "x", "z"), field(update, "y", "z")}, `@a set to "z" on 2 p`},
		{named.Bulk, []Part{field(treediff.Create, "", "x"), field(treediff.Create, "", "y")}, "@a added to 2 p"},
		{named.Bulk, []Part{field(treediff.Remove, "x", ""), field(treediff.Remove, "x", "")}, `@a "x" removed from 2 p`},
		{named.Bulk, []Part{field(treediff.Rename, "b", "a"), field(treediff.Rename, "b", "a")}, "@b → @a in 2 places"},
		{named.Bulk, []Part{wrapper, move, move}, "2 l wrapped in 1 lg"},
		{named.Renumber, []Part{field(update, "1", "2"), {Op: update, Kind: element, Name: "see"}}, "@a on 1 p, with 1 reference"},
		{named.Reflow, []Part{field(update, "x", "y")}, ""},
	} {
		if got := Named(c.kind, c.parts, nil, nil); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}

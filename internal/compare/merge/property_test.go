package merge_test

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/evograph/c2d/internal/compare/merge"
	"github.com/evograph/c2d/internal/testkit/randomxml"
	"github.com/evograph/c2d/internal/xmltext"
)

func seeds() uint64 {
	if os.Getenv("C2D_LONG") != "" {
		return 5000
	}
	return 500
}

// editedCopies returns a random document and two copies with random edits, which may well collide.
func editedCopies(seed uint64) (base, ours, theirs string) {
	source := randomxml.New(seed, seed%3 == 0)
	document, style := source.Document(), uint8(source.IntN(256))
	edited := func() string {
		edited, editedStyle := document.Copy(), style
		for range 1 + source.IntN(3) {
			source.Edit(edited)
		}
		if source.IntN(5) == 0 {
			editedStyle = uint8(source.IntN(256))
		}
		return string(randomxml.Spell(edited, editedStyle))
	}
	return string(randomxml.Spell(document, style)), edited(), edited()
}

// The files get a comment each, so that the merge cannot answer by finding two of them equal.
func TestMergingWithTheBaseOrWithItselfGivesTheSide(t *testing.T) {
	const remark = "<!--unlike the rest-->"
	for seed := range seeds() {
		base, side, _ := editedCopies(seed)
		if !isUTF8(base) || !isUTF8(side) {
			continue
		}
		for name, files := range map[string][3]string{"base": {base, side, base + remark}, "itself": {base, side, side + remark}} {
			got := string(checkMarked(t, name, mustMerge(t, files[0], files[1], files[2])))
			if got := string(bytes.TrimSpace(bytes.Replace([]byte(got), []byte(remark), nil, 1))); got != string(bytes.TrimSpace([]byte(side))) {
				t.Fatalf("seed %d, with %s: from\n%q\ngot\n%q\nwant\n%q", seed, name, base, got, side)
			}
		}
		for _, files := range [][3]string{{base, side, base}, {base, base, side}, {base, side, side}} {
			if got := string(checkMarked(t, "equal", mustMerge(t, files[0], files[1], files[2]))); got != side {
				t.Fatalf("seed %d: got %q, want %q", seed, got, side)
			}
		}
	}
}

func isUTF8(file string) bool {
	tree, err := xmltext.Parse("file", []byte(file), xmltext.Options{KeepEntities: true})
	return err == nil && tree.Shape(0).Name == ""
}

func TestExchangingTheSidesChangesOnlyOrder(t *testing.T) {
	clean := 0
	for seed := range seeds() {
		base, ours, theirs := editedCopies(seed)
		if !isUTF8(base) || !isUTF8(ours) || !isUTF8(theirs) {
			continue
		}
		name := fmt.Sprintf("seed %d", seed)
		one, other := mustMerge(t, base, ours, theirs), mustMerge(t, base, theirs, ours)
		x, y := checkMarked(t, name, one), checkMarked(t, name, other)
		if (len(one.Conflicts) == 0) != (len(other.Conflicts) == 0) {
			t.Fatalf("%s: got %v, and exchanged %v, from\n%s\n%s\n%s", name, one.Conflicts, other.Conflicts, base, ours, theirs)
		}
		if len(one.Conflicts) > 0 {
			continue
		}
		clean++
		got := mustReadPlain(t, name, x)
		if got.data != mustReadPlain(t, name, y).data {
			t.Fatalf("%s: got\n%s\nand exchanged\n%s\nfrom\n%s\n%s\n%s", name, x, y, base, ours, theirs)
		}
		plains := [3]plain{mustReadPlain(t, name, []byte(base)), mustReadPlain(t, name, []byte(ours)), mustReadPlain(t, name, []byte(theirs))}
		// So few words recur by chance, so only what a side brought in can be followed.
		lost := slices.DeleteFunc(lostEdits(plains[0], plains[1], plains[2], got), func(item string) bool { return item[0] == '-' })
		if len(lost) > 0 {
			t.Fatalf("%s loses %q: got\n%s\nfrom\n%s\n%s\n%s", name, lost, x, base, ours, theirs)
		}
	}
	if clean < int(seeds()/10) {
		t.Errorf("only %d merges were clean", clean)
	}
}

// catalogue makes documents in which every value is unlike all others, so that it is plain which node is which.
type catalogue struct {
	*rand.Rand
	serial int
}

func (c *catalogue) word() string {
	c.serial++
	return fmt.Sprintf("w%c%d", 'a'+c.IntN(26), c.serial)
}

func (c *catalogue) item(depth int) *randomxml.Node {
	attribute := func(name string) *randomxml.Node {
		return &randomxml.Node{Kind: xmltext.Attribute, Name: name, Value: c.word()}
	}
	text := &randomxml.Node{Kind: xmltext.Text, Value: c.word() + " " + c.word() + " " + c.word()}
	item := &randomxml.Node{
		Kind: xmltext.Element, Name: "item", Attributes: []*randomxml.Node{attribute("id"), attribute("colour"), attribute("size")},
		Children: []*randomxml.Node{{Kind: xmltext.Element, Name: "note", Children: []*randomxml.Node{text}}},
	}
	for range depth * (1 + c.IntN(3)) {
		item.Children = append(item.Children, c.item(depth-1))
	}
	return item
}

// edit returns a random edit of one item, which does the same in any copy of the document.
func (c *catalogue) edit() func(item *randomxml.Node) {
	word, fresh, at := c.word(), c.item(0), c.IntN(100)
	return []func(*randomxml.Node){
		func(item *randomxml.Node) { item.Attributes[1].Value = word },
		func(item *randomxml.Node) { item.Attributes = item.Attributes[:2] },
		func(item *randomxml.Node) { item.Children[0].Children[0].Value += " " + word },
		func(item *randomxml.Node) { item.Name = "entry" },
		func(item *randomxml.Node) { slices.Reverse(item.Children[1:]) },
		func(item *randomxml.Node) {
			item.Children = slices.Insert(item.Children, 1+at%len(item.Children), fresh.Copy())
		},
		func(item *randomxml.Node) {
			group := &randomxml.Node{Kind: xmltext.Element, Name: "group", Children: slices.Clone(item.Children[1:])}
			item.Children = append(item.Children[:1], group)
		},
		func(item *randomxml.Node) { item.Children = item.Children[:1] },
	}[c.IntN(8)]
}

func itemsOf(document *randomxml.Node) (items []*randomxml.Node) {
	for _, place := range document.Elements() {
		if place.Node.Name == "item" {
			items = append(items, place.Node)
		}
	}
	return items
}

func TestEditsToSeparateNodesEqualApplyingBoth(t *testing.T) {
	for seed := range seeds() {
		c := &catalogue{Rand: rand.New(rand.NewPCG(seed, 0))}
		base := &randomxml.Node{Kind: xmltext.Document, Children: []*randomxml.Node{c.item(2)}}
		ours, theirs, both := base.Copy(), base.Copy(), base.Copy()
		sides, inBoth := [2][]*randomxml.Node{itemsOf(ours), itemsOf(theirs)}, itemsOf(both)
		chosen := c.Perm(len(inBoth))[:min(4, len(inBoth))]
		for i, item := range chosen {
			edit := c.edit()
			edit(sides[i%2][item])
			edit(inBoth[item])
		}
		// An edit within an item that the other side removed is no edit of a separate node.
		if slices.ContainsFunc(chosen, func(item int) bool { return !both.Holds(inBoth[item]) }) {
			continue
		}
		// The comparison may take a new wrapper for an element that is wrapped and renamed at once.
		isRenamedInWrapper := func(p randomxml.Place) bool { return p.Parent.Name == "group" && p.Node.Name == "entry" }
		if slices.ContainsFunc(append(ours.Elements(), theirs.Elements()...), isRenamedInWrapper) {
			continue
		}
		spell := func(document *randomxml.Node) string { return string(randomxml.Spell(document, 0)) }
		name := fmt.Sprintf("seed %d", seed)
		merged := checkMarked(t, name, mustMerge(t, spell(base), spell(ours), spell(theirs)))
		if got, err := randomxml.Read(merged); err != nil || got.Data() != both.Data() {
			t.Fatalf("%s: got\n%s\nwant\n%s\nfrom\n%s\n%s\n%s", name, merged, spell(both), spell(base), spell(ours), spell(theirs))
		}
	}
}

func TestCollidingEditsAreKeptOrInConflict(t *testing.T) {
	for seed := range seeds() {
		c := &catalogue{Rand: rand.New(rand.NewPCG(seed, 1))}
		base := &randomxml.Node{Kind: xmltext.Document, Children: []*randomxml.Node{c.item(2)}}
		files := [3]string{string(randomxml.Spell(base, 0))}
		for side := 1; side < len(files); side++ {
			edited := base.Copy()
			items := itemsOf(edited)
			for _, item := range c.Perm(len(items))[:2] {
				c.edit()(items[item])
			}
			if from, to := items[c.IntN(len(items))], items[c.IntN(len(items))]; len(from.Children) > 1 && !from.Children[1].Holds(to) {
				moved := from.Children[1]
				from.Drop(moved)
				to.Children = append(to.Children, moved)
			}
			files[side] = string(randomxml.Spell(edited, 0))
		}
		name := fmt.Sprintf("seed %d", seed)
		result := mustMerge(t, files[0], files[1], files[2])
		merged := checkMarked(t, name, result)
		if len(result.Conflicts) > 0 {
			continue
		}
		var plains [3]plain
		for i, file := range files {
			plains[i] = mustReadPlain(t, name, []byte(file))
		}
		got := mustReadPlain(t, name, merged)
		wrong := lostEdits(plains[0], plains[1], plains[2], got)
		for item, count := range got.items {
			// Each word is written once, so one that a side removed must be gone, and one that both kept must be there once.
			if kept := min(plains[1].items[item], plains[2].items[item]); item[0] == 'w' && (count > 1 || plains[0].items[item] > kept) {
				wrong = append(wrong, item)
			}
		}
		for item := range plains[1].items {
			if item[0] == 'w' && plains[2].items[item] > 0 && got.items[item] == 0 {
				wrong = append(wrong, item)
			}
		}
		if len(wrong) > 0 {
			t.Fatalf("%s is wrong about %q: got\n%s\nfrom\n%s\n%s\n%s", name, wrong, merged, files[0], files[1], files[2])
		}
	}
}

func FuzzMerge(f *testing.F) {
	for _, c := range cleanExamples {
		f.Add(lines(c.base), lines(c.ours), lines(c.theirs))
	}
	for _, c := range conflictExamples {
		f.Add(c.base, c.ours, c.theirs)
	}
	f.Fuzz(func(t *testing.T, base, ours, theirs string) {
		result, err := merge.Files(merge.File{Data: []byte(base)}, merge.File{Data: []byte(ours)}, merge.File{Data: []byte(theirs)}, merge.Options{})
		if err != nil {
			return
		}
		if _, err := result.Marked(merge.Markers{}); err != nil {
			t.Fatal(err)
		}
		for _, settle := range []func() ([]byte, error){result.Ours, result.Theirs} {
			settled, err := settle()
			if err == nil {
				_, err = xmltext.Parse("settled", settled, xmltext.Options{KeepEntities: true})
			}
			if err != nil {
				t.Fatalf("%q: %v", settled, err)
			}
		}
	})
}

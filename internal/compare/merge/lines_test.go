package merge_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// The tests in this file edit a file as lines of text, so they know every byte of the right result.

// scribe writes lines, each in a style of its own, with words that come only once.
type scribe struct{ catalogue }

func newScribe(seed uint64) *scribe { return &scribe{catalogue{Rand: rand.New(rand.NewPCG(seed, 2))}} }

func (s *scribe) pick(choices ...string) string { return choices[s.IntN(len(choices))] }

// line returns an element in which OLD stands once.
func (s *scribe) line(name string) string {
	quote := s.pick(`"`, `'`)
	attribute := func(name, value string) string {
		return s.pick(" ", "  ", "\t") + name + s.pick("=", " = ") + quote + value + quote
	}
	start := "  <" + name + attribute("id", s.word())
	text := s.word() + s.pick(" ", "  ", " &#233; ", " &amp; ", " <b>x</b> ") + s.word()
	return start + s.pick(
		attribute("n", "OLD"+s.word())+s.pick("/>", " />", "></"+name+" >"),
		">"+text+" OLD "+s.word()+"</"+name+">",
		"><![CDATA["+s.word()+"  <OLD> "+s.word()+"]]></"+name+">",
		"><v>OLD"+s.word()+"</v><!-- "+s.word()+" --><?note "+s.word()+"?></"+name+">",
	)
}

func (s *scribe) lines(name string, count int) (lines []string) {
	for range count {
		lines = append(lines, s.line(name))
	}
	return lines
}

// edited returns some lines after an edit that leaves the first and the last in their places.
func (s *scribe) edited(lines []string) []string {
	lines = slices.Clone(lines)
	inner := lines[1 : len(lines)-1]
	at := 1 + s.IntN(len(inner))
	switch s.IntN(5) {
	case 0:
		return slices.Insert(lines, at, s.line("p"))
	case 1:
		return slices.Insert(lines, at, "  <!-- "+s.word()+" -->")
	case 2:
		return slices.Delete(lines, at, at+1)
	case 3:
		s.Shuffle(len(inner), func(i, j int) { inner[i], inner[j] = inner[j], inner[i] })
	default:
		lines[at] = strings.Replace(lines[at], "OLD", s.word(), 1)
	}
	return lines
}

// file joins blocks of lines in some order. The lines around them keep the list from being sorted by chance.
func file(blocks [][]string, order []int, lineEnd string) string {
	lines := []string{"<?xml version='1.0' ?>", "<!-- heading -->", "<r >", `  <p id="zz"/>`}
	for _, block := range order {
		lines = append(lines, blocks[block]...)
	}
	return strings.Join(append(lines, `  <p id="aa"/>`, "</r>", "", ""), lineEnd)
}

func wantBytes(t *testing.T, seed uint64, base, one, other, want string) {
	t.Helper()
	for _, sides := range [][2]string{{one, other}, {other, one}} {
		if got := string(checkMarked(t, fmt.Sprint("seed ", seed), mustMerge(t, base, sides[0], sides[1]))); got != want {
			t.Fatalf("seed %d: got\n%s\nwant\n%s\nfrom\n%s\n%s\n%s", seed, got, want, base, sides[0], sides[1])
		}
	}
}

func TestEditsToSeparateStretchesGiveTheBytesOfBoth(t *testing.T) {
	for seed := range seeds() / 2 {
		s := newScribe(seed)
		var base, both [][]string
		var sides [2][][]string
		order := []int{0, 1, 2, 3}
		for range order {
			block := s.lines("p", 3+s.IntN(4))
			edited, editor := s.edited(block), s.IntN(2)
			base, both = append(base, block), append(both, edited)
			sides[editor], sides[1-editor] = append(sides[editor], edited), append(sides[1-editor], block)
		}
		end := s.pick("\n", "\r\n")
		wantBytes(t, seed, file(base, order, end), file(sides[0], order, end), file(sides[1], order, end), file(both, order, end))
	}
}

func TestEditsWithinBlocksMoveWithThem(t *testing.T) {
	for seed := range seeds() / 2 {
		s := newScribe(seed)
		var base, edited [][]string
		order := []int{0, 1, 2, 3}
		for range order {
			block := s.lines("p", 3+s.IntN(3))
			at := 1 + s.IntN(len(block)-1)
			changed := slices.Insert(slices.Clone(block), at, s.lines("p", s.IntN(3))...)
			changed[at] = strings.Replace(changed[at], "OLD", s.word(), 1)
			base, edited = append(base, block), append(edited, changed)
		}
		shuffled := s.Perm(len(order))
		wantBytes(t, seed, file(base, order, "\n"), file(base, shuffled, "\n"), file(edited, order, "\n"), file(edited, shuffled, "\n"))
	}
}

// Cells have no keys and few values, so an edit of one may look like an insertion or a move.
func TestEditsToSeparateCellsAreBothKeptOrInConflict(t *testing.T) {
	row := func(cells []int) string {
		text := "<row>\n"
		for _, cell := range cells {
			text += fmt.Sprintf("  <c>%d</c>\n", cell)
		}
		return text + "</row>\n"
	}
	for seed := range seeds() {
		dice := rand.New(rand.NewPCG(seed, 3))
		base := make([]int, 3+dice.IntN(6))
		for i := range base {
			base[i] = dice.IntN(3)
		}
		sides, both := [2][]int{slices.Clone(base), slices.Clone(base)}, slices.Clone(base)
		for side, cell := range dice.Perm(len(base))[:2] {
			both[cell] = (base[cell] + 1 + dice.IntN(3)) % 4
			sides[side][cell] = both[cell]
		}
		result := mustMerge(t, row(base), row(sides[0]), row(sides[1]))
		if got := string(checkMarked(t, "cells", result)); len(result.Conflicts) == 0 && got != row(both) {
			t.Errorf("seed %d: from %v, %v and %v, got %q", seed, base, sides[0], sides[1], got)
		}
	}
}

// Sorting, labels and comments all move insertions about. None may be lost or doubled on the way.
func TestEachLineOfAReorderedListComesOnce(t *testing.T) {
	clean := 0
	for seed := range seeds() {
		s := newScribe(seed)
		group := func() string {
			label := s.pick("", "", "\n<!--"+s.word()+"-->") + "\n<h id='" + s.word() + "'/>" + s.pick("", "", " <!--"+s.word()+"-->")
			if seed%2 == 0 {
				return label
			}
			return label + "\n<p id='" + s.word() + "'/>"
		}
		id := func(group string) string { return group[max(0, strings.Index(group, "id=")):] }
		base := []string{group(), group(), group(), group()}
		want := strings.Fields(strings.Join(base, ""))
		var sides [2][]string
		for side := range sides {
			list := slices.Clone(base)
			for range s.IntN(3) {
				added := s.pick(group(), group(), "\n<!--"+s.word()+"-->", "\n<p id='"+s.word()+"'/>")
				list = slices.Insert(list, s.IntN(len(list)+1), added)
				want = append(want, strings.Fields(added)...)
			}
			switch s.IntN(4) {
			case 0:
				slices.SortFunc(list, func(a, b string) int { return strings.Compare(id(a), id(b)) })
			case 1:
				slices.Reverse(list[s.IntN(len(list)):])
			}
			sides[side] = list
		}
		spell := func(list []string) string { return "<r>" + strings.Join(list, "") + "\n</r>" }
		result := mustMerge(t, spell(base), spell(sides[0]), spell(sides[1]))
		merged := string(checkMarked(t, fmt.Sprint("seed ", seed), result))
		if len(result.Conflicts) > 0 {
			continue
		}
		clean++
		got := strings.Fields(strings.NewReplacer("<r>", "", "</r>", "").Replace(merged))
		if !slices.Equal(slices.Sorted(slices.Values(got)), slices.Sorted(slices.Values(want))) {
			t.Fatalf("seed %d: got\n%s\nfrom\n%s\n%s\n%s", seed, merged, spell(base), spell(sides[0]), spell(sides[1]))
		}
	}
	if clean < int(seeds()/2) {
		t.Errorf("only %d merges were clean", clean)
	}
}

package wording

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/evograph/c2d/internal/compare/named"
	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/xmltext"
)

// Part is what Named needs of an edit, which may be a recorded one.
type Part struct {
	Op           treediff.Op
	Kind         xmltext.Kind
	Name, Parent string // the node's, and its parent's
	// Old and New are the values of an update or the names of a rename. A field that came or went has one of them.
	Old, New string
}

// Named words a named change in one line: `@unit "gr" → "g" on 30 part`. From and to name a
// link's ends, or the two parents of a bulk of moves. It returns "" for parts that are no such
// change, as a script's of that name may be.
func Named(kind named.Kind, parts []Part, from, to []string) string {
	if kind.IsLink() {
		return strings.Join(from, ", ") + " → " + strings.Join(to, ", ") + along(parts)
	}
	if len(parts) == 0 {
		return ""
	}
	first, onlyUpdates := parts[0], count(parts, treediff.Update) == len(parts)
	switch {
	case kind == named.Bulk && from != nil:
		return fmt.Sprintf("%s moved from %s to %s", nodes(parts), from[0], to[0])
	case kind == named.Bulk:
		return describeBulk(parts)
	case kind == named.Rekey && onlyUpdates:
		return Clip(SpellOut(first.Old), longestKey) + " → " + Clip(SpellOut(first.New), longestKey) + along(parts[1:])
	case kind == named.Renumber && onlyUpdates:
		keys := leading(parts, func(p Part) bool { return p.field() == first.field() })
		return fmt.Sprintf("%s on %s%s", first.field(), holders(parts[:keys]), along(parts[keys:]))
	case kind == named.Reorder && count(parts, treediff.Move) == len(parts):
		return plural(len(parts), "move") + " among the children"
	case kind == named.Reprefix:
		return describeReprefix(parts)
	case kind == named.Reflow && every(parts, func(p Part) bool { return p.Op == treediff.Move || named.SameWords(p.Old, p.New) }):
		return "white space in " + plural(len(parts), "text")
	}
	return ""
}

// About the most bytes that a line shows of a key, and of another value.
const longestKey, longestValue = 120, 80

func plural(n int, noun string) string { return Number(n) + " " + Noun(n, noun) }

// quote shows white space and invisible characters as escapes, since they may be all that changed.
func quote(value string) string {
	return strconv.Quote(Head(value, longestValue))
}

func count(parts []Part, op treediff.Op) (n int) {
	for _, p := range parts {
		if p.Op == op {
			n++
		}
	}
	return n
}

// leading returns how many parts pass a test before one fails it.
func leading(parts []Part, test func(Part) bool) int {
	if failing := slices.IndexFunc(parts, func(p Part) bool { return !test(p) }); failing >= 0 {
		return failing
	}
	return len(parts)
}

func every(parts []Part, test func(Part) bool) bool { return leading(parts, test) == len(parts) }

// field names a part's node as a step of a path does.
func (p Part) field() string {
	switch p.Kind {
	case xmltext.Attribute:
		return "@" + p.Name
	case xmltext.Element:
		return p.Name
	case xmltext.ProcInst:
		return "?" + p.Name
	}
	return p.Kind.String()
}

// holders counts the parents of some parts: "30 part", or "30 elements" if their names differ.
func holders(parts []Part) string {
	name := parts[0].Parent
	if name == "" {
		return plural(len(parts), "file")
	}
	if every(parts, func(p Part) bool { return p.Parent == name }) {
		return Number(len(parts)) + " " + name
	}
	return plural(len(parts), "element")
}

// nodes counts some parts: "30 part", or "30 nodes" if their names differ.
func nodes(parts []Part) string {
	if every(parts, func(p Part) bool { return p.field() == parts[0].field() }) {
		return Number(len(parts)) + " " + parts[0].field()
	}
	return plural(len(parts), "node")
}

// along counts the references and children that follow a key or a link.
func along(parts []Part) string {
	var counts []string
	if references := count(parts, treediff.Update); references > 0 {
		counts = append(counts, plural(references, "reference"))
	}
	if moves := count(parts, treediff.Move); moves == 1 {
		counts = append(counts, "1 child")
	} else if moves > 1 {
		counts = append(counts, Number(moves)+" children")
	}
	if counts == nil {
		return ""
	}
	return ", with " + strings.Join(counts, " and ")
}

func describeBulk(parts []Part) string {
	first := parts[0]
	if count(parts, first.Op) < len(parts) {
		return describeWraps(parts)
	}
	sameField := every(parts, func(p Part) bool { return p.field() == first.field() })
	sameOld := every(parts, func(p Part) bool { return p.Old == first.Old })
	sameNew := every(parts, func(p Part) bool { return p.New == first.New })
	what := first.field()
	switch {
	case first.Op == treediff.Update && sameField && sameOld && sameNew:
		if max(len(first.Old), len(first.New)) <= longestValue {
			return fmt.Sprintf("%s %s → %s on %s", what, quote(first.Old), quote(first.New), holders(parts))
		}
		fallthrough
	case first.Op == treediff.Update:
		return describeUpdates(parts, sameField, sameNew)
	case !sameField:
		return ""
	case first.Op == treediff.Rename && sameOld:
		return fmt.Sprintf("%s → %s in %s", Part{Kind: first.Kind, Name: first.Old}.field(), what, plural(len(parts), "place"))
	case first.Op == treediff.Rename:
		return ""
	case first.Op == treediff.Move:
		return fmt.Sprintf("%s moved among its siblings in %s", what, plural(len(parts), "place"))
	}
	if value := first.Old + first.New; sameOld && sameNew && value != "" {
		what += " " + quote(value)
	}
	if first.Op == treediff.Create {
		return fmt.Sprintf("%s added to %s", what, holders(parts))
	}
	return fmt.Sprintf("%s removed from %s", what, holders(parts))
}

// describeUpdates words updates that replace one word, or set one value.
func describeUpdates(parts []Part, sameField, sameNew bool) string {
	first := parts[0]
	replaced, isOne := named.Replacement(first.Old, first.New)
	replacesAlike := func(p Part) bool {
		s, _ := named.Replacement(p.Old, p.New)
		return s == replaced
	}
	if isOne && every(parts, replacesAlike) {
		where := plural(len(parts), "text")
		if sameField && first.Kind != xmltext.Text {
			where = first.field() + " on " + holders(parts)
		}
		return fmt.Sprintf("%s → %s within %s", quote(replaced.Old), quote(replaced.New), where)
	}
	if sameField && sameNew {
		return fmt.Sprintf("%s set to %s on %s", first.field(), quote(first.New), holders(parts))
	}
	return ""
}

func describeWraps(parts []Part) string {
	wrappers := slices.DeleteFunc(slices.Clone(parts), func(p Part) bool { return p.Op == treediff.Move })
	first := wrappers[0]
	if !every(wrappers, func(p Part) bool { return p.Op == first.Op && p.Name == first.Name }) {
		return ""
	}
	moves := slices.DeleteFunc(slices.Clone(parts), func(p Part) bool { return p.Op != treediff.Move })
	if len(moves) == 0 {
		return ""
	}
	wrapped := nodes(moves)
	switch first.Op {
	case treediff.Create:
		return fmt.Sprintf("%s wrapped in %s %s", wrapped, Number(len(wrappers)), first.Name)
	case treediff.Remove:
		return fmt.Sprintf("%s unwrapped from %s %s", wrapped, Number(len(wrappers)), first.Name)
	}
	return ""
}

func describeReprefix(parts []Part) string {
	prefix := func(name string) string {
		if prefix, _ := xmltext.SplitName(name); prefix != "" {
			return prefix
		}
		return "(none)"
	}
	var swaps []string
	for _, p := range parts {
		if p.Op == treediff.Rename {
			swaps = append(swaps, prefix(p.Old)+" → "+prefix(p.New))
		} else if p.Kind != xmltext.Attribute && p.Op != treediff.Update {
			return ""
		}
	}
	if swaps == nil {
		return "other prefixes in " + plural(len(parts), "attribute")
	}
	different := slices.Compact(slices.Sorted(slices.Values(swaps)))
	return Clip(strings.Join(different, ", "), longestKey) + " in " + plural(len(swaps), "name")
}

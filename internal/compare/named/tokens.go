package named

import (
	"slices"
	"strings"
	"unicode"

	"github.com/evograph/c2d/internal/compare/keys"
	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/xmltext"
)

// update is an edit that changes a value.
type update struct {
	at               int // among the edits
	oldNode, newNode Index
	swap             // of the whole value, trimmed
}

// swap is a token, and the one that took its place.
type swap struct{ old, new string }

// readUpdates lists the updates that may be of keys or of references.
func (f *finder) readUpdates() {
	for at, e := range f.free {
		if e.Op != treediff.Update {
			continue
		}
		old, new := strings.TrimSpace(f.old.value(e.Old)), strings.TrimSpace(f.new.value(e.New))
		_, declares := xmltext.DeclaredPrefix(f.new.Name(e.New))
		if old != "" && new != "" && old != new && !declares && max(len(old), len(new)) <= longestCompared {
			f.updates = append(f.updates, &update{at: at, oldNode: e.Old, newNode: e.New, swap: swap{old: old, new: new}})
		}
	}
}

// fragment returns what follows the "#" of a reference such as "#id" or "file.xml#id".
func fragment(token string) string {
	if _, after, found := strings.Cut(token, "#"); found && after != "" {
		return after
	}
	return token
}

// verbatim, whole, items and words are the ways to read a value as tokens.

func verbatim(value string) []string { return []string{value} }

func whole(value string) []string {
	if strings.Count(value, "#") > 1 { // a list
		return []string{value}
	}
	return []string{fragment(value)}
}

func items(value string) []string {
	list := strings.FieldsFunc(value, func(r rune) bool { return isSpace(r) || r == ',' || r == ';' || r == '|' })
	for i, item := range list {
		list[i] = fragment(item)
	}
	return list
}

// words keeps what lies between the words as tokens too, so that a change to that is not overlooked.
func words(value string) (list []string) {
	start, inWord := 0, false
	for at, r := range value {
		isWord := unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_' || r == '-'
		if at > 0 && isWord != inWord {
			list, start = append(list, value[start:at]), at
		}
		inWord = isWord
	}
	return append(list, value[start:])
}

// readings yields the swaps that make up an update, for each way of reading it that keeps the number of tokens.
func (u *update) readings(yield func([]swap) bool) {
	for _, read := range []func(string) []string{verbatim, whole, items, words} {
		old, new := read(u.old), read(u.new)
		if len(old) != len(new) {
			continue
		}
		var swaps []swap
		for i := range old {
			if old[i] != new[i] {
				swaps = append(swaps, swap{old: old[i], new: new[i]})
			}
		}
		if swaps != nil && !yield(swaps) {
			return
		}
	}
}

// sharedEnds returns how many bytes two texts have in common at the front, and how many of the rest at the back.
func sharedEnds(old, new string) (front, back int) {
	shortest := min(len(old), len(new))
	for front < shortest && old[front] == new[front] {
		front++
	}
	for front+back < shortest && old[len(old)-1-back] == new[len(new)-1-back] {
		back++
	}
	return front, back
}

// marks reports whether an update's old value has a token as a reference outright, with "#".
func (u *update) marks(token string) bool { return strings.Contains(u.old, "#"+token) }

// isNumber reports whether a value has digits and no letter, as an amount, a version or a date has.
func isNumber(value string) bool {
	return strings.ContainsFunc(value, unicode.IsDigit) && !strings.ContainsFunc(value, unicode.IsLetter)
}

// pointsAt reports whether the family of one old field mostly names the keys in that of another.
func (f *finder) pointsAt(reference, key Index) bool {
	references, targets := f.old.familyOf(reference), f.old.familyOf(key)
	pair := [2]*family{references, targets}
	if answer, known := f.pointing[pair]; known {
		return answer
	}
	isKey := func(token string) bool { return targets.use(token).count > 0 }
	naming, all := 0, 0
	for m := range references.members {
		all++
		if isKey(m.value) || slices.ContainsFunc(items(m.value), isKey) {
			naming++
		}
	}
	f.pointing[pair] = references != targets && naming > 0 && reaches(naming, all, pointingShare)
	return f.pointing[pair]
}

// isNamedAsReference reports whether an old field's name says that it refers to a key: partId, ref, part.
func (f *finder) isNamedAsReference(reference, key Index) bool {
	name := strings.ToLower(f.old.Name(reference))
	_, holder := xmltext.SplitName(strings.ToLower(f.old.Name(f.old.parent(key))))
	return f.old.tier(reference) < keys.Unmarked || strings.Contains(name, "ref") || strings.Contains(name, holder)
}

// isOnlyOne reports whether no other field of its label has an old key's value, in any file.
// Only such a key can be meant by a reference in another file.
func (f *finder) isOnlyOne(key Index, value string) bool {
	return f.old.family(everywhere, f.old.label(key)).use(value).count == 1
}

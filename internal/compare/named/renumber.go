package named

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/evograph/c2d/internal/compare/keys"
	"github.com/evograph/c2d/internal/xmltext"
)

// fieldName is a field's name, in one old file or everywhere.
type fieldName struct {
	file Index
	kind xmltext.Kind
	name string
}

// renumbers returns the updates of numbers and generated ids, in one list for each name of a field.
func (f *finder) renumbers() (lists [][]*update) {
	var byField, joined buckets[fieldName, *update]
	for _, u := range f.updates {
		if !f.taken[u.at] && f.old.isField(u.oldNode) && fragment(u.old) == u.old {
			byField.add(fieldName{file: f.old.file(u.oldNode), kind: f.old.Kind(u.oldNode), name: f.old.Name(u.oldNode)}, u)
		}
	}
	var candidates [][]*update
	for _, updates := range byField.all {
		if numbers := f.renumbered(updates); numbers != nil {
			candidates = append(candidates, numbers)
		}
	}
	for _, numbers := range f.withoutReferences(candidates) {
		for _, u := range numbers {
			joined.add(fieldName{file: everywhere, kind: f.old.Kind(u.oldNode), name: f.old.Name(u.oldNode)}, u)
		}
	}
	for _, numbers := range joined.all {
		lists = append(lists, numbers)
	}
	return lists
}

// renumbered returns those of the updates to fields of one name that are a renumbering, or nil.
func (f *finder) renumbered(updates []*update) (numbers []*update) {
	if len(updates) < 2 {
		return nil
	}
	// Some random ids look like words by chance, so the ids are judged together.
	random := 0
	for _, u := range updates {
		if looksGenerated(u.old) && looksGenerated(u.new) && !u.keepsMost() {
			random++
		}
	}
	regenerated := 2*random > len(updates)
	given := map[string]bool{}
	for _, u := range updates {
		if (regenerated && !u.keepsMost() || u.changesOnlyNumbers()) && f.isNumbering(u, regenerated) {
			numbers = append(numbers, u)
			given[u.new] = true
		}
	}
	if len(numbers) >= leastRenumber {
		return numbers
	}
	for _, u := range numbers {
		if given[u.old] {
			return numbers
		}
	}
	return nil
}

// isNumbering reports whether an updated field serves to identify or to count its holder.
func (f *finder) isNumbering(u *update, regenerated bool) bool {
	tier := f.old.tier(u.oldNode)
	if tier <= keys.Conventional {
		_, oldTwins := f.old.amongSiblings(u.oldNode)
		_, newTwins := f.new.amongSiblings(u.newNode)
		return oldTwins == 1 && newTwins == 1
	}
	old, new := f.old.familyOf(u.oldNode), f.new.familyOf(u.newNode)
	if tier == keys.Likely && regenerated {
		return old.tellsApart() && new.tellsApart()
	}
	return old.countsUp() && new.countsUp()
}

// withoutReferences drops the lists that only repeat the swaps of one that is more like a key's,
// as references that stand in the order of their keys do.
func (f *finder) withoutReferences(candidates [][]*update) (kept [][]*update) {
	owner := map[localSwap]int{}
	local := func(u *update) localSwap { return localSwap{file: f.old.file(u.oldNode), swap: u.swap} }
	tier := func(list int) keys.Tier { return f.old.tier(candidates[list][0].oldNode) }
	for list, numbers := range candidates {
		for _, u := range numbers {
			if rival, known := owner[local(u)]; !known || tier(list) < tier(rival) {
				owner[local(u)] = list
			}
		}
	}
	for list, numbers := range candidates {
		for _, u := range numbers {
			rival := owner[local(u)]
			if rival == list || !f.pointsAt(u.oldNode, candidates[rival][0].oldNode) {
				kept = append(kept, numbers)
				break
			}
		}
	}
	return kept
}

// countsUp reports whether the family's first values end in numbers that mostly go up by one.
func (fam *family) countsUp() bool {
	if fam.counts == nil {
		steps, previous, hasPrevious := 0, 0, false
		size := 0
		for m := range fam.members {
			if size == countingSample {
				break
			}
			size++
			value := m.value
			number, err := strconv.Atoi(value[len(strings.TrimRightFunc(value, unicode.IsDigit)):])
			if err == nil && hasPrevious && number == previous+1 {
				steps++
			}
			previous, hasPrevious = number, err == nil
		}
		fam.counts = new(steps > 1 && reaches(steps, size-1, countingShare))
	}
	return *fam.counts
}

// changesOnlyNumbers reports whether an update is like that of p9 to p10. A value of several words
// is a name, and to drop the zero of p09 is to respell it.
func (u *update) changesOnlyNumbers() bool {
	stem := func(value string) string { return strings.Join(strings.FieldsFunc(value, unicode.IsDigit), "") }
	numbers := func(value string) []string {
		list := strings.FieldsFunc(value, func(r rune) bool { return !unicode.IsDigit(r) })
		for i := range list {
			list[i] = strings.TrimLeft(list[i], "0")
		}
		return list
	}
	return stem(u.old) == stem(u.new) && !strings.ContainsFunc(u.old, isSpace) && !slices.Equal(numbers(u.old), numbers(u.new))
}

// keepsMost reports whether an update leaves the two ends of a value, and so most of it, as they were.
func (u *update) keepsMost() bool {
	front, back := sharedEnds(u.old, u.new)
	return reaches(front+back, min(len(u.old), len(u.new)), keptShare)
}

// looksGenerated reports whether a program seems to have made an id up.
func looksGenerated(id string) bool {
	turns, run, longestRun, afterDigit := 0, 0, 0, false
	for at, r := range id {
		if isSpace(r) {
			return false
		}
		if unicode.Is(unicode.ASCII_Hex_Digit, r) {
			run++
		} else if r != '-' {
			run = 0
		}
		longestRun = max(longestRun, run)
		if !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			continue
		}
		if at > 0 && unicode.IsDigit(r) != afterDigit {
			turns++
		}
		afterDigit = unicode.IsDigit(r)
	}
	return turns >= leastAlternations || turns > 0 && longestRun >= leastHexDigits
}

package keys

import (
	"cmp"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/compare/rules"
)

// Versions says in which versions of a family an element stands.
type Versions uint8

// An element that has not changed, and any element of a family with one version, is in Both.
const (
	Old Versions = 1 << iota
	New
	Both = Old | New
)

// Survey gathers the fields of a family, and chooses its keys.
type Survey struct {
	rules   *rules.Table
	columns []*column
	byID    map[uint64]*column
	rows    []row
	size    [2]int // how many elements the old and the new version have
	fields  []Field
}

// row is an element of the family.
type row struct {
	versions Versions
	cells    []cell
}

type cell struct {
	column *column
	value  uint64
}

// column is what one field's values look like across the family.
type column struct {
	first Field // where it was met
	order int   // in which the columns were met
	code  bool  // every value is one
	word  bool  // no value is an amount, or has spaces
	tally
}

// tally counts the values of a field, or of several together.
type tally struct {
	uses    map[uint64]use
	have    [2]int // elements with a value, in each version
	repeats int    // values that occur again in one version
	survive int    // values that occur once in each version
	steady  int    // those of them that keep their place
}

type use struct{ count, place [2]int32 }

func (t *tally) add(value uint64, in Versions) {
	if t.uses == nil {
		t.uses = map[uint64]use{}
	}
	u := t.uses[value]
	t.score(u, -1)
	for side, version := range [...]Versions{Old, New} {
		if in&version == 0 {
			continue
		}
		if u.count[side] > 0 {
			t.repeats++
		}
		u.count[side]++
		u.place[side] = int32(t.have[side])
		t.have[side]++
	}
	t.score(u, +1)
	t.uses[value] = u
}

// score counts a value in or out of those that survive.
func (t *tally) score(u use, by int) {
	if u.count != [2]int32{1, 1} {
		return
	}
	t.survive += by
	if u.place[0] == u.place[1] {
		t.steady += by
	}
}

func (t *tally) total() int { return t.have[0] + t.have[1] }

func (t *tally) distinct() int { return t.total() - t.repeats }

// NewSurvey returns a survey of no elements.
func NewSurvey(r *rules.Table) *Survey { return &Survey{rules: r, byID: map[uint64]*column{}} }

// Add reads elements of the family, which the finder's tree holds.
func (s *Survey) Add(f *Finder, elements []Node, in Versions) {
	elements = elements[:min(len(elements), s.rules.Surveyed)]
	for _, element := range elements {
		s.fields = f.Fields(element, s.fields)
		r := row{versions: in, cells: make([]cell, len(s.fields))}
		for i, field := range s.fields {
			c := s.columnOf(field)
			c.code = c.code && f.IsCode(field)
			c.word = c.word && !strings.ContainsAny(field.Value, " \t\n") && !IsAmount(field.Value)
			r.cells[i] = cell{column: c, value: field.Hash()}
			c.add(r.cells[i].value, in)
		}
		s.rows = append(s.rows, r)
	}
	for side, version := range [...]Versions{Old, New} {
		if in&version != 0 {
			s.size[side] += len(elements)
		}
	}
}

func (s *Survey) columnOf(field Field) *column {
	c := s.byID[field.ID]
	if c == nil {
		c = &column{first: field, order: len(s.columns), code: true, word: true}
		s.byID[field.ID] = c
		s.columns = append(s.columns, c)
	}
	return c
}

// Strength is how much it says that two elements have different values of a key.
type Strength uint8

// The strengths.
const (
	None   Strength = iota // the key is the element's text, which gets edited
	Weak                   // it may be unique by accident
	Wordy                  // it is made of words, which are seldom unique by accident
	Strong                 // it is there to identify
)

// Key is a field, or several, that tells the elements of a family apart.
type Key struct {
	// Parts are the fields, as the first element that had each showed it.
	Parts    []Field
	Strength Strength
	// Code is set if every value looks made to identify.
	Code bool
}

// Of returns an element's fields that are parts of the key, or none if it lacks the first part.
func (k Key) Of(fields []Field) []Field {
	var found []Field
	for i, part := range k.Parts {
		if field, has := find(fields, part.ID); has {
			found = append(found, field)
		} else if i == 0 {
			return nil
		}
	}
	return found
}

// Choice is a family's keys. An element goes by the first of Keys that it has.
type Choice struct {
	Keys []Key
	// Fallback holds keys that are named like keys, but gave way to one that explains the family better.
	Fallback []Key
}

// Choose returns the family's keys. With markedOnly, it takes only fields that are named like keys.
func (s *Survey) Choose(markedOnly bool) Choice {
	var marked, unmarked []*column
	for _, c := range s.columns {
		switch {
		case !s.qualifies(c):
		case c.first.Marked():
			marked = append(marked, c)
		case !markedOnly:
			unmarked = append(unmarked, c)
		}
	}
	slices.SortStableFunc(marked, better)
	slices.SortStableFunc(unmarked, better)
	ranked := marked
	if len(marked) == 0 {
		ranked = unmarked
	} else if at := slices.IndexFunc(unmarked, marked[0].isOutlastedBy); at >= 0 {
		return Choice{Keys: s.keysOf(unmarked[at : at+1]), Fallback: s.keysOf(marked)}
	}
	if !markedOnly {
		if compound, found := s.compound(ranked); found {
			return Choice{Keys: append([]Key{compound}, s.keysOf(marked)...), Fallback: s.keysOf(marked)}
		}
	}
	return Choice{Keys: s.keysOf(ranked)}
}

// qualifies reports whether a column may be a key. One with a key's name need only be mostly
// unique. Any other must be on every element, unique, and mostly unchanged.
func (s *Survey) qualifies(c *column) bool {
	repeated := float64(c.repeats) / float64(c.total())
	switch c.first.Tier {
	case Given, Declared:
		return true
	case Identifier, Conventional:
		return repeated <= s.rules.NamedRepeats
	case Likely:
		return repeated <= s.rules.LikelyRepeats
	}
	return s.identifiesAll(&c.tally)
}

func (s *Survey) identifiesAll(t *tally) bool {
	mostlyKept := float64(t.survive) >= s.rules.Survival*float64(min(s.size[0], s.size[1]))
	return t.have == s.size && t.repeats == 0 && mostlyKept
}

// better orders columns by their names, then by how few edits they leave to explain, then as they stand.
func better(a, b *column) int {
	return cmp.Or(a.class()-b.class(), b.distinct()-a.distinct(), b.survive-a.survive, b.steady-a.steady, Compare(a.first, b.first))
}

// class is a column's tier, but that the values decide between "name" and "userName", and that a code comes first.
func (c *column) class() int {
	switch {
	case c.first.Tier == Likely:
		return int(Conventional)
	case c.first.Tier == Unmarked && !c.code:
		return int(Unmarked) + 1
	}
	return int(c.first.Tier)
}

// Compare orders fields by how much their names and places alone speak for them, the best first.
func Compare(a, b Field) int {
	return cmp.Or(cmp.Compare(a.Tier, b.Tier), b.rank-a.rank, cmp.Compare(a.Place, b.Place))
}

// isOutlastedBy reports whether a column with no key's name is the key in place of this one: it
// stands before it, and more of its values stay.
func (c *column) isOutlastedBy(other *column) bool {
	yields := c.first.Tier == Likely || c.first.Tier == Conventional && other.code
	return yields && other.order < c.order && other.survive > c.survive
}

func (s *Survey) keysOf(columns []*column) []Key {
	var keys []Key
	for _, c := range columns {
		keys = append(keys, Key{Parts: []Field{c.first}, Strength: s.strength(c), Code: c.code})
	}
	return keys
}

func (s *Survey) strength(c *column) Strength {
	const pair = 2 // two words differ by chance
	switch {
	case c.first.Place == InOwnText:
		return None
	case c.first.Marked() || c.code:
		return Strong
	case c.word && (min(c.have[0], c.have[1]) > pair || s.aloneDiffers(c)):
		return Wordy
	}
	return Weak
}

// aloneDiffers reports whether some old siblings differ in no field but one.
func (s *Survey) aloneDiffers(c *column) bool {
	seen := map[uint64]bool{}
	for _, r := range s.rows {
		if r.versions&Old == 0 {
			continue
		}
		var rest uint64
		for _, other := range r.cells {
			if other.column != c {
				rest += other.value
			}
		}
		if seen[rest] {
			return true
		}
		seen[rest] = true
	}
	return false
}

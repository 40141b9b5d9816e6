package named

import (
	"slices"

	"github.com/evograph/c2d/internal/compare/keys"
	"github.com/evograph/c2d/internal/compare/rules"
	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/xmltext"
)

// Kind is the name of a named change.
type Kind string

// The named changes. The last three are links.
const (
	Bulk     Kind = "bulk"
	Rekey    Kind = "rekey"
	Renumber Kind = "renumber"
	Reorder  Kind = "reorder"
	Reprefix Kind = "reprefix"
	Reflow   Kind = "reflow"

	Merge Kind = "merge"
	Split Kind = "split"
	Join  Kind = "join"
)

// Recast names the complex change that holds a link's edits and its lineage statement. The
// statement has the link's own name, so a query for merges finds each once.
const Recast = "recast"

// IsLink reports whether a change of this kind declares lineage.
func (k Kind) IsLink() bool { return k == Merge || k == Split || k == Join }

// IsGroup reports whether a commit records changes of this kind as complex changes of that name.
func (k Kind) IsGroup() bool {
	return slices.Contains([]Kind{Bulk, Rekey, Renumber, Reorder, Reprefix, Reflow}, k)
}

// Index is a node of the old or the new tree.
type Index = xmltext.Index

// Group is one named change.
type Group struct {
	Kind Kind
	// Edits are places in the list of edits, in order, except that renamed keys come before their references.
	Edits []int
	// From and To are the ends of a link: elements of the old tree, and of the new.
	From, To []Index
}

// Edits returns a match's edits, without the creations that lie within another.
func Edits(m *treediff.Match) (edits []treediff.Edit) {
	for e := range m.Edits() {
		if !e.Inner {
			edits = append(edits, e)
		}
	}
	return edits
}

// Find returns the named changes among a match's [Edits], or among some of them. No edit is in
// two. Given are the names that the user says identify elements.
func Find(m *treediff.Match, edits []treediff.Edit, given []string) []Group {
	f := newFinder(m, edits)
	for _, s := range []*side{f.old, f.new} {
		s.finder = keys.NewFinder(keys.Parsed(s.Tree), given, rules.Standard())
	}
	// What changes no meaning goes first, and then what explains the most.
	f.findReprefix()
	f.findReflow()
	f.readUpdates()
	f.findLinks()
	f.findRenamedKeys()
	f.findReorders()
	f.findBulks()
	f.findLoneRekeys()
	return f.groups
}

// finder holds what the rules share.
type finder struct {
	match    *treediff.Match
	old, new *side
	edits    []treediff.Edit
	taken    []bool // by edit: a group has it
	groups   []Group

	updates  []*update
	pointing map[[2]*family]bool // what pointsAt has found
}

func newFinder(m *treediff.Match, edits []treediff.Edit) *finder {
	old, new := m.Documents()
	return &finder{
		match: m, old: &side{Document: old}, new: &side{Document: new},
		edits: edits, taken: make([]bool, len(edits)), pointing: map[[2]*family]bool{},
	}
}

// claim makes a group of those of its edits that no other has.
func (f *finder) claim(group Group) {
	var free []int
	for _, at := range group.Edits {
		if !f.taken[at] {
			f.taken[at] = true
			free = append(free, at)
		}
	}
	group.Edits = free
	if len(free) > 0 || group.Kind.IsLink() {
		f.groups = append(f.groups, group)
	}
}

// free yields the edits that no group has, with their places.
func (f *finder) free(yield func(int, treediff.Edit) bool) {
	for at, e := range f.edits {
		if !f.taken[at] && !yield(at, e) {
			return
		}
	}
}

// subject returns the node that an edit is about: the new one, unless it is a removal.
func (f *finder) subject(e treediff.Edit) (*side, Index) {
	if e.Op == treediff.Remove {
		return f.old, e.Old
	}
	return f.new, e.New
}

// arePartners reports whether two nodes are one. The top nodes are, although 0 also stands for none.
func (f *finder) arePartners(old, new Index) bool {
	return f.match.New(old) == new && f.match.Old(new) == old
}

// isAmongSiblings reports whether an edit is a move that keeps the node's parent.
func (f *finder) isAmongSiblings(e treediff.Edit) bool {
	return e.Op == treediff.Move && f.arePartners(f.old.parent(e.Old), e.Parent)
}

// buckets collects values by key, and keeps the keys in the order in which they came, so that
// the same files always give the same groups.
type buckets[K comparable, V any] struct {
	keys   []K
	values map[K][]V
}

func (b *buckets[K, V]) add(key K, value V) {
	if b.values == nil {
		b.values = map[K][]V{}
	}
	if b.values[key] == nil {
		b.keys = append(b.keys, key)
	}
	b.values[key] = append(b.values[key], value)
}

func (b *buckets[K, V]) all(yield func(K, []V) bool) {
	for _, key := range b.keys {
		if !yield(key, b.values[key]) {
			return
		}
	}
}

// distinct returns a sorted copy with no value twice.
func distinct[T int | Index | string](values []T) []T {
	return slices.Compact(slices.Sorted(slices.Values(values)))
}

// reaches reports whether a part is at least some share of a whole.
func reaches(part, whole int, share float64) bool { return float64(part) >= share*float64(whole) }

package named

import (
	"cmp"
	"slices"

	"github.com/evograph/c2d/internal/compare/keys"
	"github.com/evograph/c2d/internal/xmltext"
)

// renaming is the update of a key, with the updates of the references that follow it.
type renaming struct {
	*update
	tier       keys.Tier
	renumbered bool
	references []*update
	// shared counts the references that follow this key too, but are listed with another.
	shared int
}

// localSwap is a swap within one old file.
type localSwap struct {
	file Index
	swap
}

// renamings holds the updates that may be of keys.
type renamings struct {
	list   []*renaming
	byEdit map[int]*renaming
	bySwap map[localSwap][]*renaming // under its file and, if other files can mean it, under everywhere
}

// findRenamedKeys finds the renumbers, and the rekeys that have references.
func (f *finder) findRenamedKeys() {
	if len(f.updates) < 2 {
		return
	}
	renumbers := f.renumbers()
	renamed := f.renamings(renumbers)
	if len(renamed.list) == 0 {
		return
	}
	for _, u := range f.updates {
		if !f.taken[u.at] && renamed.byEdit[u.at] == nil {
			f.follow(u, renamed)
		}
	}
	for _, numbers := range renumbers {
		var own, references []int
		for _, u := range numbers {
			own = append(own, u.at)
			references = append(references, placesOf(renamed.byEdit[u.at].references)...)
		}
		f.claim(Group{Kind: Renumber, Edits: append(own, distinct(references)...)})
	}
	for _, key := range renamed.list {
		if !key.renumbered && f.isFollowed(key) {
			f.claim(Group{Kind: Rekey, Edits: append([]int{key.at}, placesOf(key.references)...)})
		}
	}
}

func placesOf(updates []*update) []int {
	places := make([]int, len(updates))
	for i, u := range updates {
		places[i] = u.at
	}
	return places
}

// renamings picks, of the updates in a file that make one swap, the one that is most like a key's.
func (f *finder) renamings(renumbers [][]*update) renamings {
	renamed := renamings{byEdit: map[int]*renaming{}, bySwap: map[localSwap][]*renaming{}}
	for _, u := range slices.Concat(renumbers...) {
		f.addRenaming(&renamed, &renaming{update: u, tier: f.old.tier(u.oldNode), renumbered: true})
	}
	made := f.swapsMade()
	var alike buckets[localSwap, *renaming]
	for _, u := range f.updates {
		local := localSwap{file: f.old.file(u.oldNode), swap: u.swap}
		isEchoed := made[u.swap] > 1
		if isEchoed && !f.taken[u.at] && renamed.bySwap[local] == nil && f.old.isField(u.oldNode) && fragment(u.old) == u.old {
			alike.add(local, &renaming{update: u, tier: f.old.tier(u.oldNode)})
		}
	}
	for _, candidates := range alike.all {
		slices.SortStableFunc(candidates, func(a, b *renaming) int { return cmp.Compare(a.tier, b.tier) })
		namesakes := map[label]int{}
		for _, c := range candidates {
			namesakes[f.old.label(c.oldNode)]++
		}
		best := slices.IndexFunc(candidates, func(c *renaming) bool { return f.isKey(c, namesakes[f.old.label(c.oldNode)]) })
		if best >= 0 {
			f.addRenaming(&renamed, candidates[best])
		}
	}
	return renamed
}

// swapsMade counts, for the swap of each whole value, the updates that make it in any reading.
func (f *finder) swapsMade() map[swap]int {
	made := map[swap]int{}
	for _, u := range f.updates {
		made[u.swap]++
	}
	for _, u := range f.updates {
		for swaps := range u.readings {
			for _, s := range swaps {
				if s != u.swap && made[s] > 0 {
					made[s]++
				}
			}
		}
	}
	return made
}

func (f *finder) addRenaming(renamed *renamings, key *renaming) {
	renamed.list = append(renamed.list, key)
	renamed.byEdit[key.at] = key
	files := []Index{f.old.file(key.oldNode)}
	if f.old.IsForest() && f.isOnlyOne(key.oldNode, key.old) {
		files = append(files, everywhere)
	}
	const fewRivals = 8 // more fields that make one swap are no keys that a reference could tell apart
	for _, file := range files {
		local := localSwap{file: file, swap: key.swap}
		if len(renamed.bySwap[local]) < fewRivals {
			renamed.bySwap[local] = append(renamed.bySwap[local], key)
		}
	}
}

// isKey reports whether a field names its holder, and has a value that is new to its family or
// that another has given up. So many fields of the family made that swap.
func (f *finder) isKey(c *renaming, namesakes int) bool {
	old, new := f.old.familyOf(c.oldNode), f.new.familyOf(c.newNode)
	// Most fields fail here, which spares counting their families.
	if !old.identifies(c.tier, c.old) || !new.identifies(c.tier, c.old) {
		return false
	}
	movedOn := old.use(c.old).count == namesakes && new.use(c.new).count == namesakes
	if !movedOn && old.use(c.new).count > 0 {
		return false
	}
	if c.tier > keys.Conventional {
		return true
	}
	_, same := f.old.amongSiblings(c.oldNode)
	return same == 1
}

// identifies reports whether a family is one of keys, by its name's tier or else by its values, of which one is given.
func (fam *family) identifies(tier keys.Tier, value string) bool {
	if tier <= keys.Conventional {
		return true
	}
	return (tier == keys.Likely || !isNumber(value)) && fam.tellsApart()
}

// follow lists an update as a reference, if renamed keys explain all of it. One that names
// several of them can be part of only one change, and goes to the first.
func (f *finder) follow(u *update, renamed renamings) {
	for swaps := range u.readings {
		var followed []*renaming
		for _, s := range swaps {
			if key := f.keyMeant(u, s, renamed); key != nil {
				followed = append(followed, key)
			}
		}
		if len(followed) < len(swaps) {
			continue
		}
		followed[0].references = append(followed[0].references, u)
		for _, key := range followed[1:] {
			key.shared++
		}
		return
	}
}

// keyMeant returns the renamed key that a swap within an update follows, or nil. Its own file comes first.
func (f *finder) keyMeant(u *update, s swap, renamed renamings) *renaming {
	for _, file := range []Index{f.old.file(u.oldNode), everywhere} {
		for _, key := range renamed.bySwap[localSwap{file: file, swap: s}] {
			if f.mayRefer(u, key) {
				return key
			}
		}
	}
	return nil
}

func (f *finder) mayRefer(u *update, key *renaming) bool {
	switch {
	case u.marks(key.old):
		return true
	case f.arePeers(u.oldNode, key.oldNode):
		return false
	case key.tier <= keys.Conventional && !isNumber(key.old):
		return true // that the same word gave way to the same other is no chance
	}
	return f.old.isField(u.oldNode) && f.pointsAt(u.oldNode, key.oldNode)
}

// arePeers reports whether two old fields play one part in different places, as the names of two
// functions' arguments do. Neither refers to the other.
func (f *finder) arePeers(a, b Index) bool {
	context := func(field Index) string { return f.old.Name(f.old.parent(f.old.parent(field))) }
	return f.old.label(a) == f.old.label(b) && context(a) == context(b)
}

// isFollowed reports whether a key's references are evidence enough for a rekey.
func (f *finder) isFollowed(key *renaming) bool {
	if len(key.references) == 0 {
		return key.shared > 0
	}
	return !isNumber(key.old) || f.areNumberReferences(key.references, key.oldNode, key.old)
}

// areNumberReferences reports whether updates that follow a number are more than chance.
func (f *finder) areNumberReferences(references []*update, key Index, value string) bool {
	first := references[0]
	return len(references) >= leastNumberReferences || first.marks(value) || f.isNamedAsReference(first.oldNode, key)
}

// findLoneRekeys finds the renamed keys that nothing refers to. With no references for evidence,
// the field must be what names its holder among the holder's siblings.
func (f *finder) findLoneRekeys() {
	for _, u := range f.updates {
		if f.taken[u.at] || !f.old.isField(u.oldNode) || !f.isNamingField(u.oldNode) {
			continue
		}
		siblings, oldTwins := f.old.amongSiblings(u.oldNode)
		_, newTwins := f.new.amongSiblings(u.newNode)
		isID := f.old.tier(u.oldNode) <= keys.Identifier
		if oldTwins == 1 && newTwins == 1 && (isID || siblings > 1) {
			f.claim(Group{Kind: Rekey, Edits: []int{u.at}})
		}
	}
}

// isNamingField reports whether an old field is an id, or else a name that leads an element with no id.
func (f *finder) isNamingField(field Index) bool {
	own := f.old.tier(field)
	if own != keys.Conventional {
		return own < keys.Conventional
	}
	holder := f.old.parent(field)
	if field != holder+1 || f.old.Kind(holder) != xmltext.Element {
		return false
	}
	for other := range f.old.Children(holder) {
		isRival := other != field && (f.old.tier(other) < own || f.old.Name(other) == f.old.Name(field))
		if isRival && f.old.isField(other) {
			return false
		}
	}
	return true
}

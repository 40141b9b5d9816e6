package named

import (
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/xmltext"
)

// This file follows the references to removed elements.

// redirection is an update that no longer names some token.
type redirection struct {
	*update
	targets []string // what it names instead; none if the token was only dropped
}

// localToken is a token within one old file, or everywhere.
type localToken struct {
	file  Index
	token string
}

// redirections lists the updates under each token that they lose.
func (f *finder) redirections() map[localToken][]redirection {
	found := map[localToken][]redirection{}
	for _, u := range f.updates {
		if !f.old.isField(u.oldNode) {
			continue
		}
		for token, targets := range u.lostTokens() {
			for _, file := range distinct([]Index{f.old.file(u.oldNode), everywhere}) {
				local := localToken{file: file, token: token}
				found[local] = append(found[local], redirection{update: u, targets: targets})
			}
		}
	}
	return found
}

// lostTokens returns the tokens that an update loses, each with those that take its place.
func (u *update) lostTokens() map[string][]string {
	lost := map[string][]string{}
	old, new := items(u.old), items(u.new)
	if len(old) > 1 { // a key may have spaces in it
		lost[whole(u.old)[0]] = whole(u.new)
	}
	gone, came := without(old, new), without(new, old)
	for i, token := range gone {
		switch {
		case len(gone) == 1 || len(came) <= 1:
			lost[token] = came
		case len(gone) == len(came):
			lost[token] = came[i : i+1]
		}
	}
	return lost
}

func without(tokens, others []string) []string {
	sorted := distinct(others)
	return slices.DeleteFunc(slices.Clone(tokens), func(token string) bool {
		_, found := slices.BinarySearch(sorted, token)
		return found
	})
}

// fatesByReferences returns the removed elements whose references all name others.
func (f *finder) fatesByReferences() (fates []fate) {
	isRemoval := func(e treediff.Edit) bool { return e.Op == treediff.Remove && f.old.Kind(e.Old).HasChildren() }
	if len(f.updates) == 0 || !slices.ContainsFunc(f.edits, isRemoval) {
		return nil
	}
	redirections := f.redirections()
	for _, e := range f.edits {
		if !isRemoval(e) {
			continue
		}
		for i := e.Old + 1; i < f.old.End(e.Old); i++ {
			if f.match.New(i) != 0 {
				i = f.old.End(i) - 1 // it has moved out, with all below it
				continue
			}
			if !f.old.isField(i) || f.old.Kind(f.old.parent(i)) != xmltext.Element {
				continue
			}
			if found, ok := f.fateByKey(i, redirections); ok {
				fates = append(fates, found)
			}
		}
	}
	return fates
}

// fateByKey says where the references to a field of a removed element went, if it is a key.
func (f *finder) fateByKey(key Index, redirections map[localToken][]redirection) (fate, bool) {
	value := strings.TrimSpace(f.old.value(key))
	all := redirections[localToken{file: everywhere, token: value}]
	if all == nil || !f.isLostKey(key, value) {
		return fate{}, false
	}
	if !f.isOnlyOne(key, value) {
		all = redirections[localToken{file: f.old.file(key), token: value}]
	}
	var references []redirection
	var names []string
	for _, r := range all {
		if r.marks(value) || f.pointsAt(r.oldNode, key) {
			references = append(references, r)
			names = append(names, f.targetsOf(r, key)...)
		}
	}
	found := fate{source: f.old.parent(key)}
	for _, name := range distinct(names) {
		target := f.holderOf(key, name)
		if target == 0 || f.hasLostItsReferences(target, name, key, redirections) {
			return fate{}, false
		}
		found.targets = append(found.targets, target)
	}
	// A list that named the target as well only loses an item. Any other has lost a reference.
	var followers []*update
	for _, r := range references {
		if len(r.targets) > 0 || len(without(distinct(names), items(r.new))) == 0 {
			followers = append(followers, r.update)
		}
	}
	if len(names) == 0 || !f.areAllReferences(followers, value) {
		return fate{}, false
	}
	found.targets, found.edits = distinct(found.targets), placesOf(followers)
	return found, !isNumber(value) || f.areNumberReferences(followers, key, value)
}

// hasLostItsReferences reports whether a new element had another key, like an old one, whose
// references went to some third element. It is then in doubt which element it is.
func (f *finder) hasLostItsReferences(target Index, name string, like Index, redirections map[localToken][]redirection) bool {
	holder := f.match.Old(target)
	if holder == 0 {
		return false
	}
	for field := range f.old.Children(holder) {
		if f.old.Name(field) != f.old.Name(like) || !f.old.isField(field) {
			continue
		}
		former := strings.TrimSpace(f.old.value(field))
		goesElsewhere := func(r redirection) bool { return len(r.targets) > 0 && !slices.Contains(r.targets, name) }
		return former != name && slices.ContainsFunc(redirections[localToken{file: f.old.file(field), token: former}], goesElsewhere)
	}
	return false
}

// targetsOf returns the keys that a redirection names, of which one may have spaces in it.
func (f *finder) targetsOf(r redirection, key Index) []string {
	if name := whole(r.new); len(items(r.old)) == 1 && f.holderOf(key, name[0]) != 0 {
		return name
	}
	return r.targets
}

// isLostKey reports whether a removed field identified its holder, and no other has taken its value.
func (f *finder) isLostKey(key Index, value string) bool {
	fam := f.old.familyOf(key)
	return fam.identifies(f.old.tier(key), value) && fam.use(value).count == 1 && f.successors(key).use(value).count == 0
}

// successors returns the new family of an old field: that of its file or, if the file has gone, of all.
func (f *finder) successors(field Index) *family {
	return f.new.family(f.match.New(f.old.file(field)), f.old.label(field))
}

// holderOf returns the one new element that has a value for a key of an old one's label, or 0.
func (f *finder) holderOf(like Index, value string) Index {
	found := f.successors(like).use(value)
	if found.count == 0 {
		found = f.new.family(everywhere, f.old.label(like)).use(value)
	}
	if found.count != 1 {
		return 0
	}
	if found.field == 0 {
		f.new.Omitted.Missed = true
		return 0
	}
	return f.new.parent(found.field)
}

// areAllReferences reports whether no field like the followers still names a key, and most that did are among them.
func (f *finder) areAllReferences(followers []*update, value string) bool {
	seen, before := map[*family]bool{}, 0
	for _, u := range followers {
		fam := f.old.familyOf(u.oldNode)
		if seen[fam] {
			continue
		}
		seen[fam] = true
		before += fam.mentions(value)
		if f.new.familyOf(u.newNode).mentions(value) > 0 {
			return false
		}
	}
	return reaches(len(followers), before, survivingShare)
}

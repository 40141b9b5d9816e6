package lineage

// usedTerms marks the terms that some fact or link has. Like the rest of this file, it is for a builder with no phases.
func (b *Builder) usedTerms() []bool {
	used := make([]bool, b.base.Len())
	for _, f := range b.base.facts {
		used[f.subjects.first], used[f.objects.first] = true, true
	}
	for _, link := range b.base.links {
		used[link.From], used[link.To] = true, true
	}
	return used
}

// keepOnly drops the terms that are not marked, and returns each old term's new number, or None.
func (b *Builder) keepOnly(marked []bool) []Term {
	base := &b.base
	renumbered, kept := make([]Term, len(marked)), Term(0)
	for t, stays := range marked {
		renumbered[t] = None
		if stays {
			renumbered[t] = kept
			base.texts[kept], base.terms[kept] = base.texts[t], base.terms[t]
			base.terms[kept].phases = only(kept)
			kept++
		}
	}
	if int(kept) == len(marked) {
		return renumbered
	}
	base.texts, base.terms = base.texts[:kept], base.terms[:kept]
	base.entities.renumber(renumbered)
	base.literals.renumber(renumbered)
	for i := range base.facts {
		f := &base.facts[i]
		f.subjects, f.objects = only(renumbered[f.subjects.first]), only(renumbered[f.objects.first])
	}
	for i := range base.links {
		link := &base.links[i]
		link.From, link.To = renumbered[link.From], renumbered[link.To]
	}
	return renumbered
}

// rename names an entity that has had no name.
func (b *Builder) rename(t Term, name string) {
	b.base.texts[t] = name
	b.base.entities.add(slot{hash: hashOf(name), term: t})
}

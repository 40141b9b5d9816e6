package coalesce

import "github.com/evograph/c2d/lineage"

// candidates visits the facts that could extend the match by a stage's atom. An end that is
// already bound confines them to its component, so no cartesian product is ever formed.
func (s *search) candidates(st *stage, visit func(fact [3]lineage.Term)) {
	// want has the places that allow one term; key also has, by their roots, those that allow a component.
	var want, key [3]lineage.Term
	anchor := -1
	for place, slot := range st.atom {
		switch {
		case len(s.bound[slot]) == 0:
			want[place], key[place] = lineage.None, lineage.None
		case s.flexible(slot):
			want[place], key[place] = lineage.None, s.graph.root(s.bound[slot][0])
			if anchor < 0 {
				anchor = place
			}
		default:
			want[place], key[place] = s.bound[slot][0], s.bound[slot][0]
		}
	}
	if anchor < 0 || anchor == objectPlace && want[subjectPlace] != lineage.None {
		s.eachFact(want, visit)
		return
	}
	centres := s.bound[st.atom[anchor]]
	bucket := s.bucket(st, anchor, key)
	if len(bucket) > 0 && s.budget != unlimited {
		if near := s.ball(centres); len(near) < len(bucket) {
			for _, n := range near {
				want[anchor] = s.graph.component(centres[0]).members[n.node]
				s.eachFact(want, visit)
			}
			return
		}
	}
	for _, fact := range bucket {
		visit(fact)
	}
}

func (s *search) eachFact(want [3]lineage.Term, visit func(fact [3]lineage.Term)) {
	for f := range s.base.Facts(want[subjectPlace], want[propertyPlace], want[objectPlace]) {
		if visit([3]lineage.Term{f.Subject, f.Property, f.Object}); s.err != nil {
			return
		}
	}
}

// bucket returns the facts under a key. It indexes all of the anchor's component at once.
func (s *search) bucket(st *stage, anchor int, key [3]lineage.Term) [][3]lineage.Term {
	// A constant narrows what is indexed, and so is part of what has been indexed.
	scope := [3]lineage.Term{lineage.None, lineage.None, lineage.None}
	for place, slot := range st.atom {
		if s.query.slots[slot].constants != nil && !s.flexible(slot) {
			scope[place] = key[place]
		}
	}
	scope[anchor] = key[anchor]
	if !st.loaded[scope] {
		st.loaded[scope] = true
		for _, member := range s.graph.component(key[anchor]).members {
			scope[anchor] = member
			s.eachFact(scope, func(fact [3]lineage.Term) { s.index(st, key, fact) })
		}
	}
	return st.buckets[key]
}

// index files a fact under the key that is bound in the same places as like.
func (s *search) index(st *stage, like, fact [3]lineage.Term) {
	key := fact
	for place, slot := range st.atom {
		if like[place] == lineage.None {
			key[place] = lineage.None
		} else if !s.query.slots[slot].single {
			key[place] = s.graph.root(fact[place])
		}
	}
	if s.stopped() {
		return
	}
	if st.buckets[key] == nil {
		s.hold(&s.cacheBytes, bucketBytes)
	}
	st.buckets[key] = append(st.buckets[key], fact)
	s.hold(&s.cacheBytes, indexedFactBytes)
}

// satisfied reports whether an atom holds of what its slots already have, without one term of one slot.
func (s *search) satisfied(a *atom, slot int, without lineage.Term) bool {
	anything := [...]lineage.Term{lineage.None}
	var terms [3][]lineage.Term
	for place, own := range a {
		terms[place] = s.bound[own]
		if s.query.slots[own].ignored {
			terms[place] = anything[:]
		}
		if len(terms[place]) == 0 {
			return false
		}
	}
	for _, subject := range terms[subjectPlace] {
		for _, object := range terms[objectPlace] {
			if a[subjectPlace] == slot && subject == without || a[objectPlace] == slot && object == without {
				continue
			}
			for range s.base.Facts(subject, terms[propertyPlace][0], object) {
				return true
			}
		}
	}
	return false
}

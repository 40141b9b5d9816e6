package keys

import "slices"

// compound looks for a key of several parts that explains the family better than the first of the
// ranked columns, as from and to do for fares whose prices are unique by accident.
func (s *Survey) compound(ranked []*column) (Key, bool) {
	search := compoundSearch{Survey: s}
	if len(ranked) > 0 {
		search.single = ranked[0]
	}
	switch single := search.single; {
	case single != nil && single.first.Marked():
		if single.repeats == 0 {
			return Key{}, false
		}
		search.extend([]*column{single}, s.partCandidates(single))
	case single != nil && single.code:
		return Key{}, false
	default:
		search.extend(nil, s.partCandidates(nil))
	}
	if search.best == nil {
		return Key{}, false
	}
	key := Key{Strength: Wordy}
	for _, c := range search.best {
		key.Parts = append(key.Parts, c.first)
	}
	return key, true
}

// partCandidates returns the columns that may be parts. One whose values never repeat is a key or
// a value, and no part, unless it qualifies a name: form="short" on just one of two namesakes.
func (s *Survey) partCandidates(name *column) (parts []*column) {
	for _, c := range s.columns {
		qualifies := name != nil && (c.first.Place == InAttribute || c.first.Place == name.first.Place)
		if c != name && c.first.Place != InOwnText && (c.repeats > 0 || qualifies) {
			parts = append(parts, c)
		}
	}
	return parts[:min(len(parts), s.rules.PartCandidates)]
}

type compoundSearch struct {
	*Survey
	single      *column // the best key of one part, or nil
	best        []*column
	bestSurvive int
}

// extend tries the parts with each of the further columns, and with more while values still repeat.
func (s *compoundSearch) extend(parts, further []*column) {
	if len(parts) >= s.rules.MostParts {
		return
	}
	for i, c := range further {
		longer := append(slices.Clip(parts), c)
		if len(longer) == 1 {
			if c.have == s.size {
				s.extend(longer, further[i+1:])
			}
			continue
		}
		t := s.tallyOf(longer)
		shorter := t.survive == s.bestSurvive && len(longer) < len(s.best)
		if (t.survive > s.bestSurvive || shorter) && s.beatsSingle(longer, &t) {
			s.best, s.bestSurvive = longer, t.survive
		}
		if t.repeats > 0 {
			s.extend(longer, further[i+1:])
		}
	}
}

// tallyOf counts the values that some columns have together, in the elements that have the first.
func (s *Survey) tallyOf(parts []*column) (t tally) {
	for _, r := range s.rows {
		var value uint64
		hasFirst := false
		for _, c := range r.cells {
			if slices.Contains(parts, c.column) {
				value += c.value
				hasFirst = hasFirst || c.column == parts[0]
			}
		}
		if hasFirst {
			t.add(value, r.versions)
		}
	}
	return t
}

func (s *compoundSearch) beatsSingle(parts []*column, t *tally) bool {
	if parts[0] == s.single {
		return t.survive > s.single.survive
	}
	if !s.identifiesAll(t) {
		return false
	}
	// If the parts are all that there is, they are the elements' values and not their key.
	shown := min(s.size[0], s.size[1]) >= s.rules.CompoundFamily && len(parts) < len(s.columns)
	if !shown && !parts[0].first.Marked() {
		return false
	}
	if s.single == nil || t.survive > s.single.survive {
		return true
	}
	// Where both explain as much, keys stand before the values that they identify.
	return t.survive == s.single.survive && parts[len(parts)-1].order < s.single.order
}

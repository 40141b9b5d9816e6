package merge

import "strings"

// row is a list in one version, as far as its white space goes.
type row struct {
	present bool
	// gaps has the gap before each item, and then the one after the last.
	gaps []string
}

// spot is an item's number in each version's row, or missing.
type spot [3]int

const missing = -2

// start stands before the first item of every row.
var start = spot{-1, -1, -1}

// rows chooses the white space between the items of a merged list.
type rows [3]row

// end stands after the last item of every row.
func (rs *rows) end() spot {
	s := spot{missing, missing, missing}
	for _, r := range roles {
		if rs[r].present {
			s[r] = len(rs[r].gaps) - 1
		}
	}
	return s
}

// between returns the gap between two items that are neighbours in the result, and the side that
// it comes from, or base if it is no one side's.
func (rs *rows) between(x, y spot) (gap string, from role) {
	adjacent := func(r role) bool { return y[r] != missing && x[r]+1 == y[r] }
	switch {
	case adjacent(ours) && adjacent(theirs):
		return rs.before(y), base
	case adjacent(ours):
		return rs.fromSide(ours, y)
	case adjacent(theirs):
		return rs.fromSide(theirs, y)
	case x == start:
		return rs.merged(spot{}, rs.isItem), base
	case y == rs.end():
		return rs.merged(y, func(r role, at int) bool { return at > 0 }), base
	}
	// The gaps at the ends of a list are often unlike those inside it.
	inside := func(r role, at int) bool { return at > 0 && rs.isItem(r, at) }
	afterX := spot{x[base] + 1, x[ours] + 1, x[theirs] + 1}
	afterY := spot{y[base] + 1, y[ours] + 1, y[theirs] + 1}
	for _, s := range []spot{y, afterX, afterY} {
		if gap := rs.merged(s, inside); gap != "" {
			return gap, onlySide(s)
		}
	}
	return rs.before(y), onlySide(y)
}

// fromSide returns a gap between items that only one side has as neighbours. If the side left that
// gap as it was, the other side may still have changed it.
func (rs *rows) fromSide(side role, y spot) (gap string, from role) {
	gap = rs[side].gaps[y[side]]
	other := side.other()
	if y[base] == missing || y[other] == missing || gap != rs[base].gaps[y[base]] {
		return gap, side
	}
	// The other's gap may go with other neighbours, so it must not join words or add lines.
	changed := rs[other].gaps[y[other]]
	separatesAlike := (gap == "") == (changed == "") || y == rs.end()
	if separatesAlike && strings.Count(changed, "\n") == strings.Count(gap, "\n") {
		return changed, base
	}
	return gap, base
}

func onlySide(s spot) role {
	switch {
	case s[ours] >= 0 && s[theirs] < 0:
		return ours
	case s[theirs] >= 0 && s[ours] < 0:
		return theirs
	}
	return base
}

func (rs *rows) isItem(r role, at int) bool { return at < len(rs[r].gaps)-1 }

func (rs *rows) before(y spot) string { return rs.merged(y, func(role, int) bool { return true }) }

// merged merges the gap before a spot, from the versions in which it counts.
func (rs *rows) merged(s spot, counts func(r role, at int) bool) string {
	where := nowhere
	for _, r := range roles {
		if rs[r].present && s[r] >= 0 && counts(r, s[r]) {
			where[r] = Index(s[r])
		}
	}
	if where == nowhere {
		return ""
	}
	return chooseFormat(where, func(r role) string { return rs[r].gaps[where[r]] })
}

// reindent changes the indentation of the text that one side brings, where the other has indented afresh.
type reindent struct {
	side     role
	from, to string // the indentation of the list in which the text stands
	// fromStep and toStep are what each further level adds.
	fromStep, toStep string
}

// apply returns a gap with its last line indented afresh.
func (r reindent) apply(gap string, from role) string {
	lineStart := strings.LastIndexAny(gap, "\r\n") + 1
	deeper, found := strings.CutPrefix(gap[lineStart:], r.from)
	if from == base || from != r.side || lineStart == 0 || !found {
		return gap
	}
	if r.fromStep != "" {
		deeper = strings.ReplaceAll(deeper, r.fromStep, r.toStep)
	}
	return gap[:lineStart] + r.to + deeper
}

// indentation returns the white space after a gap's last line end, if it has one.
func indentation(gap string) (indent string, found bool) {
	lineStart := strings.LastIndexAny(gap, "\r\n") + 1
	return gap[lineStart:], lineStart > 0
}

// reindentLike returns how to indent what a side puts next to a child that all three versions have.
func (l *lists) reindentLike(side role, neighbour node) reindent {
	var indents, steps [3]string
	for _, r := range roles {
		indent, found := indentation(l.versions[r].lead(neighbour[r]))
		if !found {
			return reindent{}
		}
		outer, _ := indentation(l.versions[r].tail(l.parent[r]))
		indents[r], steps[r] = indent, strings.TrimPrefix(indent, outer)
	}
	other := side.other()
	if indents[side] != indents[base] || indents[other] == indents[base] {
		return reindent{}
	}
	return reindent{side: side, from: indents[side], to: indents[other], fromStep: steps[side], toStep: steps[other]}
}

package lineage

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/evograph/c2d/internal/diag"
)

// topic is what a warning is about. Each gets only one, at its first place.
type topic struct {
	about             string
	headerRow, column int
}

func (r *reader) isNew(t topic) bool {
	seen := r.warned[t]
	r.warned[t] = true
	return !seen
}

// warnOfIgnoredColumns names each column of a header that is not read, and one with no name once it has a value.
func (r *reader) warnOfIgnoredColumns(t *table) {
	for at, name := range t.header {
		isEmpty := name.text == "" && (at >= len(t.cells) || t.cells[at].text == "")
		if isEmpty || slices.Contains(t.columns[:], at) || !r.isNew(topic{headerRow: t.headerRow, column: at}) {
			continue
		}
		which := fmt.Sprintf("the column %q", name.text)
		if name.text == "" {
			which = fmt.Sprintf("column %d, which has no name,", at+1)
		}
		r.Warn(diag.Errorf(t.name, t.text, name.offset, "%s is ignored; the usual columns are %s", which, header))
	}
}

func (r *reader) warnOfWholeFile() {
	name := r.table.name
	if r.rows == 0 {
		r.Warn(fmt.Errorf("%s has no rows below its header", name))
	}
	if r.timesLookLikeSerials() {
		const advice = "if they are a spreadsheet's numbers for days, format them as dates and save it again"
		r.Warn(fmt.Errorf("%s: the times are read as integers; %s", name, advice))
	}
}

// warnOfNames looks for slips among the names of the facts files, whose own terms begin with first.
func (l *loader) warnOfNames(first Term) {
	if l.tables == nil {
		return
	}
	var files, properties, entities []string
	for _, r := range l.tables {
		files = append(files, r.table.name)
	}
	byOrder := func(a, b *property) int { return cmp.Compare(a.order, b.order) }
	for _, p := range slices.SortedFunc(maps.Values(l.properties), byOrder) {
		properties = append(properties, p.property)
	}
	for t := first; int(t) < l.base.Len(); t++ {
		if l.base.IsEntity(t) {
			entities = append(entities, l.base.Text(t))
		}
	}
	l.warnOfTwins(strings.Join(files, ", "), "properties", properties)
	l.warnOfTwins(strings.Join(files, ", "), "entities", entities)
	for _, name := range properties {
		p := l.byCell[name]
		if kind, isNear := nearKind(name); isNear && p != nil {
			l.Warn(fmt.Errorf("%s: row %d: %q is an ordinary property; for a link, write %q", p.file, p.firstRow, name, kind))
		}
	}
}

// warnOfTwins names the first few pairs of names that differ only in case or in spaces. They stay
// apart, since XML and ids may mean them so.
func (l *loader) warnOfTwins(file, what string, names []string) {
	const most = 5
	first, found := make(map[string]string, len(names)), 0
	for _, name := range names {
		key := strings.ToLower(name)
		if strings.ContainsFunc(key, unicode.IsSpace) {
			key = strings.Join(strings.Fields(key), " ")
		}
		twin, seen := first[key]
		if !seen {
			first[key] = name
			continue
		}
		found++
		if found <= most {
			l.Warn(fmt.Errorf("%s: %q and %q differ only in case or spaces, and are read as two %s", file, twin, name, what))
		}
	}
	if found > most {
		l.Warn(fmt.Errorf("%s: so do %d more pairs of %s", file, found-most, what))
	}
}

// nearKind returns the kind of link that a property such as "became" or "merged into" was probably meant as.
func nearKind(property string) (Kind, bool) {
	word := squeezed(property)
	for _, preposition := range []string{"into", "with"} {
		word = strings.TrimSuffix(word, preposition)
	}
	for kind, forms := range [...][]string{
		Becomes: {"become", "became"},
		Split:   {"split", "splits"},
		Join:    {"joins"},
		Merge:   {"merge", "merges", "merged"},
		Detach:  {"detaches", "detached"},
	} {
		if slices.Contains(forms, word) {
			return Kind(kind), true
		}
	}
	return 0, false
}

// timesLookLikeSerials reports whether no time is small or large enough to be anything but
// a spreadsheet's number for a day from 1927 to 2099.
func (r *reader) timesLookLikeSerials() bool {
	const firstSerial, lastSerial = 10_000, 73_050
	for _, m := range r.moments {
		if m.form != integer || m.year < firstSerial || m.year > lastSerial {
			return false
		}
	}
	return len(r.moments) > 0
}

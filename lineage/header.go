package lineage

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/evograph/c2d/internal/diag"
)

// The columns of a facts file. The first three are needed.
const (
	subjectColumn = iota
	propertyColumn
	objectColumn
	fromColumn
	toColumn
	weightColumn
	kindColumn
	columnCount

	neededColumns = objectColumn + 1
)

// header is the usual one.
const header = "subject,property,object,from,to,weight"

// columnNames has each column's own name, and then the others that it goes by.
var columnNames = [columnCount][]string{
	subjectColumn:  {"subject"},
	propertyColumn: {"property", "predicate"},
	objectColumn:   {"object"},
	fromColumn:     {"from", "start", "since", "begin", "starts", "started", "begins", "began", "beginning"},
	toColumn:       {"to", "end", "until", "till", "through", "thru", "ends", "ended", "stop", "finish"},
	weightColumn:   {"weight"},
	kindColumn:     {"object_kind"},
}

// timeWords may stand before and after a name of from or to, as in valid_from and StartDate.
var timeWords = []string{"valid", "effective", "date", "year", "time", "at", "on"}

// separators are those that cells may have.
const separators = ",;\t|"

// headerReach is how many rows of titles may stand above the header.
const headerReach = 100

// squeezed returns a column's name without its case, and without what stands between its words.
func squeezed(name string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || r == '_' || r == '-' || r == '.' {
			return -1
		}
		return r
	}, folded(name))
}

// withoutTimeWords returns "from" for "validfromdate".
func withoutTimeWords(name string) string {
	for _, word := range timeWords {
		name = strings.TrimSuffix(strings.TrimPrefix(name, word), word)
	}
	return name
}

// findHeader returns a table that stands after its header, whose separator is the one that shows the header.
func findHeader(name, text string) (table, error) {
	var nearest table
	mostFound := 0
	for _, separator := range []byte(separators) {
		t := table{name: name, text: text, separator: separator}
		for t.offset < len(text) && t.row < headerReach {
			start := t.offset
			if t.readRow() != nil { // a title with a stray quote
				t.offset = start + strings.IndexAny(text[start:]+"\n", "\r\n") + 1
				continue
			}
			found := t.nameColumns()
			if found == neededColumns {
				return t, t.checkHeader()
			}
			if found > mostFound {
				nearest, mostFound = t, found
			}
		}
	}
	if mostFound == 0 {
		got := "no header"
		if strings.TrimSpace(text) == "" {
			got = "an empty file"
		}
		return nearest, diag.Errorf(name, text, 0, "got %s, want the columns %s", got, header)
	}
	if err := nearest.checkHeader(); err != nil {
		return nearest, err
	}
	missing := columnNames[slices.Index(nearest.columns[:], -1)][0]
	return nearest, nearest.errorAt(nearest.header[0], fmt.Errorf("the header has no column %q; want %s", missing, header))
}

// nameColumns reads the current row as a header, and returns how many of the needed columns it has.
func (t *table) nameColumns() (found int) {
	t.header, t.headerRow = slices.Clone(t.cells), t.row
	names, bare := make([]string, len(t.cells)), make([]string, len(t.cells))
	for i, c := range t.cells {
		names[i] = squeezed(c.text)
		bare[i] = withoutTimeWords(names[i])
	}
	for column, known := range columnNames {
		at := indexOfAny(names, known)
		if at < 0 && (column == fromColumn || column == toColumn) {
			at = indexOfAny(bare, known)
		}
		t.columns[column] = at
		if column < neededColumns && at >= 0 {
			found++
		}
	}
	return found
}

// indexOfAny returns the place of the first of the wanted names that is there, or -1.
func indexOfAny(names, wanted []string) int {
	for _, name := range wanted {
		if at := slices.Index(names, squeezed(name)); at >= 0 {
			return at
		}
	}
	return -1
}

// checkHeader refuses a header under which a column would be ignored by mistake.
func (t *table) checkHeader() error {
	for at, c := range t.header {
		if slices.Contains(t.columns[:], at) {
			continue
		}
		for column, names := range columnNames {
			name := names[0]
			if folded(c.text) == name {
				return t.errorAt(c, fmt.Errorf("the header has the column %q twice", name))
			}
			// Too many words are one slip from "to".
			_, edits := diag.Nearest(c.text, slices.Values([]string{name}))
			if t.columns[column] < 0 && edits == 1 && column != toColumn {
				return t.errorAt(c, fmt.Errorf("unknown column %q; did you mean %q?", c.text, name))
			}
		}
	}
	return nil
}

// headerAgain reads the row that was just read, from start, as the header of a file that was
// appended to the first. That one may have other columns, and another separator.
func (t *table) headerAgain(start int) (table, bool) {
	isObject := func(c cell) bool { return strings.EqualFold(c.text, "object") }
	if len(t.cells) >= neededColumns && !slices.ContainsFunc(t.cells, isObject) {
		return table{}, false // as nearly every row is not
	}
	for _, separator := range []byte(separators) {
		again := table{name: t.name, text: t.text, separator: separator, offset: start, row: t.row - 1}
		if again.readRow() == nil && again.nameColumns() == neededColumns {
			return again, true
		}
	}
	return table{}, false
}

// gluedHeader returns the cell at whose end a header begins, as when a file with no final line
// break had another appended to it.
func (t *table) gluedHeader() (cell, bool) {
	for i := objectColumn; i+neededColumns <= len(t.cells); i++ {
		if strings.EqualFold(t.cells[i+objectColumn].text, "object") && strings.HasSuffix(folded(t.cells[i].text), "subject") &&
			slices.Contains(columnNames[propertyColumn], folded(t.cells[i+propertyColumn].text)) {
			return t.cells[i], true
		}
	}
	return cell{}, false
}

package lineage

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/evograph/c2d/internal/diag"
)

// The columns of a facts file.
const (
	subjectColumn = iota
	propertyColumn
	objectColumn
	fromColumn
	toColumn
	weightColumn
	columnCount
)

const header = "subject,property,object,from,to,weight"

// headerReach is how many rows of titles may stand above the header.
const headerReach = 100

type cell struct {
	text   string
	offset int
}

// table reads the rows of a CSV file. Package encoding/csv will not do: it turns CRLF in a
// value into LF, does not end a row at CR, and does not say which cells were quoted.
type table struct {
	name, text string
	separator  byte
	offset     int
	row        int    // of cells, from 1
	cells      []cell // of the row last read
	columns    [columnCount]int
	width      int // of the header
}

func (t *table) errorAt(c cell, cause error) error {
	return diag.At(t.name, t.text, c.offset, fmt.Errorf("row %d: %w", t.row, cause))
}

// row = cell { separator cell } ( LF | CR | CRLF | end )
func (t *table) readRow() error {
	t.row++
	t.cells = t.cells[:0]
	for {
		c, err := t.readCell()
		if err != nil {
			return t.errorAt(c, err)
		}
		t.cells = append(t.cells, c)
		rest := t.text[t.offset:]
		if strings.HasPrefix(rest, "\r\n") {
			t.offset++
		}
		t.offset = min(t.offset+1, len(t.text))
		if rest == "" || rest[0] != t.separator {
			return nil
		}
	}
}

// cell = { space } ( '"' { character | '""' } '"' | { character } ) { space }
func (t *table) readCell() (cell, error) {
	end := t.cellEnd(t.offset)
	text := strings.TrimLeftFunc(t.text[t.offset:end], unicode.IsSpace)
	c := cell{text: strings.TrimRightFunc(text, unicode.IsSpace), offset: end - len(text)}
	if !strings.HasPrefix(text, `"`) {
		t.offset = end
		return c, nil
	}
	after := c.offset + 1
	for {
		n := strings.IndexByte(t.text[after:], '"')
		if n < 0 {
			return c, errors.New("this quote is never closed")
		}
		after += n + 1
		if !strings.HasPrefix(t.text[after:], `"`) {
			break
		}
		after++
	}
	t.offset = t.cellEnd(after)
	if strings.TrimSpace(t.text[after:t.offset]) == "" {
		c.text = strings.ReplaceAll(t.text[c.offset+1:after-1], `""`, `"`)
	} else if t.offset > end { // otherwise the quotes are part of the text, as in: "Iron" Chancellor
		return c, errors.New(`got text after the quote that closes this cell; write a quote within quotes as ""`)
	}
	return c, nil
}

func (t *table) cellEnd(at int) int {
	for at < len(t.text) && t.text[at] != t.separator && t.text[at] != '\n' && t.text[at] != '\r' {
		at++
	}
	return at
}

// findHeader returns a table that stands after its header, whose separator is the one that shows the header.
func findHeader(name, text string) (table, error) {
	var nearest table
	mostFound := 0
	for _, separator := range []byte(",;\t|") {
		t := table{name: name, text: text, separator: separator}
		for t.offset < len(text) && t.row < headerReach {
			start := t.offset
			if t.readRow() != nil { // a title with a stray quote
				t.offset = start + strings.IndexAny(text[start:]+"\n", "\r\n") + 1
				continue
			}
			found := t.nameColumns()
			if found > objectColumn {
				return t, t.checkHeader()
			}
			if found > mostFound {
				nearest, mostFound = t, found
				nearest.cells = slices.Clone(t.cells)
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
	missing := strings.Split(header, ",")[slices.Index(nearest.columns[:], -1)]
	return nearest, nearest.errorAt(nearest.cells[0], fmt.Errorf("the header has no column %q; want %s", missing, header))
}

// nameColumns reads the current row as a header, and returns how many of the needed columns it has.
func (t *table) nameColumns() (found int) {
	t.width = len(t.cells)
	for column, names := range [columnCount][]string{
		{"subject"}, {"property", "predicate"}, {"object"},
		{"from", "start", "start date", "valid from"}, {"to", "end", "end date", "until", "valid to"}, {"weight"},
	} {
		for _, name := range names {
			t.columns[column] = slices.IndexFunc(t.cells, func(c cell) bool { return folded(c.text) == name })
			if t.columns[column] >= 0 {
				break
			}
		}
		if column <= objectColumn && t.columns[column] >= 0 {
			found++
		}
	}
	return found
}

// checkHeader refuses a header under which a column would be ignored by mistake.
func (t *table) checkHeader() error {
	for at, c := range t.cells {
		if slices.Contains(t.columns[:], at) {
			continue
		}
		for column, name := range strings.Split(header, ",") {
			if folded(c.text) == name {
				return t.errorAt(c, fmt.Errorf("the header has the column %q twice", name))
			}
			_, edits := diag.Nearest(c.text, slices.Values([]string{name}))
			if t.columns[column] < 0 && edits == 1 && column != toColumn {
				return t.errorAt(c, fmt.Errorf("unknown column %q; did you mean %q?", c.text, name))
			}
		}
	}
	return nil
}

// record is a row's cells in the standard order; an absent one is empty.
type record [columnCount]cell

// eachRecord calls use for each row below the header that says something. It leaves the caller's table where it was.
func (t table) eachRecord(use func(*table, *record) error) error {
	var r record
	t.cells = nil
	for t.offset < len(t.text) {
		if err := t.readRow(); err != nil {
			return err
		}
		last := len(t.cells) - 1
		for last >= 0 && t.cells[last].text == "" {
			last--
		}
		if last < 0 || last == 0 && t.cells[0].text == "```" {
			continue
		}
		if last >= t.width {
			return t.errorAt(t.cells[t.width], fmt.Errorf("got %d cells, want the header's %d; put quotes around a value that holds %q", last+1, t.width, t.separator))
		}
		for column, at := range t.columns {
			if r[column] = (cell{offset: t.cells[0].offset}); at >= 0 && at < len(t.cells) {
				r[column] = t.cells[at]
			} else if column <= objectColumn {
				return t.errorAt(r[column], fmt.Errorf("the row ends before its %s", strings.Split(header, ",")[column]))
			}
		}
		if isHeader(r[subjectColumn].text, r[propertyColumn].text, r[objectColumn].text) {
			continue
		}
		if err := use(&t, &r); err != nil {
			return err
		}
	}
	return nil
}

// isHeader knows the header again where one file was appended to another.
func isHeader(subject, property, object string) bool {
	return strings.EqualFold(property, "property") && strings.EqualFold(object, "object") && strings.EqualFold(subject, "subject")
}

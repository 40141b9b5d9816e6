package lineage

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/evograph/c2d/internal/diag"
)

const byteOrderMark = "\ufeff"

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

	header    []cell // the latest
	headerRow int
	columns   [columnCount]int // where each stands in the header, or -1
}

func (t *table) errorAt(c cell, cause error) error {
	return diag.At(t.name, t.text, c.offset, fmt.Errorf("row %d: %w", t.row, cause))
}

// row = cell { separator cell } ( LF | CR | CRLF | end )
func (t *table) readRow() error {
	t.row++
	t.cells = t.cells[:0]
	if strings.HasPrefix(t.text[t.offset:], byteOrderMark) { // of a file that was appended
		t.offset += len(byteOrderMark)
	}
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
	if bare := t.text[t.offset:end]; isBare(bare) {
		t.offset = end
		return cell{text: bare, offset: end - len(bare)}, nil
	}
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

// isBare is true of most cells: those that plainly have no space to trim and no opening quote.
func isBare(text string) bool {
	isVisibleASCII := func(b byte) bool { return b > ' ' && b < utf8.RuneSelf }
	return text == "" || text[0] != '"' && isVisibleASCII(text[0]) && isVisibleASCII(text[len(text)-1])
}

func (t *table) cellEnd(at int) int {
	text, separator := t.text, t.separator
	for at < len(text) && text[at] != separator && text[at] != '\n' && text[at] != '\r' {
		at++
	}
	return at
}

// fields is a row's cells in the standard order; an absent one is empty.
type fields [columnCount]cell

// eachRow calls use for each row below the header that says something. It leaves the caller's table where it was.
func (t table) eachRow(use func(*table, *fields) error) error {
	var row fields
	t.cells = nil
	for t.offset < len(t.text) {
		start := t.offset
		err := t.readRow()
		if again, isHeader := t.headerAgain(start); isHeader {
			if err := again.checkHeader(); err != nil {
				return err
			}
			t = again
			continue
		}
		if err != nil {
			return err
		}
		filled := len(t.cells)
		for filled > 0 && t.cells[filled-1].text == "" {
			filled--
		}
		if filled == 0 || filled == 1 && t.cells[0].text == "```" { // a fence, pasted with the file
			continue
		}
		if err := t.arrange(&row, filled); err != nil {
			return err
		}
		if err := use(&t, &row); err != nil {
			return err
		}
	}
	return nil
}

// arrange puts the cells of the row last read in the standard order. Only the first so many are filled.
func (t *table) arrange(row *fields, filled int) error {
	if c, glued := t.gluedHeader(); glued {
		return t.errorAt(c, errors.New("a header begins within this row, as if two files were joined; put a line break before it"))
	}
	if width := len(t.header); filled > width {
		const advice = "put quotes around a value that holds"
		return t.errorAt(t.cells[width], fmt.Errorf("got %d cells, want the header's %d; %s %q", filled, width, advice, t.separator))
	}
	for column, at := range t.columns {
		if at >= 0 && at < len(t.cells) {
			row[column] = t.cells[at]
			continue
		}
		row[column] = cell{offset: t.cells[0].offset}
		if column < neededColumns {
			return t.errorAt(row[column], fmt.Errorf("the row ends before its %s", columnNames[column][0]))
		}
	}
	return nil
}

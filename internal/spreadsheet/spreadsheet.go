// Package spreadsheet writes CSV in which no cell runs as a formula.
package spreadsheet

import (
	"bufio"
	"io"
	"strings"
	"unicode"
)

// Guard stands before a cell to make it text.
const Guard = "'"

// LooksLikeFormula reports whether a spreadsheet would run text, once past any guards.
func LooksLikeFormula(text string) bool {
	text = strings.TrimLeft(text, Guard)
	if text != "" && (text[0] == '\t' || text[0] == '\r' || text[0] == '\n') {
		return true
	}
	for _, first := range strings.TrimLeftFunc(text, unicode.IsSpace) {
		return strings.ContainsRune("=+-@＝＋－＠", first)
	}
	return false
}

// Guarded returns text as a cell that does not run.
func Guarded(text string) string {
	if LooksLikeFormula(text) {
		return Guard + text
	}
	return text
}

// Writer writes rows in UTF-8. Call Flush after the last. Package encoding/csv will not do: it leaves
// semicolons and tabs unquoted, and a spreadsheet that splits at those would begin an unguarded cell there.
type Writer struct{ out *bufio.Writer }

// NewWriter returns a Writer.
func NewWriter(w io.Writer) Writer { return Writer{out: bufio.NewWriter(w)} }

// Flush writes what is held back, and returns the first error of any write.
func (w Writer) Flush() error { return w.out.Flush() }

// Row writes a row, with a guard before each cell that needs one.
func (w Writer) Row(cells ...string) error {
	guarded := make([]string, len(cells))
	for i, cell := range cells {
		guarded[i] = Guarded(cell)
	}
	return w.GuardedRow(guarded...)
}

// GuardedRow writes a row whose cells have their guards.
func (w Writer) GuardedRow(cells ...string) error {
	for i, cell := range cells {
		if i > 0 {
			w.out.WriteByte(',')
		}
		isBlankLine := len(cells) == 1 && cell == "" // which readers skip
		if isBlankLine || strings.ContainsAny(cell, "\",;\t\r\n") || strings.TrimSpace(cell) != cell || strings.HasPrefix(cell, "\ufeff") {
			cell = `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
		}
		w.out.WriteString(cell)
	}
	return w.out.WriteByte('\n')
}

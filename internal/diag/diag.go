// Package diag holds the one positioned error that every reader and language shares.
package diag

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Error is a fault at a place in a file, script or query.
type Error struct {
	Name   string // the file's name, or "query"
	Line   int    // from 1
	Column int    // in characters, from 1
	Err    error  // the cause

	text  string // the part of the line around the place
	caret int    // byte offset of the place in text
}

// excerptReach is how many bytes of a long line are shown on each side of the place.
const excerptReach = 100

// At returns the error cause at a byte offset of src. LF, CRLF and CR each end a line.
func At(name, src string, offset int, cause error) *Error {
	offset = min(max(offset, 0), len(src))
	head := src[:offset]
	start := strings.LastIndexAny(head, "\r\n") + 1
	end := len(src)
	n := strings.IndexAny(src[offset:], "\r\n")
	if n >= 0 {
		end = offset + n
	}
	line := 1 + strings.Count(head, "\n") + strings.Count(head, "\r") - strings.Count(head, "\r\n")
	return InLine(name, line, src[start:end], offset-start, cause)
}

// InLine is At for a reader that streams and so holds only the line at fault.
func InLine(name string, line int, text string, offset int, cause error) *Error {
	offset = min(max(offset, 0), len(text))
	before, after := text[:offset], text[offset:]
	column := utf8.RuneCountInString(before) + 1
	if len(before) > excerptReach {
		before = "…" + strings.ToValidUTF8(before[len(before)-excerptReach:], "")
	}
	if len(after) > excerptReach {
		after = strings.ToValidUTF8(after[:excerptReach], "") + "…"
	}
	before, after = Printable(before), Printable(after)
	return &Error{Name: name, Line: line, Column: column, Err: cause, text: strings.Clone(before + after), caret: len(before)}
}

// Errorf is At with a formatted cause.
func Errorf(name, src string, offset int, format string, args ...any) *Error {
	return At(name, src, offset, fmt.Errorf(format, args...))
}

// Error returns "name:line:column: cause".
func (e *Error) Error() string {
	return fmt.Sprintf("%s:%d:%d: %v", e.Name, e.Line, e.Column, e.Err)
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// Excerpt returns the line at fault and, under it, a caret at the place.
func (e *Error) Excerpt() string {
	if e.text == "" {
		return ""
	}
	pad := strings.Map(func(r rune) rune {
		if r == '\t' {
			return r
		}
		return ' '
	}, e.text[:e.caret])
	return e.text + "\n" + pad + "^"
}

// Report returns err's message, followed by its excerpt if it has a place.
func Report(err error) string {
	if e, ok := errors.AsType[*Error](err); ok && e.text != "" {
		return err.Error() + "\n" + e.Excerpt()
	}
	return err.Error()
}

// DrivesTerminal reports whether a terminal would obey a character, and not show it. Tabs and line feeds do no harm.
func DrivesTerminal(r rune) bool { return unicode.IsControl(r) && r != '\t' && r != '\n' }

// Printable replaces the characters that would drive a terminal.
func Printable(s string) string {
	if !mayHaveControls(s) && utf8.ValidString(s) {
		return s
	}
	return strings.Map(func(r rune) rune {
		if DrivesTerminal(r) {
			return utf8.RuneError
		}
		return r
	}, s)
}

// mayHaveControls spares decoding most texts.
func mayHaveControls(s string) bool {
	const del, beginsC1 = 0x7F, 0xC2
	for i := range len(s) {
		if s[i] < ' ' || s[i] == del || s[i] == beginsC1 {
			return true
		}
	}
	return false
}

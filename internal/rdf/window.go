package rdf

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/xmltext"
)

const (
	byteOrderMark = "\ufeff"
	// windowSize is how much is read at a time, unless a statement is longer.
	windowSize = 256 << 10
	// maxWindow bounds a statement with the whole of the lines that it stands on, in bytes.
	maxWindow = 256 << 20
)

// errCutOff says that the window ended within a statement, which must be read again in a wider one.
var errCutOff = errors.New("the window ends")

// window is the whole lines of a file that are being read. So only a long string can cross its end.
type window struct {
	name    string
	in      io.Reader
	size    int // the least that is read at a time
	text    string
	pos     int
	partial []byte // what has been read of the line after text
	lines   int    // before text
	isLast  bool   // the file ends with text
}

// advance drops the lines before the one that holds pos, and adds more.
func (w *window) advance() error {
	start := strings.LastIndexAny(w.text[:w.pos], "\r\n") + 1
	if start > 0 && strings.HasPrefix(w.text[start-1:], "\r\n") {
		start-- // both halves stay together, to be counted once
	}
	w.lines += countLines(w.text[:start])
	w.text, w.pos = w.text[start:], w.pos-start
	kept := len(w.text)
	for len(w.text) == kept && !w.isLast {
		if err := w.readMore(); err != nil {
			return err
		}
	}
	if w.lines == 0 && kept == 0 {
		w.text = strings.TrimPrefix(w.text, byteOrderMark)
	}
	if utf8.ValidString(w.text[kept:]) {
		return nil
	}
	at := kept
	for {
		r, size := utf8.DecodeRuneInString(w.text[at:])
		if r == utf8.RuneError && size == 1 {
			const advice = "save the file as UTF-8, or name its encoding with --encoding"
			return w.errorAt(at, fmt.Errorf("got the byte 0x%02X, want UTF-8: %s", w.text[at], advice))
		}
		at += size
	}
}

// readMore at least doubles what is held, so that reading a long statement again and again takes linear time.
func (w *window) readMore() error {
	held := len(w.text) + len(w.partial)
	if held >= maxWindow {
		return w.errorAt(w.pos, limit.Exceeded("a statement or a line", maxWindow, "bytes"))
	}
	// Terms refer to the old buffer, so it is not used again.
	buffer := make([]byte, min(held+max(held, w.size), maxWindow))
	copy(buffer[copy(buffer, w.text):], w.partial)
	end := held
	for end < len(buffer) && !w.isLast {
		n, err := w.in.Read(buffer[end:])
		if err != nil && err != io.EOF {
			return fmt.Errorf("reading %s: %w", w.name, err)
		}
		end, w.isLast = end+n, err == io.EOF
	}
	whole := end
	if !w.isLast {
		whole = bytes.LastIndexAny(buffer, "\r\n") + 1
	}
	w.text, w.partial = xmltext.View(buffer[:whole]), buffer[whole:end]
	return nil
}

func countLines(text string) int {
	lines := strings.Count(text, "\n")
	if strings.Contains(text, "\r") {
		lines += strings.Count(text, "\r") - strings.Count(text, "\r\n")
	}
	return lines
}

func (w *window) errorAt(pos int, cause error) error {
	err := diag.At(w.name, w.text, pos, cause)
	err.Line += w.lines
	return err
}

func (w *window) failAt(pos int, cause error) { diag.Throw(w.errorAt(pos, cause)) }

func (w *window) failf(pos int, format string, args ...any) {
	w.failAt(pos, fmt.Errorf(format, args...))
}

// cutOff asks for a wider window, unless the file has no more.
func (w *window) cutOff() {
	if !w.isLast {
		diag.Throw(errCutOff)
	}
}

// want fails with what stands at the position and what should.
func (w *window) want(what string) {
	if w.pos >= len(w.text) {
		w.cutOff()
		w.failf(len(strings.TrimRight(w.text, " \t\r\n")), "got the end of the file, want %s", what)
	}
	r, _ := utf8.DecodeRuneInString(w.text[w.pos:])
	w.failf(w.pos, "got %s, want %s", strconv.Quote(string(r)), what)
}

// peek returns the byte so far ahead, or 0 past the end.
func (w *window) peek(ahead int) byte {
	if w.pos+ahead < len(w.text) {
		return w.text[w.pos+ahead]
	}
	return 0
}

func (w *window) accept(c byte) bool {
	if w.peek(0) != c {
		return false
	}
	w.pos++
	return true
}

func (w *window) expect(c byte, what string) {
	if !w.accept(c) {
		w.want(what)
	}
}

package cli

import (
	"errors"
	"fmt"
	"io"
	"unicode/utf8"

	"github.com/evograph/c2d/internal/diag"
	"golang.org/x/text/runes"
	"golang.org/x/text/transform"
)

// printCSV runs write on standard output. Like forScreen, it leaves the table whole for a pipe.
func (e *env) printCSV(write func(io.Writer) error) error {
	if !e.terminal {
		return write(e.out)
	}
	screen := transform.NewWriter(e.out, runes.If(runes.Predicate(diag.DrivesTerminal), runes.Map(replaced), nil))
	return errors.Join(write(screen), screen.Close())
}

func replaced(rune) rune { return utf8.RuneError }

// jsonOut is standard output, for whole lines of JSON.
func (e *env) jsonOut() io.Writer {
	if e.terminal {
		return jsonScreen{out: e.out}
	}
	return e.out
}

// jsonScreen escapes the control characters that JSON allows in a string: DEL, and those from U+0080 to U+009F.
type jsonScreen struct{ out io.Writer }

func (s jsonScreen) Write(line []byte) (int, error) {
	escaped := make([]byte, 0, len(line))
	for _, r := range string(line) {
		if diag.DrivesTerminal(r) {
			escaped = fmt.Appendf(escaped, `\u%04x`, r)
		} else {
			escaped = utf8.AppendRune(escaped, r)
		}
	}
	if _, err := s.out.Write(escaped); err != nil {
		return 0, err
	}
	return len(line), nil
}

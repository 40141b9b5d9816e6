package scan_test

import (
	"strings"
	"testing"
	"unicode"

	"github.com/evograph/c2d/coalesce"
	"github.com/evograph/c2d/concept"
	"github.com/evograph/c2d/evopath"
	"github.com/evograph/c2d/internal/query/scan"
	"github.com/evograph/c2d/snapchange"
)

var words = scan.Syntax{IsSpace: unicode.IsSpace, IsWordPart: unicode.IsLetter, Comments: true}

func TestTheFirstErrorStaysAndEndsTheText(t *testing.T) {
	s := scan.New(scan.Query("one # a comment\n  two three"), &words)
	s.Expect("one", `"one"`)
	s.Expect("2", "a digit")
	s.Want("anything else")
	const want = `query:2:3: got "two", want a digit`
	if s.Err() == nil || s.Err().Error() != want {
		t.Errorf("got %v, want %s", s.Err(), want)
	}
	if s.Rest() != "" || s.Accept("two") {
		t.Error("the scanner goes on after an error")
	}
}

func TestQuotesPairUp(t *testing.T) {
	for text, want := range map[string]string{`"a'#"`: "a'#", `' a '`: " a ", `“a"b”`: `a"b`, `‘a'b’`: "a'b", `’a’`: "a", `′a′`: "a"} {
		s := scan.New(scan.Query(text), &words)
		got, ok := s.Quoted()
		if !ok || got != want || s.Err() != nil || s.Rest() != "" {
			t.Errorf("%s: got %q and %v, want %q", text, got, s.Err(), want)
		}
	}
}

// Each text has STRING where a string may stand, and ends with a bracket.
var languages = map[string]func(string) error{
	"//a[. = STRING]":        func(text string) error { return errorOf(evopath.Parse(text)) },
	"update(//a, STRING)":    func(text string) error { return errorOf(snapchange.Parse("s", []byte(text))) },
	"$x :- $x(name:STRING)":  func(text string) error { return errorOf(coalesce.Parse(text)) },
	"(self::STRING/forward)": func(text string) error { return errorOf(concept.Parse(text)) },
}

func errorOf[T any](_ T, err error) error { return err }

func TestTheLanguagesAgree(t *testing.T) {
	for text, parse := range languages {
		for _, quoted := range []string{`"a, b)"`, `'a, b)'`, `“a, b)”`, `‘a, b)’`} {
			if err := parse(strings.Replace(text, "STRING", quoted, 1)); err != nil {
				t.Errorf("%s with %s: %v", text, quoted, err)
			}
		}
		unclosed := strings.Replace(text, "STRING", "“a", 1)
		unfinished := strings.Replace(text[:len(text)-1], "STRING", "'a'", 1)
		for faulty, want := range map[string]string{unclosed: "this quote is never closed; want ”", unfinished: "got the end of the "} {
			if err := parse(faulty); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%s: got %v, want %s", faulty, err, want)
			}
		}
	}
}

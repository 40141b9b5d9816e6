// Package wording holds the words in which the command line, the web pages and the pictures
// tell a history. It works on plain values, and knows nothing of terminals or of HTML.
package wording

import (
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"
)

// Noun returns the form of a noun that follows a number.
func Noun(n int, singular string) string {
	if n == 1 {
		return singular
	}
	if stem, ok := strings.CutSuffix(singular, "y"); ok {
		return stem + "ies"
	}
	return singular + "s"
}

// Number writes an integer with its thousands set apart.
func Number(n int) string {
	digits := strconv.Itoa(n)
	for i := len(digits) - 3; i > 0 && digits[i-1] != '-'; i -= 3 {
		digits = digits[:i] + "," + digits[i:]
	}
	return digits
}

// Day writes a record's date.
func Day(t time.Time) string { return t.Format(time.DateOnly) }

// Minute writes a record's date and time.
func Minute(t time.Time) string { return t.Format("2006-01-02 15:04") }

// SplitMessage returns a message's first line, and the rest.
func SplitMessage(message string) (subject, body string) {
	subject, body, _ = strings.Cut(strings.TrimSpace(message), "\n")
	return subject, strings.TrimSpace(body)
}

// Clip makes a text one line of at most so many characters. It reads no more than it keeps.
func Clip(text string, most int) string {
	kept := make([]byte, 0, 128) // on the stack, and enough for most lines
	count, beforeLast := 0, 0    // the characters kept, and the bytes of all but the last that fits
	keep := func(r rune) (fits bool) {
		if count == most-1 {
			beforeLast = len(kept)
		}
		kept = utf8.AppendRune(kept, r)
		count++
		return count <= most
	}
	for word := range strings.FieldsSeq(text) {
		if count > 0 {
			keep(' ')
		}
		for _, r := range word {
			if !keep(r) {
				return string(kept[:beforeLast]) + "…"
			}
		}
	}
	return string(kept)
}

// ClipStart is Clip for a text that is costly to read whole. start returns at most so many of its first characters.
func ClipStart(start func(most int) string, most int) string {
	for asked := 2 * (most + 1); ; asked *= 2 { // white space takes little room, so more may be needed
		text := start(asked)
		fills := utf8.RuneCountInString(Clip(text, most+1)) > most
		if fills || utf8.RuneCountInString(text) < asked {
			return Clip(text, most)
		}
	}
}

// Head cuts a text to about so many bytes, and keeps its white space.
func Head(text string, most int) string {
	if len(text) <= most {
		return text
	}
	return strings.ToValidUTF8(text[:most], "") + "…"
}

// Count is how often changes of one name occur.
type Count struct {
	Name string
	N    int
}

// ByFrequency lists counts, the largest first.
func ByFrequency(counts map[string]int) (list []Count) {
	larger := func(a, b string) int { return cmp.Or(counts[b]-counts[a], strings.Compare(a, b)) }
	for _, name := range slices.SortedFunc(maps.Keys(counts), larger) {
		list = append(list, Count{Name: name, N: counts[name]})
	}
	return list
}

// NoChanges says why a record has no change.
func NoChanges(isFirst bool) string {
	if isFirst {
		return "the first state"
	}
	return "formatting only"
}

// MovedFrom says where a move came from, as some words and the path that follows them, which may be "".
func MovedFrom(oldPath, newPath string) (words, path string) {
	if oldPath == newPath {
		return "among its siblings", ""
	}
	return "from ", oldPath
}

// Located writes where a node is: its path, after its file in a collection. A whole file goes by
// its name alone, and the file that the reader asked for, which may be "", needs none.
func Located(file, path, askedFor string) string {
	switch {
	case file != "" && path == "/":
		return file
	case file == "" || file == askedFor:
		return path
	}
	return file + ":" + path
}

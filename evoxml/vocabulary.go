package evoxml

import (
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/xmltext"
)

const (
	// A history is written in the first version unless it needs the extended one: see versionFor.
	firstFormat, extendedFormat = "1", "2"
	// documentID stands for the id 0, of the document node's first version.
	documentID = "dataroot"
	// standIn begins the namespaces to which an export binds the document's prefixes. Their
	// real bindings are data, and may change over time.
	standIn = "urn:x-c2d:prefix:"
	// maxNesting bounds the file's own elements. It is above limit.Depth, since a node stands
	// where it was made, and what held it then may have been moved up since.
	maxNesting = 2 * limit.Depth
)

// kindTags are the local names of the elements that stand for each kind of node.
var kindTags = [...]string{
	xmltext.Document: "DataRoot", xmltext.Element: "element", xmltext.Attribute: "attribute", xmltext.Text: "text",
	xmltext.Comment: "comment", xmltext.ProcInst: "instruction", xmltext.EntityRef: "entity",
}

// flagWords are the words of evo:flags. The other flags follow from how a value is spelt.
var flagWords = [...]struct {
	flag xmltext.Flags
	word string
}{
	{xmltext.SelfClosing, "self-closing"}, {xmltext.Hidden, "hidden"}, {xmltext.HostsEntity, "hosts-entity"},
	{xmltext.IsID, "id"}, {xmltext.KeepsEntities, "keeps-entities"}, {xmltext.Lenient, "lenient"},
}

// wordFor returns a flag's word. One bit means another thing on a document.
func wordFor(kind xmltext.Kind, flag xmltext.Flags, word string) string {
	if kind == xmltext.Document && flag == xmltext.SkipsDeclarations {
		return "skips-declarations"
	}
	return word
}

const spellingFlags = xmltext.Escaped | xmltext.Paired

func formatFlags(kind xmltext.Kind, flags xmltext.Flags) string {
	var words []string
	for _, f := range flagWords {
		if flags&f.flag != 0 {
			words = append(words, wordFor(kind, f.flag, f.word))
		}
	}
	return strings.Join(words, " ")
}

func parseFlags(kind xmltext.Kind, text string) (flags xmltext.Flags, err error) {
	for word := range strings.FieldsSeq(text) {
		var found xmltext.Flags
		for _, f := range flagWords {
			if wordFor(kind, f.flag, f.word) == word {
				found = f.flag
			}
		}
		if found == 0 {
			return 0, fmt.Errorf("got the flag %q, want some of %q", word, formatFlags(kind, ^xmltext.Flags(0)))
		}
		flags |= found
	}
	return flags, nil
}

// percentEncode writes "%" and the bytes that XML cannot hold as %XX.
func percentEncode(text string) string {
	var b strings.Builder
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		if r == '%' || !xmltext.IsChar(r) || r == utf8.RuneError && size == 1 {
			size = 1
			fmt.Fprintf(&b, "%%%02X", text[0])
		} else {
			b.WriteRune(r)
		}
		text = text[size:]
	}
	return b.String()
}

// formatDate uses seconds since 1970 for the years that RFC 3339 lacks.
func formatDate(date time.Time) string {
	if year := date.Year(); year < 1 || year > 9999 {
		return strconv.FormatInt(date.Unix(), 10)
	}
	return date.Format(time.RFC3339)
}

func parseDate(text string) (time.Time, error) {
	if seconds, err := strconv.ParseInt(text, 10, 64); err == nil {
		return time.Unix(seconds, 0), nil
	}
	return time.Parse(time.RFC3339, text)
}

package web

import (
	"fmt"
	"net/url"
	"slices"
	"strings"

	"github.com/evograph/c2d"
)

// links makes the addresses of a document's pages or, with no name, of the facts file's.
//
// The name is a parameter and no part of the path, where browsers and proxies would take
// "..", "." and slashes for their own.
type links struct{ Name string }

// To returns a page's address. The rest are keys and values in turn; an empty value is left out.
func (l links) To(path string, pairs ...string) string {
	var b strings.Builder
	b.WriteString(path)
	separator := "?"
	for pair := range slices.Chunk(append([]string{"doc", l.Name}, pairs...), 2) {
		if key, value := pair[0], pair[1]; value != "" {
			b.WriteString(separator + key + "=" + url.QueryEscape(value))
			separator = "&"
		}
	}
	return b.String()
}

// Version returns the address of the history of a version's node.
func (l links) Version(id c2d.ID) string { return l.To("/history", "node", fmt.Sprint(id)) }

func (l links) Change(id c2d.ID) string { return l.To("/change", "id", fmt.Sprint(id)) }

func (l links) Entity(name string) string { return l.To("/entity", "name", name) }

// Snapshot returns the address of a node at an instant, or with the id 0 of the whole document.
func (l links) Snapshot(at c2d.Instant, node c2d.ID) string {
	return l.To("/snapshot", "at", fmt.Sprint(at), "node", unlessZero(node))
}

// Diff returns the address of what a span of instants did.
func (l links) Diff(span c2d.Span) string {
	return l.To("/diff", "from", fmt.Sprint(max(span.From-1, 0)), "to", fmt.Sprint(span.To))
}

func unlessZero[N ~int | ~int64](n N) string {
	if n == 0 {
		return ""
	}
	return fmt.Sprint(n)
}

// link is a piece of text that may lead somewhere.
type link struct {
	Text, URL string
	Current   bool
}

package diag

import (
	"fmt"
	"iter"
	"strings"
)

// Nearest returns the name that takes the fewest edits to reach from word, ignoring case,
// and that number of edits. Ties go to the name that sorts first; no names give "".
func Nearest(word string, names iter.Seq[string]) (nearest string, edits int) {
	want := []rune(strings.ToLower(word))
	edits = -1
	for name := range names {
		have := []rune(strings.ToLower(name))
		if edits >= 0 && max(len(have)-len(want), len(want)-len(have)) > edits {
			continue
		}
		d := distance(want, have)
		if edits < 0 || d < edits || d == edits && name < nearest {
			nearest, edits = name, d
		}
	}
	return nearest, edits
}

// Suggest returns `; did you mean "name"?` if word is a near miss of a name, else "".
func Suggest(word string, names iter.Seq[string]) string {
	name, edits := Nearest(word, names)
	// A near miss has about one edit for each three letters, and no more than three.
	mostEdits := max(1, min(3, (len(word)+1)/3))
	if name == "" || edits > mostEdits {
		return ""
	}
	return fmt.Sprintf("; did you mean %q?", name)
}

// distance counts insertions, deletions, replacements and swaps of neighbours.
func distance(a, b []rune) int {
	width := len(b) + 1
	cells := make([]int, 3*width)
	older, old, row := cells[:width], cells[width:2*width], cells[2*width:]
	for j := range old {
		old[j] = j
	}
	for i := 1; i <= len(a); i++ {
		row[0] = i
		for j := 1; j <= len(b); j++ {
			replace := old[j-1]
			if a[i-1] != b[j-1] {
				replace++
			}
			row[j] = min(replace, old[j]+1, row[j-1]+1)
			if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
				row[j] = min(row[j], older[j-2]+1)
			}
		}
		older, old, row = old, row, older
	}
	return old[len(b)]
}

package keys

import (
	"math"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/xmltext"
)

// Entry is a label and the elements that follow it, as <key>Build</key><string>41</string> in a property list.
type Entry struct {
	Label  Node
	Text   string // the label's
	Values []Node
}

// Entries returns a parent's content as entries, or nil if it is no such list. In one, the labels
// are elements of one name that hold only text, no two the same, and each has a value after it.
// One element, such as a title, may come before the first label.
func (f *Finder) Entries(parent Node) []Entry {
	f.children = f.tree.AppendChildren(f.children[:0], parent, f.rules.FieldReach)
	if !f.beginsAsList(f.elementsOf(f.children)) {
		return nil
	}
	elements := f.elementsOf(f.tree.AppendChildren(nil, parent, math.MaxInt))
	if len(elements) == 0 {
		return nil
	}
	if entries := f.entriesFrom(elements); entries != nil {
		return entries
	}
	return f.entriesFrom(elements[1:])
}

// beginsAsList reports whether the first or second element has a namesake later on, but not next.
// That spares reading all of most parents.
func (f *Finder) beginsAsList(elements []Node) bool {
	const titleAndLabel = 2
	for at, label := range elements[:min(len(elements), titleAndLabel)] {
		isNamesake := func(n Node) bool { return f.tree.Shape(n).Name == f.tree.Shape(label).Name }
		if slices.IndexFunc(elements[at+1:], isNamesake) > 0 {
			return true
		}
	}
	return false
}

// elementsOf keeps only the elements of some nodes, and none if they are part of running text.
func (f *Finder) elementsOf(nodes []Node) []Node {
	elements := nodes[:0]
	for _, node := range nodes {
		switch f.tree.Shape(node).Kind {
		case xmltext.Text:
			return nil
		case xmltext.Element:
			elements = append(elements, node)
		}
	}
	return elements
}

func (f *Finder) entriesFrom(elements []Node) []Entry {
	var entries []Entry
	seen := map[string]bool{}
	for at := 0; at < len(elements); {
		label := elements[at]
		text, only := f.tree.Text(label)
		text = strings.TrimSpace(text)
		if !only || IsAmount(text) || seen[text] {
			return nil
		}
		seen[text] = true
		end := at + 1
		for end < len(elements) && f.tree.Shape(elements[end]).Name != f.tree.Shape(label).Name {
			end++
		}
		if end == at+1 {
			return nil
		}
		entries = append(entries, Entry{Label: label, Text: text, Values: elements[at+1 : end]})
		at = end
	}
	if len(entries) < f.rules.LeastLabels {
		return nil
	}
	return entries
}

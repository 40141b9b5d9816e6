// Package stale merges a commit that was made from an earlier state, its base, with what has been
// recorded since. In the terms of package merge, the commit is ours and the latest state is theirs.
package stale

import (
	"bytes"

	"github.com/evograph/c2d/internal/compare/merge"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// Merger merges one commit, and gathers the conflicts.
type Merger struct {
	Base, Head graph.View
	Keys       []string
	Reading    xmltext.Options

	Conflicts []Conflict
}

// Conflict is a conflict in one file. File is "" for a document.
type Conflict struct {
	File string
	merge.Conflict
}

// Document returns a document's file, merged. After a conflict it returns nothing.
func (m *Merger) Document(ours merge.File) ([]byte, error) {
	return m.content("", graph.Root, ours)
}

// content merges our copy of a document node that both states have.
func (m *Merger) content(path string, document graph.Row, ours merge.File) ([]byte, error) {
	base, err := read(m.Base, document)
	if err != nil {
		return nil, err
	}
	head, err := read(m.Head, document)
	if err != nil {
		return nil, err
	}
	options := merge.Options{Keys: m.Keys, Reading: m.Reading}
	// What was recorded leniently must be read so again.
	for _, v := range []graph.View{m.Base, m.Head} {
		options.Reading.Lenient = options.Reading.Lenient || v.Shape(document).Has(xmltext.Lenient)
	}
	result, err := merge.Files(merge.File{Name: "the base", Data: base}, ours, merge.File{Name: "the latest state", Data: head}, options)
	if err != nil {
		return nil, err
	}
	for _, conflict := range result.Conflicts {
		m.Conflicts = append(m.Conflicts, Conflict{File: path, Conflict: conflict})
	}
	if len(result.Conflicts) > 0 {
		return nil, nil
	}
	return result.Ours()
}

func read(v graph.View, document graph.Row) ([]byte, error) {
	var file bytes.Buffer
	err := v.WriteDocument(&file, document, nil)
	return file.Bytes(), err
}

package merge

import (
	"bytes"
	"errors"
	"fmt"

	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/compressed"
	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/parallel"
	"github.com/evograph/c2d/internal/xmltext"
)

// File is an XML file, which may be compressed, with its name for errors.
type File struct {
	Name string
	Data []byte
}

// Options adjust Files. The zero value is fine.
type Options struct {
	// Keys name attributes or children that identify elements.
	Keys    []string
	Reading xmltext.Options
}

// Result is a merged file, in which conflicts may remain.
type Result struct {
	Conflicts []Conflict

	clean    []byte // the file, if there are none
	segments []segment
	envelope envelope
	lineEnd  string
	whole    *[3]File // set if the files are in conflict as a whole
}

// merger holds the state of one merge.
type merger struct {
	versions [3]*version
	matches  [3]*treediff.Match // of the base with each side
	keys     []string

	twins    [3]map[Index]Index // from a side's new node to its twin
	disputed map[node]bool
	repeated map[family]bool // see isSingle
	found    []finding

	out *output
	// quote is the one that ends the attribute which is being written.
	quote string
	// only is the side whose half of a conflict is being written, or base outside a conflict.
	only role
	// indent is how the text that one side brings is indented afresh, to match the other's.
	indent reindent
}

// Files merges two edited copies of a base. The error is that of a file that cannot be read.
func Files(baseFile, ourFile, theirFile File, options Options) (*Result, error) {
	files := [3]File{baseFile, ourFile, theirFile}
	// Nothing is expanded or stored, so a chapter whose entities a master file declares needs no flag.
	options.Reading.KeepEntities = true
	var trees [3]*xmltext.Tree
	err := parallel.Try(len(files), len(files), func(r int) (err error) {
		files[r].Data, err = compressed.Expand(files[r].Name, files[r].Data)
		if err != nil {
			return err
		}
		trees[r], err = xmltext.ParseVerbatim(files[r].Name, files[r].Data, options.Reading)
		return err
	})
	same := func(a, b role) bool { return bytes.Equal(files[a].Data, files[b].Data) }
	switch {
	case err != nil:
		return nil, err
	case same(ours, base):
		return &Result{clean: files[theirs].Data}, nil
	case same(theirs, base) || same(theirs, ours):
		return &Result{clean: files[ours].Data}, nil
	}
	if err := alignLineEnds(&trees); err != nil {
		return nil, err
	}
	m := newMerger(trees, options.Keys)
	result, err := m.run(options.Reading)
	if err != nil {
		return m.wholeConflict(&files, err), nil
	}
	return result, nil
}

func newMerger(trees [3]*xmltext.Tree, keys []string) *merger {
	m := &merger{keys: keys, twins: [3]map[Index]Index{ours: {}, theirs: {}}, disputed: map[node]bool{}}
	parallel.Each(len(roles), len(roles), func(r int) { m.versions[r] = newVersion(trees[r]) })
	parallel.Each(len(sides), len(sides), func(i int) {
		side := sides[i]
		m.matches[side] = treediff.Compare(m.versions[base].Document, m.versions[side].Document, keys)
	})
	return m
}

// run merges the versions. Its error says why they are in conflict as a whole.
func (m *merger) run(reading xmltext.Options) (*Result, error) {
	envelope, agreed := m.mergeEnvelope()
	if !agreed {
		return nil, errors.New("both sides changed the XML declaration")
	}
	m.compareArrivals(document)
	m.findSharedIdentifiers()
	m.findLostReferences()
	m.findRemovalsAndMoves()
	m.findComebacks()
	m.findShiftedPrefixes()

	longer := max(len(m.versions[ours].Text()), len(m.versions[theirs].Text()))
	m.out = &output{text: make([]byte, 0, longer+longer/8)}
	m.out.write(envelope.lead)
	m.writeContent(document)
	result := m.result(envelope)
	if !m.out.hasConflicts() {
		file, err := m.check(result, ours, reading)
		return &Result{clean: file}, err
	}
	result.Conflicts = m.conflicts()
	return result, parallel.Try(len(sides), len(sides), func(i int) error {
		_, err := m.check(result, sides[i], reading)
		return err
	})
}

func (m *merger) result(e envelope) *Result {
	return &Result{segments: m.out.finish(), envelope: e, lineEnd: firstLineEnd(m.versions[ours].Text())}
}

// check returns the file with each conflict settled for a side, if that is well-formed. Edits that are
// each sound may not be so together, as when one side drops a prefix that the other begins to use.
func (m *merger) check(r *Result, side role, reading xmltext.Options) ([]byte, error) {
	text := settle(r.segments, side)
	file, err := r.envelope.encode(text)
	if err != nil {
		return nil, err
	}
	reading.Warn, reading.KeepEntities = nil, false
	tree, err := xmltext.ParseVerbatim("the result", file, reading)
	if _, undeclared := errors.AsType[*xmltext.UndeclaredEntityError](err); undeclared && m.usesUndeclaredEntities() {
		reading.KeepEntities = true
		tree, err = xmltext.ParseVerbatim("the result", file, reading)
	}
	if placed, ok := errors.AsType[*diag.Error](err); ok {
		err = placed.Unwrap()
	}
	if err != nil {
		return nil, fmt.Errorf("the edits of both sides together are not well-formed: %w", err)
	}
	if tree.Text() == text {
		return file, nil
	}
	// The encoding lacks some characters. A reference stands for them only in text and in attributes.
	meant, err := tree.Respell(text)
	if err != nil || newVersion(meant).digest(0) != newVersion(tree).digest(0) {
		return nil, fmt.Errorf("one side changed the encoding to %s, which lacks a character of the other's", r.envelope.encoding)
	}
	return file, nil
}

// usesUndeclaredEntities reports whether a side already refers to entities that it does not declare.
func (m *merger) usesUndeclaredEntities() bool {
	return m.versions[ours].HasUndeclaredEntities() || m.versions[theirs].HasUndeclaredEntities()
}

// wholeConflict sets the two files against each other.
func (m *merger) wholeConflict(files *[3]File, reason error) *Result {
	our := m.versions[ours]
	m.out = &output{}
	m.out.conflict(our.Text(), m.versions[theirs].Text())
	result := m.result(envelope{encoding: our.Shape(0).Name})
	result.whole = files
	result.Conflicts = []Conflict{{Path: "/", Reason: reason.Error(), Ours: "changed the file", Theirs: "changed the file"}}
	return result
}

// Marked returns the file, with each conflict between markers.
func (r *Result) Marked(markers Markers) ([]byte, error) {
	if len(r.Conflicts) == 0 {
		return r.clean, nil
	}
	return r.envelope.encode(markers.mark(r.segments, r.lineEnd))
}

// Ours returns the file with each conflict settled as our side has it.
func (r *Result) Ours() ([]byte, error) { return r.settled(ours) }

// Theirs returns the file with each conflict settled as their side has it.
func (r *Result) Theirs() ([]byte, error) { return r.settled(theirs) }

func (r *Result) settled(side role) ([]byte, error) {
	switch {
	case len(r.Conflicts) == 0:
		return r.clean, nil
	case r.whole != nil:
		return r.whole[side].Data, nil
	}
	return r.envelope.encode(settle(r.segments, side))
}

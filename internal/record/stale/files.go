package stale

import (
	"bytes"
	"maps"
	"slices"

	"github.com/evograph/c2d/internal/compare/merge"
	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/record/commit"
	"github.com/evograph/c2d/internal/xmltext"
)

// Edits is what a commit does to the files of its base.
type Edits struct {
	Written map[string]merge.File // by path; a file may be just as it was
	Removed []string              // in order
}

// fileMerge is the state of the merge of a collection's files.
type fileMerge struct {
	*Merger
	headPaths map[graph.Row]string
	// These are what the merge does to the latest state.
	written map[string]merge.File
	removed map[string]bool
}

// Files returns what a commit does to a collection's latest state. After a conflict it returns nothing.
func (m *Merger) Files(edits Edits) (*commit.Batch, error) {
	f := fileMerge{Merger: m, headPaths: map[graph.Row]string{}, written: map[string]merge.File{}, removed: map[string]bool{}}
	for _, file := range m.Head.Children(graph.Root) {
		f.headPaths[file] = m.Head.Path(file)
	}
	renamed, err := f.renames(edits)
	if err != nil {
		return nil, err
	}
	isRenamed := map[string]bool{}
	for _, from := range renamed {
		isRenamed[from] = true
	}
	for _, path := range edits.Removed {
		if !isRenamed[path] {
			if err := f.remove(path); err != nil {
				return nil, err
			}
		}
	}
	for _, path := range slices.Sorted(maps.Keys(edits.Written)) {
		from, found := renamed[path]
		if !found {
			from = path
		}
		if err := f.write(from, path, edits.Written[path]); err != nil {
			return nil, err
		}
	}
	if err := f.findClashes(); err != nil || len(m.Conflicts) > 0 {
		return nil, err
	}
	return f.batch()
}

// renames returns, by new path, the old paths of the files that the commit renames.
func (f *fileMerge) renames(edits Edits) (map[string]string, error) {
	if len(edits.Removed) == 0 {
		return nil, nil
	}
	var gone []graph.Row
	for _, path := range edits.Removed {
		gone = append(gone, f.Base.File(path))
	}
	old, err := commit.ReadFiles(f.Base, gone)
	if err != nil {
		return nil, err
	}
	added := xmltext.NewForestBuilder(0)
	for _, path := range slices.Sorted(maps.Keys(edits.Written)) {
		if f.Base.File(path) == graph.None {
			tree, err := xmltext.Parse(edits.Written[path].Name, edits.Written[path].Data, f.Reading)
			if err != nil {
				return nil, err
			}
			added.Add(path, tree)
		}
	}
	new := treediff.Prepare(added.Forest())
	match := treediff.Compare(old.Document, new, f.Keys)
	renamed := map[string]string{}
	for file := range new.Children(0) {
		if partner := match.Old(file); partner != 0 {
			renamed[new.Path(file)] = old.Path(partner)
		}
	}
	return renamed, nil
}

func (f *fileMerge) conflict(path, reason, ours, theirs string) {
	f.Conflicts = append(f.Conflicts, Conflict{File: path, Conflict: merge.Conflict{Path: "/", Reason: reason, Ours: ours, Theirs: theirs}})
}

func (f *fileMerge) remove(path string) error {
	file := f.Base.Node(f.Base.File(path))
	headPath, kept := f.headPaths[file]
	if !kept {
		return nil
	}
	base, err := read(f.Base, file)
	if err != nil {
		return err
	}
	same, err := commit.EqualFile(f.Head, headPath, base)
	switch {
	case headPath != path:
		f.conflict(path, merge.RemovedAndChanged, "removed the file", "renamed it to "+headPath)
	case !same:
		f.conflict(path, merge.RemovedAndChanged, "removed the file", "edited it")
	default:
		f.removed[path] = true
	}
	return err
}

// write merges a file that the commit has at a path, and that had another or the same in the base.
func (f *fileMerge) write(from, path string, ours merge.File) error {
	edge := f.Base.File(from)
	if edge == graph.None {
		f.put(path, ours)
		return nil
	}
	unchanged, err := commit.EqualFile(f.Base, from, ours.Data)
	if err != nil || unchanged && from == path {
		return err
	}
	file := f.Base.Node(edge)
	headPath, kept := f.headPaths[file]
	switch {
	case !kept:
		f.conflict(from, merge.RemovedAndChanged, "changed the file", "removed it")
		return nil
	case from == path:
		path = headPath
	case headPath != from && headPath != path:
		f.conflict(from, "two names", "renamed the file to "+path, "renamed it to "+headPath)
		return nil
	}
	ours.Data, err = f.content(path, file, ours)
	f.removed[headPath] = true // it makes way for the merged file, wherever that goes
	f.put(path, ours)
	return err
}

func (f *fileMerge) put(path string, file merge.File) {
	if _, taken := f.written[path]; taken {
		f.clash(path)
	}
	f.written[path] = file
}

func (f *fileMerge) clash(path string) {
	f.conflict(path, "two different files got one path", "put a file there", "put another there")
}

// findClashes looks for paths at which both sides have put a file.
func (f *fileMerge) findClashes() error {
	for _, path := range slices.Sorted(maps.Keys(f.written)) {
		edge := f.Head.File(path)
		if edge == graph.None || f.removed[path] {
			continue
		}
		head, err := read(f.Head, f.Head.Node(edge))
		if err != nil {
			return err
		}
		if !bytes.Equal(head, f.written[path].Data) {
			f.clash(path)
		}
	}
	return nil
}

func (f *fileMerge) batch() (*commit.Batch, error) {
	paths := slices.AppendSeq(slices.Collect(maps.Keys(f.written)), maps.Keys(f.removed))
	slices.Sort(paths)
	batch := commit.NewBatch(0)
	for _, path := range slices.Compact(paths) {
		merged, isWritten := f.written[path]
		if !isWritten {
			batch.Remove(path, nil)
			continue
		}
		file, err := commit.Parse(merged.Name, merged.Data, f.Reading)
		if err == nil {
			err = batch.Write(path, file)
		}
		if err != nil {
			return nil, err
		}
	}
	return batch, nil
}

package c2d

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/evograph/c2d/internal/compare/merge"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/record/commit"
	"github.com/evograph/c2d/internal/record/edit"
	"github.com/evograph/c2d/internal/record/folder"
	"github.com/evograph/c2d/internal/record/stale"
	"github.com/evograph/c2d/internal/store"
	"github.com/evograph/c2d/internal/xmltext"
)

// CommitOptions adjust [Store.Commit] and [Store.CommitFolder]. The zero value is fine.
type CommitOptions struct {
	Author, Message string
	Date            time.Time // now, if it is zero
	// File names the input in errors.
	File string
	// Name names the complex change that holds the commit's changes, in place of "commit".
	Name string
	// Base, if it is set, is a time for [Document.When]. The commit fails with [ErrStale] if
	// the document has changed since.
	Base string
	// Merge, with Base, merges the commit with what has been recorded since. If they conflict, the
	// error is a [*MergeError].
	Merge bool
	// Keys name attributes or children that identify elements. They are remembered.
	Keys []string
	// KeepEntities accepts references to undeclared entities, and keeps them as they are.
	KeepEntities bool
	// Lenient accepts those too, white space before the XML declaration, and a declared encoding
	// that the bytes contradict. The bytes still come back exactly.
	Lenient bool
	// Warn, if set, is told when Lenient has had to guess an encoding, what of a folder is left out,
	// and of a Base that [Document.DateWarning] warns of.
	Warn func(warning string)
	// Include holds the patterns that choose a folder's files, such as "*.tei" or "plays/**/*.xml". They
	// are remembered. At first they are "*.xml", which matches in every folder below.
	Include []string
}

func (o CommitOptions) name() string { return cmp.Or(o.Name, commit.DefaultName) }

func (o CommitOptions) record() graph.Record { return graph.NewRecord(o.Author, o.Message, o.Date) }

func (o CommitOptions) check() error {
	if o.Merge && o.Base == "" {
		return errors.New("a merge needs a base, the time that the commit was edited from")
	}
	return errors.Join(edit.CheckChangeName(o.name()), checkKeys(o.Keys))
}

// Commit records a file as a document's next state, or as its first. The same bytes as the
// latest snapshot record nothing. Of a file in gzip or zstd, it records the XML inside. With
// "NAME/PATH" it writes or adds one file of a collection.
func (s *Store) Commit(ctx context.Context, document string, xml []byte, options CommitOptions) (Outcome, error) {
	if err := options.check(); err != nil {
		return Outcome{}, err
	}
	if len(options.Include) > 0 {
		return Outcome{}, errors.New("there are no files to include, since a file is committed and no folder")
	}
	read, report := reading(options.KeepEntities, options.Lenient, options.Warn)
	defer report()
	// Parsing first keeps other writers waiting less. But a sizeable file is quicker parsed while the
	// latest state is read, and a large file's next state may need little of it.
	const sizeable, large = 1 << 19, 4 << 20
	var excerpting *commit.Excerpting
	if len(xml) >= large {
		excerpting = &commit.StandardExcerpting
	}
	parse := commit.Parse
	parsesLate := len(xml) >= large || len(xml) >= sizeable && !options.Merge
	if parsesLate && s.stored.HasDocument(ctx, document) {
		parse = commit.Unparsed
	}
	file, err := parse(cmp.Or(options.File, document), xml, read)
	if err != nil {
		return Outcome{}, err
	}
	how := store.Write{Create: options.Base == "", Partial: !options.Merge}
	var merger *stale.Merger
	outcome, err := s.write(ctx, document, how, func(g *graph.Graph, path string) (_ *graph.Graph, recorded bool, err error) {
		merger, err = options.merger(g, document)
		if err != nil {
			return nil, false, err
		}
		w := commit.Writer{Graph: g, Once: true, Excerpting: excerpting}
		switch {
		case path != "":
			recorded, err = commitFile(&w, path, file, merger, options)
		case g != nil && g.IsCollection():
			err = fmt.Errorf("%s is a collection; commit a folder to it, or one file to %[1]s/PATH", document)
		default:
			recorded, err = commitDocument(&w, file, merger, options)
		}
		return w.Graph, recorded, err
	})
	outcome.Merged = err == nil && merger != nil
	return outcome, err
}

// commitDocument commits a document's file. merger is nil unless it is to be merged first.
func commitDocument(w *commit.Writer, file *commit.File, merger *stale.Merger, options CommitOptions) (recorded bool, err error) {
	if merger != nil {
		merged, err := merger.Document(merge.File{Name: options.File, Data: file.Data})
		if err := cmp.Or(err, mergeError(merger)); err != nil {
			return false, err
		}
		file, err = commit.Parse("the merged file", merged, merger.Reading)
		if err != nil {
			return false, err
		}
	}
	return w.Commit(file, options.name(), options.Keys, options.record())
}

func commitFile(w *commit.Writer, path string, file *commit.File, merger *stale.Merger, options CommitOptions) (recorded bool, err error) {
	// The next commit of the folder would remove any other file.
	if selection := folder.SelectionOf(w.Graph); !selection.Includes(path) {
		return false, fmt.Errorf("the collection holds the files %s, and %s is none of them", selection, path)
	}
	var batch *commit.Batch
	if merger == nil {
		batch = commit.NewBatch(len(file.Data))
		err = batch.Write(path, file)
	} else {
		batch, err = merger.Files(stale.Edits{Written: map[string]merge.File{path: {Name: path, Data: file.Data}}})
		err = cmp.Or(err, mergeError(merger))
	}
	if err != nil {
		return false, err
	}
	return w.CommitFiles(batch, options.name(), options.Keys, options.record())
}

func checkKeys(keys []string) error {
	for _, key := range keys {
		if err := xmltext.CheckKey(key); err != nil {
			return err
		}
	}
	return nil
}

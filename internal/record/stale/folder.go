package stale

import (
	"context"
	"slices"

	"github.com/evograph/c2d/internal/compare/merge"
	"github.com/evograph/c2d/internal/record/commit"
	"github.com/evograph/c2d/internal/record/folder"
)

// Folder is Files for a folder that is a copy of the base, edited.
func (m *Merger) Folder(ctx context.Context, reader folder.Reader) (*commit.Batch, error) {
	present, err := reader.Present(ctx)
	if err != nil {
		return nil, err
	}
	edits := Edits{Written: map[string]merge.File{}}
	for _, path := range present {
		file, err := reader.ParseIfChanged(&m.Base, path)
		if err != nil {
			return nil, err
		}
		if file != nil {
			edits.Written[path] = merge.File{Name: reader.FullName(path), Data: file.Data}
		}
	}
	for file := range m.Base.Documents() {
		if _, found := slices.BinarySearch(present, m.Base.Path(file)); !found {
			edits.Removed = append(edits.Removed, m.Base.Path(file))
		}
	}
	return m.Files(edits)
}

package folder

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/parallel"
	"golang.org/x/text/unicode/norm"
)

// Clash is two paths that many file systems take for one.
type Clash [2]string

func (c Clash) String() string {
	return fmt.Sprintf("%q and %q differ only in letter case or in how accents are encoded; macOS and Windows take them for one file", c[0], c[1])
}

// Clashes returns the clashes among some paths.
func Clashes(paths []string) (clashes []Clash) {
	seen := make(map[string]string, len(paths))
	for _, path := range paths {
		folded := strings.ToLower(norm.NFC.String(path))
		if first, taken := seen[folded]; taken {
			clashes = append(clashes, Clash{first, path})
		} else {
			seen[folded] = path
		}
	}
	return clashes
}

// ErrNotEmpty matches the error for a folder that has something in it already.
var ErrNotEmpty = errors.New("is not empty")

// Writer writes a collection's snapshot into a folder.
type Writer struct {
	Folder string
	// Force writes into a folder that is not empty. Files that the snapshot lacks stay there.
	Force bool
	// Write writes one file of the snapshot. Several calls may run at once.
	Write func(out io.Writer, file graph.Row) error
	Warn  func(warning string)
}

// Run writes each file whole or not at all, and nothing outside the folder, whatever the paths
// and the symbolic links there say.
func (w Writer) Run(ctx context.Context, v graph.View) error {
	files := slices.Collect(v.Documents())
	paths := make([]string, len(files))
	for i, file := range files {
		paths[i] = v.Path(file)
		if err := graph.CheckPath(paths[i]); err != nil {
			return err
		}
	}
	root, err := w.open()
	if err != nil {
		return err
	}
	defer root.Close()
	err = parallel.Try(len(files), parallel.AllCores, func(i int) error {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := w.writeFile(root, paths[i], files[i]); err != nil {
			return fmt.Errorf("writing %s in %s: %w", paths[i], w.Folder, err)
		}
		return nil
	})
	if err != nil {
		return err
	}
	for _, clash := range Clashes(paths) {
		first, _ := root.Stat(clash[0]) // SameFile takes nil
		second, _ := root.Stat(clash[1])
		if os.SameFile(first, second) {
			return fmt.Errorf("%s has only one of two files: %s", w.Folder, clash)
		}
		w.Warn(clash.String())
	}
	if w.Force {
		w.warnOfOthers(ctx, root, SelectionOf(v.Graph), paths)
	}
	return nil
}

func (w Writer) open() (*os.Root, error) {
	entries, err := os.ReadDir(w.Folder)
	switch {
	case errors.Is(err, fs.ErrNotExist):
		err = os.MkdirAll(w.Folder, 0o777)
	case len(entries) > 0 && !w.Force:
		err = fmt.Errorf("the folder %s %w", w.Folder, ErrNotEmpty)
	}
	if err != nil {
		return nil, err
	}
	return os.OpenRoot(w.Folder)
}

// writeFile writes aside and then renames.
func (w Writer) writeFile(root *os.Root, path string, file graph.Row) error {
	name, err := filepath.Localize(path) // it refuses what this system would read otherwise, such as a backslash
	if err != nil {
		return err
	}
	if err := root.MkdirAll(filepath.Dir(name), 0o777); err != nil {
		return err
	}
	aside := filepath.Join(filepath.Dir(name), fmt.Sprintf(".c2d-%016x", rand.Uint64()))
	out, err := root.OpenFile(aside, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	if w.Force {
		keepPermissions(root, name, out)
	}
	buffered := bufio.NewWriter(out)
	err = errors.Join(w.Write(buffered, file), buffered.Flush(), out.Close())
	if err == nil {
		err = root.Rename(aside, name)
	}
	if err != nil {
		_ = root.Remove(aside) // the first error says more
	}
	return err
}

// keepPermissions gives a file those of the one that it will replace, which may be private.
func keepPermissions(root *os.Root, replaced string, file *os.File) {
	if info, err := root.Lstat(replaced); err == nil && info.Mode().IsRegular() {
		_ = file.Chmod(info.Mode().Perm()) // some file systems have none
	}
}

// warnOfOthers tells of files that would pass for the snapshot's.
func (w Writer) warnOfOthers(ctx context.Context, root *os.Root, selection Selection, written []string) {
	// A folder that cannot be listed has nothing to warn of.
	all, _ := Reader{Files: root.FS(), Selection: selection, Warn: func(string) {}}.List(ctx)
	others := slices.DeleteFunc(all, func(path string) bool {
		_, found := slices.BinarySearch(written, path)
		return found
	})
	if len(others) > 0 {
		w.Warn(fmt.Sprintf("%s also has files that the snapshot lacks, and they stay: %d in all, the first %s", w.Folder, len(others), others[0]))
	}
}

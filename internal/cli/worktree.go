package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"strings"

	"github.com/evograph/c2d"
	"github.com/urfave/cli/v3"
)

// shelf is where reading commands find documents: a *c2d.Store or a *c2d.WorkTree.
type shelf interface {
	Document(ctx context.Context, name string) (*c2d.Document, error)
}

// hasStore reports whether a store is named, or the default one is here.
func hasStore(c *cli.Command) bool {
	_, err := os.Lstat(defaultStore)
	return c.String("store") != "" || os.Getenv("C2D_STORE") != "" || !errors.Is(err, fs.ErrNotExist)
}

// hiddenByStore says how to read a file of the git work tree that the store hides. For any other name it returns "".
func hiddenByStore(ctx context.Context, c *cli.Command, name string) string {
	if _, err := os.Stat(name); err != nil {
		return ""
	}
	tree, err := c2d.OpenWorkTree(ctx, ".", c2d.WorkTreeOptions{})
	if err != nil {
		return ""
	}
	defer tree.Close()
	var steps []string
	if c.String("store") != "" {
		steps = append(steps, "leave out --store")
	}
	if os.Getenv("C2D_STORE") != "" {
		steps = append(steps, "unset C2D_STORE")
	}
	if _, err := os.Lstat(defaultStore); err == nil {
		steps = append(steps, "run c2d in a folder that has no "+defaultStore)
	}
	return fmt.Sprintf("The store hides the git work tree. To read %s from git, %s.", oneLine(name), strings.Join(steps, " and "))
}

// withShelf runs work on the store or, if there is none, on the git work tree that holds the current folder.
func (e *env) withShelf(ctx context.Context, c *cli.Command, work func(shelf) error) error {
	onStore := func(store *c2d.Store) error { return work(store) }
	if hasStore(c) {
		return withStore(c, onStore)
	}
	progress := e.newProgress("indexing")
	defer progress.clear()
	hinted := false
	tree, err := c2d.OpenWorkTree(ctx, ".", c2d.WorkTreeOptions{
		Progress: progress.show,
		Warn:     progress.warn,
		Skipped: func(commit string, cause error) {
			progress.skipped(commit, cause)
			if strings.Contains(cause.Error(), "--lenient") && !hinted {
				progress.warn("in a work tree, git config c2d.lenient true stands for --lenient")
				hinted = true
			}
		},
	})
	if errors.Is(err, c2d.ErrNoWorkTree) {
		return withStore(c, onStore) // which says that there is none
	}
	if err != nil {
		return err
	}
	defer tree.Close()
	return work(tree)
}

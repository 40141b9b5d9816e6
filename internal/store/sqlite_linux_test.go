package store_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
	"testing"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/testkit/teststore"
)

func TestAnUnwritableFolderIsNamed(t *testing.T) {
	folder := must(os.MkdirTemp("", "c2d")) // not in t.TempDir, which only its owner may enter
	defer os.RemoveAll(folder)
	teststore.Commit(t, teststore.Unchecked(t, filepath.Join(folder, "old.c2d")), "<a/>")
	must(0, os.Chmod(filepath.Join(folder, "old.c2d"), 0o666))
	must(0, os.Chmod(folder, 0o555))
	defer os.Chmod(folder, 0o755)
	if os.Getuid() == 0 { // root may write anywhere, so this thread gives that up
		const nobody = 65534
		runtime.LockOSThread()
		defer runtime.UnlockOSThread()
		must(0, syscall.Setfsuid(nobody))
		defer syscall.Setfsuid(0)
	}
	for _, name := range []string{"new.c2d", "old.c2d"} {
		store := teststore.Unchecked(t, filepath.Join(folder, name))
		_, err := store.Commit(t.Context(), "d", []byte("<b/>"), c2d.CommitOptions{})
		wantError(t, err, fs.ErrPermission)
		wantMessage(t, err, "folder")
	}
}

// Package testgit gives tests git repositories of their own.
package testgit

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/testkit/shareddata"
)

// Repository is a work tree in a temporary folder. Its methods fail the test on any error.
type Repository struct {
	Dir string
	t   testing.TB
}

func start(t testing.TB) *Repository {
	t.Helper()
	if _, err := exec.LookPath("git"); err != nil {
		t.Skip(err)
	}
	return &Repository{Dir: t.TempDir(), t: t}
}

// New returns an empty repository on the branch main. Without git it skips the test.
func New(t testing.TB) *Repository {
	t.Helper()
	r := start(t)
	r.Git("init", "-q", "-b", "main")
	return r
}

// FromBundle clones a bundle of the real data, such as "collections/exoplanets.bundle".
func FromBundle(t testing.TB, name string) *Repository {
	t.Helper()
	r := start(t)
	r.Git("clone", "-q", "-b", "main", shareddata.Path(t, name), ".")
	return r
}

// Clone returns a clone, made with some options of git clone.
func (r *Repository) Clone(options ...string) *Repository {
	r.t.Helper()
	clone := start(r.t)
	// Only a URL makes git honour --depth.
	clone.Git(append(append([]string{"clone", "-q"}, options...), "file://"+filepath.ToSlash(r.Dir), ".")...)
	return clone
}

// Git runs git, with none of the machine's settings, and returns its output without the last line feed.
func (r *Repository) Git(args ...string) string {
	r.t.Helper()
	out, err := r.Try(args...)
	if err != nil {
		r.t.Fatalf("git %v: %v: %s", args, err, out)
	}
	return out
}

// Try is Git for a command that may fail, such as a merge with conflicts.
func (r *Repository) Try(args ...string) (string, error) {
	cmd := exec.Command("git", append([]string{"-c", "user.name=curator", "-c", "user.email=curator@example.org"}, args...)...)
	cmd.Dir = r.Dir
	cmd.Env = append(os.Environ(), "GIT_CONFIG_GLOBAL="+os.DevNull, "GIT_CONFIG_NOSYSTEM=1")
	out, err := cmd.CombinedOutput()
	return strings.TrimSuffix(string(out), "\n"), err
}

// Write puts a file into the work tree.
func (r *Repository) Write(path, content string) {
	r.t.Helper()
	path = filepath.Join(r.Dir, path)
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		r.t.Fatal(err)
	}
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		r.t.Fatal(err)
	}
}

// Commit commits the whole work tree, and returns the commit's hash.
func (r *Repository) Commit(author, message string) string {
	r.t.Helper()
	r.Git("add", "-A")
	r.Git("commit", "-q", "--allow-empty", "-m", message, "--author", author+" <"+author+"@example.org>")
	return r.Git("rev-parse", "HEAD")
}

// Merge merges a branch with a commit of its own, and returns that commit's hash.
func (r *Repository) Merge(author, branch string) string {
	r.t.Helper()
	r.Git("merge", "-q", "--no-ff", "--no-commit", branch)
	return r.Commit(author, "Merge "+branch)
}

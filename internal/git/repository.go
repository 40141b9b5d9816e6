package git

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// Repository is a git repository, seen from one of its folders.
type Repository struct {
	dir    string // as the user named it
	prefix string // of dir below the top of the work tree, such as "data/"
	// GitDir is git's own directory for this work tree, and CommonDir the one that all work trees share.
	GitDir, CommonDir string
	// Top is the top of the work tree. It is "" for a bare repository.
	Top string
}

// Open finds the repository that holds a folder.
func Open(ctx context.Context, dir string) (*Repository, error) {
	info, err := os.Stat(dir)
	if err != nil {
		return nil, err
	}
	if !info.IsDir() {
		return nil, fmt.Errorf("%s is a file, want a git repository", dir)
	}
	// Git names folders from where the symbolic links lead.
	here, err := realPath(dir)
	if err != nil {
		return nil, err
	}
	r := &Repository{dir: dir}
	out, err := r.output(ctx, "", "rev-parse", "--absolute-git-dir", "--git-common-dir", "--is-inside-work-tree", "--show-prefix")
	if err != nil {
		return nil, err
	}
	answers := strings.SplitN(strings.TrimSuffix(out, "\n"), "\n", 4)
	if len(answers) < 3 {
		return nil, fmt.Errorf("git in %s answered %q, want the repository's folders", dir, out)
	}
	r.GitDir = filepath.Clean(answers[0])
	r.CommonDir = filepath.Clean(answers[1])
	if !filepath.IsAbs(r.CommonDir) {
		r.CommonDir = filepath.Join(here, r.CommonDir)
	}
	if answers[2] == "true" && len(answers) == 4 {
		r.prefix = answers[3]
		r.Top = filepath.Join(here, strings.Repeat("../", strings.Count(r.prefix, "/")))
	}
	return r, nil
}

func realPath(name string) (string, error) {
	absolute, err := filepath.Abs(name)
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(absolute)
}

func (r *Repository) String() string { return r.dir }

// Path turns a user's name for a file or a folder into git's: from the top of the repository,
// with forward slashes. The top itself is "".
func (r *Repository) Path(name string) (string, error) {
	fromTop := path.Join(r.prefix, filepath.ToSlash(name))
	if filepath.IsAbs(name) {
		if folder, err := filepath.EvalSymlinks(filepath.Dir(name)); err == nil {
			name = filepath.Join(folder, filepath.Base(name))
		}
		relative, err := filepath.Rel(r.Top, name)
		if err != nil {
			return "", fmt.Errorf("%s is outside the repository in %s", name, r)
		}
		fromTop = filepath.ToSlash(relative)
	}
	if fromTop == ".." || strings.HasPrefix(fromTop, "../") {
		return "", fmt.Errorf("%s is outside the repository in %s", name, r)
	}
	if fromTop == "." {
		return "", nil
	}
	return fromTop, nil
}

// misleading are the variables that would point git at another repository, as they do within
// a hook, or change how it reads a path or a history.
var misleading = []string{
	"GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR", "GIT_NO_REPLACE_OBJECTS",
	"GIT_LITERAL_PATHSPECS", "GIT_GLOB_PATHSPECS", "GIT_NOGLOB_PATHSPECS", "GIT_ICASE_PATHSPECS", "GIT_FLUSH",
}

// command prepares a run of git. Users' words may stand only after the end of its options.
func (r *Repository) command(ctx context.Context, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, "git", append([]string{"-c", "core.useReplaceRefs=true"}, args...)...)
	cmd.Dir = r.dir
	cmd.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool {
		name, _, _ := strings.Cut(variable, "=")
		return slices.Contains(misleading, name)
	})
	return cmd
}

// output runs git with some standard input, and returns what it prints.
func (r *Repository) output(ctx context.Context, input string, args ...string) (string, error) {
	return r.run(r.command(ctx, args...), input)
}

func (r *Repository) run(cmd *exec.Cmd, input string) (string, error) {
	if input != "" {
		cmd.Stdin = strings.NewReader(input)
	}
	out, err := cmd.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && len(exit.Stderr) > 0 {
		return "", fmt.Errorf("git in %s: %s", r, strings.TrimPrefix(string(bytes.TrimSpace(exit.Stderr)), "fatal: "))
	}
	return string(out), err
}

// ErrNoCommit matches the error for a revision that names no commit.
var ErrNoCommit = errors.New("has no commit")

// Resolve returns the hash of the commit that a revision, such as "v1.2" or "HEAD~3", names.
func (r *Repository) Resolve(ctx context.Context, revision string) (string, error) {
	asCommit := revision + "^{commit}"
	if strings.HasPrefix(revision, ":/") { // all the rest is a pattern for a message, and it finds only commits
		asCommit = revision
	}
	hash, err := r.output(ctx, "", "rev-parse", "--verify", "--quiet", "--end-of-options", asCommit)
	if _, unknown := errors.AsType[*exec.ExitError](err); unknown {
		return "", fmt.Errorf("%s %w %q", r, ErrNoCommit, revision)
	}
	return strings.TrimSpace(hash), err
}

// IsAncestor reports whether a commit is another, or lies in its past.
func (r *Repository) IsAncestor(ctx context.Context, older, newer string) bool {
	_, err := r.output(ctx, "", "merge-base", "--is-ancestor", "--end-of-options", older, newer)
	return err == nil
}

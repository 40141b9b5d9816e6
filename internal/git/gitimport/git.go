// Package gitimport reads the history of one file from a git repository.
package gitimport

import (
	"bufio"
	"bytes"
	"context"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/evograph/c2d/internal/limit"
)

// Revision is one commit that changed the file.
type Revision struct {
	Commit  string
	Path    string // the file's name in that commit
	Date    time.Time
	Author  string
	Message string
	Deleted bool
	copied  bool
	blob    string
}

// Repository is a folder in a git repository, or a bare one.
type Repository string

// command runs git in the repository. Users' words reach it only after the end of its options.
func (r Repository) command(ctx context.Context, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, "git", args...)
	cmd.Dir = string(r)
	// Within a hook, these would point git at another repository, or change how it reads a path.
	cmd.Env = slices.DeleteFunc(os.Environ(), func(variable string) bool {
		name, _, _ := strings.Cut(variable, "=")
		return slices.Contains([]string{"GIT_DIR", "GIT_WORK_TREE", "GIT_INDEX_FILE", "GIT_COMMON_DIR", "GIT_LITERAL_PATHSPECS"}, name)
	})
	return cmd
}

func (r Repository) output(ctx context.Context, args ...string) (string, error) {
	out, err := r.command(ctx, args...).Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && len(exit.Stderr) > 0 {
		return "", fmt.Errorf("git in %s: %s", r, strings.TrimPrefix(string(bytes.TrimSpace(exit.Stderr)), "fatal: "))
	}
	return string(out), err
}

// Revisions returns the first-parent commits up to rev that changed a file, oldest first,
// following it through renames.
func (r Repository) Revisions(ctx context.Context, rev, path string) ([]Revision, error) {
	if info, err := os.Stat(string(r)); err != nil {
		return nil, err
	} else if !info.IsDir() {
		return nil, fmt.Errorf("%s is a file, want a git repository", r)
	}
	tip, err := r.output(ctx, "rev-parse", "--verify", "--quiet", "--end-of-options", rev+"^{commit}")
	if _, unknown := errors.AsType[*exec.ExitError](err); unknown {
		return nil, fmt.Errorf("%s has no commit %q", r, rev)
	} else if err != nil {
		return nil, err
	}
	revisions, err := r.follow(ctx, strings.TrimSpace(tip), ":(literal)"+path)
	if err == nil && len(revisions) == 0 {
		err = errors.New("no commit has such a file")
	}
	if err == nil && !strings.EqualFold(lastElement(revisions[0].Path), lastElement(path)) {
		err = errFolder
	}
	if err != nil {
		return nil, fmt.Errorf("%s in %s, up to %s: %w", path, r, rev, err)
	}
	slices.Reverse(revisions)
	return revisions, nil
}

// follow lists a file's revisions, newest first. git log would also follow a new file into
// the past of any other that it resembles, so there the search starts afresh.
func (r Repository) follow(ctx context.Context, tip, pathspec string) ([]Revision, error) {
	// The flags overrule whatever the user's configuration says of git log.
	log, err := r.output(ctx, "-c", "diff.relative=false", "log", "--first-parent", "--follow", "-m", "--root", "--raw", "--no-abbrev", "-z",
		"--no-show-signature", "--no-color", "--no-notes", "--encoding=UTF-8", "--format=%H%x00%at%x00%an%x00%B", tip, "--", pathspec)
	if err != nil {
		return nil, err
	}
	revisions, err := parseLog(log)
	at := slices.IndexFunc(revisions, func(r Revision) bool { return r.copied })
	if err != nil || at < 0 {
		return revisions, err
	}
	older, err := r.follow(ctx, revisions[at].Commit+"^", ":(top,literal)"+revisions[at].Path)
	return append(revisions[:at+1], older...), err
}

var errFolder = errors.New("it is a folder, want one file")

func lastElement(path string) string { return path[strings.LastIndexAny(path, `/\`)+1:] }

// parseLog reads, for each commit, four fields and then ":mode mode blob blob status" with one or two paths.
func parseLog(log string) (revisions []Revision, err error) {
	fields := strings.Split(log, "\x00")
	isEntry := func() bool { return len(fields) > 1 && strings.HasPrefix(strings.TrimPrefix(fields[0], "\n"), ":") }
	text := func(field string) string { return strings.ToValidUTF8(strings.TrimRight(field, "\r\n"), "\uFFFD") }
	for len(fields) > 4 {
		seconds, _ := strconv.ParseInt(fields[1], 10, 64) // git leaves a date that it cannot read empty
		revision := Revision{Commit: strings.TrimSpace(fields[0]), Date: time.Unix(seconds, 0), Author: text(fields[2]), Message: text(fields[3])}
		if fields = fields[4:]; !isEntry() {
			continue
		}
		entry, paths := strings.Fields(fields[0]), 1
		if len(entry) == 5 && strings.ContainsAny(entry[4], "RC") {
			paths++
		}
		if len(entry) != 5 || len(fields) <= paths {
			return nil, fmt.Errorf("git log printed %q, which is no change to a file", fields[0])
		}
		revision.blob, revision.Deleted, revision.Path = entry[3], entry[4] == "D", fields[paths]
		revision.copied = entry[4][0] == 'C'
		if fields = fields[1+paths:]; isEntry() {
			return nil, errFolder
		}
		revisions = append(revisions, revision)
	}
	return revisions, nil
}

// Contents yields the file at each revision, or nil where it was deleted, through one git process.
func (r Repository) Contents(ctx context.Context, revisions []Revision) iter.Seq2[[]byte, error] {
	return func(yield func([]byte, error) bool) {
		ctx, cancel := context.WithCancel(ctx)
		defer cancel()
		var requests strings.Builder
		for _, revision := range revisions {
			if !revision.Deleted {
				requests.WriteString(revision.blob + "\n")
			}
		}
		cmd := r.command(ctx, "cat-file", "--batch")
		cmd.Stdin = strings.NewReader(requests.String())
		pipe, err := cmd.StdoutPipe()
		if err == nil {
			err = cmd.Start()
		}
		if err != nil {
			yield(nil, err)
			return
		}
		defer func() {
			cancel()
			_ = cmd.Wait() // all that was wanted has been read
		}()
		out := bufio.NewReader(pipe)
		for _, revision := range revisions {
			var data []byte
			if !revision.Deleted {
				if data, err = readBlob(out); err != nil {
					err = fmt.Errorf("reading %s at commit %s: %w", revision.Path, revision.Commit, err)
				}
			}
			if !yield(data, err) || err != nil {
				return
			}
		}
	}
}

// readBlob reads "id blob size", the bytes and a line feed.
func readBlob(out *bufio.Reader) ([]byte, error) {
	header, err := out.ReadString('\n')
	if err != nil {
		return nil, err
	}
	var id string
	var size int
	if _, err := fmt.Sscanf(header, "%s blob %d", &id, &size); err != nil {
		return nil, fmt.Errorf("git answered %q", strings.TrimSpace(header))
	}
	if size > limit.FileSize {
		return nil, limit.Exceeded("the file", limit.FileSize, "bytes")
	}
	data := make([]byte, size+1)
	_, err = io.ReadFull(out, data)
	return data[:size], err
}

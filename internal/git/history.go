package git

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"
)

// Commit is a commit in a repository's graph.
type Commit struct {
	Hash string
	// Parents are in git's order, except that a commit on a line has the one on the line first.
	Parents []*Commit

	// Describe fills these in.
	Date            time.Time
	Author, Message string

	listed bool // it is in the range that was read, and not just a parent of one that is
	turned bool // its parents are not in git's order
}

// Line is the commits that become a history's records, oldest first. Each is the first parent of the next.
type Line []*Commit

// Line returns the commits that lead from since, which is left out, up to tip. They are first
// parents wherever that is possible: after a git pull, since may lie behind a second parent. If
// since is "", or no ancestor of tip, they are all of tip's first parents, and reached is false.
func (r *Repository) Line(ctx context.Context, tip, since string) (line Line, reached bool, err error) {
	if since == tip {
		return nil, true, nil
	}
	reached = since != "" && r.IsAncestor(ctx, since, tip)
	args := []string{"rev-list", "--parents", "--topo-order", "--reverse", tip}
	if reached {
		args = append(args, "^"+since)
	}
	listing, err := r.output(ctx, "", append(args, "--")...)
	if err != nil {
		return nil, false, err
	}
	commits := map[string]*Commit{}
	commit := func(hash string) *Commit {
		if commits[hash] == nil {
			commits[hash] = &Commit{Hash: hash}
		}
		return commits[hash]
	}
	descends := map[*Commit]bool{commit(since): reached}
	for entry := range strings.Lines(listing) { // parents come before their children
		hashes := strings.Fields(entry)
		c := commit(hashes[0])
		c.listed = true
		for _, parent := range hashes[1:] {
			c.Parents = append(c.Parents, commit(parent))
			descends[c] = descends[c] || descends[commit(parent)]
		}
	}
	for c := commit(tip); c.listed; c = c.Parents[0] {
		line = append(line, c)
		if len(c.Parents) == 0 {
			break
		}
		if at := slices.IndexFunc(c.Parents, func(p *Commit) bool { return descends[p] }); at > 0 {
			c.Parents[0], c.Parents[at] = c.Parents[at], c.Parents[0]
			c.turned = true
		}
	}
	slices.Reverse(line)
	return line, reached, nil
}

// ByFirstParents reports whether the line follows git's own first parents throughout.
func (line Line) ByFirstParents() bool {
	return !slices.ContainsFunc(line, func(c *Commit) bool { return c.turned })
}

// CutParents returns the parents that a shallow clone has cut off from a commit.
func (r *Repository) CutParents(ctx context.Context, c *Commit) ([]string, error) {
	if len(c.Parents) > 0 || !r.IsCutAt(c.Hash) {
		return nil, nil
	}
	object, err := r.output(ctx, "", "cat-file", "commit", c.Hash)
	if err != nil {
		return nil, err
	}
	header, _, _ := strings.Cut(object, "\n\n")
	var parents []string
	for field := range strings.SplitSeq(header, "\n") {
		if parent, ok := strings.CutPrefix(field, "parent "); ok {
			parents = append(parents, parent)
		}
	}
	return parents, nil
}

// IsCutAt reports whether the repository is a shallow clone that lacks a commit's parents.
func (r *Repository) IsCutAt(hash string) bool {
	cuts, _ := os.ReadFile(filepath.Join(r.CommonDir, "shallow")) // a whole clone has no such file
	return slices.Contains(strings.Fields(string(cuts)), hash)
}

// LastOnLine returns the newest of tip's first parents, tip included, that is a commit or lies in its past, or "".
func (r *Repository) LastOnLine(ctx context.Context, tip, hash string) (string, error) {
	out, err := r.output(ctx, "", "rev-list", "--first-parent", tip, "--")
	if err != nil {
		return "", err
	}
	past, err := r.output(ctx, "", "rev-list", hash, "--")
	inPast := map[string]bool{}
	for ancestor := range strings.FieldsSeq(past) {
		inPast[ancestor] = true
	}
	for onLine := range strings.FieldsSeq(out) {
		if inPast[onLine] {
			return onLine, err
		}
	}
	return "", err
}

// Describe fills in the date, author and message of some commits. Authors have the names that
// the .mailmap of the commit tip, or else of the work tree, gives them.
func (r *Repository) Describe(ctx context.Context, tip string, commits []*Commit) error {
	if len(commits) == 0 {
		return nil
	}
	byHash := map[string]*Commit{}
	var input strings.Builder
	for _, c := range commits {
		byHash[c.Hash] = c
		input.WriteString(c.Hash + "\n")
	}
	out, err := r.output(ctx, input.String(), "-c", "mailmap.file="+os.DevNull, "-c", "mailmap.blob="+tip+":.mailmap",
		"rev-list", "--no-walk=unsorted", "--stdin", "--encoding=UTF-8", "--format=%x00%H%x00%at%x00%aN%x00%B%x00")
	if err != nil {
		return err
	}
	// Before each commit's four fields stands a heading of git's own.
	const fieldsEach = 5
	for fields := range slices.Chunk(strings.Split(out, "\x00"), fieldsEach) {
		if len(fields) < fieldsEach {
			break
		}
		c := byHash[fields[1]]
		if c == nil {
			return fmt.Errorf("git in %s described %q, which was not asked for", r, fields[1])
		}
		seconds, _ := strconv.ParseInt(fields[2], 10, 64) // git leaves a date that it cannot read empty
		c.Date = time.Unix(seconds, 0)
		c.Author = validText(fields[3])
		c.Message = validText(fields[4])
	}
	return nil
}

func validText(field string) string {
	return strings.ToValidUTF8(strings.TrimRight(field, "\r\n"), "\uFFFD")
}

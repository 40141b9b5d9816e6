package git

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
)

// UnreadableError says why an entry has no content that C2D can read. The Reader can go on.
type UnreadableError struct{ Cause error }

func (e *UnreadableError) Error() string { return e.Cause.Error() }
func (e *UnreadableError) Unwrap() error { return e.Cause }

func unreadable(e Entry, what string) error { return &UnreadableError{errors.New(e.Path + " " + what)} }

// The modes of entries that are no ordinary files.
const (
	modeFolder    = "040000"
	modeLink      = "120000"
	modeSubmodule = "160000"
)

// IsFolder reports whether the entry is a folder, which only Lookup gives.
func (e Entry) IsFolder() bool { return e.Mode == modeFolder }

// IsLink reports whether the entry is a symbolic link.
func (e Entry) IsLink() bool { return e.Mode == modeLink }

// IsSubmodule reports whether the entry stands for another repository.
func (e Entry) IsSubmodule() bool { return e.Mode == modeSubmodule }

// lfsHeading begins each pointer that Git LFS leaves in place of a file.
const lfsHeading = "version https://git-lfs"

// Content returns a file of a commit as git stores it, before any filter or conversion of line
// ends, but in its working-tree-encoding.
func (r *Reader) Content(ctx context.Context, commit string, e Entry) ([]byte, error) {
	if e.IsSubmodule() {
		return nil, unreadable(e, "is a submodule; import from the submodule's own repository")
	}
	data, err := r.blob(e.Blob)
	switch {
	case err != nil:
		return nil, fmt.Errorf("reading %s at commit %.12s: %w", e.Path, commit, err)
	case e.IsLink():
		return nil, unreadable(e, fmt.Sprintf("is a symbolic link to %q; import the file that it leads to", data))
	case bytes.HasPrefix(data, []byte(lfsHeading)):
		return nil, unreadable(e, "is a Git LFS pointer, and its content is not in git; record the checked-out file with c2d commit")
	case !mayBeReencoded(data):
		return data, nil
	}
	name, err := r.repository.workingTreeEncoding(ctx, commit, e.Path)
	if err != nil || name == "" {
		return data, err
	}
	target, err := lookupEncoding(name)
	if err == nil {
		data, err = target.NewEncoder().Bytes(data)
	}
	if err != nil {
		return nil, unreadable(e, fmt.Sprintf("cannot be put into its working-tree-encoding, %s: %v", name, err))
	}
	return data, nil
}

var declaredEncoding = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^<\?xml\s[^>]*encoding\s*=\s*["']([^"']+)`)
})

// mayBeReencoded reports whether a blob is UTF-8 and declares something else. Git stores a file
// with a working-tree-encoding in UTF-8, and leaves its declaration alone. The test spares
// nearly all files the cost of asking git for their attributes.
func mayBeReencoded(data []byte) bool {
	const longestDeclaration = 200
	match := declaredEncoding().FindSubmatch(data[:min(len(data), longestDeclaration)])
	if match == nil {
		return false
	}
	name := strings.ToUpper(string(match[1]))
	if name == "UTF-8" || !utf8.Valid(data) {
		return false
	}
	isWide := strings.HasPrefix(name, "UTF") || strings.Contains(name, "UCS")
	isASCII := utf8.RuneCount(data) == len(data)
	return isWide || !isASCII
}

// workingTreeEncoding returns that attribute of a file as a commit sets it, or "".
func (r *Repository) workingTreeEncoding(ctx context.Context, commit, path string) (string, error) {
	// Git reads a commit's attributes only from an index.
	scratch, err := os.MkdirTemp("", "c2d-index")
	if err != nil {
		return "", err
	}
	defer os.RemoveAll(scratch)
	withIndex := func(args ...string) (string, error) {
		cmd := r.command(ctx, append([]string{"-c", "core.attributesFile=" + os.DevNull, "-c", "core.splitIndex=false"}, args...)...)
		cmd.Env = append(cmd.Env, "GIT_INDEX_FILE="+filepath.Join(scratch, "index"))
		if r.Top != "" {
			cmd.Dir = r.Top
		}
		return r.run(cmd, "")
	}
	if _, err := withIndex("read-tree", commit); err != nil {
		return "", err
	}
	out, err := withIndex("check-attr", "--cached", "-z", "working-tree-encoding", "--", path)
	fields := strings.Split(out, "\x00") // the path, the attribute and its value
	if err != nil || len(fields) < 3 {
		return "", err
	}
	switch value := fields[2]; value {
	case "unspecified", "unset", "set":
		return "", nil
	default:
		return value, nil
	}
}

func lookupEncoding(name string) (encoding.Encoding, error) {
	switch strings.ReplaceAll(strings.ToUpper(name), "UTF16", "UTF-16") {
	case "UTF-16", "UTF-16LE-BOM": // which is how git checks UTF-16 out on today's machines
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), nil
	case "UTF-16BE-BOM":
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM), nil
	}
	// Git passes the name to iconv, which knows "CP1252" for "windows-1252".
	for _, spelling := range []string{name, strings.Replace(strings.ToUpper(name), "CP", "windows-", 1)} {
		if found, err := ianaindex.IANA.Encoding(spelling); err == nil && found != nil {
			return found, nil
		}
	}
	return nil, errors.New("C2D does not know that encoding")
}

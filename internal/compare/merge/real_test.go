package merge_test

import (
	"bytes"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/compare/merge"
	"github.com/evograph/c2d/internal/testkit/shareddata"
)

// realMerge is a merge from a public repository, with the file that was committed.
type realMerge struct {
	name                          string
	gitIsClean                    bool
	base, ours, theirs, committed []byte
}

func realMerges(t *testing.T) (merges []realMerge) {
	files := shareddata.Archive(t, "merges.tar.zst")
	lines := strings.Split(strings.TrimSpace(string(files["index.tsv"])), "\n")
	for _, line := range lines[1:] {
		fields := strings.Split(line, "\t")
		name := fields[0]
		merges = append(merges, realMerge{
			name: name, gitIsClean: fields[1] == "clean",
			base: files[name+"/base.xml"], ours: files[name+"/ours.xml"], theirs: files[name+"/theirs.xml"],
			committed: files[name+"/merged.xml"],
		})
	}
	return merges
}

func (r realMerge) byGit(t *testing.T) []byte {
	dir := t.TempDir()
	for name, data := range map[string][]byte{"base": r.base, "ours": r.ours, "theirs": r.theirs} {
		if err := os.WriteFile(filepath.Join(dir, name), data, 0o666); err != nil {
			t.Fatal(err)
		}
	}
	git := exec.Command("git", "merge-file", "-p", "ours", "base", "theirs")
	git.Dir = dir
	merged, _ := git.Output() // its status is the number of conflicts
	return merged
}

func mustReadPlain(t *testing.T, name string, file []byte) plain {
	t.Helper()
	p, err := readPlain(file)
	if err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	return p
}

func TestRealMerges(t *testing.T) {
	var conflicts, settled, asCommitted, clean, asGit int
	for _, r := range realMerges(t) {
		if r.gitIsClean {
			clean++
		} else {
			conflicts++
		}
		result, err := merge.Files(merge.File{Data: r.base}, merge.File{Data: r.ours}, merge.File{Data: r.theirs}, merge.Options{})
		if err != nil {
			t.Errorf("%s: %v", r.name, err)
			continue
		}
		merged := checkMarked(t, r.name, result)
		if len(result.Conflicts) > 0 {
			t.Logf("%s: git is clean: %t; %d conflicts, the first %+v", r.name, r.gitIsClean, len(result.Conflicts), result.Conflicts[0])
			continue
		}
		got := mustReadPlain(t, r.name, merged)
		lost := lostEdits(mustReadPlain(t, r.name, r.base), mustReadPlain(t, r.name, r.ours), mustReadPlain(t, r.name, r.theirs), got)
		if len(lost) > 0 {
			t.Errorf("%s loses edits: %q", r.name, lost)
		}
		committed, _ := readPlain(r.committed) // some were committed ill-formed
		switch {
		case r.gitIsClean && bytes.Equal(merged, r.byGit(t)):
			asGit++
		case r.gitIsClean:
			t.Logf("%s: not git's bytes", r.name)
		case got.data == committed.data:
			settled++
			asCommitted++
		default:
			settled++
			t.Logf("%s: clean, and not as committed", r.name)
		}
	}
	t.Logf("of git's %d conflicts, %d merge, %d as committed; of its %d merges, %d give its bytes", conflicts, settled, asCommitted, clean, asGit)
	if settled < 190 || asCommitted < 140 || 100*asGit < 98*clean {
		t.Error("want at least 190, 140, and 98%")
	}
}

package treediff_test

import (
	"bytes"
	"encoding/xml"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/testkit/shareddata"
	"github.com/evograph/c2d/internal/xmltext"
)

func isLong() bool { return os.Getenv("C2D_LONG") != "" }

func git(repo string, args ...string) []byte {
	return must(exec.Command("git", append([]string{"-C", repo}, args...)...).Output())
}

// editedBlobs returns the two blobs of each file that a commit on the main line edited.
func editedBlobs(repo string) (pairs [][2]string) {
	log := git(repo, "log", "--first-parent", "--diff-merges=first-parent", "--raw", "--no-abbrev", "--no-renames",
		"--diff-filter=M", "--format=", "--", "*.xml")
	for line := range strings.Lines(string(log)) {
		if columns := strings.Fields(line); len(columns) > 3 {
			pairs = append(pairs, [2]string{columns[2], columns[3]})
		}
	}
	return pairs
}

// castOf reads a play's list of characters with the standard library, and returns their ids by
// their first name. A name that several have is left out.
func castOf(play []byte) map[string]string {
	start, end := bytes.Index(play, []byte("<listPerson")), bytes.Index(play, []byte("</listPerson>"))
	if start < 0 || end < start {
		return nil
	}
	var list struct {
		Characters []struct {
			ID    string   `xml:"id,attr"`
			Names []string `xml:",any"`
		} `xml:",any"`
	}
	if xml.Unmarshal(play[start:end+len("</listPerson>")], &list) != nil {
		return nil
	}
	ids, bearers := map[string]string{}, map[string]int{}
	for _, c := range list.Characters {
		if len(c.Names) == 0 || c.ID == "" {
			continue
		}
		name := strings.Join(strings.Fields(c.Names[0]), " ")
		ids[name] = c.ID
		bearers[name]++
		if bearers[name] > 1 || name == "" {
			delete(ids, name)
		}
	}
	return ids
}

// elementsWithID returns the elements that have an xml:id of some value.
func elementsWithID(tree *xmltext.Tree, id string) (elements []xmltext.Index) {
	parents := tree.Parents()
	for i := range xmltext.Index(tree.Len()) {
		if tree.Name(i) == "xml:id" && tree.Meaning(i) == id {
			elements = append(elements, parents[i])
		}
	}
	return elements
}

func TestCharactersKeepTheirIdentityThroughANewID(t *testing.T) {
	repo := t.TempDir()
	git(repo, "clone", "--quiet", "--bare", "--branch=main", shareddata.Path(t, "collections/russian-drama.bundle"), ".")
	stride := 23
	if isLong() {
		stride = 1
	}
	kept, lost := 0, 0
	for sample := range slices.Chunk(editedBlobs(repo), stride) {
		blobs := sample[0]
		old, new := git(repo, "cat-file", "blob", blobs[0]), git(repo, "cat-file", "blob", blobs[1])
		renamed := map[string]string{} // the new id, by the old
		newCast := castOf(new)
		for name, oldID := range castOf(old) {
			if newID := newCast[name]; newID != "" && newID != oldID {
				renamed[oldID] = newID
			}
		}
		if len(renamed) == 0 {
			continue
		}
		oldTree, oldErr := xmltext.Parse("old", old, xmltext.Options{})
		newTree, newErr := xmltext.Parse("new", new, xmltext.Options{})
		if oldErr != nil || newErr != nil {
			continue // an import leaves out an ill-formed version too
		}
		match := treediff.Compare(treediff.Prepare(oldTree), treediff.Prepare(newTree), nil)
		for oldID, newID := range renamed {
			heirs := elementsWithID(newTree, newID)
			survives := func(i xmltext.Index) bool { return slices.Contains(heirs, match.New(i)) }
			if slices.ContainsFunc(elementsWithID(oldTree, oldID), survives) {
				kept++
			} else {
				lost++
				t.Logf("lost %s → %s, between blobs %.8s and %.8s", oldID, newID, blobs[0], blobs[1])
			}
		}
	}
	t.Logf("%d of %d characters keep their identity", kept, kept+lost)
	const leastPercent, leastCharacters = 90, 10
	if kept < leastCharacters || 100*kept < leastPercent*(kept+lost) {
		t.Errorf("%d keep their identity and %d lose it, want at least %d%% kept", kept, lost, leastPercent)
	}
}

package gitimport_test

import (
	"crypto/sha1"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/beevik/etree"
	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/testkit/testgit"
	"github.com/evograph/c2d/internal/testkit/teststore"
)

// realCollection is a repository of the real data, imported up to some revision.
type realCollection struct {
	*testgit.Repository
	folder, tip string
	store       *c2d.Store
	skipped     map[string]bool // by "commit path"
}

// TestRealCollections takes a repository's first commits or, with C2D_LONG, all of them.
func TestRealCollections(t *testing.T) {
	for name, sample := range map[string]struct {
		folder      string
		commitsLeft, files int
	}{"exoplanets": {"systems", 2750, 1000}, "russian-drama": {"tei", 470, 60}} {
		t.Run(name, func(t *testing.T) {
			c := realCollection{Repository: testgit.FromBundle(t, "collections/"+name+".bundle"), folder: sample.folder, skipped: map[string]bool{}}
			files := sample.files
			if os.Getenv("C2D_LONG") == "" {
				c.Git("update-ref", "HEAD", fmt.Sprint("HEAD~", sample.commitsLeft))
				files = 10
			}
			c.tip, c.store = c.Git("rev-parse", "HEAD"), newStore(t)
			collection := importFolder(t, c.store, c.Repository, c.folder, c2d.ImportGitOptions{Skipped: func(commit string, cause error) {
				path, _, _ := strings.Cut(cause.Error(), ".xml")
				c.skipped[commit+" "+path+".xml"] = true
			}})
			c.checkEveryState(t, collection)
			c.checkBlame(t, collection, files)
		})
	}
}

// checkEveryState replays git's own list of changes, and compares each changed file by its hash, and the set of all.
func (c realCollection) checkEveryState(t *testing.T, collection *c2d.Document) {
	log := c.Git("-c", "core.quotePath=false", "log", "--reverse", "--first-parent", "-m", "--raw", "--no-renames", "--no-abbrev", "--format=%H", "--", c.folder)
	inGit, compared := map[string]bool{}, 0
	var commit string
	checkPaths := func() {
		if commit == "" || len(inGit) == 0 {
			return
		}
		paths := collection.Files(must(collection.When(commit)))
		if len(paths) != len(inGit) || slices.ContainsFunc(paths, func(path string) bool { return !inGit[path] }) {
			t.Fatalf("commit %s: got %d files, want git's %d", commit, len(paths), len(inGit))
		}
	}
	for line := range strings.Lines(log) {
		entry, fullPath, isChange := strings.Cut(strings.TrimSpace(line), "\t")
		if !isChange && entry != "" {
			checkPaths()
			commit = entry
		}
		if !strings.HasSuffix(fullPath, ".xml") || c.skipped[commit+" "+fullPath] {
			continue
		}
		fields, path := strings.Fields(entry), strings.TrimPrefix(fullPath, c.folder+"/")
		if fields[4] == "D" {
			delete(inGit, path)
			continue
		}
		inGit[path] = true
		content := teststore.Snapshot(must(collection.File(path)), must(collection.When(commit)))
		if hash := fmt.Sprintf("%x", sha1.Sum(fmt.Appendf(nil, "blob %d\x00%s", len(content), content))); hash != fields[3] {
			t.Fatalf("commit %s: %s is not git's", commit, path)
		}
		compared++
	}
	checkPaths()
	t.Logf("%d revisions of files are git's; %d are ill-formed", compared, len(c.skipped))
}

// keyedValues returns the values that keys alone lead to, as "path=value", by the attribute or
// element that has each. A key is an id, or the first child called name. A text among namesakes is its own key.
func keyedValues(element *etree.Element, path string, found map[string]*etree.Element) {
	for _, a := range element.Attr {
		found[path+"/@"+a.FullKey()+"="+a.Value] = element
	}
	if len(element.Child) == 1 && len(element.ChildElements()) == 0 && strings.TrimSpace(element.Text()) != "" {
		found[path+"="+element.Text()] = element
	}
	steps, uses := map[*etree.Element]string{}, map[string]int{}
	for _, child := range element.ChildElements() {
		uses[child.Tag]++
	}
	for _, child := range element.ChildElements() {
		key := child.SelectAttrValue("xml:id", child.SelectAttrValue("id", ""))
		if name := child.SelectElement("name"); key == "" && name != nil {
			key = name.Text()
		}
		steps[child] = child.Tag + "[" + key + "]"
		uses[steps[child]]++
	}
	for child, step := range steps {
		if uses[step] == 1 {
			keyedValues(child, path+"/"+step, found)
		} else if len(child.Child) == 1 && len(child.ChildElements()) == 0 && child.Tag == "name" {
			found[path+"/"+step+"="+child.Text()] = child
		}
	}
}

// version is a file as a commit has it.
type version struct{ commit, path string }

// oracle finds who brought a value into a file by following it through git's graph, into any
// parent that has it. It shares nothing with the import.
type oracle struct {
	realCollection
	parents map[string][]string
	// changed holds, by commit and parent, the earlier path of each file that differs, or "" if it is new.
	changed map[[2]string]map[string]string
	values  map[version]map[string]*etree.Element // nil for an ill-formed file
	makers  map[version]version
}

func newOracle(c realCollection) oracle {
	o := oracle{realCollection: c, parents: map[string][]string{}, changed: map[[2]string]map[string]string{}, makers: map[version]version{}}
	for line := range strings.Lines(c.Git("rev-list", "--parents", "HEAD")) {
		hashes := strings.Fields(line)
		o.parents[hashes[0]] = hashes[1:]
	}
	var pair [2]string
	log := c.Git("-c", "core.quotePath=false", "log", "--full-history", "-m", "-M", "-l5000", "--name-status", "--pretty=oneline", "--", c.folder)
	for line := range strings.Lines(log) {
		fields := strings.Split(strings.TrimSuffix(line, "\n"), "\t")
		if words := strings.Fields(line); len(fields) == 1 && len(words) > 0 { // "HASH (from PARENT) subject", or "HASH subject"
			pair = [2]string{words[0], strings.Join(o.parents[words[0]], "")}
			if len(words) > 2 && words[1] == "(from" {
				pair[1] = strings.TrimSuffix(words[2], ")")
			}
			o.changed[pair] = map[string]string{}
		} else if fields[0] == "A" {
			o.changed[pair][fields[1]] = ""
		} else if len(fields) > 1 && fields[0] != "D" {
			o.changed[pair][fields[len(fields)-1]] = fields[1]
		}
	}
	return o
}

// maker goes back as long as some parent has the very same file.
func (o oracle) maker(v version) version {
	if _, known := o.makers[v]; !known {
		at := v.commit
		for {
			parents := o.parents[at]
			same := slices.IndexFunc(parents, func(parent string) bool {
				_, differs := o.changed[[2]string{at, parent}][v.path]
				return !differs
			})
			if same < 0 {
				break
			}
			at = parents[same]
		}
		o.makers[v] = version{at, v.path}
	}
	return o.makers[v]
}

func (o oracle) before(v version) (versions []version) {
	for _, parent := range o.parents[v.commit] {
		if path := o.changed[[2]string{v.commit, parent}][v.path]; path != "" {
			versions = append(versions, o.maker(version{parent, path}))
		}
	}
	return versions
}

func (o oracle) valuesAt(v version) map[string]*etree.Element {
	if _, known := o.values[v]; !known {
		o.values[v] = nil
		if document := etree.NewDocument(); document.ReadFromString(o.Git("show", v.commit+":"+v.path)) == nil && document.Root() != nil {
			o.values[v] = map[string]*etree.Element{}
			keyedValues(document.Root(), "", o.values[v])
		}
	}
	return o.values[v]
}

// has looks through an ill-formed version to those before it.
func (o oracle) has(v version, value string) bool {
	if values := o.valuesAt(v); values != nil {
		return values[value] != nil
	}
	return slices.ContainsFunc(o.before(v), func(earlier version) bool { return o.has(earlier, value) })
}

func (o oracle) commitOf(v version, value string) string {
	for _, earlier := range o.before(v) {
		if o.has(earlier, value) {
			return o.commitOf(earlier, value)
		}
	}
	return v.commit
}

// pairNodes ties each element of a file to its node.
func pairNodes(element *etree.Element, node c2d.Node, nodes map[*etree.Element]c2d.Node) {
	nodes[element] = node
	children := element.ChildElements()
	for child := range node.Content() {
		if child.Kind() == "element" {
			pairNodes(children[0], child, nodes)
			children = children[1:]
		}
	}
}

func (c realCollection) checkBlame(t *testing.T, collection *c2d.Document, files int) {
	authors := map[string]string{}
	for line := range strings.Lines(c.Git("log", "--format=%H %aN")) {
		commit, author, _ := strings.Cut(strings.TrimSpace(line), " ")
		authors[commit] = author
	}
	paths := collection.Files(collection.Now())
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(paths), func(i, j int) { paths[i], paths[j] = paths[j], paths[i] })
	o := newOracle(c)
	right, all, misses := 0, 0, map[string]int{}
	for _, path := range paths[:min(files, len(paths))] {
		o.values = map[version]map[string]*etree.Element{}
		newest := o.maker(version{c.tip, c.folder + "/" + path})
		file := must(c.store.Document(t.Context(), "d/"+path))
		nodes := map[*etree.Element]c2d.Node{}
		for value, element := range o.valuesAt(newest) {
			if len(nodes) == 0 {
				pairNodes(rootOf(element), rootNode(file), nodes)
			}
			node := nodes[element]
			for attribute := range node.Attributes() {
				if text, _ := attribute.Text(); strings.HasSuffix(value, "/@"+attribute.Name()+"="+text) {
					node = attribute
				}
			}
			all++
			if cause := node.Touched(); cause.Record.Author == authors[o.commitOf(newest, value)] {
				right++
			} else {
				misses[fmt.Sprintf("%s %s %.7s/%.7s", node.Label(), cause.Name, cause.Record.GitCommit, o.commitOf(newest, value))]++
			}
		}
	}
	t.Logf("blame names the right author for %d of %d keyed values", right, all)
	if all == 0 || right*100 < all*97 {
		t.Errorf("want 97%%; the misses, by name, change and commits, are %v", misses)
	}
}

func rootOf(element *etree.Element) *etree.Element {
	for element.Parent().Parent() != nil {
		element = element.Parent()
	}
	return element
}

func rootNode(file *c2d.Document) c2d.Node {
	node := must(file.Node(0, file.Now()))
	for node.Kind() != "element" {
		for child := range node.Content() {
			if kind := child.Kind(); kind == "document" || kind == "element" {
				node = child
			}
		}
	}
	return node
}

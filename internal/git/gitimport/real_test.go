package gitimport_test

import (
	"cmp"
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
		folder             string
		commitsLeft, files int
	}{"exoplanets": {"systems", 2800, 1000}, "russian-drama": {"tei", 485, 60}} {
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

// checkEveryState replays git's own list of changes, and compares each changed file by its hash, the set of
// all, and the answers to some queries.
func (c realCollection) checkEveryState(t *testing.T, collection *c2d.Document) {
	log := c.Git("-c", "core.quotePath=false", "log", "--reverse", "--first-parent", "-m", "--raw", "--no-renames", "--no-abbrev", "--format=%H", "--", c.folder)
	inGit, compared := map[string]bool{}, 0
	queries, changed := newQueryChecker(t, collection), map[string]string{}
	var commit string
	checkCommit := func() {
		if commit == "" || len(inGit) == 0 {
			return
		}
		paths := collection.Files(must(collection.When(commit)))
		if len(paths) != len(inGit) || slices.ContainsFunc(paths, func(path string) bool { return !inGit[path] }) {
			t.Fatalf("commit %s: got %d files, want git's %d", commit, len(paths), len(inGit))
		}
		queries.check(must(collection.When(commit)), inGit, changed)
		clear(changed)
	}
	for line := range strings.Lines(log) {
		entry, fullPath, isChange := strings.Cut(strings.TrimSpace(line), "\t")
		if !isChange && entry != "" {
			checkCommit()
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
		changed[path] = content
		compared++
	}
	checkCommit()
	t.Logf("%d revisions of files are git's; %d are ill-formed", compared, len(c.skipped))
}

// slot is where a value stands: an attribute or, with no name for one, an element's text.
type slot struct {
	element   *etree.Element
	attribute string
}

// An element's key is its id or its name. People correct either, and the other then says that it is the same element.
var keyings = map[string]func(*etree.Element) string{
	"id":   func(e *etree.Element) string { return cmp.Or(idOf(e), nameOf(e)) },
	"name": func(e *etree.Element) string { return cmp.Or(nameOf(e), idOf(e)) },
}

func idOf(e *etree.Element) string { return e.SelectAttrValue("xml:id", e.SelectAttrValue("id", "")) }

func nameOf(e *etree.Element) string {
	for _, child := range e.ChildElements() {
		if strings.HasSuffix(strings.ToLower(child.Tag), "name") {
			return strings.TrimSpace(child.Text())
		}
	}
	return ""
}

// keyedValues finds the values that keys alone lead to, as "path=value". A name among namesakes is its own key.
func keyedValues(element *etree.Element, path string, key func(*etree.Element) string, found map[string]slot) {
	isLeaf := func(e *etree.Element) bool { return len(e.Child) == 1 && strings.TrimSpace(e.Text()) != "" }
	for _, a := range element.Attr {
		found[path+"/@"+a.FullKey()+"="+a.Value] = slot{element, a.FullKey()}
	}
	if isLeaf(element) {
		found[path+"="+element.Text()] = slot{element: element}
	}
	steps, uses := map[*etree.Element]string{}, map[string]int{}
	for _, child := range element.ChildElements() {
		steps[child] = child.Tag + "[" + key(child) + "]"
		uses[steps[child]]++
	}
	for child, step := range steps {
		if uses[step] == 1 {
			keyedValues(child, path+"/"+step, key, found)
		} else if isLeaf(child) && child.Tag == "name" {
			found[path+"/"+step+"="+child.Text()] = slot{element: child}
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
	values  map[version]map[string]slot // nil for an ill-formed file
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

func (o oracle) valuesAt(v version) map[string]slot {
	if _, known := o.values[v]; !known {
		o.values[v] = nil
		if document := etree.NewDocument(); document.ReadFromString(o.Git("show", v.commit+":"+v.path)) == nil && document.Root() != nil {
			o.values[v] = map[string]slot{}
			for name, key := range keyings {
				keyedValues(document.Root(), name, key, o.values[v])
			}
		}
	}
	return o.values[v]
}

// has looks through an ill-formed version to those before it.
func (o oracle) has(v version, value string) bool {
	if values := o.valuesAt(v); values != nil {
		return values[value].element != nil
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
	authors, ages := map[string]string{}, map[string]int{}
	for line := range strings.Lines(c.Git("log", "--topo-order", "--format=%H %aN")) {
		commit, author, _ := strings.Cut(strings.TrimSpace(line), " ")
		authors[commit], ages[commit] = author, len(ages)
	}
	paths := collection.Files(collection.Now())
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(paths), func(i, j int) { paths[i], paths[j] = paths[j], paths[i] })
	o := newOracle(c)
	right, rightByID, all, misses := 0, 0, 0, map[string]int{}
	for _, path := range paths[:min(files, len(paths))] {
		o.values = map[version]map[string]slot{}
		newest := o.maker(version{c.tip, c.folder + "/" + path})
		oldest, byID := map[slot]string{}, map[slot]string{}
		for value, place := range o.valuesAt(newest) {
			commit := o.commitOf(newest, value)
			if oldest[place] == "" || ages[commit] > ages[oldest[place]] {
				oldest[place] = commit
			}
			if strings.HasPrefix(value, "id") {
				byID[place] = commit
			}
		}
		nodes := map[*etree.Element]c2d.Node{}
		for place := range byID {
			if len(nodes) == 0 {
				pairNodes(rootOf(place.element), rootNode(must(c.store.Document(t.Context(), "d/"+path))), nodes)
			}
			node := nodes[place.element]
			for attribute := range node.Attributes() {
				if attribute.Name() == place.attribute {
					node = attribute
				}
			}
			all++
			cause := node.Touched()
			if cause.Record.Author == authors[byID[place]] {
				rightByID++
			}
			if cause.Record.Author == authors[oldest[place]] {
				right++
			} else {
				misses[fmt.Sprintf("%s %s %.7s/%.7s", node.Label(), cause.Name, cause.Record.GitCommit, oldest[place])]++
			}
		}
	}
	t.Logf("blame names the right author for %d of %d keyed values; for %d if a new id made a new element", right, all, rightByID)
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

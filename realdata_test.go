package c2d_test

import (
	"crypto/sha1"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/evograph"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/testkit/shareddata"
	"github.com/evograph/c2d/internal/xmltext"
	"github.com/evograph/c2d/reduce"
	"github.com/evograph/c2d/snapchange"
)

// realHistory holds what was written down from looking at each file; no key here comes from the diff.
type realHistory struct {
	// keys gives, by element, the attribute or the path of children that identifies it within
	// its nearest keyed ancestor.
	keys    map[string][]string
	queries []string
}

var realHistories = map[string]realHistory{
	"vulkan-registry": {
		map[string][]string{
			"type": {"@name", "name"}, "member": {"name"}, "enums": {"@name"}, "enum": {"@name"}, "command": {"@name", "proto/name"},
			"param": {"name"}, "feature": {"@name"}, "extension": {"@name"}, "format": {"@name"}, "tag": {"@name"}, "platform": {"@name"},
			"spirvextension": {"@name"}, "spirvcapability": {"@name"},
		},
		[]string{"count(//command)", "string(//extension[last()]/@name)", "string(/registry/commands/command[300]/proto/name)"},
	},
	"tei-core-chapter": {
		map[string][]string{"*": {"@xml:id"}, "specDesc": {"@key"}},
		[]string{"count(//*[local-name()='p'])", "normalize-space((//*[local-name()='head'])[40])", "count(//text())"},
	},
	"wayland-protocol": {
		map[string][]string{"interface": {"@name"}, "request": {"@name"}, "event": {"@name"}, "enum": {"@name"}, "arg": {"@name"}, "entry": {"@name"}},
		[]string{"count(//request[arg[2]])", "string(//interface[last()]/@name)", "string-length(/)"},
	},
	"tomcat-http-doc": {
		map[string][]string{"section": {"@name"}, "subsection": {"@name"}, "attribute": {"@name"}},
		[]string{"count(//node())", "string((//attribute)[50]/@name)", "normalize-space(//attribute[@name='address'])"},
	},
	"android-strings": {
		map[string][]string{"string": {"@name"}, "plurals": {"@name"}, "item": {"@quantity"}},
		[]string{"count(//comment())", "string(/resources/string[200])", "string(//string[@name='app_name']/following-sibling::*[3]/@name)"},
	},
	"maven-pom": {
		map[string][]string{"dependency": {"artifactId"}, "plugin": {"artifactId"}, "developer": {"id"}, "contributor": {"name"}, "profile": {"id"}},
		[]string{"count(//*)", "string(/*/*[local-name()='version'])", "string((//*[local-name()='artifactId'])[last()])"},
	},
}

// cloneHistory returns a repository with a real history's first versions or, with C2D_LONG, all of them.
func cloneHistory(t *testing.T, name string) string {
	repo, last := shareddata.Clone(t, name), "main~100"
	if name == "vulkan-registry" {
		last = "main~160"
	}
	if !long() {
		must(exec.Command("git", "-C", repo, "update-ref", "refs/heads/main", last).Output())
	}
	return repo
}

func TestRealHistories(t *testing.T) {
	for _, name := range shareddata.Histories {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			repo, store := cloneHistory(t, name), newStore(t)
			commits := strings.Fields(string(must(exec.Command("git", "-C", repo, "rev-list", "--reverse", "main").Output())))
			options := c2d.ImportGitOptions{KeepEntities: true, Skipped: func(commit string, cause error) { t.Errorf("skipped %s: %v", commit, cause) }}
			if n := must(store.ImportGit(t.Context(), "d", repo, "doc.xml", options)); n != len(commits) {
				t.Fatalf("recorded %d revisions, want %d", n, len(commits))
			}
			if n := must(store.ImportGit(t.Context(), "d", repo, "doc.xml", options)); n != 0 {
				t.Errorf("a second run recorded %d revisions", n)
			}
			doc := load(t, store)
			t.Run("bytes", func(t *testing.T) { checkBytes(t, doc, repo, commits) })
			t.Run("identity", func(t *testing.T) { checkIdentity(t, doc, realHistories[name].keys) })
			t.Run("scripts", func(t *testing.T) { checkScripts(t, doc) })
			t.Run("every", func(t *testing.T) { checkEvery(t, doc, realHistories[name].queries) })
		})
	}
}

// checkBytes names each snapshot as git would, and wants the name of the blob that git holds.
func checkBytes(t *testing.T, doc *c2d.Document, repo string, commits []string) {
	args := []string{"-C", repo, "rev-parse"}
	for _, commit := range commits {
		args = append(args, commit+":doc.xml")
	}
	for at, want := range strings.Fields(string(must(exec.Command("git", args...).Output()))) {
		xml := snapshot(doc, c2d.Instant(at))
		if got := fmt.Sprintf("%x", sha1.Sum(fmt.Appendf(nil, "blob %d\x00%s", len(xml), xml))); got != want {
			t.Errorf("instant %d differs from commit %s", at, commits[at])
		}
	}
}

// keyedNodes returns the nodes that have a unique key, by that key.
func keyedNodes(v graph.View, keys map[string][]string) map[string]graph.Row {
	keyOf := func(element graph.Row) string {
		for _, path := range slices.Concat(keys[v.Name(element)], keys["*"]) {
			node := element
			for step := range strings.SplitSeq(path, "/") {
				name, isAttribute := strings.CutPrefix(step, "@")
				parent := node
				node = -1
				for edge := v.First(max(parent, 0)); parent >= 0 && edge != graph.None && node < 0; edge = v.Next(edge) {
					if child := v.Node(edge); v.Name(child) == name && (v.Kind(child) == xmltext.Attribute) == isAttribute {
						node = child
					}
				}
			}
			if node > 0 {
				return v.StringValue(node)
			}
		}
		return ""
	}
	nodes := map[string]graph.Row{}
	var walk func(parent graph.Row, scope string)
	walk = func(parent graph.Row, scope string) {
		for _, child := range v.Children(parent) {
			if v.Kind(child) != xmltext.Element {
				continue
			}
			key := keyOf(child)
			if key == "" {
				walk(child, scope)
				continue
			}
			key = scope + "/" + v.Name(parent) + "/" + v.Name(child) + "=" + key
			if _, repeated := nodes[key]; repeated {
				nodes[key] = graph.None
			} else {
				nodes[key] = child
			}
			walk(child, key)
		}
	}
	walk(graph.Root, "")
	return nodes
}

func checkIdentity(t *testing.T, doc *c2d.Document, keys map[string][]string) {
	g := (*graph.Graph)(doc.Graph())
	kept, lost, before := 0, []string{}, keyedNodes(g.At(0), keys)
	for at := c2d.Instant(1); at <= doc.Now(); at++ {
		after := keyedNodes(g.At(at), keys)
		for key, node := range after {
			if old := before[key]; old == node && node != graph.None {
				kept++
			} else if old != graph.None && node != graph.None {
				lost = append(lost, fmt.Sprint(at, " ", key))
			}
		}
		before = after
	}
	slices.Sort(lost)
	t.Logf("%d of %d keyed elements keep their identity; lost: %q", kept, kept+len(lost), lost[:min(len(lost), 10)])
	if kept < 1000 || 1000*len(lost) > kept+len(lost) {
		t.Errorf("%d keep their identity and %d lose it, want at least 99.9%% kept", kept, len(lost))
	}
}

func checkScripts(t *testing.T, doc *c2d.Document) {
	pairs := [][2]c2d.Instant{{20, doc.Now()}, {doc.Now(), doc.Now() - 30}}
	stride := c2d.Instant(1 + len(latest(doc))/50_000)
	for at := c2d.Instant(21); at <= doc.Now(); at += stride {
		pairs = append(pairs, [2]c2d.Instant{at - 1, at})
	}
	for i, p := range pairs {
		old, new := snapshot(doc, p[0]), snapshot(doc, p[1])
		diff := must(doc.Diff(p[0], p[1]))
		if i%2 == 0 {
			diff = must(c2d.DiffFiles([]byte(old), []byte(new), c2d.DiffOptions{}))
		}
		g := must(evograph.Parse("old", []byte(old)))
		if _, err := must(snapchange.Parse("script", []byte(diff.Script()))).Apply(t.Context(), g, snapchange.Stamp{}); err != nil {
			t.Errorf("%d to %d: %v", p[0], p[1], err)
		} else if got := must(reduce.At(g, g.Now()).Bytes()); dataOf(string(got)) != dataOf(new) {
			t.Errorf("the script from %d does not give the data of %d", p[0], p[1])
		}
	}
}

func checkEvery(t *testing.T, doc *c2d.Document, queries []string) {
	if _, err := exec.LookPath("xmllint"); err != nil {
		t.Skip(err)
	}
	want := make([]string, doc.Now()+1)
	for _, query := range queries {
		for _, run := range must(doc.Every(t.Context(), query, c2d.QueryOptions{})) {
			for at := run.From; at <= min(run.To, doc.Now()); at++ {
				want[at] += run.Value + "|"
			}
		}
	}
	for at, got := range want {
		xml := snapshot(doc, c2d.Instant(at))
		if len(xml) > 1<<20 && at%10 != 0 && !long() {
			continue
		}
		if _, err := evograph.Parse("", []byte(xml)); err != nil {
			continue // xmllint cannot keep undeclared entities
		}
		xmllint := exec.Command("xmllint", "--nonet", "--nocdata", "--xpath", "concat("+strings.Join(queries, ", '|', ")+", '|')", "-")
		xmllint.Stdin = strings.NewReader(xml)
		if out := strings.TrimSuffix(string(must(xmllint.Output())), "\n"); got != out {
			t.Errorf("instant %d: got %q, and xmllint %q", at, got, out)
		}
	}
}

func TestUndeclaredEntitiesAreNamedAndSkipped(t *testing.T) {
	var skipped []string
	options := c2d.ImportGitOptions{Skipped: func(commit string, cause error) { skipped = append(skipped, commit+" "+cause.Error()) }}
	n := must(newStore(t).ImportGit(t.Context(), "d", shareddata.Clone(t, "tei-core-chapter"), "doc.xml", options))
	if n != 146 || len(skipped) != 20 || !strings.Contains(skipped[0], `doc.xml:172:1: the entity "p" is not declared`) {
		t.Errorf("recorded %d, and skipped %q", n, skipped)
	}
}

package report

import (
	"fmt"
	"iter"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/evograph/c2d/evograph"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/record/commit"
	"github.com/evograph/c2d/internal/testkit/expect"
	"github.com/evograph/c2d/internal/testkit/randomhistory"
	"github.com/evograph/c2d/internal/xmltext"
	"github.com/evograph/c2d/snapchange"
)

func must[T any](value T, err error) T { return expect.Must(value, err) }

// historyOf records each text in turn: a file if it begins with "<", and otherwise a script.
func historyOf(t *testing.T, texts ...string) *graph.Graph {
	var w commit.Writer
	for _, text := range texts {
		if text[0] == '<' {
			must(w.Commit(must(commit.Parse("file", []byte(text), xmltext.Options{})), "commit", nil, graph.Record{}))
		} else {
			must(must(snapchange.Parse("script", []byte(text))).Apply(t.Context(), (*evograph.Graph)(w.Graph), snapchange.Stamp{}))
		}
	}
	return w.Graph
}

// walk returns the nodes below one, in document order. A leaf's text is not among them.
func walk(node Node) (nodes []Node) {
	nodes = slices.Collect(node.Attributes())
	if _, isLeaf := node.Text(); isLeaf {
		return nodes
	}
	for child := range node.Content() {
		nodes = append(append(nodes, child), walk(child)...)
	}
	return nodes
}

// find returns the node that has a path at an instant.
func find(t *testing.T, g *graph.Graph, at graph.Instant, path string) Node {
	t.Helper()
	for _, node := range walk(NodeIn(g.At(at), graph.Root)) {
		if node.Path() == path {
			return node
		}
	}
	t.Fatalf("no node has the path %s at %d", path, at)
	return Node{}
}

func versionLines(node Node) (lines []string) {
	versions := node.Versions()
	for i := range versions.Len() {
		v := versions.At(i)
		line := fmt.Sprintf("%d %s %s %s", v.Span.From, v.Name, v.Path, v.Node.Value())
		for _, move := range v.Moves {
			line += fmt.Sprintf(", %d %s %s", move.Instant, move.Name, move.Path)
		}
		if v.Removal != nil {
			line += fmt.Sprintf(", %d %s", v.Removal.Instant, v.Removal.Name)
		}
		lines = append(lines, line)
	}
	return lines
}

func TestAnEditOutlivesReindentingAndMoving(t *testing.T) {
	g := historyOf(t,
		`<shop><a><item id="x"><price>1</price></item></a><b><item id="y"><price>5</price></item></b></shop>`,
		`<shop><a><item id="x"><price>2</price></item></a><b><item id="y"><price>5</price></item></b></shop>`,
		"<shop>\n <a><item id='x'>\n  <price>2</price>\n </item></a>\n <b><item id='y'><price>5</price></item></b>\n</shop>",
		"<shop>\n <a/>\n <b><item id='y'><price>6</price></item><item id='x'>\n  <price>2</price>\n </item></b>\n</shop>")
	price := find(t, g, 3, "/shop/b/item[@id='x']/price")
	item, _ := price.Parent()
	expect.Equal(t, fmt.Sprint(price.Touched().Instant, price.Touched().Kind), "1update")
	expect.Equal(t, item.Touched().Kind, KindMove)
	expect.Equal(t, versionLines(price), []string{
		"0  /shop/a/item[@id='x']/price 1",
		"1 update /shop/a/item[@id='x']/price 2, 3 move /shop/b/item[@id='x']/price",
	})
	var instants []graph.Instant
	for entry := range Log(g, LogOptions{Nodes: []graph.Row{price.row}}) {
		instants = append(instants, entry.Instant)
	}
	expect.Equal(t, instants, []graph.Instant{1, 0})
}

func TestTextKeepsItsBlameWhenItsElementGainsAChild(t *testing.T) {
	cause := find(t, historyOf(t, "<p>old</p>", "<p>new</p>", "<p>new<b/></p>"), 2, "/p/text()").Touched()
	expect.Equal(t, fmt.Sprint(cause.Instant, cause.Name), "1update")
}

func TestARemovedNodeIsFoundWhereItWasLastSeen(t *testing.T) {
	g := historyOf(t, "<l><i id='a'/><i id='b'>x</i></l>", "<l><i id='a'/></l>")
	gone := NodeIn(g.At(1), find(t, g, 0, "/l/i[@id='b']").row)
	last, seen := gone.LastSeen()
	expect.Equal(t, fmt.Sprint(gone.Present(), seen, last.Instant(), gone.Path(), last.Path()), "false true 0/l/i[@id='b']")
	expect.Equal(t, versionLines(gone), []string{"0  /l/i[@id='b'] x, 1 remove"})
}

func TestAKindIsWhatAChangeDoesWhateverItsName(t *testing.T) {
	g := historyOf(t, "<r><a><x/></a><b/></r>", `shift(/r) { add(//b, //a/x) remove(//a, //a/x) } move(//x, //a) becomes(//a, //b)`)
	entry := slices.Collect(Log(g, LogOptions{}))[0]
	var lines []string
	for _, c := range entry.Changes {
		lines = append(lines, fmt.Sprintf("%s %s %d %s→%s", c.Name, c.Kind, len(c.Parts), c.Old, c.New))
	}
	expect.Equal(t, lines, []string{"shift complex 2 →", "move move 2 /r/b/x→/r/a/x", "becomes becomes 0 →"})
	expect.Equal(t, entry.Counts, map[string]int{"add": 1, "remove": 1, "move": 1, "becomes": 1})

	part, _ := g.ChangeByID(entry.Changes[0].Parts[1].ID)
	whole, _ := PartOf(g, part)
	expect.Equal(t, whole.Change, entry.Changes[0].ID)
	_, isPart := PartOf(g, part+1)
	expect.Equal(t, isPart, false)
}

func TestTheLogLeavesOutWhatFindsNoRoom(t *testing.T) {
	g := historyOf(t, "<r><a/><b/></r>", `all(/r) { move(//a, //b) update(//a, "1") update(//a, "2") } update(//a, "3")`)
	entry := slices.Collect(Log(g, LogOptions{MaxChanges: 2}))[0]
	all := entry.Changes[0]
	expect.Equal(t, []int{entry.Omitted, len(all.Parts), all.Omitted, len(all.Parts[0].Parts)}, []int{1, 1, 2, 2})
	expect.Equal(t, slices.Collect(Log(g, LogOptions{Skip: 1}))[0].Instant, 0)
}

func TestATagInSkippedInstantsBelongsToTheRecordBefore(t *testing.T) {
	g := historyOf(t, "<a>0</a>", `@100 update(/a, "1")`)
	g.SetTag(graph.Tag{Name: "between", Instant: 50})
	g.SetTag(graph.Tag{Name: "last", Instant: 100})
	expect.Equal(t, Tags(g), map[graph.Instant][]string{0: {"between"}, 100: {"last"}})
}

func TestAVersionHasTheEventsSinceTheOneBefore(t *testing.T) {
	g := historyOf(t, "<r><a/></r>", `at once { create(/r, <b id="k"/>) remove(/r, //a) rename(/r, "s") }`)
	versions := find(t, g, 1, "/s").Versions()
	expect.Equal(t, len(versions.At(0).Events()), 0)
	var lines []string
	for _, e := range versions.At(1).Events() {
		line := fmt.Sprint(e.Kind, " ", e.Old, e.New)
		if e.Subject != nil {
			line += e.Subject.Label() + e.Subject.Caption()
		}
		lines = append(lines, line)
	}
	expect.Equal(t, lines, []string{"create bk", "remove a", "rename rs"})
}

// countTree is the slow twin of Entry.Counts and ChangeCounts.
func countTree(changes []Change, byName map[string]int, byInstant map[graph.Instant]int) {
	for _, c := range changes {
		if c.Kind == "complex" {
			countTree(c.Parts, byName, byInstant)
		} else {
			byName[c.Name]++
			byInstant[c.Instant]++
		}
	}
}

func TestTheViewsOfRandomHistoriesAgree(t *testing.T) {
	for seed := range uint64(40) {
		g := randomhistory.Build(t, seed, 12, nil)
		byInstant := map[graph.Instant]int{}
		for entry := range Log(g, LogOptions{}) {
			byName := map[string]int{}
			countTree(entry.Changes, byName, byInstant)
			expect.Equal(t, entry.Counts, byName)
		}
		expect.Equal(t, maps.Collect(ChangeCounts(g)), byInstant)

		// The tree and blame differ only on texts, which blame joins as XPath does.
		now := g.At(g.Now())
		blamed := map[string]Cause{}
		for b := range Blames(now, []graph.Row{graph.Root}, nil) {
			blamed[b.Path] = b.Cause
		}
		for _, node := range walk(NodeIn(now, graph.Root)) {
			if node.Kind() != xmltext.Text {
				expect.Equal(t, node.Touched(), blamed[node.Path()])
			}
		}
	}
}

// foldPlainly is the slow twin of FoldedBlames.
func foldPlainly(all iter.Seq[Blame]) (lines []Blame) {
	var above []int // by depth, the line that each ancestor is on
	for b := range all {
		above = above[:b.Depth]
		if b.Depth > 0 {
			at := above[b.Depth-1]
			if line := &lines[at]; b.Original && line.Original && b.Instant == line.Instant && b.Record.GitCommit == line.Record.GitCommit {
				line.Folded++
				above = append(above, at)
				continue
			}
		}
		above, lines = append(above, len(lines)), append(lines, b)
	}
	return lines
}

func TestFoldedBlamesLeaveOutOnlyWhatCameWithItsParent(t *testing.T) {
	for seed := range uint64(40) {
		for _, build := range []func(testing.TB, uint64, int, func(*graph.Graph)) *graph.Graph{randomhistory.Build, randomhistory.BuildCollection} {
			now := build(t, seed, 12, nil).Head()
			tops := []graph.Row{graph.Root}
			expect.Equal(t, slices.Collect(FoldedBlames(now, tops, nil)), foldPlainly(Blames(now, tops, nil)))
		}
	}
}

func TestALongFoldedBlameHasTheSamePaths(t *testing.T) {
	var xml strings.Builder
	for i := range 1500 {
		fmt.Fprintf(&xml, "<part bin='%d'><name>p%d</name></part>", i%7, i%1400)
	}
	g := graph.FromTree(expect.Must(xmltext.Parse("list", []byte("<list>"+xml.String()+"</list>"), xmltext.Options{})))
	g.AppendRecord(graph.Record{})
	now := g.Head()
	var parts []graph.Row
	for _, part := range now.Children(now.RootElement(graph.Root)) {
		parts = append(parts, part)
	}
	expect.Equal(t, slices.Collect(FoldedBlames(now, parts, nil)), foldPlainly(Blames(now, parts, nil)))
}

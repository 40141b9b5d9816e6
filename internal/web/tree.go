package web

import (
	"fmt"
	"strconv"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/picture"
	"github.com/evograph/c2d/internal/report/history"
	"github.com/evograph/c2d/internal/xmltext"
)

const (
	childrenShown   = 100 // at a time
	attributesShown = 16
	unaskedRows     = 60  // up to which small elements are unfolded by themselves
	mostRows        = 250 // from which on nothing more is unfolded
)

// tree makes the rows of a snapshot's folding tree.
type tree struct {
	graph.View
	doc  *document
	at   c2d.Instant
	open map[graph.Row]bool
	left int // rows
}

// branch is a page of a node's children.
type branch struct {
	Rows []treeRow
	// Skipped and Omitted count the children before and after.
	Skipped, Omitted int
	// Start and More are pages, and MorePart is the same as More for the script.
	Start, More, MorePart string
}

type treeRow struct {
	ID                c2d.ID // of the node's first version, which is the same at every instant
	Kind, Name, Value string
	History           string
	Attributes        []attributeView
	MoreAttributes    int
	Blame             blame

	// These are set if it has children. Page shows them, and Children is the same for the script.
	Page, Children, Preview string
	Count                   int
	Open                    bool
	Branch                  branch
}

type attributeView struct {
	Name, Value, History string
	Fresh                bool
}

// blame is the last change to what a row shows.
type blame struct {
	Instant               c2d.Instant
	Who, Day, Detail, URL string
	// Fresh is set if that was at the snapshot's own instant.
	Fresh bool
}

// isRow leaves out the texts that scripts have emptied.
func (t *tree) isRow(node graph.Row) bool { return t.Kind(node) != xmltext.Text || t.Value(node) != "" }

// content returns the edges to the children that have rows of their own.
func (t *tree) content(node graph.Row) (edges []graph.Row) {
	if _, isLeaf := leafValue(t.View, node); isLeaf {
		return nil
	}
	for edge := t.FirstContent(node); edge != graph.None; edge = t.Next(edge) {
		if t.isRow(t.Node(edge)) {
			edges = append(edges, edge)
		}
	}
	return edges
}

func (t *tree) openByID(ids []string) {
	for _, text := range ids {
		id, _ := strconv.ParseInt(text, 10, 64) // what names no node opens none
		if version, known := t.VersionByID(c2d.ID(id)); known {
			t.open[version.Node] = true
		}
	}
}

// openSmall unfolds the root element, and then breadth first as much as a glance takes in.
func (t *tree) openSmall(top graph.Row) {
	pending := t.content(top)
	for i := 0; i < len(pending); i++ {
		node := t.Node(pending[i])
		if children := t.content(node); len(pending)+len(children) <= unaskedRows || t.Parent(pending[i]) == graph.Root {
			t.open[node], pending = true, append(pending, children...)
		}
	}
}

func (t *tree) branch(node graph.Row, skip int) branch {
	edges := t.content(node)
	b := branch{Skipped: min(skip, len(edges)), Start: t.address("/snapshot", node, 0)}
	end := min(b.Skipped+childrenShown, len(edges))
	if b.Omitted = len(edges) - end; b.Omitted > 0 {
		b.More, b.MorePart = t.address("/snapshot", node, end), t.address("/_/children", node, end)
	}
	t.left -= end - b.Skipped
	for _, edge := range edges[b.Skipped:end] {
		b.Rows = append(b.Rows, t.row(edge, t.open[t.Node(edge)]))
	}
	return b
}

func (t *tree) address(path string, node graph.Row, skip int) string {
	return t.doc.links.To(path, "at", fmt.Sprint(t.at), "node", unlessZero(t.ID(node)), "skip", unlessZero(skip))
}

func (t *tree) row(edge graph.Row, open bool) treeRow {
	node := t.Node(edge)
	row := treeRow{ID: t.ID(node), Kind: t.Kind(node).String(), Name: head(t.Name(node), shortText), History: t.doc.linkToNode(node)}
	touched := history.LastTouch(t.View, edge)
	for edge, child := range t.Children(node) {
		if t.Kind(child) != xmltext.Attribute {
			break
		}
		step := history.LastTouch(t.View, edge)
		if touched = max(touched, step); len(row.Attributes) == attributesShown {
			row.MoreAttributes++
			continue
		}
		fresh := t.isFresh(step) && !t.isFresh(t.Born(node))
		row.Attributes = append(row.Attributes, attributeView{head(t.Name(child), shortText), picture.Clip(t.Meaning(child), shortText), t.doc.linkToNode(child), fresh})
	}
	row.Blame = t.blame(touched)
	if value, isLeaf := leafValue(t.View, node); isLeaf {
		row.Value = picture.Clip(value, longText/2)
		return row
	}
	row.Page, row.Children = t.address("/snapshot", node, 0), t.address("/_/children", node, 0)
	row.Count, row.Preview = len(t.content(node)), preview(t.View, node)
	if row.Open = open && t.left >= min(row.Count, childrenShown); row.Open {
		row.Branch = t.branch(node, 0)
	}
	return row
}

func (t *tree) isFresh(step graph.Step) bool {
	return t.at > 0 && t.Instant(step) == t.Instant(t.Step())
}

func (t *tree) blame(step graph.Step) blame {
	change, record := t.Change(step), t.Records()[t.RecordOf(step)]
	b := blame{
		Instant: change.Instant, Who: picture.Clip(record.Author, 24), Day: day(record.Date), Detail: picture.Clip(record.Message, shortText),
		URL: t.doc.links.Change(change.ID), Fresh: t.isFresh(step),
	}
	if change.Op == graph.Format {
		b.URL = t.doc.links.Snapshot(change.Instant, 0)
	} else if b.Detail == "" {
		b.Detail = change.Name
	} else {
		b.Detail = change.Name + ": " + b.Detail
	}
	return b
}

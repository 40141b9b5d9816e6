package web

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/report/wording"
)

const (
	childrenShown   = 100 // at a time
	attributesShown = 16
	unaskedRows     = 60  // up to which small elements are unfolded by themselves
	mostRows        = 250 // from which on nothing more is unfolded
	longestValue    = 200
	longestAuthor   = 24
)

// tree makes the rows of a snapshot's folding tree.
type tree struct {
	doc  *document
	at   c2d.Instant
	open map[c2d.ID]bool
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

func newTree(d *document, at c2d.Instant) *tree {
	return &tree{doc: d, at: at, open: map[c2d.ID]bool{}, left: mostRows}
}

// rowsBelow returns the children that have rows of their own.
func rowsBelow(node c2d.Node) []c2d.Node {
	if _, isLeaf := node.Text(); isLeaf {
		return nil
	}
	return slices.Collect(node.Content())
}

func (t *tree) openByID(ids []string) {
	for _, text := range ids {
		id, _ := strconv.ParseInt(text, 10, 64) // what names no node opens none
		if node, err := t.doc.Node(c2d.ID(id), t.at); err == nil {
			t.open[node.ID()] = true
		}
	}
}

// openSmall unfolds the root element, and then breadth first as much as fits in unaskedRows.
func (t *tree) openSmall(top c2d.Node) {
	rows := rowsBelow(top)
	alwaysOpen := 0
	if top.Kind() == "document" {
		alwaysOpen = len(rows)
	}
	if top.ID() == 0 && t.doc.IsCollection() {
		return // its files stay folded
	}
	for i := 0; i < len(rows); i++ {
		children := rowsBelow(rows[i])
		if i < alwaysOpen || len(rows)+len(children) <= unaskedRows {
			t.open[rows[i].ID()] = true
			rows = append(rows, children...)
		}
		if isFile(rows[i]) {
			alwaysOpen = len(rows)
		}
	}
}

// trail links to a node's ancestors and then to itself.
func (t *tree) trail(node c2d.Node) (links []link) {
	for parent, ok := node.Parent(); ok; parent, ok = node.Parent() {
		links = append(links, link{Text: label(node), URL: t.doc.links.Snapshot(t.at, node.ID()), Current: links == nil})
		node = parent
	}
	slices.Reverse(links)
	return links
}

// from returns the whole tree: a node's own row, if it has one, above a page of its children.
func (t *tree) from(top c2d.Node, skip int) branch {
	children := t.branch(top, skip)
	if top.Kind() == "document" {
		return children
	}
	row := t.row(top, false)
	row.Open, row.Branch = row.Children != "", children
	return branch{Rows: []treeRow{row}}
}

func (t *tree) branch(node c2d.Node, skip int) branch {
	children := rowsBelow(node)
	b := branch{Skipped: min(skip, len(children)), Start: t.address("/snapshot", node, 0)}
	end := min(b.Skipped+childrenShown, len(children))
	b.Omitted = len(children) - end
	if b.Omitted > 0 {
		b.More, b.MorePart = t.address("/snapshot", node, end), t.address("/_/children", node, end)
	}
	t.left -= end - b.Skipped
	for _, child := range children[b.Skipped:end] {
		b.Rows = append(b.Rows, t.row(child, t.open[child.ID()]))
	}
	return b
}

func (t *tree) address(path string, node c2d.Node, skip int) string {
	return t.doc.links.To(path, "at", fmt.Sprint(t.at), "node", unlessZero(node.ID()), "skip", unlessZero(skip))
}

func (t *tree) row(node c2d.Node, open bool) treeRow {
	row := treeRow{ID: node.ID(), Kind: node.Kind(), Name: wording.Head(node.Name(), shortText), History: t.doc.links.Version(node.ID())}
	if isFile(node) {
		row.Name = wording.Head(node.File(), longPath)
	}
	// A row shows an element with its attributes, so it takes the latest blame of them all.
	last := node.Touched()
	for attribute := range node.Attributes() {
		touched := attribute.Touched()
		if cmp.Or(cmp.Compare(touched.Instant, last.Instant), cmp.Compare(touched.Change, last.Change)) > 0 {
			last = touched
		}
		if len(row.Attributes) == attributesShown {
			row.MoreAttributes++
			continue
		}
		value, _ := attribute.Text()
		row.Attributes = append(row.Attributes, attributeView{
			Name:    wording.Head(attribute.Name(), shortText),
			Value:   wording.Clip(value, shortText),
			History: t.doc.links.Version(attribute.ID()),
			Fresh:   t.isFresh(node, touched.Instant) && !t.isFresh(node, node.Created()),
		})
	}
	row.Blame = t.blame(node, last)
	if value, isLeaf := node.Text(); isLeaf {
		row.Value = wording.Clip(value, longestValue)
		return row
	}
	row.Page, row.Children = t.address("/snapshot", node, 0), t.address("/_/children", node, 0)
	row.Preview = preview(node)
	for range node.Content() {
		row.Count++
	}
	row.Open = open && t.left >= min(row.Count, childrenShown)
	if row.Open {
		row.Branch = t.branch(node, 0)
	}
	return row
}

// isFresh reports whether an instant is the one that made a node's snapshot.
func (t *tree) isFresh(node c2d.Node, when c2d.Instant) bool {
	return t.at > 0 && when == node.Instant()
}

func (t *tree) blame(node c2d.Node, cause c2d.Cause) blame {
	record := cause.Record
	b := blame{
		Instant: cause.Instant, Who: wording.Clip(record.Author, longestAuthor), Day: wording.Day(record.Date),
		Detail: wording.Clip(record.Message, shortText), URL: t.doc.links.Change(cause.Change), Fresh: t.isFresh(node, cause.Instant),
	}
	switch {
	case cause.Change == 0:
		b.URL = t.doc.links.Snapshot(cause.Instant, 0)
	case b.Detail == "":
		b.Detail = cause.Name
	default:
		b.Detail = cause.Name + ": " + b.Detail
	}
	return b
}

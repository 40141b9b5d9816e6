package graph

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/evograph/c2d/internal/xmltext"
)

// This file holds what a collection adds to a graph. See "Collections" in the package's comment.

// NewCollection returns a collection with no files. Those that are added before the first
// change make up its first state.
func NewCollection() *Graph { return New(xmltext.Shape{Kind: xmltext.Document}, xmltext.ForestValue) }

// IsCollection reports whether the graph's top node holds files, and not one document's nodes.
func (g *Graph) IsCollection() bool { return g.collection }

// IsFile reports whether a node is the document node of one of a collection's files.
func (g *Graph) IsFile(node Row) bool { return node != Root && g.Kind(node) == xmltext.Document }

// Path returns a file's path in its collection. It is "" for Root.
func (v View) Path(file Row) string {
	if file == Root {
		return ""
	}
	path, _ := xmltext.SplitFileValue(v.Value(file))
	return path
}

// Patch returns the patch of a document node's encoding. See xmltext.Writer.Encode.
func (v View) Patch(document Row) string {
	if document == Root {
		return v.Value(Root)
	}
	_, patch := xmltext.SplitFileValue(v.Value(document))
	return patch
}

// EdgePath returns the path that a file has while one of its edges holds. A rename gives it a new edge.
func (g *Graph) EdgePath(edge Row) string {
	if file := g.Node(edge); g.Restated(file) {
		return g.After(g.Born(edge)).Path(file)
	}
	return g.Head().Path(g.Node(edge))
}

// Documents yields the document nodes of the state: Root or, of a collection, the files that
// are in focus, in order of path.
func (v View) Documents() iter.Seq[Row] {
	return func(yield func(Row) bool) {
		if !v.collection {
			yield(Root)
			return
		}
		for edge, file := range v.Children(Root) {
			if v.InFocus(edge) && !yield(file) {
				return
			}
		}
	}
}

// ErrNoFile matches the error for a file that a collection does not have.
var ErrNoFile = errors.New("no such file")

// ErrCollection matches the error for a collection where one document is wanted.
var ErrCollection = errors.New("it is a collection")

// Document returns the state's one document node: Root, or the file that is in focus.
func (v View) Document() (Row, error) {
	if v.collection && v.focus == nil {
		return None, fmt.Errorf("%w, want one of its files", ErrCollection)
	}
	for document := range v.Documents() {
		return document, nil
	}
	return None, fmt.Errorf("%w: there is no %s at instant %d", ErrNoFile, v.focus.path, v.Instant(v.Step()))
}

// DocumentOf returns the document node above a node: Root or, in a collection, its file. For a
// node that the state lacks, it is the one above its latest place so far.
func (v View) DocumentOf(node Row) Row {
	if !v.collection {
		return Root
	}
	if trail := v.Trail(node); len(trail) > 0 {
		return v.Node(trail[0])
	}
	// Latest places may form a cycle among removed nodes. First places cannot.
	for climbed := 0; v.Kind(node) != xmltext.Document; climbed++ {
		edge := node
		for _, link := range v.Links(node) {
			if link < v.rows && climbed < v.Len() {
				edge = link
			}
		}
		node = v.parent[edge]
	}
	return node
}

// File returns the edge to the file that has a path in this state, or None.
func (v View) File(path string) Row {
	for _, file := range v.filesAt(path) {
		if v.Live(file.edge) {
			return file.edge
		}
	}
	return None
}

// LastFile returns the latest edge that has ever had a path, or None.
func (g *Graph) LastFile(path string) Row {
	if files := g.filesAt(path); len(files) > 0 {
		return files[len(files)-1].edge
	}
	return None
}

// Paths yields every path that a file has ever had, in order, each with one of its edges.
func (g *Graph) Paths() iter.Seq2[string, Row] {
	return func(yield func(string, Row) bool) {
		for _, file := range g.files {
			if !yield(file.path, file.edge) {
				return
			}
		}
	}
}

// fileEdge is an edge of a collection's top node. Graph.files holds them in the order of its list.
type fileEdge struct {
	path string
	edge Row
}

func compareFileEdges(a, b fileEdge) int {
	return cmp.Or(strings.Compare(a.path, b.path), cmp.Compare(a.edge, b.edge))
}

// filesAt returns the edges that have had a path, oldest first.
func (g *Graph) filesAt(path string) []fileEdge {
	first, _ := slices.BinarySearchFunc(g.files, fileEdge{path: path}, compareFileEdges)
	end := first
	for end < len(g.files) && g.files[end].path == path {
		end++
	}
	return g.files[first:end]
}

// listFiles puts the edges of a collection's top node in order of path. That order is not
// stored, since files are stored apart.
func (g *Graph) listFiles() {
	g.files = nil
	for _, top := range g.grafts {
		if g.parent[top.row] == Root {
			g.files = append(g.files, fileEdge{g.EdgePath(top.row), top.row})
		}
	}
	slices.SortFunc(g.files, compareFileEdges)
	following := None
	for _, file := range slices.Backward(g.files) {
		g.next[file.edge] = following
		following = file.edge
	}
	g.first[Root] = following
}

// placeFile notes that the next row is an edge to a file, and returns the edge that it follows.
func (g *Graph) placeFile(s state) (after Row) {
	if g.kinds[s.shape] == xmltext.Link {
		s = g.Head().state(Row(s.value))
	}
	path, _ := xmltext.SplitFileValue(g.valueOf(s))
	file := fileEdge{path, Row(g.Len())}
	at, _ := slices.BinarySearchFunc(g.files, file, compareFileEdges)
	g.files = slices.Insert(g.files, at, file)
	if at == 0 {
		return None
	}
	return g.files[at-1].edge
}

// RenameFile gives the file that an edge leads to another path, within the latest step, which
// must be its Rename. It returns the new edge.
func (g *Graph) RenameFile(edge Row, path string) Row {
	file := g.Node(edge)
	g.Restate(file, g.shape[file], xmltext.FileValue(path, g.Head().Patch(file)))
	g.EndDataEdge(edge)
	return g.AddDataEdge(Root, None, file, "")
}

// CheckPath refuses what cannot be the path of a file within a collection's folder.
func CheckPath(path string) error {
	const longest = 4096
	if len(path) > longest || !utf8.ValidString(path) || strings.ContainsFunc(path, unicode.IsControl) {
		return fmt.Errorf("%.200q cannot be a file's path: want UTF-8 text with no control characters, within %d bytes", path, longest)
	}
	for name := range strings.SplitSeq(path, "/") {
		if name == "" || name == "." || name == ".." || strings.EqualFold(name, ".git") {
			return fmt.Errorf("%.200q cannot be a file's path: it must lead down from the collection's folder, and not into .git", path)
		}
	}
	return nil
}

// focus is the one file of a collection that a reader asked for.
type focus struct {
	path  string
	edges map[Row]bool
}

// SetFocus makes readers see one file in place of the whole collection, or with "" all again. At
// each instant that is the file with the path. Where there is none, it is the last file to have had
// the path, under the name that it had then. SetFocus reports false if no file has had the path.
//
// Other files stay within reach from below, so that a node's past can be followed into them.
func (g *Graph) SetFocus(path string) bool {
	g.focus = nil
	named := g.filesAt(path)
	if len(named) == 0 {
		return path == ""
	}
	g.focus = &focus{path: path, edges: map[Row]bool{}}
	for _, file := range named {
		g.focus.edges[file.edge] = true
	}
	for edge := range g.EdgesEver(g.Node(g.LastFile(path))) {
		overlaps := func(file fileEdge) bool { return !g.EdgeSpan(edge).Intersect(g.EdgeSpan(file.edge)).Empty() }
		if !slices.ContainsFunc(named, overlaps) {
			g.focus.edges[edge] = true
		}
	}
	return true
}

// Focus returns the path that SetFocus was given, or "".
func (g *Graph) Focus() string {
	if g.focus == nil {
		return ""
	}
	return g.focus.path
}

// InFocus reports whether readers see the file that an edge of Root leads to.
func (g *Graph) InFocus(edge Row) bool { return g.focus == nil || g.focus.edges[edge] }

// FilesGained returns how many more files the latest state has than that at a Mark.
func (g *Graph) FilesGained(since Mark) (gained int) {
	for _, top := range g.grafts[since.grafts:] {
		if g.parent[top.row] == Root {
			gained++
		}
	}
	for _, edge := range g.ends[since.ends:] {
		if g.parent[edge] == Root {
			gained--
		}
	}
	return gained
}

// PathOf returns the path of the file at the top of a trail, or "" in a document.
func (v View) PathOf(trail []Row) string {
	if len(trail) == 0 || !v.collection {
		return ""
	}
	return v.Path(v.Node(trail[0]))
}

// ChangedFiles returns the edges, in each of two states, to the files in focus that may differ between them.
func ChangedFiles(a, b View) (inA, inB []Row) {
	g, first, last := a.Graph, min(a.Step(), b.Step()), max(a.Step(), b.Step())
	changed, seen := map[Row]bool{}, make([]bool, g.Len())
	note := func(node Row) {
		if node == Root || seen[node] {
			return
		}
		seen[node] = true
		for _, v := range []View{a, b} {
			if trail := v.Trail(node); len(trail) > 0 {
				changed[g.Node(trail[0])] = true
			}
		}
	}
	for s := first + 1; s <= last; s++ {
		for edge := range g.Touched(s) {
			if g.parent[edge] == Root || g.HasLinks(g.Node(edge)) {
				note(g.Node(edge))
			}
			note(g.parent[edge])
		}
	}
	edges := func(v View) (edges []Row) {
		for edge, file := range v.Children(Root) {
			if changed[file] && v.InFocus(edge) {
				edges = append(edges, edge)
			}
		}
		return edges
	}
	return edges(a), edges(b)
}

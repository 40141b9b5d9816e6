package report

import (
	"slices"

	"github.com/evograph/c2d/internal/graph"
)

// Change is a change, with its parts if it is complex. The root package's Change explains its fields.
type Change struct {
	ID            graph.ID
	Name          string
	Kind          Kind
	Instant       graph.Instant
	Before, After graph.ID
	Path          string

	Subject   string
	SubjectID graph.ID
	Old, New  string
	Linked    []string
	Weight    float64

	File, OldFile string
	LinkedFiles   []string
	Maker         *Record
	Summary       string

	Parts   []Change
	Omitted int
}

// Reader describes the changes of a graph. One goroutine may use it at a time.
type Reader struct {
	graph *graph.Graph
	paths paths
}

// NewReader returns a Reader. Describing many changes with one saves learning keys again.
func NewReader(g *graph.Graph) *Reader { return &Reader{graph: g} }

// Change describes a change, with at most maxParts parts in all, or all of them if that is negative.
func (r *Reader) Change(s graph.Step, maxParts int) Change {
	return r.change(s, &listing{room: maxParts})
}

// listing says which changes go into a tree.
type listing struct {
	touched []bool // by step; nil wants all
	room    int    // for further changes; a negative one never runs out
	fold    bool   // named changes go without their parts
}

const unlimited = -1

func (l *listing) wants(s graph.Step) bool { return l.touched == nil || l.touched[s] }

// folds reports whether a named change's parts are left out. If only some are wanted, the reader is after those.
func (l *listing) folds(parts []graph.Step) bool {
	return l.fold && !slices.ContainsFunc(parts, func(s graph.Step) bool { return !l.wants(s) })
}

// changes describes the outermost changes of a range, and counts those that found no room.
func (r *Reader) changes(first, last graph.Step, list *listing) (changes []Change, omitted int) {
	for _, s := range r.graph.Outermost(first, last) {
		if !list.wants(s) {
			continue
		}
		if list.room == 0 {
			omitted++
			continue
		}
		list.room--
		changes = append(changes, r.change(s, list))
	}
	return changes, omitted
}

func (r *Reader) change(s graph.Step, list *listing) Change {
	g := r.graph
	stored := g.Change(s)
	before, after := g.Sides(s)
	c := Change{
		ID: stored.ID, Name: stored.Name, Kind: kindOf(g, s), Instant: stored.Instant,
		Before: g.VersionID(before), After: g.VersionID(after),
	}
	at := r.pathAfter(s, stored.Node, graph.None)
	c.File, c.Path = at.file, at.path
	if g.OriginOf(s) != 0 {
		c.Maker = new(makerOf(g, s))
	}
	switch op := stored.Op; {
	case op == graph.Update, op == graph.Rename:
		c.Old, c.New = oldAndNew(g, s)
	case op == graph.Remove:
		child := g.Node(stored.Subject)
		c.setSubject(r.pathBefore(s, child, stored.Subject), nodeID(g, child))
	case op.IsBasic():
		child := g.Node(stored.Subject)
		c.setSubject(r.pathAfter(s, child, stored.Subject), nodeID(g, child))
		c.New, _ = leafText(g.After(s), child)
	case op.IsLineage():
		lineage := g.LineageOf(s)
		for _, node := range lineage.Nodes {
			linked := r.pathAfter(s, node, graph.None)
			c.Linked = append(c.Linked, linked.path)
			if g.IsCollection() {
				c.LinkedFiles = append(c.LinkedFiles, linked.file)
			}
		}
		c.Weight = lineage.Weight
	case c.Kind == KindMove:
		r.describeMove(s, &c)
	default:
		c.Summary = r.summary(s)
		if parts := g.Outermost(stored.First, s-1); c.Summary != "" && list.folds(parts) {
			c.Omitted = len(parts)
		} else {
			c.Parts, c.Omitted = r.changes(stored.First, s-1, list)
		}
	}
	return c
}

func (r *Reader) describeMove(move graph.Step, c *Change) {
	g := r.graph
	// A move is one change, so its parts take no room and are never left out.
	c.Parts, _ = r.changes(g.Change(move).First, move-1, &listing{room: unlimited})

	add, remove := moveParts(move)
	oldEdge, newEdge := g.Change(remove).Subject, g.Change(add).Subject
	node := g.Node(oldEdge)
	from := r.pathBefore(add, node, oldEdge)
	c.setSubject(r.pathAfter(move, node, newEdge), nodeID(g, node))
	c.OldFile, c.Old, c.New = from.file, from.path, c.Subject
}

// setSubject also makes the subject's file the change's, since that is where the reader will look.
func (c *Change) setSubject(at location, id graph.ID) {
	c.File, c.Subject, c.SubjectID = at.file, at.path, id
}

// pathAfter names a node in the snapshot that a step's instant has.
func (r *Reader) pathAfter(s graph.Step, node, edge graph.Row) location {
	return r.paths.at(r.graph, place{node: node, edge: edge, instant: r.graph.Instant(s), fallback: s, otherSide: -1})
}

// pathBefore names a node in the last snapshot before a step's instant.
func (r *Reader) pathBefore(s graph.Step, node, edge graph.Row) location {
	return r.paths.at(r.graph, place{node: node, edge: edge, instant: r.graph.Instant(s) - 1, fallback: s - 1, otherSide: 1})
}

// oldAndNew returns the values of an update, or the names of a rename.
func oldAndNew(g *graph.Graph, s graph.Step) (old, new string) {
	node, was, is := g.Change(s).Node, g.After(s-1), g.After(s)
	if g.IsFile(node) {
		return was.Path(node), is.Path(node)
	}
	if g.Op(s) == graph.Rename {
		return was.Name(node), is.Name(node)
	}
	old, _ = leafText(was, node)
	new, _ = leafText(is, node)
	return old, new
}

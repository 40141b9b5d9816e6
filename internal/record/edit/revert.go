package edit

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/compare/keys"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// ErrConflict matches the error of a revert that later work stands in the way of.
var ErrConflict = errors.New("conflict")

// reverter undoes one change.
type reverter struct {
	*Editor
	change graph.Step
	start  graph.View // the state before the revert
	// newcomers holds, by parent and then by key, the later changes that brought its keyed children.
	newcomers map[graph.Row]map[string]graph.Step
	lostTexts map[graph.Row]bool // by parent
}

// Revert undoes a change, last part first, as one complex change named "revert".
func (e *Editor) Revert(change graph.Step) error {
	if err := e.checkFocus(change); err != nil {
		return err
	}
	r := reverter{
		Editor: e, change: change, start: e.After(e.LastStep()),
		newcomers: map[graph.Row]map[string]graph.Step{}, lostTexts: map[graph.Row]bool{},
	}
	err := e.Gather("revert", graph.None, func() error {
		return e.AtOnce(func() error {
			for s := change; s >= e.Change(change).First; s-- {
				if err := r.undo(s); err != nil {
					return err
				}
			}
			return r.checkPathsFree()
		})
	})
	if err == nil { // what comes back may need an entity that is no longer declared
		err = e.readBack()
	}
	if err != nil && !errors.Is(err, ErrConflict) {
		err = fmt.Errorf("%w: %w", ErrConflict, err)
	}
	return err
}

func (r reverter) undo(s graph.Step) error {
	c := r.Change(s)
	switch {
	case c.Op.IsLineage():
		l := r.LineageOf(s)
		c.ID, c.Instant = r.NewID(), r.tick()
		// Lineage is undone by retracting it, and a retraction by declaring it again.
		if c.Name == graph.Retract {
			c.Name = ""
		} else {
			c.Name = graph.Retract
		}
		r.AppendLineage(c, l.Nodes, l.Weight)
		return nil
	case !c.Op.IsBasic():
		return nil
	case !r.head.Holds(c.Node):
		return r.conflict(c.Node, "was removed", r.removal(c.Node))
	}
	before, after := r.After(s-1), r.After(s)
	switch {
	case c.Op == graph.Rename && r.IsFile(c.Node):
		return r.undoFileRename(c.Node, before, after)
	case c.Op == graph.Remove && r.holdsFiles(c.Node):
		return r.undoFileRemoval(r.Node(c.Subject))
	}
	r.enter(c.Node)
	switch c.Op {
	case graph.Update:
		return r.undoUpdate(c.Node, before, after)
	case graph.Rename:
		if r.head.Name(c.Node) != after.Name(c.Node) {
			return r.conflict(c.Node, "was renamed", r.latest(c.Node, graph.Rename))
		}
		if err := r.checkAttributeFree(r.Parent(r.head.Edge(c.Node)), c.Node, before.Name(c.Node)); err != nil {
			return err
		}
		return r.Rename(c.Node, before.Name(c.Node))
	case graph.Remove:
		return r.undoRemove(s, before)
	}
	return r.undoInsert(c, before, after)
}

// valueOf returns the value of a leaf, or of an element that holds only text.
func valueOf(v graph.View, node graph.Row) (string, bool) {
	if v.Kind(node) == xmltext.Element {
		return v.OnlyText(node)
	}
	return v.Meaning(node), true
}

func (r reverter) undoUpdate(node graph.Row, before, after graph.View) error {
	made, _ := valueOf(after, node)
	if now, atomic := valueOf(r.head, node); !atomic || now != made {
		return r.conflict(node, "was changed", r.latest(node, graph.Update, graph.Create, graph.Add, graph.Clone, graph.Remove))
	}
	old, _ := valueOf(before, node)
	if texts := r.textNodes(before, node); texts != nil {
		err := r.Update(node, "")
		for _, edge := range texts {
			r.mendSeam(r.AddDataEdge(node, edge, r.Node(edge), ""))
		}
		return err
	}
	if err := r.Update(node, old); err != nil {
		return err
	}
	// Bring the old spelling back too, where it still fits.
	was, is := node, node
	if r.Kind(node) == xmltext.Element {
		was, is = before.ValueText(node), r.head.ValueText(node)
		if was == graph.None || is == graph.None {
			return nil
		}
	}
	shape, value := *r.head.Shape(is), before.Value(was)
	then := before.Shape(was)
	besideText := shape.Kind == xmltext.Text && is == node // its spelling may have to mind a seam
	if !besideText && then.Mid == shape.Mid && !then.Has(xmltext.Paired) && r.style.Encoding.Check(value) == nil {
		shape.Flags = shape.Flags&^xmltext.Escaped | then.Flags&xmltext.Escaped
		r.Restate(is, r.Intern(shape), value)
	}
	return nil
}

// textNodes returns the edges to the texts with ids that an update of their element replaced,
// if they can come back as they are. Earlier changes may name them.
func (r reverter) textNodes(before graph.View, element graph.Row) (edges []graph.Row) {
	for edge := before.FirstContent(element); edge != graph.None; edge = before.Next(edge) {
		text := r.Node(edge)
		untouched := !r.head.Holds(text) && before.Value(text) == r.head.Value(text)
		writable := !before.Shape(text).Has(xmltext.Paired) && r.style.Encoding.Check(before.Value(text)) == nil
		if r.ID(text) == 0 || !untouched || !writable {
			return nil
		}
		edges = append(edges, edge)
	}
	return edges
}

// inPlaceOf reports whether an edge stands just where an ended one did, as after a revert.
func (r reverter) inPlaceOf(edge, ended graph.Row) bool {
	for ended != graph.None && r.Node(ended) == r.Node(edge) && ended != edge {
		ended = r.NextEver(ended)
	}
	return ended == edge
}

func (r reverter) undoInsert(c graph.Change, before, after graph.View) error {
	node := r.Node(c.Subject)
	edge, err := c.Subject, error(nil)
	if !r.head.Live(edge) {
		edge, err = r.edgeTo(c.Node, node)
		// The same node in another place among its siblings has been moved since.
		moved := r.latestOf(node, graph.Add)
		addedAgain := err == nil && moved != 0 && r.Born(edge) == moved
		if c.Op == graph.Add && addedAgain && !r.inPlaceOf(edge, c.Subject) {
			return r.conflict(node, "was moved", moved)
		}
	}
	if err != nil {
		return r.conflict(node, "was moved or removed", r.removalOf(c.Node, node))
	}
	if later := r.latestWithin(node); c.Op != graph.Add && later != 0 && !sameData(after, r.head, node, node) {
		return r.conflict(node, "was changed", later)
	}
	if err := r.detach(edge); err != nil {
		return err
	}
	// An element that is empty again is spelt as it was: <a/> or <a></a>.
	if !r.isDocumentNode(c.Node) && r.firstContent(c.Node) == graph.None && before.FirstContent(c.Node) == graph.None {
		shape, then := *r.head.Shape(c.Node), before.Shape(c.Node)
		shape.Mid, shape.Flags = then.Mid, shape.Flags&^xmltext.SelfClosing|then.Flags&xmltext.SelfClosing
		if xmltext.IsBlank(then.Tail) && !r.preserves(c.Node) {
			shape.Tail = then.Tail
		}
		r.Reshape(c.Node, shape)
	}
	return nil
}

func (r reverter) undoRemove(s graph.Step, before graph.View) error {
	c := r.Change(s)
	node := r.Node(c.Subject)
	// In a move, the node is where the add put it until that is undone too.
	moving := s > r.Change(r.change).First && r.Op(s-1) == graph.Add && r.Node(r.Change(s-1).Subject) == node
	if edge, err := r.edgeTo(c.Node, node); err == nil && !moving && r.later(r.Born(edge)) {
		return r.conflict(node, "was put back", r.Born(edge))
	}
	if r.head.Within(c.Node, node) {
		return r.conflict(c.Node, "was moved below "+r.Describe(node), r.Born(r.head.Edge(c.Node)))
	}
	if err := r.checkAttributeFree(c.Node, node, r.head.Name(node)); err != nil {
		return err
	}
	if later := r.newcomersOf(c.Node)[r.elementKey(node)]; later != 0 && r.Node(r.Change(later).Subject) != node {
		return r.conflict(node, "was made again", later)
	}
	if merged := r.mergedText(before, c.Subject); merged != 0 {
		return r.conflict(node, "has lost its place: the text around it was joined", merged)
	}
	// The ended edge still stands in its parent's list, at the very place.
	place := slot{parent: c.Node, after: c.Subject, kind: r.Kind(node)}
	from := r.documentOf(node)
	_, err := r.attachAt(graph.Add, place, func(s slot, lead string) (graph.Row, error) {
		old := before.Shape(c.Subject).Lead
		oldLine, _ := lastLine(old)
		if line, _ := lastLine(lead); line == oldLine && xmltext.IsBlank(old) && old != "" {
			lead = old
		}
		if from != r.document {
			r.revealInPlace(node)
		}
		edge := r.AddDataEdge(c.Node, s.after, node, lead)
		if err := r.requireOneFile(node); err != nil {
			return edge, err
		}
		if shape := *r.head.Shape(node); shape.Has(xmltext.Hidden) && shape.Kind != xmltext.Attribute {
			shape.Flags &^= xmltext.Hidden
			r.Reshape(node, shape)
		}
		r.reindent(node, old, lead)
		// A commit that renames an element gives it its new flags before it removes the children.
		hosted := r.At(c.Instant - 1).Shape(c.Node).Has(xmltext.HostsEntity)
		fromEntity := hosted || before.Shape(c.Node).Has(xmltext.HostsEntity) || before.Shape(node).Has(xmltext.Hidden)
		then := before.DocumentOf(c.Node)
		otherDoctype := fromEntity || before.Doctype(then) != r.doctype || from.doctype != r.doctype
		if otherDoctype || before.Name(then) != r.head.Name(r.top) || from != r.document {
			return edge, r.respell(node, otherDoctype)
		}
		return edge, nil
	})
	return err
}

// elementKey returns an element's name with its fields that are named like keys, or "" if it has none.
func (r reverter) elementKey(element graph.Row) string {
	var fields []string
	for _, child := range r.head.Children(element) {
		name := r.head.Name(child)
		if keys.NamedLikeKey(name) || slices.Contains(r.Keys(), name) || slices.Contains(r.Keys(), "@"+name) {
			if value, atomic := valueOf(r.head, child); atomic {
				fields = append(fields, name+"="+value)
			}
		}
	}
	slices.Sort(fields)
	if fields == nil {
		return ""
	}
	return r.head.Name(element) + "\x00" + strings.Join(fields, "\x00")
}

func (r reverter) newcomersOf(parent graph.Row) map[string]graph.Step {
	if r.newcomers[parent] == nil {
		r.newcomers[parent] = map[string]graph.Step{}
		for _, s := range r.Evolutions(parent) {
			if edge := r.Change(s).Subject; r.later(s) && edge != graph.None && r.head.Live(edge) && r.elementKey(r.Node(edge)) != "" {
				r.newcomers[parent][r.elementKey(r.Node(edge))] = s
			}
		}
	}
	return r.newcomers[parent]
}

// mergedText returns the later change of formatting that joined the texts on the two sides of a removed edge, or 0.
func (r reverter) mergedText(before graph.View, removed graph.Row) graph.Step {
	if !r.lostText(r.Parent(removed)) {
		return 0
	}
	next := before.Next(removed)
	if next == graph.None || r.Kind(next) != xmltext.Text || r.head.Live(next) {
		return 0
	}
	if ended := r.Ended(next); ended > r.change && r.Op(ended) == graph.Format && !xmltext.IsBlank(before.Meaning(next)) {
		return r.Records()[r.RecordOf(ended)].Last
	}
	return 0
}

// lostText reports whether a later change of formatting has ended a text under a parent. Few have, which
// spares the search for the neighbour of each child.
func (r reverter) lostText(parent graph.Row) bool {
	lost, known := r.lostTexts[parent]
	if known {
		return lost
	}
	for edge := r.FirstEver(parent); edge != graph.None && !lost; edge = r.NextEver(edge) {
		ended := r.Ended(edge)
		lost = r.Kind(edge) == xmltext.Text && ended > r.change && r.Op(ended) == graph.Format
	}
	r.lostTexts[parent] = lost
	return lost
}

func (r reverter) checkAttributeFree(element, attribute graph.Row, name string) error {
	if r.Kind(attribute) != xmltext.Attribute {
		return nil
	}
	taken := r.head.Attribute(element, name)
	if other := r.Node(taken); taken != graph.None && other != attribute {
		if later := max(r.latestOf(other, graph.Create, graph.Add, graph.Clone), r.latest(other, graph.Rename)); later != 0 {
			return r.conflict(other, "was given that name", later)
		}
	}
	return nil
}

// sameData reports whether a node in one state holds the same data as a node in another.
func sameData(a, b graph.View, x, y graph.Row) bool {
	if a.Kind(x) != b.Kind(y) || a.Name(x) != b.Name(y) || a.Meaning(x) != b.Meaning(y) {
		return false
	}
	count := 0
	for p, end := a.First(x), a.FirstContent(x); p != end; p, count = a.Next(p), count+1 {
		if q := b.Attribute(y, a.Name(a.Node(p))); q == graph.None || a.Meaning(a.Node(p)) != b.Meaning(b.Node(q)) {
			return false
		}
	}
	for q, end := b.First(y), b.FirstContent(y); q != end; q = b.Next(q) {
		count--
	}
	p, q := a.FirstContent(x), b.FirstContent(y)
	for p != graph.None && q != graph.None && sameData(a, b, a.Node(p), b.Node(q)) {
		p, q = a.Next(p), b.Next(q)
	}
	return count == 0 && p == graph.None && q == graph.None
}

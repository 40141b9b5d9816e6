package edit

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/xmltext"
)

// Editor makes the changes of one record.
type Editor struct {
	*graph.Graph
	head graph.View

	*document                          // that is being written to
	documents  map[graph.Row]*document // that the record has touched
	unreadable error                   // of one of them

	jump     graph.Instant // the least instant of the next change
	block    *block        // set within AtOnce
	scopes   []scope
	promoted map[graph.Row]graph.Row
	growth   growth
	live     neighbours
}

// scope is an open complex change.
type scope struct {
	name string
	node graph.Row
}

// Run makes one record of what changes does. It reports false if that is nothing. After an
// error the graph is as it was.
func Run(g *graph.Graph, record graph.Record, changes func(*Editor) error) (recorded bool, err error) {
	mark, last := g.Mark(), g.LastStep()
	e, err := New(g)
	if err == nil {
		err = changes(e)
	}
	if err == nil && g.LastStep() > last {
		err = errors.Join(g.CheckCapacity(), e.readBack())
		if err == nil {
			g.AppendRecord(record)
			return true, nil
		}
	}
	g.Rollback(mark)
	return false, err
}

// New returns an Editor that goes on from the graph's latest state.
func New(g *graph.Graph) (*Editor, error) {
	e := &Editor{Graph: g, head: g.Head(), promoted: map[graph.Row]graph.Row{}, growth: growth{firstRow: g.Len()}}
	e.documents, e.live = map[graph.Row]*document{}, neighbours{head: e.head}
	e.enter(graph.Root)
	return e, e.unreadable
}

// readBack is the last guard: each document that a script has touched must be a file that can be committed.
func (e *Editor) readBack() error {
	if e.unreadable != nil {
		return e.unreadable
	}
	var out bytes.Buffer
	if !e.IsCollection() {
		out.Grow(e.SizeHint())
	}
	for _, top := range slices.Sorted(maps.Keys(e.documents)) {
		if e.holdsFiles(top) || !e.head.Holds(top) {
			continue
		}
		out.Reset()
		if err := e.head.WriteDocument(&out, top, nil); err != nil {
			return err
		}
		if _, err := xmltext.Parse("the result", out.Bytes(), e.head.Shape(top).Options()); err != nil {
			return fmt.Errorf("the changes would leave %s ill-formed: %w", cmp.Or(e.head.Path(top), "the document"), err)
		}
	}
	return nil
}

// Current returns a node as it is now: an element's value becomes a text node of its own
// when the element gains a child.
func (e *Editor) Current(node graph.Row) graph.Row {
	if text, promoted := e.promoted[node]; promoted {
		return text
	}
	return node
}

// Describe names a node in a message.
func (e *Editor) Describe(node graph.Row) string {
	name := e.head.Name(node)
	switch kind := e.Kind(node); {
	case e.holdsFiles(node):
		return "the root of the collection"
	case node == graph.Root:
		return "the document node"
	case e.IsFile(node):
		return "the file " + e.head.Path(node)
	case e.ID(node) == 0:
		return "the text of " + e.Describe(e.Owner(node))
	case kind == xmltext.Attribute:
		name = "@" + name
	case kind != xmltext.Element:
		name = kind.String()
	}
	return fmt.Sprintf("&%d (%s)", e.ID(node), name)
}

// Jump makes the next change take an instant that lies ahead.
func (e *Editor) Jump(t graph.Instant) error {
	switch least := max(e.Now()+1, e.jump); {
	case e.block != nil:
		return errors.New("the changes of an at once block share one instant; put the jump before it")
	case t > graph.MaxInstant:
		return limit.Exceeded("this instant", int64(graph.MaxInstant), "instants")
	case t < least:
		return fmt.Errorf("instant %d has passed; the next is %d", t, least)
	}
	e.jump = t
	return nil
}

// tick returns the instant of the next change.
func (e *Editor) tick() graph.Instant {
	if e.block != nil {
		return e.block.instant
	}
	return max(e.Now()+1, e.jump)
}

// outsideScope returns the innermost open complex change, and whether a node lies outside its node.
func (e *Editor) outsideScope(node graph.Row) (open scope, outside bool) {
	if len(e.scopes) == 0 {
		return scope{}, false
	}
	open = e.scopes[len(e.scopes)-1]
	return open, !e.head.Within(node, open.node)
}

// begin starts a basic change of a node.
func (e *Editor) begin(op graph.Op, node graph.Row) error {
	if open, outside := e.outsideScope(node); outside {
		return fmt.Errorf("%s may touch only %s and its descendants, not %s", open.name, e.Describe(open.node), e.Describe(node))
	}
	e.enter(node)
	e.ApplyAtomicChange(op, node, e.tick())
	e.reveal(node)
	return nil
}

// Group makes one complex change, on a node, of what parts does. No parts make no change.
func (e *Editor) Group(name string, node graph.Row, parts func() error) error {
	node = e.Owner(node)
	if open, outside := e.outsideScope(node); outside {
		return fmt.Errorf("%s must lie within %s, the node of %s", e.Describe(node), e.Describe(open.node), open.name)
	}
	first := e.LastStep() + 1
	e.scopes = append(e.scopes, scope{name: name, node: node})
	err := parts()
	e.scopes = e.scopes[:len(e.scopes)-1]
	if err == nil && e.LastStep() >= first {
		e.ApplyComplexChange(name, node, first)
	}
	return err
}

// Gather is Group on the lowest node that holds the parts or, if it holds them, on preferred.
func (e *Editor) Gather(name string, preferred graph.Row, parts func() error) error {
	first := e.LastStep() + 1
	if err := parts(); err != nil || e.LastStep() < first {
		return err
	}
	node := e.Lowest(first)
	if preferred != graph.None && e.head.Holds(preferred) && e.head.Within(node, preferred) {
		node = preferred
	}
	if open, outside := e.outsideScope(node); outside {
		node = open.node
	}
	e.ApplyComplexChange(name, node, first)
	return nil
}

// block is what an AtOnce leaves for its end.
type block struct {
	instant  graph.Instant
	checks   []check
	linked   []graph.Row // subtrees that may have come into two files
	gotText  []graph.Row // elements whose gaps may have become text
	respaced []graph.Row // subtrees that may have come under xml:space="preserve"
}

// AtOnce gives the changes that parts makes one instant, as a commit's have, so that only
// the state at their end must be well-formed. They are taken literally: no namespace is
// declared for them, and no formatting becomes data.
func (e *Editor) AtOnce(parts func() error) error {
	if e.block != nil {
		return parts()
	}
	b := &block{instant: e.tick()}
	e.block = b
	err := parts()
	e.block = nil
	if err != nil || e.Now() != b.instant {
		return err
	}
	for _, node := range b.linked {
		if !e.head.Holds(node) {
			continue
		}
		if err := e.requireOneFile(node); err != nil {
			return err
		}
	}
	e.dropExposedGaps(b)
	done := map[check]bool{}
	for _, c := range b.checks {
		if !done[c] && e.head.Holds(c.node) {
			if err := e.verify(c); err != nil {
				return err
			}
		}
		done[c] = true
	}
	return nil
}

// Declare records lineage between elements, which may have been removed.
func (e *Editor) Declare(op graph.Op, nodes []graph.Row, weight float64) error {
	for i, node := range nodes {
		if e.Kind(node) != xmltext.Element {
			return fmt.Errorf("lineage joins elements, and %s is none", e.Describe(node))
		}
		if slices.Contains(nodes[:i], node) {
			return fmt.Errorf("%s names %s twice", op, e.Describe(node))
		}
	}
	e.AppendLineage(graph.Change{Op: op, ID: e.NewID(), Instant: e.tick()}, nodes, weight)
	return nil
}

// CheckChangeName refuses a name that a complex change cannot have.
func CheckChangeName(name string) error {
	if _, err := xmltext.CheckChars(name); err != nil || strings.TrimSpace(name) == "" {
		return fmt.Errorf("%q cannot name a change", name)
	}
	return nil
}

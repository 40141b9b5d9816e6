package snapchange

import (
	"math"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/record/edit"
	"github.com/evograph/c2d/internal/xmltext"
)

// signature is how a built-in change is called.
type signature struct {
	least, most int
	placed      bool // it takes before or after
	usage       string
}

const createUsage = `create(parent, [new,] "label", "value") or create(parent, [new,] <fragment/>)`

var builtIns = map[string]signature{
	"create":  {least: 2, most: 4, placed: true, usage: createUsage},
	"add":     {least: 2, most: 2, placed: true, usage: "add(parent, node)"},
	"remove":  {least: 2, most: 2, usage: "remove(parent, node)"},
	"update":  {least: 2, most: 2, usage: `update(node, "value")`},
	"clone":   {least: 2, most: 3, placed: true, usage: "clone(parent, node [, new])"},
	"rename":  {least: 2, most: 2, usage: `rename(node, "name")`},
	"move":    {least: 2, most: 2, placed: true, usage: "move(node, parent)"},
	"copy":    {least: 2, most: 3, placed: true, usage: "copy(node, parent [, new])"},
	"becomes": {least: 2, most: 2, usage: "becomes(earlier, later)"},
	"split":   {least: 2, most: math.MaxInt, usage: "split(earlier, later, later…)"},
	"join":    {least: 2, most: math.MaxInt, usage: "join(earlier, earlier…, later)"},
	"merge":   {least: 2, most: 2, usage: "merge(earlier, later)"},
	"detach":  {least: 2, most: 2, usage: "detach(earlier, later)"},
}

// slotIndex returns the argument that names a change's new node, or -1.
func slotIndex(s *statement) int {
	n := len(s.args)
	switch {
	case s.name == "create" && (n == 4 || n == 3 && s.args[2].kind == fragmentArgument):
		return 1
	case (s.name == "clone" || s.name == "copy") && n == 3:
		return 2
	}
	return -1
}

func (r *runner) builtIn(s *statement) error {
	op, _ := graph.OpNamed(s.name)
	if op.IsLineage() {
		return r.lineage(op, s)
	}
	first, err := r.present(s.args[0])
	if err != nil {
		return err
	}
	switch s.name {
	case "update", "rename":
		return r.restate(s, first)
	case "create":
		return r.create(s, first.node)
	}
	second, err := r.present(s.args[1])
	if err != nil {
		return err
	}
	place, err := r.place(s)
	if err != nil {
		return err
	}
	e := r.editor
	switch s.name {
	case "add":
		return e.Add(first.node, second.node, place)
	case "remove":
		if err := e.Remove(first.node, second.node); err != nil {
			return err
		}
		return r.removeRest(first.node, second)
	case "clone":
		return r.making(s, slotIndex(s), func(id graph.ID) (graph.Row, error) {
			return e.Clone(first.node, second.node, id, place)
		})
	}
	edge, err := r.edgeOf(s, first)
	if err != nil {
		return err
	}
	if s.name == "move" {
		return e.Move(edge, second.node, place)
	}
	return r.making(s, slotIndex(s), func(id graph.ID) (graph.Row, error) { return e.CopyTo(edge, second.node, id, place) })
}

func (r *runner) restate(s *statement, target selected) error {
	text, err := r.text(s.args[1])
	if err != nil {
		return err
	}
	if s.name == "rename" {
		return r.editor.Rename(target.node, text)
	}
	if err := r.editor.Update(target.node, text); err != nil {
		return err
	}
	return r.removeRest(r.editor.Parent(target.edge), target)
}

// removeRest removes the further texts that a path took for part of the one that it selected.
func (r *runner) removeRest(parent graph.Row, text selected) error {
	for _, more := range text.rest {
		if r.editor.Head().Holds(more) {
			if err := r.editor.Remove(parent, more); err != nil {
				return err
			}
		}
	}
	return nil
}

func (r *runner) create(s *statement, parent graph.Row) error {
	place, err := r.place(s)
	if err != nil {
		return err
	}
	n, slot := len(s.args), slotIndex(s)
	last := s.args[n-1]
	if n == 3 && last.kind == variableArgument && r.variables[last.text].fragment != nil {
		slot = 1
	}
	if n == 2 || n == 3 && slot == 1 {
		fragment, err := r.fragment(last, parent)
		if err != nil {
			return err
		}
		return r.making(s, slot, func(id graph.ID) (graph.Row, error) {
			return r.editor.CreateFragment(parent, fragment, id, place)
		})
	}
	if s.args[n-2].kind == idArgument {
		return r.Errorf(last.pos, "a value is missing: want %s", createUsage)
	}
	label, err := r.text(s.args[n-2])
	if err != nil {
		return err
	}
	text, err := r.text(last)
	if err != nil {
		return err
	}
	return r.making(s, slot, func(id graph.ID) (graph.Row, error) { return r.editor.Create(parent, label, text, id, place) })
}

// making runs a change that makes a node, and gives that the id or the name in its slot.
func (r *runner) making(s *statement, slot int, change func(graph.ID) (graph.Row, error)) error {
	name := &argument{}
	if slot >= 0 {
		name = s.args[slot]
		if name.kind != variableArgument && (name.kind != idArgument || name.id > maxChosenID || r.editor.IDUsed(name.id)) {
			return r.Errorf(name.pos, "%s is taken: want an unused &ID or a $name for the new node", name.brief())
		}
		r.editor.ReserveID(name.id)
	}
	node, err := change(name.id)
	if err == nil && name.kind == variableArgument {
		r.variables[name.text] = value{nodes: []selected{{node: node}}}
	}
	return err
}

func (r *runner) place(s *statement) (edit.Place, error) {
	if s.anchor == nil {
		return edit.Place{}, nil
	}
	anchor, err := r.present(s.anchor)
	n := len(anchor.rest)
	if n > 0 && !s.before && r.editor.Head().Holds(anchor.rest[n-1]) {
		anchor.node = anchor.rest[n-1]
	}
	if err == nil && r.editor.Kind(anchor.node) == xmltext.Document {
		err = r.Errorf(s.anchor.pos, "the document node has no siblings")
	}
	return edit.Place{Anchor: anchor.node, Before: s.before}, err
}

// edgeOf returns the edge that a move or a copy starts from.
func (r *runner) edgeOf(s *statement, sel selected) (graph.Row, error) {
	var edges []graph.Row
	for edge := range r.editor.Head().Edges(sel.node) {
		if edge == sel.edge {
			return edge, nil
		}
		edges = append(edges, edge)
	}
	if len(edges) == 0 || r.editor.IsFile(sel.node) {
		return graph.None, r.Errorf(s.args[0].pos, "the document node cannot be a child")
	}
	if len(edges) > 1 && s.name == "move" {
		const format = "%s has %d parents; name it by a path through the one that it leaves"
		return graph.None, r.Errorf(s.args[0].pos, format, r.editor.Describe(sel.node), len(edges))
	}
	return edges[0], nil
}

func (r *runner) lineage(op graph.Op, s *statement) error {
	nodes := make([]graph.Row, len(s.args))
	for i, a := range s.args {
		sel, err := r.node(a)
		if err != nil {
			return err
		}
		nodes[i] = sel.node
	}
	return r.editor.Declare(op, nodes, s.weight)
}

package engine_test

import (
	"cmp"
	"math"
	"slices"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/query/engine"
	"github.com/evograph/c2d/internal/query/xpath"
)

func (o *oracle) temporal(x *xpath.Temporal, n *treeNode) value {
	if n == nil {
		return ofBoolean(x.Relation == xpath.Always)
	}
	instant := o.g.Instant(n.step)
	switch {
	case x.OfChange && n.step == 0 && x.Relation == xpath.Always:
		return ofNumber(math.NaN())
	case x.OfChange && n.step == 0:
		return ofBoolean(x.Not)
	case x.OfChange && x.Relation == xpath.Always:
		return ofNumber(float64(instant))
	case x.Relation == xpath.Always:
		return ofBoolean(true)
	}
	if x.OfChange {
		return ofBoolean(x.Not != o.happened(n.step, x))
	}
	a, _ := o.g.When(x.Times[0].Text)
	b, _ := o.g.When(x.Times[len(x.Times)-1].Text)
	spans := o.holding[n.version]
	from, to := spans[0].From, spans[len(spans)-1].To
	end := to
	if end == graph.Forever {
		end = o.g.Now()
	}
	return ofBoolean(x.Not != map[xpath.Relation]bool{
		xpath.Covers:   slices.ContainsFunc(spans, func(s graph.Span) bool { return s.Covers(a) }),
		xpath.In:       a <= from && end <= b,
		xpath.Contains: from <= a && a <= b && b <= to,
		xpath.Meets:    max(a, from) <= min(b, to),
		xpath.Equals:   a == from && b == end,
	}[x.Relation])
}

func (o *oracle) evolution(x *xpath.Evolution, n *treeNode) value {
	if n == nil {
		return ofBoolean(false)
	}
	if x.Subject {
		return ofBoolean(x.Not != o.subject(x, n))
	}
	if _, known := o.operands[x]; !known {
		o.operands[x] = o.overAllTime(x.Operand)
	}
	return ofBoolean(x.Not != slices.ContainsFunc(o.operands[x], func(other *treeNode) bool {
		data, change := n, other
		if n.snapshot == nil {
			data, change = other, n
		}
		if change.step == 0 || n == data && change.kind != engine.Change {
			return false
		}
		c := o.g.Change(change.step)
		holdsAt := func(t graph.Instant) bool {
			return data.version.Node == c.Node && o.g.Reign(data.version).Covers(t)
		}
		return x.Before && holdsAt(o.g.Instant(c.First)-1) || x.After && holdsAt(c.Instant)
	}))
}

// happened is the definition of tt() with a relation.
func (o *oracle) happened(s graph.Step, x *xpath.Temporal) bool {
	against := func(t xpath.Time) int {
		start, end, isDate := graph.ParseDate(t.Text)
		if !isDate {
			instant, _ := o.g.When(t.Text)
			return cmp.Compare(o.g.Instant(s), instant)
		}
		date := o.g.Records()[o.g.RecordOf(s)].Date
		return min(date.Compare(start), 0) + max(date.Compare(end), 0)
	}
	if o.g.RecordOf(s) == len(o.g.Records()) && slices.ContainsFunc(x.Times, isDate) {
		return false
	}
	a, b := against(x.Times[0]), against(x.Times[len(x.Times)-1])
	if x.Relation == xpath.In || x.Relation == xpath.Meets {
		return a >= 0 && b <= 0
	}
	return a == 0 && b == 0
}

func isDate(t xpath.Time) bool {
	_, _, ok := graph.ParseDate(t.Text)
	return ok
}

// subject is the definition of evo-subject(), for histories with no move or copy.
func (o *oracle) subject(x *xpath.Evolution, n *treeNode) bool {
	if _, known := o.operands[x]; !known {
		o.operands[x] = nil
		for _, s := range o.snapshots {
			o.operands[x] = append(o.operands[x], o.eval(x.Operand, o.at(s)).nodes...)
		}
	}
	return slices.ContainsFunc(o.operands[x], func(other *treeNode) bool {
		data, change := n, other
		if n.snapshot == nil {
			data, change = other, n
		}
		if change.step == 0 || n == data && change.kind != engine.Change {
			return false
		}
		isNode := !data.formatting && (data.kind != engine.Namespace || data.name != "xml")
		edge := o.g.Change(change.step).Subject
		return isNode && edge != graph.None && o.g.Node(edge) == data.row
	})
}

// context returns the context node as a set. Within at() there may be none.
func (c situation) context() []*treeNode {
	if c.treeNode == nil {
		return nil
	}
	return []*treeNode{c.treeNode}
}

// inSnapshot is the definition of at().
func (o *oracle) inSnapshot(x *xpath.At, c situation) value {
	t, _ := o.g.When(x.Time.Text)
	then := o.at(o.snapshots[slices.IndexFunc(o.snapshots, func(s *snapshot) bool { return s.Covers(t) })])
	n := c.treeNode
	switch {
	case n == nil || n.formatting || n.kind == engine.Namespace:
		then.treeNode = nil
	case n.snapshot != nil && n.parent != nil:
		var trail []graph.Row
		for above := n; above.parent != nil; above = above.parent {
			trail = slices.Insert(trail, 0, above.edge)
		}
		if o.g.IsCollection() {
			trail = slices.Insert(trail, 0, n.topLevel().file)
		}
		then.treeNode = then.current.root.follow(trail)
		if then.treeNode == nil || n.kind == engine.TextNode {
			then.treeNode = then.current.root.follow(o.g.At(t).Trail(n.row))
		}
	}
	return o.eval(x.Body, then)
}

// follow returns the node at the end of some edges, or nil.
func (n *treeNode) follow(trail []graph.Row) (found *treeNode) {
	for _, edge := range trail {
		below := slices.Concat(n.attributes, n.children)
		inFile := slices.DeleteFunc(slices.Clone(below), func(b *treeNode) bool { return b.file != edge })
		if len(inFile) > 0 {
			n = &treeNode{children: inFile}
			continue
		}
		i := slices.IndexFunc(below, func(b *treeNode) bool {
			return !b.formatting && (b.edge == edge || slices.Contains(b.laterTexts, edge))
		})
		if i < 0 {
			return nil
		}
		n, found = below[i], below[i]
	}
	return found
}

// asNamed replaces each version by its first node in the one snapshot that an expression names, if it is selected there.
func (o *oracle) asNamed(x xpath.Expr, versions []*treeNode) []*treeNode {
	named := slices.Compact(o.namedSnapshots(x))
	if len(named) != 1 {
		return versions
	}
	then := o.eval(x, o.at(named[0])).nodes
	for i, first := range versions {
		j := slices.IndexFunc(then, func(n *treeNode) bool { return n.version == first.version })
		if j >= 0 && first.snapshot != nil {
			versions[i] = then[j]
		}
	}
	return versions
}

func (o *oracle) namedSnapshots(operands ...xpath.Expr) (named []*snapshot) {
	for _, x := range operands {
		var inner []xpath.Expr
		switch x := x.(type) {
		case *xpath.Temporal:
			if x.OfChange || x.Not || !slices.Contains([]xpath.Relation{xpath.Covers, xpath.Contains, xpath.Meets}, x.Relation) {
				continue
			}
			a, _ := o.g.When(x.Times[0].Text)
			b, _ := o.g.When(x.Times[len(x.Times)-1].Text)
			if a == b {
				named = append(named, o.snapshots[slices.IndexFunc(o.snapshots, func(s *snapshot) bool { return s.Covers(a) })])
			}
		case *xpath.Evolution:
			inner = append(inner, x.Operand)
		case *xpath.Changes:
			inner = append(inner, x.Path)
		case *xpath.At:
			inner = append(inner, x.Body)
		case *xpath.Negation:
			inner = append(inner, x.Operand)
		case *xpath.Chain:
			inner = x.Operands
		case *xpath.Call:
			inner = x.Args
		case *xpath.Filter:
			inner = append(slices.Clip(x.Predicates), x.Operand)
		case *xpath.Path:
			inner = append(inner, x.From)
			for _, step := range x.Steps {
				inner = append(inner, step.Predicates...)
			}
		}
		named = append(named, o.namedSnapshots(inner...)...)
	}
	return named
}

package engine

import (
	"slices"

	"github.com/evograph/c2d/internal/query/xpath"
	"github.com/evograph/c2d/internal/xmltext"
)

func contextNode(t tree) *expr {
	return &expr{typ: NodeSet, tree: t, nodes: func(r *run, f focus, _ need) nodeSet {
		if f.part() == absentNode {
			return nodeSet{}
		}
		return nodeSet{entries: r.add(r.borrow(), f.entry), ordered: true, flat: true}
	}}
}

func rootNode(t tree) *expr {
	return &expr{typ: NodeSet, tree: t, reach: nothing, nodes: func(r *run, f focus, _ need) nodeSet {
		return nodeSet{entries: r.add(r.borrow(), entry{node: f.root(), span: f.span}), ordered: true, flat: true}
	}}
}

func (c *compiler) path(x *xpath.Path) *expr {
	start := contextNode(c.tree)
	if x.Absolute {
		start = rootNode(c.tree)
	} else if x.From != nil {
		start = c.nodeSet(x.From, `before "/"`)
	}
	steps := c.steps(x.Steps, start.tree)
	e := follow(start, steps)
	if x.From != nil || x.Absolute {
		return e
	}
	e.sideways = c.sidewaysPathOf(steps, e.tree)
	for i := 0; i < len(steps) && steps[i].axis == xpath.Parent; i++ {
		e.reach++
		st := &steps[i]
		takesAnyParent := len(st.filters)+len(st.positional) == 0 && st.test.match == anyName && st.test.kinds.has(xmltext.Document)
		if !takesAnyParent {
			break // what follows depends on this parent, not just on those above it
		}
	}
	return e
}

func follow(start *expr, steps []step) *expr {
	e := derived(NodeSet, start)
	e.tree = start.tree
	e.nodes = func(r *run, f focus, n need) nodeSet {
		set := start.nodes(r, f, needAll)
		for i := 0; i < len(steps) && len(set.entries) > 0; i++ {
			if i < len(steps)-1 {
				set = r.take(&steps[i], f.span, set, needAll)
			} else {
				set = r.take(&steps[i], f.span, set, n)
			}
		}
		return set
	}
	return e
}

func isBare(x xpath.Step, axis xpath.Axis) bool {
	return x.Axis == axis && x.Test.Kind == xpath.NodeTest && len(x.Predicates) == 0
}

func (c *compiler) steps(syntax []xpath.Step, t tree) []step {
	var steps []step
	afterSlashes, climbed := false, false // afterSlashes: the last step is that of "//"
	for _, x := range syntax {
		if isBare(x, xpath.Self) {
			continue
		}
		predicates := c.predicates(x.Predicates, t)
		free := slices.IndexFunc(predicates, func(p predicate) bool { return p.uses != 0 })
		if free < 0 {
			free = len(predicates)
		}
		st := step{axis: x.Axis, test: c.test(x, t), filters: predicates[:free], positional: predicates[free:], slot: c.newSlot()}
		switch {
		case afterSlashes && x.Axis == xpath.Child && len(st.positional) == 0:
			// With no position to count among siblings, //a is descendant::a.
			steps, st.axis = steps[:len(steps)-1], xpath.Descendant
		case afterSlashes && x.Axis <= xpath.Namespace:
			// No other kind of node has children, attributes or namespaces.
			steps[len(steps)-1].test.kinds = kindsOf(xmltext.Document, xmltext.Element)
		}
		if t == dataTree && (st.axis == xpath.Child || st.axis == xpath.Descendant) {
			st.key = c.keyOf(x, x.Predicates[:free])
		}
		st.trimCandidates()
		st.revisits = c.inPredicate && climbed && st.axis == xpath.Child
		afterSlashes = isBare(x, xpath.DescendantOrSelf)
		climbed = climbed || x.Axis == xpath.Ancestor || x.Axis == xpath.AncestorOrSelf
		steps = append(steps, st)
	}
	linkKeys(steps)
	return steps
}

func (c *compiler) test(x xpath.Step, t tree) test {
	named := test{name: x.Test.Name}
	if x.Test.Named {
		named.match = exactName
	}
	switch x.Test.Kind {
	case xpath.NameTest:
		return c.nameTest(x, t)
	case xpath.TextTest:
		named.kinds = kindsOf(xmltext.Text)
	case xpath.CommentTest:
		named.kinds = kindsOf(xmltext.Comment)
	case xpath.ProcInstTest:
		named.kinds = kindsOf(xmltext.ProcInst)
	case xpath.EntityTest:
		named.kinds = kindsOf(xmltext.EntityRef)
	case xpath.NodeTest:
		named.kinds = ^kindsOf(xmltext.EntityRef)
		if x.Axis == xpath.Self {
			named.kinds = ^kindsOf()
		} else if x.Axis == xpath.Attribute {
			named.match = noDeclaration
		}
	}
	return named
}

func (c *compiler) nameTest(x xpath.Step, t tree) test {
	prefix, local := x.Test.Prefix, x.Test.Name
	result := test{kinds: kindsOf(xmltext.Element), match: exactName, name: local}
	if x.Axis == xpath.Attribute {
		result.kinds = kindsOf(xmltext.Attribute)
	} else if x.Axis == xpath.Namespace {
		result.kinds = kindsOf(namespaceKind)
	}
	// These go by their spelling: no document can bind them otherwise, or they have no namespace.
	plainAttribute := x.Axis == xpath.Attribute && (prefix == "" || prefix == "xmlns")
	spelt := t == treeOfChanges || x.Axis == xpath.Namespace || prefix == "xml" || plainAttribute
	switch {
	case prefix == "" && local == "" && x.Axis == xpath.Attribute:
		result.match = noDeclaration
	case prefix == "" && local == "":
		result.match = anyName
	case !spelt:
		result.match, result.prefix = byNamespace, c.prefix(prefix, x.Pos)
		result.use = c.noteName(x)
	case t == dataTree && x.Axis == xpath.Attribute && prefix == "":
		c.noteName(x)
	case local == "":
		result.match, result.name = startsWith, prefix+":"
	case prefix != "":
		result.name = prefix + ":" + local
	}
	return result
}

func (c *compiler) prefix(name string, at xpath.Pos) int {
	place, known := c.prefixPlaces[name]
	if !known {
		place = len(c.prefixes)
		c.prefixes, c.prefixPlaces[name] = append(c.prefixes, prefixUse{name: name, at: at}), place
	}
	return place
}

func (c *compiler) filter(x *xpath.Filter) *expr {
	operand := c.nodeSet(x.Operand, `before "["`)
	predicates := c.predicates(x.Predicates, operand.tree)
	positional := slices.ContainsFunc(predicates, func(p predicate) bool { return p.uses != 0 })
	needs := needAll
	if predicates[0].window == (window{first: 1, last: 1}) {
		needs = needFirst
	}
	e := derived(NodeSet, operand)
	e.tree = operand.tree
	e.nodes = func(r *run, f focus, _ need) nodeSet {
		set := operand.nodes(r, f, needs)
		if positional {
			set.entries, set.ordered = r.inOrder(set), true
		}
		set.entries = r.keep(f.span, set.entries, predicates)
		return set
	}
	return e
}

func (c *compiler) union(x *xpath.Chain) *expr {
	operands := make([]*expr, len(x.Operands))
	for i, operand := range x.Operands {
		operands[i] = c.nodeSet(operand, `on each side of "|"`)
		if operands[i].tree == pinnedData {
			c.failf(operand.Start(), "got at() in a union, want the union within at(), as in at({start}, //a | //b)")
		}
		if operands[i].tree != operands[0].tree {
			c.failf(operand.Start(), "got data and changes in one union, want just one of them")
		}
	}
	e := derived(NodeSet, operands...)
	for i, operand := range operands {
		if operand.reach > e.reach {
			operands[i] = c.remember(operand)
		}
	}
	e.tree = operands[0].tree
	e.nodes = func(r *run, f focus, n need) nodeSet {
		all := operands[0].nodes(r, f, n).entries
		const fewRepeats = 1 << 10 // not worth a sort before the end
		tidyAt := 2*len(all) + fewRepeats
		for _, operand := range operands[1:] {
			more := operand.nodes(r, f, n).entries
			for _, e := range more {
				all = r.add(all, e)
			}
			r.release(more)
			if len(all) > tidyAt {
				all = r.distinct(all)
				tidyAt = max(tidyAt, 2*len(all))
			}
		}
		return nodeSet{entries: r.distinct(all)}
	}
	return e
}

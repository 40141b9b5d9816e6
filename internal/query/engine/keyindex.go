package engine

import (
	"slices"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/query/xpath"
	"github.com/evograph/c2d/internal/xmltext"
)

// KeyIndex finds attributes by their value, so that a step such as item[@id='x'] need not read
// all the items. It serves a series of runs on the latest state of one graph, which may gain
// steps between them but not lose any, as while a script runs. The zero value is ready.
type KeyIndex struct {
	byValue map[string][]graph.Row // the attributes that have, or once had, each value
	rows    graph.Row              // how many rows it has read
	step    graph.Step             // the last that it has read
	lookups int
}

const (
	// Building the index costs about as much as this many walks, so the first lookups walk.
	lookupsBeforeIndex = 8
	// A value that more attributes have is no key, and each context would have to try them all.
	mostHolders = 16
)

// holders returns the attributes that may have a value. It reports false if a walk is the better way.
func (k *KeyIndex) holders(g *graph.Graph, value string) ([]graph.Row, bool) {
	k.lookups++
	if k.lookups <= lookupsBeforeIndex {
		return nil, false
	}
	if k.byValue == nil {
		k.byValue, k.step = map[string][]graph.Row{}, g.LastStep()
	}
	for ; k.step < g.LastStep(); k.step++ {
		k.add(g, g.Change(k.step+1).Node)
	}
	for ; int(k.rows) < g.Len(); k.rows++ {
		k.add(g, k.rows)
	}
	return k.byValue[value], len(k.byValue[value]) <= mostHolders
}

func (k *KeyIndex) add(g *graph.Graph, row graph.Row) {
	if g.Kind(row) != xmltext.Attribute {
		return
	}
	value := g.Head().Meaning(row)
	known := k.byValue[value]
	if len(known) <= mostHolders && !slices.Contains(known, row) {
		k.byValue[value] = append(known, row)
	}
}

// keyOf returns the literal or variable that one of some predicates wants an attribute to equal, or nil.
func keyOf(predicates []xpath.Expr) xpath.Expr {
	for _, predicate := range predicates {
		chain, ok := predicate.(*xpath.Chain)
		if !ok || len(chain.Operands) != 2 || chain.Operators[0] != "=" {
			continue
		}
		for side, operand := range chain.Operands {
			switch operand.(type) {
			case *xpath.Literal, *xpath.Variable:
				if isOwnAttribute(chain.Operands[1-side]) {
					return operand
				}
			}
		}
	}
	return nil
}

func isOwnAttribute(x xpath.Expr) bool {
	path, ok := x.(*xpath.Path)
	return ok && path.From == nil && !path.Absolute && len(path.Steps) == 1 && path.Steps[0].Axis == xpath.Attribute
}

// byKey returns, in document order, the elements on a child or descendant step from a node that
// may have the step's key. It reports false if the index cannot tell.
func (r *run) byKey(st *step, from entry) (found []entry, ok bool) {
	if st.key == nil || r.keys == nil || len(r.steps) > 1 || st.revisits {
		return nil, false
	}
	key, isText := r.textOfKey(st.key)
	if !isText {
		return nil, false
	}
	attributes, ok := r.keys.holders(r.g, key)
	if !ok {
		return nil, false
	}
	for _, attribute := range attributes {
		if r.isShared(attribute, from.span) {
			return nil, false // locate would find only one of its places
		}
		for _, place := range r.locate(nil, attribute, from.span) {
			element, _ := r.parent(place.node)
			above, more := r.parent(element)
			for more && above != from.node && st.axis == xpath.Descendant {
				above, more = r.parent(above)
			}
			if more && above == from.node {
				found = append(found, entry{node: element, span: from.span})
			}
		}
	}
	r.sort(found)
	return slices.Compact(found), true
}

func (r *run) textOfKey(key xpath.Expr) (text string, ok bool) {
	if literal, ok := key.(*xpath.Literal); ok {
		return literal.Value, true
	}
	v := r.variables[key.(*xpath.Variable).Name]
	return v.text, v.isString
}

// isShared reports whether a node or one of its ancestors has several edges in a snapshot.
func (r *run) isShared(row graph.Row, s span) bool {
	for row != graph.Root {
		parent, edges := graph.Root, 0
		for edge := range r.g.EdgesEver(row) {
			if !r.during(edge, s).empty() {
				parent = r.g.Parent(edge)
				edges++
			}
		}
		if edges > 1 {
			return true
		}
		row = parent
	}
	return false
}

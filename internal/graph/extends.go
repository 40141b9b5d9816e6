package graph

import (
	"slices"

	"github.com/zeebo/xxh3"
)

func hasPrefix[T comparable](log, prefix []T) bool {
	return len(prefix) <= len(log) && slices.Equal(log[:len(prefix)], prefix)
}

// Extends reports whether g is older with, at most, more written to it.
func (g *Graph) Extends(older *Graph) bool {
	if g.collection != older.collection || !hasPrefix(g.settings, older.settings) || !hasPrefix(g.passed, older.passed) ||
		!hasPrefix(g.origins, older.origins) || !hasPrefix(g.credits, older.credits) {
		return false
	}
	if g.collection {
		return g.extendsCollection(older)
	}
	sameState := func(a, b state) bool {
		return a.shape == b.shape && g.valueOf(a) == older.valueOf(b)
	}
	if !hasPrefix(g.steps, older.steps) || !hasPrefix(g.records, older.records) || !hasPrefix(g.grafts, older.grafts) ||
		!hasPrefix(g.shapes, older.shapes) || !hasPrefix(g.names, older.names) || !hasPrefix(g.ends, older.ends) ||
		!hasPrefix(g.parent, older.parent) || !hasPrefix(g.id, older.id) || !hasPrefix(g.links, older.links) ||
		!hasPrefix(g.tags, older.tags) || !hasPrefix(g.keys, older.keys) || len(g.restatements) < len(older.restatements) {
		return false
	}
	for row := range Row(older.Len()) {
		if !sameState(g.firstState(row), older.firstState(row)) || g.Node(row) != older.Node(row) {
			return false
		}
	}
	for i, b := range older.restatements {
		if a := g.restatements[i]; a.row != b.row || a.step != b.step || !sameState(a.after, b.after) {
			return false
		}
	}
	return slices.EqualFunc(g.lineage[:len(older.lineage)], older.lineage, func(a, b Lineage) bool {
		return a.Weight == b.Weight && slices.Equal(a.Nodes, b.Nodes)
	})
}

// extendsCollection cannot compare columns, since the order of a collection's rows depends on how
// its files were stored. It compares the changes by their ids, and each row by a hash.
func (g *Graph) extendsCollection(older *Graph) bool {
	if !hasPrefix(g.records, older.records) || !hasPrefix(g.tags, older.tags) || !hasPrefix(g.keys, older.keys) {
		return false
	}
	for s := range older.LastStep() + 1 {
		a, b := g.Change(s), older.Change(s)
		if a.Name != b.Name || a.ID != b.ID || a.Instant != b.Instant || a.First != b.First || g.id[a.Node] != older.id[b.Node] {
			return false
		}
	}
	return g.After(older.LastStep()).digest() == older.Head().digest()
}

// digest sums a hash of each state that a row has had so far.
func (v View) digest() (sum uint64) {
	for row := range min(v.rows, Row(v.Len())) {
		place := uint64(v.id[v.Node(row)])<<32 | uint64(v.id[v.parent[row]])
		for _, s := range v.States(row) {
			if shape := &v.shapes[s.Shape]; s.Since <= v.step {
				sum += xxh3.HashStringSeed(shape.Name+"\x00"+shape.Lead+"\x00"+shape.Tail+"\x00"+s.Value, place+uint64(s.Since))
			}
		}
	}
	return sum
}

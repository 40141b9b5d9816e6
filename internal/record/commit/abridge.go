package commit

import (
	"bytes"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
	"github.com/zeebo/xxh3"
)

// This file commits a large file without parsing all of it. It walks the file's bytes beside the
// latest state, cuts the runs of siblings that are written alike out of both, and commits what is
// left. The walk only guesses: the proof is that the new state then gives the file's bytes.

// advanceByExcerpt reports whether it has brought the graph to a file's bytes. If not, the graph is as it was.
func advanceByExcerpt(g *graph.Graph, f *File, name string, margins graph.Margins) bool {
	head := g.Head()
	if f.options.Lenient || head.Name(graph.Root) != "" || strings.Contains(head.Doctype(graph.Root), "[") {
		return false // the bytes are not the text, or the DOCTYPE has a say in them
	}
	a := &abridger{head: head, margins: margins, measure: head.Measurer(), data: f.Data, omissions: graph.Omissions{}}
	a.document()
	if len(a.cuts) == 0 {
		return false
	}
	old := ReadExcerpt(head, a.omissions)
	if old == nil || old.hasSharedNodes() {
		return false
	}
	// A refusal is left to the reading of the whole file, which knows its place.
	tree, err := xmltext.Parse(f.name, a.abridged(), f.options)
	if err != nil || !sameProlog(old.Tree, tree) {
		return false
	}
	next := treediff.Prepare(tree)
	match := treediff.Compare(old.Document, next, g.Keys())
	if !old.Vouch(match) {
		return false
	}
	mark := g.Mark()
	credits := &credits{}
	credits.add(0, f.Authorship)
	applyMatch(g, old.Snapshot, match, name, credits, true)
	if same, _ := Equal(head, f.Data); !same || next.Omitted.Missed {
		g.Rollback(mark)
		return false
	}
	return true
}

// hasSharedNodes counts the places in the omitted runs too.
func (x *Excerpt) hasSharedNodes() bool {
	for node := range x.shared {
		if len(slices.Collect(x.view.Edges(node))) > 1 {
			return true
		}
	}
	return false
}

// sameProlog reports whether two documents have one declaration and one DOCTYPE, and were read alike.
func sameProlog(a, b *xmltext.Tree) bool {
	doctype := func(t *xmltext.Tree) string {
		for child := range t.Children(0) {
			if lead := t.Shape(child).Lead; !xmltext.IsBlank(lead) {
				return lead
			}
		}
		return ""
	}
	return a.Shape(0).Lead == b.Shape(0).Lead && a.Shape(0).Flags == b.Shape(0).Flags && doctype(a) == doctype(b)
}

type abridger struct {
	head    graph.View
	margins graph.Margins
	measure func(graph.Row, []byte) int
	data    []byte

	omissions graph.Omissions
	cuts      [][2]int // the same runs in data, in order
}

const (
	// deepestList bounds the walk, since each level reads the bytes below it again.
	deepestList = 8
	// longestSearch is the most siblings that are read to find the end of one change.
	longestSearch = 1 << 16
)

func (a *abridger) abridged() []byte {
	slices.SortFunc(a.cuts, func(x, y [2]int) int { return x[0] - y[0] })
	var kept [][]byte
	from := 0
	for _, cut := range a.cuts {
		kept, from = append(kept, a.data[from:cut[0]]), cut[1]
	}
	return bytes.Join(append(kept, a.data[from:]), nil)
}

func (a *abridger) skim(offset int) (xmltext.Skimmed, bool) {
	return xmltext.Skim(xmltext.View(a.data), offset)
}

func (a *abridger) document() {
	if content, found := xmltext.SkimToContent(xmltext.View(a.data), 0); found {
		a.list(a.head.RootElement(graph.Root), content, 1)
	}
}

// isLong reports whether an element has enough children for an omission, or holds elements that may have.
func (a *abridger) isLong(edge graph.Row) bool {
	// A subtree's rows lie together, but for those that were added later, so this is a good guess.
	size := a.head.NextEver(edge) - edge
	return a.head.Kind(edge) == xmltext.Element && (size <= 0 || int(size) > a.margins.Lead)
}

// list walks an element's children beside the bytes from an offset on.
func (a *abridger) list(element graph.Row, offset, depth int) {
	v := a.head
	if depth > deepestList || v.HasLinks(element) || !v.IsList(element) {
		return
	}
	cutter := graph.Cutter{
		Margins: a.margins,
		Omit: func(first, next graph.Child) {
			a.omissions[first.Edge] = next.Edge
			a.cuts = append(a.cuts, [2]int{first.Place, next.Place})
		},
		Keep: func(child graph.Child) {
			if a.isLong(child.Edge) {
				content, _ := xmltext.SkimToContent(xmltext.View(a.data), child.Place)
				a.list(child.Edge, content, depth+1)
			}
		},
	}
	for edge := v.FirstContent(element); edge != graph.None; {
		if size := a.measure(edge, a.data[offset:]); size > 0 {
			cutter.Unchanged(graph.Child{Edge: edge, Place: offset})
			edge, offset = v.Next(edge), offset+size
			continue
		}
		cutter.Break()
		gone, came, resumes := a.change(edge, offset)
		a.withinChange(gone, came, depth)
		if !resumes {
			return
		}
		if len(gone) > 0 {
			edge = v.Next(gone[len(gone)-1])
		}
		if len(came) > 0 {
			offset = came[len(came)-1].End
		}
	}
	cutter.Break()
}

// change returns the children on each side up to the nearest that both have, if there is one.
func (a *abridger) change(edge graph.Row, offset int) (gone []graph.Row, came []xmltext.Skimmed, resumes bool) {
	oldPlaces, newPlaces := map[uint64]int{}, map[uint64]int{} // the first with each hash
	hasher := xxh3.New()
	for turn := range longestSearch {
		if edge != graph.None {
			hasher.Reset()
			if a.head.WriteChild(hasher, edge) != nil {
				break
			}
			hash := hasher.Sum64()
			if place, found := newPlaces[hash]; found {
				return gone, came[:place], len(gone)+place > 0
			}
			if _, seen := oldPlaces[hash]; !seen {
				oldPlaces[hash] = len(gone)
			}
			gone, edge = append(gone, edge), a.head.Next(edge)
		}
		if len(came) < turn { // the file's list has ended
			if edge == graph.None {
				break
			}
			continue
		}
		if node, found := a.skim(offset); found {
			hash := xxh3.Hash(a.data[offset:node.End])
			if place, found := oldPlaces[hash]; found {
				return gone[:place], came, place+len(came) > 0
			}
			if _, seen := newPlaces[hash]; !seen {
				newPlaces[hash] = len(came)
			}
			came, offset = append(came, node), node.End
		}
	}
	return gone, came, false
}

// withinChange walks the lists of the elements that seem to have been edited in place.
func (a *abridger) withinChange(gone []graph.Row, came []xmltext.Skimmed, depth int) {
	if len(gone) != len(came) {
		return
	}
	for i, edge := range gone {
		if a.isLong(edge) && a.head.Name(edge) == came[i].Name && came[i].Content < came[i].End {
			a.list(edge, came[i].Content, depth+1)
		}
	}
}

package netdiff

import (
	"slices"

	"github.com/evograph/c2d/internal/compare/named"
	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/report/wording"
	"github.com/evograph/c2d/internal/xmltext"
)

// Group is a named change. The root package's Group explains its fields.
type Group struct {
	ID            int
	Name, Summary string
	File, Path    string
	Node          graph.ID
	Edits         int
}

// grouping holds the named changes among a Diff's edits.
type grouping struct {
	found     []named.Group // by id, less 1
	described []*Group      // likewise; nil until it is asked for
	ids       []int         // by edit; 0 for one in no group
}

func (d *Diff) groups() *grouping {
	if d.grouping != nil {
		return d.grouping
	}
	edits := d.outerEdits()
	found := slices.DeleteFunc(named.Find(d.match, edits, d.new.keys), func(g named.Group) bool { return len(g.Edits) == 0 })
	firsts := map[int]named.Group{}
	for _, group := range found {
		firsts[slices.Min(group.Edits)] = group
	}
	g := &grouping{described: make([]*Group, len(found)), ids: make([]int, len(edits))}
	for at := range edits {
		if group, begins := firsts[at]; begins {
			g.found = append(g.found, group)
			for _, member := range group.Edits {
				g.ids[member] = len(g.found)
			}
		}
	}
	d.grouping = g
	return g
}

// group returns the named change of an id, or nil for 0.
func (d *Diff) group(id int) *Group {
	if id == 0 {
		return nil
	}
	g := d.groups()
	if g.described[id-1] == nil {
		g.described[id-1] = d.describeGroup(id, g.found[id-1])
	}
	return g.described[id-1]
}

func (d *Diff) describeGroup(id int, found named.Group) *Group {
	parts := make([]wording.Part, len(found.Edits))
	for i, at := range found.Edits {
		parts[i] = d.part(d.edits[at])
	}
	from, to := found.From, found.To
	if first := d.edits[found.Edits[0]]; found.Kind == named.Bulk && first.Op == treediff.Move && d.sharesParents(found) {
		from, to = []treediff.Index{d.old.parent(first.Old)}, []treediff.Index{first.Parent}
	}
	group := &Group{
		ID: id, Name: string(found.Kind), Path: "/", Edits: len(parts),
		Summary: wording.Named(found.Kind, parts, d.old.linkEnds(from), d.new.linkEnds(to)),
	}
	if node := d.placeOf(found); node != 0 {
		group.File, group.Path, group.Node = d.new.file(node), d.new.path(node), d.new.id(node)
	}
	return group
}

// sharesParents reports whether a group's edits are all moves into one parent from elsewhere.
func (d *Diff) sharesParents(found named.Group) bool {
	parent := d.edits[found.Edits[0]].Parent
	return !slices.ContainsFunc(found.Edits, func(at int) bool {
		e := d.edits[at]
		return e.Op != treediff.Move || e.Parent != parent || d.isAmongSiblings(e)
	})
}

func (s *side) linkEnds(elements []treediff.Index) (names []string) {
	for _, element := range elements {
		if element == 0 {
			return []string{"/"}
		}
		names = append(names, wording.LinkEnd(s.file(element), s.path(element)))
	}
	return names
}

func (d *Diff) part(e treediff.Edit) wording.Part {
	s, node := d.new, e.New
	if e.Op == treediff.Remove {
		s, node = d.old, e.Old
	}
	part := wording.Part{Op: e.Op, Kind: s.Kind(node), Name: s.Name(node)}
	if parent := s.parent(node); s.Kind(parent) == xmltext.Element {
		part.Parent = s.Name(parent)
	}
	switch e.Op {
	case treediff.Create:
		part.New = s.leafValue(node)
	case treediff.Remove:
		part.Old = s.leafValue(node)
	case treediff.Update:
		part.Old, part.New = d.old.value(e.Old), s.value(node)
	case treediff.Rename:
		part.Old, part.New = d.old.Name(e.Old), s.Name(node)
	}
	return part
}

// leafValue returns the text of a node that holds nothing else, or "".
func (s *side) leafValue(i treediff.Index) string {
	if s.Kind(i).HasChildren() {
		text, _ := s.AtomicValue(i)
		return text
	}
	return s.Meaning(i)
}

// placeOf returns the new node that a group is shown on.
func (d *Diff) placeOf(found named.Group) treediff.Index {
	if found.Kind == named.Rekey {
		return d.edits[found.Edits[0]].New
	}
	places := make([]treediff.Index, len(found.Edits))
	for i, at := range found.Edits {
		switch e := d.edits[at]; e.Op {
		case treediff.Remove:
			places[i] = d.survivorAbove(e.Old)
		case treediff.Create, treediff.Move:
			places[i] = e.Parent
		default:
			places[i] = e.New
		}
	}
	lowest, last := slices.Min(places), slices.Max(places)
	for d.new.End(lowest) <= last {
		lowest = d.new.parent(lowest)
	}
	return lowest
}

// survivorAbove returns the new self of an old node's nearest ancestor that has one.
func (d *Diff) survivorAbove(old treediff.Index) treediff.Index {
	above := d.old.parent(old)
	for above != 0 && d.match.New(above) == 0 {
		above = d.old.parent(above)
	}
	return d.match.New(above)
}

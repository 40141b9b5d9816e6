package evoxml

import (
	"sort"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/limit"
)

// node is a node with all its versions. There is one for each row of the graph, so what few have is kept in history.
type node struct {
	own   edge
	order int32 // in which the file gives the nodes
	setting
	// last holds the last of the edges that the node has ever had, to attributes and to content.
	last [2]*edge

	// While a parent's version is linked: its predecessor's edges to this node, and the version if it lists it.
	pending  *edge
	listedBy *entry
}

// first returns the node's first version.
func (n *node) first() *entry { return n.own.entry }

// id is 0 for the document and for a value.
func (n *node) id() graph.ID { return max(n.first().id, 0) }

type edge struct {
	parent, node   *node
	entry          *entry
	previous, next *edge // among all the edges that the parent has ever had
	born, ended    graph.Step
	row            graph.Row

	index int32 // in the list of the latest version
	twin  *edge // the next in that list to the same node
}

type restatement struct {
	edge  *edge
	entry *entry
}

// version is what an id of the data stands for.
type version struct {
	node  *node
	entry *entry // nil for a later version in the compact form
}

// versionTable finds versions by id. An export leaves few ids out, so a list holds them in less room than a map.
type versionTable struct {
	low  []version
	high map[graph.ID]version
}

func (t *versionTable) find(id graph.ID) (v version, known bool) {
	if id >= 0 && id < graph.ID(len(t.low)) {
		v = t.low[id]
	} else {
		v = t.high[id]
	}
	return v, v != version{}
}

func (t *versionTable) set(id graph.ID, v version) {
	if id < graph.ID(len(t.low)) {
		t.low[id] = v
	} else {
		t.high[id] = v
	}
}

// history is a file with its references followed.
type history struct {
	*file
	nodes    []*node            // the document node first
	later    map[*node][]*entry // the later versions that have elements, in order
	versions versionTable
	stepOf   map[stepID]graph.Step
	lastID   graph.ID
	// ending holds the versions of a file by hand that state their last instant.
	ending []*entry
	// relinked holds the edges that end only because a version lists the node in another place.
	relinked map[*edge]bool
	// The lists of the two latest versions that were linked, whose room is used again.
	slots, spare []slot
}

func newHistory(f *file) *history {
	// An entry brings at most one node, edge and id. A change has an id, and so has the version that it makes.
	mostIDs := f.entries + 2*len(f.steps)
	f.steps[0].begun = make([]*edge, 0, f.entries)
	return &history{
		file: f, nodes: make([]*node, 0, f.entries), later: map[*node][]*entry{},
		versions: versionTable{low: make([]version, mostIDs), high: map[graph.ID]version{}},
		stepOf:   map[stepID]graph.Step{}, relinked: map[*edge]bool{},
	}
}

func resolve(f *file) *history {
	h := newHistory(f)
	for s, c := range f.steps[1:] {
		if other, taken := h.stepOf[c.id]; taken {
			h.failf(c.at, "the id %s is already that of the change on line %d", c.id, f.steps[other].at.line)
		}
		h.stepOf[c.id], h.lastID = graph.Step(s+1), max(h.lastID, graph.ID(c.id), c.after)
	}
	for _, e := range f.documents {
		h.define(e)
	}
	for s, c := range f.steps {
		if c.op.Evolves() {
			h.evolve(graph.Step(s), c)
		}
	}
	for _, e := range f.documents {
		h.date(e, 0)
	}
	for _, n := range h.nodes { // not those that linking adds, which are leaves
		h.link(n)
	}
	return h
}

func (h *history) newNode(first *entry) *node {
	n := &node{order: int32(len(h.nodes))}
	n.own = edge{node: n, entry: first}
	h.nodes = append(h.nodes, n)
	return n
}

func (h *history) newID(at place) graph.ID {
	h.lastID++
	if h.lastID > graph.MaxID {
		h.fail(at, limit.Exceeded("the largest id", int64(graph.MaxID), "ids"))
	}
	return h.lastID
}

// claim refuses an id that a version or a change has already.
func (h *history) claim(id graph.ID, at place) {
	if other, taken := h.versions.find(id); taken {
		if other.entry == nil {
			other.entry = other.node.first()
		}
		h.failf(at, "the id %d is already that of a version on line %d", id, other.entry.at.line)
	}
	if s, taken := h.stepOf[stepID(id)]; taken {
		h.failf(at, "the id %d is also that of the change on line %d", id, h.steps[s].at.line)
	}
}

// define notes the versions within an entry.
func (h *history) define(e *entry) {
	if e.role == laterVersion && h.form == Compact {
		h.failf(e.at, "the compact form has one element for a node, and so no evo:previous")
	}
	if e.id != noID && (e.role == firstVersion || e.role == laterVersion) {
		h.claim(e.id, e.at)
		v := version{entry: e}
		if e.role == firstVersion {
			v.node = h.newNode(e)
		}
		h.versions.set(e.id, v)
		h.lastID = max(h.lastID, e.id)
	}
	for _, child := range e.children {
		h.define(child)
	}
}

// evolve ties the version that a change makes to the node of the version before it.
func (h *history) evolve(s graph.Step, c *step) {
	before, known := h.versions.find(c.before)
	c.node = before.node
	if !known {
		h.failf(c.at, "evo:before names %d, and no version has that id", c.before)
	} else if c.node == nil {
		h.failf(c.at, "evo:before names the version %d, which no earlier change has made", c.before)
	}
	after, known := h.versions.find(c.after)
	switch {
	case h.form == Compact:
		h.claim(c.after, c.at)
	case !known:
		h.failf(c.at, "evo:after names %d, and no version has that id", c.after)
	case after.entry.role != laterVersion:
		h.failf(c.at, "evo:after names the version %d, which has no evo:previous", c.after)
	case after.node != nil:
		h.failf(c.at, "evo:after names the version %d, which change %s has made", c.after, h.steps[after.entry.step].id)
	default:
		e, latest := after.entry, c.node.first()
		later := h.later[c.node]
		if len(later) > 0 {
			latest = later[len(later)-1]
		}
		if e.previous() != latest.id && (h.versioned || c.op != graph.Complex || e.previous() != c.before) {
			h.failf(e.at, "got evo:previous=\"%d\", want %d, the latest version of the node that change %s evolves",
				e.previous(), latest.id, c.id)
		}
		if e.isFile != latest.isFile {
			h.failf(e.at, "only an evo:file can be a version of a file, and of nothing else")
		}
		if e.kind != latest.kind {
			h.failf(e.at, "a node of kind %s cannot be a version of one of kind %s", e.kind, latest.kind)
		}
		e.step, h.later[c.node] = s, append(later, e)
	}
	h.versions.set(c.after, version{node: c.node, entry: after.entry})
}

// stepAt returns the step of a moment. With no id it is within, if that has the instant, or else the instant's first.
func (h *history) stepAt(m moment, within graph.Step, at place) graph.Step {
	if m.id != 0 {
		s, known := h.stepOf[m.id]
		if !known {
			h.failf(at, "no change has the id %s", m.id)
		} else if t := h.steps[s].instant; t != m.instant {
			h.failf(at, "the timespan wants change %s at instant %d, and it is at %d", m.id, m.instant, t)
		}
		return s
	}
	if h.steps[within].instant == m.instant {
		return within
	}
	s := sort.Search(len(h.steps), func(s int) bool { return h.steps[s].instant >= m.instant })
	if s == len(h.steps) || h.steps[s].instant != m.instant {
		h.failf(at, "the timespan wants a change at instant %d, and there is none", m.instant)
	}
	return graph.Step(s)
}

// date finds the step at which an entry, and each within it, begins.
func (h *history) date(e *entry, within graph.Step) {
	d := e.more()
	switch {
	case e.role == laterVersion && e.step == 0:
		h.failf(e.at, "no change has evo:after=\"%d\", so nothing makes this version", e.id)
	case e.role == laterVersion:
		if c := h.steps[e.step]; d.begins.given && d.begins.instant != c.instant {
			h.failf(e.at, "got evo:ts=\"%d\", want %d, the instant of change %s, which makes this version",
				d.begins.instant, c.instant, c.id)
		}
	case !d.begins.given, e.role == reference && !h.versioned:
		e.step = within
	case e.isDataRoot() && e.role == firstVersion && d.begins.instant != 0:
		h.failf(e.at, "the document begins at instant 0")
	default:
		e.step = h.stepAt(d.begins, within, e.at)
		if e.step < within {
			h.failf(e.at, "this begins at instant %d, before the version that holds it, of instant %d",
				d.begins.instant, h.steps[within].instant)
		}
	}
	if e.role == firstVersion && e.id == noID {
		e.id = h.newID(e.at)
		h.versions.set(e.id, version{node: h.newNode(e), entry: e})
	}
	if d.ends.given && !h.versioned && e.role != reference && e.id != noID {
		h.ending = append(h.ending, e)
	}
	for _, state := range d.states {
		h.date(state, e.step)
	}
	for _, child := range e.children {
		h.date(child, e.step)
	}
}

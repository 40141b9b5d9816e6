package graph

import (
	"slices"

	"github.com/evograph/c2d/internal/unionfind"
	"github.com/evograph/c2d/internal/xmltext"
)

// This file takes a collection apart, into the shares that are stored. union.go puts them together.

// Cluster is files whose histories cannot be told apart, as when an element moved from one to another.
type Cluster struct {
	Files []Row
	// Size is about how many bytes their histories take in memory.
	Size int
	// Changed is set if anything was written to them since the Mark that Clusters was given.
	Changed bool
}

// homes returns, for each row, the file in which it was added. A file's own edges have that file.
func (g *Graph) homes() []Row {
	home := make([]Row, g.Len())
	for row := Row(1); int(row) < g.Len(); row++ {
		if parent := g.parent[row]; parent != Root {
			home[row] = home[parent]
		} else {
			home[row] = g.Node(row)
		}
	}
	return home
}

// Clusters returns a collection's files, past and present, in clusters, in order of path.
func (g *Graph) Clusters(since Mark) []Cluster {
	home := g.homes()
	sets := g.tieFiles(home)
	var clusters []Cluster
	places := map[int32]int{} // in clusters, by set
	clusterOf := func(row Row) *Cluster { return &clusters[places[sets.Find(int32(home[row]))]] }
	for _, file := range g.files {
		if g.Node(file.edge) != file.edge {
			continue
		}
		set := sets.Find(int32(file.edge))
		if _, known := places[set]; !known {
			places[set] = len(clusters)
			clusters = append(clusters, Cluster{})
		}
		cluster := clusterOf(file.edge)
		cluster.Files = append(cluster.Files, file.edge)
	}
	const rowSize = 32 // its eight columns
	for i, top := range g.grafts {
		cluster := clusterOf(top.row)
		cluster.Changed = cluster.Changed || i >= since.grafts
		for row := top.row; row < g.graftEnd(i); row++ {
			cluster.Size += rowSize + len(g.valueOf(state{g.shape[row], g.value[row]}))
		}
	}
	for _, edge := range g.ends[since.ends:] {
		clusterOf(edge).Changed = true
	}
	for i, r := range g.restatements {
		cluster := clusterOf(r.row)
		cluster.Changed = cluster.Changed || i >= since.restatements
		cluster.Size += rowSize
	}
	for _, s := range g.steps[since.steps:] {
		if s.node != Root {
			clusterOf(s.node).Changed = true
		}
	}
	return clusters
}

// graftEnd returns the row that follows a graft's last.
func (g *Graph) graftEnd(graft int) Row {
	if graft+1 < len(g.grafts) {
		return g.grafts[graft+1].row
	}
	return Row(g.Len())
}

// tieFiles puts two files into one set wherever a row or a step of one names a row of the other.
func (g *Graph) tieFiles(home []Row) unionfind.Sets {
	sets := unionfind.New(g.Len())
	tie := func(a, b Row) {
		if a != Root && b != Root {
			sets.Union(int32(home[a]), int32(home[b]))
		}
	}
	for _, link := range g.links {
		tie(link, g.Node(link))
	}
	for _, l := range g.lineage {
		for _, node := range l.Nodes {
			tie(l.Nodes[0], node)
		}
	}
	for s, c := range g.steps {
		tie(c.node, c.source)
		if c.op == Complex && c.node != Root {
			for _, part := range g.Outermost(Step(s)-Step(c.parts), Step(s)-1) {
				tie(c.node, g.steps[part].node)
			}
		}
	}
	return sets
}

// number returns a step's place in the whole history, of which the graph may hold only some files.
func (g *Graph) number(s Step) Step {
	if int(s) < len(g.numbers) {
		return g.numbers[s]
	}
	if len(g.numbers) == 0 {
		return s
	}
	// The last step that was loaded is the history's last, since the spine has it.
	last := len(g.numbers) - 1
	return g.numbers[last] + s - Step(last)
}

// Spine returns the share of a collection that all its files have in common: its records, tags,
// keys and commits. Each record's last step stands in it as a change of formatting.
func (g *Graph) Spine() *Graph {
	spine := NewCollection()
	spine.numbers = []Step{0}
	keep := func(s Step) {
		if s > 0 {
			spine.BeginFormat(g.Instant(s))
			spine.numbers = append(spine.numbers, g.number(s))
		}
	}
	for i, r := range g.records {
		// An instant at which nothing happened has its step in no file.
		for s := g.FirstStepOf(i); s < r.Last; s++ {
			if g.steps[s].op == Format && g.steps[s].instant != g.steps[s+1].instant {
				keep(s)
			}
		}
		keep(r.Last)
		spine.AppendRecord(r)
	}
	spine.tags, spine.keys, spine.origins, spine.passed = g.tags, g.keys, g.origins, g.passed
	spine.settings = g.settings
	spine.lastID = g.lastID
	return spine
}

// Split returns, for each list of files, the share that holds their histories. Each list must
// be whole clusters. The shares read g's text, and serve only Encode and Union.
func (g *Graph) Split(lists [][]Row) []*Graph {
	s := &splitter{whole: g, rows: make([]Row, g.Len()), home: g.homes(), shareOfFile: map[Row]*share{}}
	for _, files := range lists {
		part := &share{Graph: NewCollection(), wholeSteps: []Step{0}, shapeIDs: map[uint32]uint32{}}
		part.text = g.text
		part.value[Root] = g.value[Root]
		s.shares = append(s.shares, part)
		for _, file := range files {
			s.shareOfFile[file] = part
		}
	}
	s.run()
	graphs := make([]*Graph, len(s.shares))
	for i, part := range s.shares {
		for _, step := range part.wholeSteps {
			part.numbers = append(part.numbers, g.number(step))
		}
		part.listFiles()
		graphs[i] = part.Graph
	}
	return graphs
}

// Around returns the part of a share that has to do with a path: the files that have had it, and their clusters.
func (g *Graph) Around(path string) *Graph {
	var files []Row
	clusters := g.Clusters(g.Mark())
	if len(clusters) == 1 {
		return g
	}
	for _, cluster := range clusters {
		if slices.ContainsFunc(g.filesAt(path), func(file fileEdge) bool { return slices.Contains(cluster.Files, g.Node(file.edge)) }) {
			files = append(files, cluster.Files...)
		}
	}
	return g.Split([][]Row{files})[0]
}

// share is a share that is being made.
type share struct {
	*Graph
	wholeSteps []Step            // the step of the whole that each of its steps is
	shapeIDs   map[uint32]uint32 // its shape for each of the whole's
}

// splitter replays the whole history, each effect in the share that it belongs to.
type splitter struct {
	whole       *Graph
	shares      []*share
	home        []Row
	shareOfFile map[Row]*share
	rows        []Row // each row's place in its share
}

// shareOf returns the share that a row goes to, or nil if its file is not wanted.
func (s *splitter) shareOf(row Row) *share { return s.shareOfFile[s.home[row]] }

func (s *splitter) run() {
	g := s.whole
	graft, ends, restatements, credits := 0, g.ends, g.restatements, g.credits
	for step := range g.LastStep() + 1 {
		for ; graft < len(g.grafts) && g.grafts[graft].step == step; graft++ {
			if part := s.shareOf(g.grafts[graft].row); part != nil {
				s.enter(part, step)
				s.copyGraft(part, graft)
			}
		}
		for ; len(ends) > 0 && g.ended[ends[0]] == step; ends = ends[1:] {
			if part := s.shareOf(ends[0]); part != nil {
				s.enter(part, step)
				part.EndDataEdge(s.rows[ends[0]])
			}
		}
		for ; len(restatements) > 0 && restatements[0].step == step; restatements = restatements[1:] {
			if r := restatements[0]; s.shareOf(r.row) != nil {
				part := s.shareOf(r.row)
				s.enter(part, step)
				part.restate(s.rows[r.row], part.LastStep(), s.state(part, r.after))
			}
		}
		var origin OriginID
		if len(credits) > 0 && credits[0].step == step {
			origin, credits = credits[0].origin, credits[1:]
		}
		for _, part := range s.sharesOfChange(step) {
			s.enter(part, step)
			s.copyChange(part, step)
			part.Credit(origin)
		}
	}
}

// enter makes a step the share's latest. It is a change of formatting until copyChange says otherwise.
func (s *splitter) enter(part *share, step Step) {
	if part.wholeSteps[len(part.wholeSteps)-1] != step {
		part.wholeSteps = append(part.wholeSteps, step)
		part.BeginFormat(s.whole.Instant(step))
	}
}

// sharesOfChange returns the shares that hold a change: one, unless it is a complex change of several files.
func (s *splitter) sharesOfChange(step Step) (shares []*share) {
	c := &s.whole.steps[step]
	if c.op == Complex && c.node == Root {
		for _, part := range s.shares {
			if part.wholeSteps[len(part.wholeSteps)-1] >= step-Step(c.parts) {
				shares = append(shares, part)
			}
		}
		return shares
	}
	concerned := c.node
	if concerned == Root {
		concerned = c.subject // the file that came or went
	}
	if part := s.shareOf(concerned); part != nil {
		return []*share{part}
	}
	return nil
}

func (s *splitter) copyChange(part *share, step Step) {
	c := s.whole.steps[step]
	c.node, c.subject, c.source = s.rows[c.node], s.rows[c.subject], s.rows[c.source]
	if c.name != 0 {
		c.name = part.internName(s.whole.names[c.name])
	}
	first, _ := slices.BinarySearch(part.wholeSteps, step-Step(c.parts))
	c.parts = int32(part.LastStep()) - int32(first)
	part.steps[part.LastStep()] = c
	if c.op.IsLineage() {
		l := s.whole.LineageOf(step)
		copied := Lineage{Step: part.LastStep(), Weight: l.Weight}
		for _, node := range l.Nodes {
			copied.Nodes = append(copied.Nodes, s.rows[node])
		}
		part.lineage = append(part.lineage, copied)
	}
}

func (s *splitter) copyGraft(part *share, index int) {
	g := s.whole
	top := g.grafts[index]
	after := s.rows[top.after]
	if g.parent[top.row] == Root {
		after = None // see listFiles
	}
	part.grafts = append(part.grafts, graft{step: part.LastStep(), row: Row(part.Len()), after: after})
	for row := top.row; row < g.graftEnd(index); row++ {
		s.rows[row] = part.appendRow(s.rows[g.parent[row]], s.state(part, g.firstState(row)), ID(g.id[row]))
		if g.Kind(row) == xmltext.Link {
			part.noteLink(s.rows[row])
		}
	}
	part.linkGraft(len(part.grafts) - 1)
}

// linkGraft puts the rows of the latest graft, which know their parents, into their parents' lists.
func (g *Graph) linkGraft(index int) {
	top := g.grafts[index]
	for row := g.graftEnd(index) - 1; row > top.row; row-- {
		g.insert(row, g.parent[row], None)
	}
	g.insert(top.row, g.parent[top.row], top.after)
}

// state returns a state of the whole in a share's terms.
func (s *splitter) state(part *share, whole state) state {
	id, known := part.shapeIDs[whole.shape]
	if !known {
		id = part.Intern(s.whole.shapes[whole.shape])
		part.shapeIDs[whole.shape] = id
	}
	if s.whole.kinds[whole.shape] == xmltext.Link {
		return state{id, uint32(s.rows[whole.value])}
	}
	return state{id, whole.value}
}

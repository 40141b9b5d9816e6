package evoxml

import (
	"context"
	"io"
	"maps"
	"net/url"
	"slices"
	"strconv"
	"strings"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// writer writes one file.
type writer struct {
	markup
	g      *graph.Graph
	form   Form
	layout layout

	// By row.
	born     []graph.Step
	settings []setting
	evolves  []bool // the paper's form has later versions of the node

	twice   map[graph.Row]bool // the edges whose parent has had another to the same node
	formats []graph.Step       // the changes of formatting, which have no ids
}

func newWriter(ctx context.Context, out io.Writer, g *graph.Graph, form Form) *writer {
	w := &writer{
		markup: markup{ctx: ctx, out: out}, g: g, form: form, twice: map[graph.Row]bool{},
		born: make([]graph.Step, g.Len()), settings: make([]setting, g.Len()), evolves: make([]bool, g.Len()),
	}
	row := graph.Root
	for s := range g.LastStep() + 1 {
		for end := g.RowsAfter(s); row < end; row++ {
			w.born[row] = s
		}
		if g.Op(s) == graph.Format {
			w.formats = append(w.formats, s)
		} else if form == Paper && g.Op(s).Evolves() {
			w.evolves[g.Change(s).Node] = true
		}
	}
	w.survey()
	w.layout = w.commonLayout()
	return w
}

func (w *writer) survey() {
	g := w.g
	edges := map[[2]graph.Row]graph.Row{}
	for edge := graph.Row(1); int(edge) < g.Len(); edge++ {
		parent, node := g.Parent(edge), g.Node(edge)
		if makesInline(g.Kind(node), w.stateAt(node, w.born[node]).shape.Name, g.ID(node) == 0) {
			w.settings[parent].inline = true
		}
		if g.HasLinks(node) {
			if other, known := edges[[2]graph.Row{parent, node}]; known {
				w.twice[edge], w.twice[other] = true, true
			}
			edges[[2]graph.Row{parent, node}] = edge
		}
	}
	for row := graph.Row(1); int(row) < g.Len(); row++ {
		w.settings[row] = w.settings[g.Parent(row)].below(g.Kind(row), w.settings[row].inline)
	}
}

// commonLayout takes the newline and the indent that most nodes have.
func (w *writer) commonLayout() layout {
	type choice struct{ newline, indent string }
	best, votes := choice{newline: defaultNewline, indent: defaultIndent}, map[choice]int{}
	for row := graph.Row(1); int(row) < w.g.Len(); row++ {
		parent := w.settings[w.g.Parent(row)]
		if w.g.Kind(row) != xmltext.Element || parent.inline || parent.depth == 0 {
			continue
		}
		lead := w.stateAt(row, w.born[row]).shape.Lead
		spaces := strings.TrimLeft(lead, "\r\n")
		c := choice{newline: lead[:len(lead)-len(spaces)], indent: spaces[:len(spaces)/int(parent.depth)]}
		if isIndent(c.indent) && (c.newline == "\n" || c.newline == "\r\n" || lead == "") {
			votes[c]++
			if votes[c] > votes[best] {
				best = c
			}
		}
	}
	return newLayout(best.newline, best.indent)
}

// versionFor returns the lowest version of evoXML that can hold a history.
func versionFor(g *graph.Graph) string {
	hasNewFlag := func(s graph.State) bool { return g.Shapes()[s.Shape].Has(xmltext.Lenient | xmltext.SkipsDeclarations) }
	extras := len(g.Origins()) + len(g.PassedCommits()) + len(latestSettings(g))
	if g.IsCollection() || extras > 0 || slices.ContainsFunc(g.States(graph.Root), hasNewFlag) {
		return extendedFormat
	}
	return firstFormat
}

func (w *writer) file() {
	w.start("evo:evoXML")
	w.declare("evo", graph.Namespace)
	prefixes := map[string]bool{}
	for _, shape := range w.g.Shapes() {
		prefix, _ := xmltext.SplitName(shape.Name)
		if shape.Kind == xmltext.Element && prefix != "" && prefix != "xml" && prefix != "evo" {
			prefixes[prefix] = true
		}
	}
	for _, prefix := range slices.Sorted(maps.Keys(prefixes)) {
		w.declare(prefix, standIn+url.PathEscape(prefix))
	}
	w.attribute("version", versionFor(w.g))
	w.attribute("form", w.form.String())
	if w.g.IsCollection() {
		w.attribute("collection", "true")
	}
	w.unless("newline", w.layout.newline, defaultNewline)
	w.unless("indent", w.layout.indent, defaultIndent)
	for i := range len(w.evolutions(graph.Root)) + 1 {
		w.version(graph.Root, i, listing{})
	}
	w.start("evo:ChangeRoot")
	w.attribute("id", "changeroot")
	w.steps(1, w.g.LastStep())
	w.end()
	w.records()
	w.end()
}

// steps writes the changes and the changes of formatting from first to last.
func (w *writer) steps(first, last graph.Step) {
	if w.err != nil {
		return
	}
	var outermost []graph.Step
	for s := last; s >= first; s = w.g.Change(s).First - 1 {
		outermost = append(outermost, s)
	}
	for _, s := range slices.Backward(outermost) {
		if w.g.Op(s) == graph.Format {
			w.start("evo:format")
			w.stepID("id", s)
			w.number("tt", int64(w.g.Instant(s)))
			w.origin(s)
		} else {
			w.change(s)
		}
		w.end()
	}
}

func (w *writer) change(s graph.Step) {
	g, c := w.g, w.g.Change(s)
	if xmltext.IsNCName(c.Name) {
		w.start(c.Name)
	} else {
		w.start("evo:change")
		w.attribute("name", c.Name)
	}
	before, after := g.Sides(s)
	w.number("id", int64(c.ID))
	w.number("tt", int64(c.Instant))
	w.id("before", g.VersionID(before))
	w.id("after", g.VersionID(after))
	if c.First == s && (c.Op == graph.Complex || c.Name != c.Op.String()) {
		w.attribute("op", c.Op.String())
	}
	if c.Subject != graph.None && !w.isOnlySubject(s, c) {
		w.id("child", g.ID(g.Node(c.Subject)))
	}
	if c.Op == graph.Clone && w.siblingBefore(c.Subject) != c.Source {
		if g.ID(c.Source) == 0 {
			w.attribute("source", "value")
		} else {
			w.id("source", g.ID(c.Source))
		}
	}
	if c.Op.IsLineage() {
		l := g.LineageOf(s)
		ids := make([]string, len(l.Nodes))
		for i, node := range l.Nodes {
			ids[i] = strconv.FormatInt(int64(g.ID(node)), 10)
		}
		w.attribute("nodes", strings.Join(ids, " "))
		w.unless("weight", strconv.FormatFloat(l.Weight, 'f', -1, 64), "1")
	}
	w.origin(s)
	w.steps(c.First, s-1)
}

func (w *writer) origin(s graph.Step) {
	if origin := w.g.OriginOf(s); origin != 0 {
		w.number("origin", int64(origin))
	}
}

// isOnlySubject reports whether a change begins, or ends, no other edge of its node.
func (w *writer) isOnlySubject(s graph.Step, c graph.Change) bool {
	if c.Op == graph.Remove {
		ended, _ := w.g.Effects(s)
		return len(ended) == 1
	}
	for row, end := w.g.RowsAfter(s-1), w.g.RowsAfter(s); row < end; row++ {
		if row != c.Subject && w.g.Parent(row) == c.Node {
			return false
		}
	}
	return true
}

// siblingBefore returns the node that stood just before a new edge's place, or None.
func (w *writer) siblingBefore(edge graph.Row) graph.Row {
	before, node := w.g.After(w.born[edge]-1), graph.None
	for e := w.g.FirstEver(w.g.Parent(edge)); e != edge; e = w.g.NextEver(e) {
		if before.Live(e) {
			node = w.g.Node(e)
		}
	}
	return node
}

func (w *writer) id(name string, id graph.ID) {
	if id == 0 {
		w.attribute(name, documentID)
	} else {
		w.number(name, int64(id))
	}
}

func (w *writer) stepID(name string, s graph.Step) {
	if n, isFormat := slices.BinarySearch(w.formats, s); isFormat {
		w.attribute(name, "f"+strconv.Itoa(n))
	} else {
		w.number(name, int64(w.g.Change(s).ID))
	}
}

// moment writes a step as its instant plus shift and, where the instant would stand for
// another step, its id. within is the step at which the enclosing element begins.
func (w *writer) moment(instantName, stepName string, s, within graph.Step, shift graph.Instant) {
	t := w.g.Instant(s)
	w.number(instantName, int64(t+shift))
	if t != w.g.Instant(within) {
		within = w.g.StepAt(t-1) + 1
	}
	if s != within {
		w.stepID(stepName, s)
	}
}

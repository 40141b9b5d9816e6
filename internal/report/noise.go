package report

import (
	"slices"

	"github.com/evograph/c2d/internal/compare/named"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// Noise is the changes that a reader wants left out. A nil Noise is none.
type Noise struct {
	Space bool // changes of white space within text
	Order bool // moves among siblings
	// Nodes are left out with all below them. Values are elements of which only the text is.
	Nodes, Values map[graph.Row]bool
}

// hides reports whether a node of a state is one of the Nodes, or lies below one.
func (n *Noise) hides(v graph.View, node graph.Row) bool {
	if n == nil || len(n.Nodes) == 0 {
		return false
	}
	isChosen := func(edge graph.Row) bool { return n.Nodes[v.Node(edge)] }
	return n.Nodes[graph.Root] || n.Nodes[node] || slices.ContainsFunc(v.Trail(node), isChosen)
}

// covers reports whether a step is noise. A complex change is if all its parts are.
func (n *Noise) covers(g *graph.Graph, s graph.Step) bool {
	if n == nil {
		return false
	}
	c := g.Change(s)
	switch {
	case c.Op == graph.Complex:
		return !slices.ContainsFunc(g.Outermost(c.First, s-1), func(part graph.Step) bool { return !n.covers(g, part) })
	case c.Op.IsLineage():
		last, _ := g.LastSeen(c.Node, c.Instant)
		return last.Graph != nil && n.hides(last, c.Node)
	case !c.Op.IsBasic():
		return false
	case n.Space && isOfSpace(g, s), n.Order && isAmongSiblings(g, s), c.Op == graph.Update && n.Values[c.Node]:
		return true
	}
	// The two parts of a move go together, so either end decides for both.
	if move, isPart := moveOf(g, s); isPart {
		add, remove := moveParts(move)
		return n.hidesStep(g, add) || n.hidesStep(g, remove)
	}
	return n.hidesStep(g, s)
}

func (n *Noise) hidesStep(g *graph.Graph, s graph.Step) bool {
	c := g.Change(s)
	return n.hides(g.After(s), c.Node) || c.Subject != graph.None && n.Nodes[g.Node(c.Subject)]
}

// strike takes the noise from the steps that are wanted, of which nil stands for all. Formatting
// goes too, so that it does not keep a record in the log.
func (n *Noise) strike(g *graph.Graph, wanted []bool) []bool {
	if n == nil {
		return wanted
	}
	if wanted == nil {
		wanted = slices.Repeat([]bool{true}, int(g.LastStep())+1)
	}
	for s := graph.Step(1); s <= g.LastStep(); s++ {
		switch op := g.Op(s); {
		case !wanted[s]:
		case op == graph.Complex:
			wanted[s] = slices.ContainsFunc(g.Outermost(g.Change(s).First, s-1), func(part graph.Step) bool { return wanted[part] })
		default:
			wanted[s] = op != graph.Format && !n.covers(g, s)
		}
	}
	return wanted
}

// keepsMeaning reports whether a basic change only re-sorts, re-wraps or changes a prefix. It goes by
// what the step does and not by the name of its group, so that it holds for scripts and reverts too.
func keepsMeaning(g *graph.Graph, s graph.Step) bool {
	return isAmongSiblings(g, s) || isOfPrefix(g, s) || isOfSpace(g, s) && !preservesSpace(g.After(s), g.Change(s).Node)
}

// isAmongSiblings reports whether a step is the add, or the remove that follows it, of a node that keeps its parent.
func isAmongSiblings(g *graph.Graph, s graph.Step) bool {
	if g.Op(s) == graph.Remove {
		s--
	}
	if s < 1 || s == g.LastStep() || g.Op(s) != graph.Add || g.Op(s+1) != graph.Remove {
		return false
	}
	add, remove := g.Change(s), g.Change(s+1)
	return add.Node == remove.Node && add.Subject != remove.Subject && g.Node(add.Subject) == g.Node(remove.Subject)
}

// isOfSpace reports whether a basic change alters nothing but white space.
func isOfSpace(g *graph.Graph, s graph.Step) bool {
	c := g.Change(s)
	if c.Op == graph.Update {
		return named.SameWords(oldAndNew(g, s))
	}
	child := g.Node(c.Subject)
	return g.Kind(child) == xmltext.Text && xmltext.IsBlank(g.After(s).Meaning(child))
}

func preservesSpace(v graph.View, node graph.Row) bool {
	if v.Kind(node) == xmltext.Attribute {
		return false
	}
	for _, edge := range slices.Backward(v.Trail(node)) {
		if a := v.Attribute(v.Node(edge), "xml:space"); a != graph.None {
			return xmltext.Preserves(v.Meaning(v.Node(a)), false)
		}
	}
	return false
}

// isOfPrefix reports whether a basic change gives a name another prefix for the same namespace,
// or adds or removes a declaration while its element stays what it was.
func isOfPrefix(g *graph.Graph, s graph.Step) bool {
	c := g.Change(s)
	var old, new string
	switch {
	case c.Op == graph.Rename, c.Op == graph.Update:
		old, new = oldAndNew(g, s)
	case g.Kind(g.Node(c.Subject)) == xmltext.Attribute:
		if _, declares := xmltext.DeclaredPrefix(g.After(s).Name(g.Node(c.Subject))); !declares {
			return false
		}
		old, new = g.At(c.Instant-1).Name(c.Node), g.At(c.Instant).Name(c.Node)
	default:
		return false
	}
	oldPrefix, oldLocal := xmltext.SplitName(old)
	newPrefix, newLocal := xmltext.SplitName(new)
	if oldLocal != newLocal || c.Op == graph.Update && oldPrefix == newPrefix {
		return false
	}
	if c.Op == graph.Rename && g.Kind(c.Node) != xmltext.Element && (oldPrefix == "" || newPrefix == "") {
		return false // the default namespace is for elements alone
	}
	// Only whole snapshots are sure to have the declarations that their names need.
	before, after := g.At(c.Instant-1), g.At(c.Instant)
	uri := before.Namespace(before.Trail(c.Node), oldPrefix)
	return uri == after.Namespace(after.Trail(c.Node), newPrefix) && (uri != "" || oldPrefix == newPrefix)
}

// underOtherPrefix returns the attribute in whose place a step created one that differs only in its
// prefix, as a declaration of the same namespace does, and the last snapshot that has it. Otherwise the edge is None.
func underOtherPrefix(g *graph.Graph, attribute graph.Row, s graph.Step) (before graph.View, edge graph.Row) {
	if g.Kind(attribute) != xmltext.Attribute || g.Op(s) != graph.Create || g.Change(s).Subject != attribute {
		return before, graph.None
	}
	element := g.Parent(attribute)
	meaningIn := func(v graph.View, a graph.Row) [3]string {
		if _, declares := xmltext.DeclaredPrefix(v.Name(a)); declares {
			return [3]string{xmltext.XMLNSNamespace, "", v.Meaning(a)}
		}
		prefix, local := xmltext.SplitName(v.Name(a))
		if prefix == "" {
			return [3]string{}
		}
		return [3]string{v.Namespace(v.Trail(element), prefix), local, v.Meaning(a)}
	}
	before, after := g.At(g.Instant(s)-1), g.At(g.Instant(s))
	wanted := meaningIn(after, attribute)
	for edge, other := range before.Children(element) {
		if wanted[0] == "" || g.Kind(other) != xmltext.Attribute {
			break
		}
		if !after.Live(edge) && meaningIn(before, other) == wanted {
			return before, edge
		}
	}
	return before, graph.None
}

package commit

import (
	"cmp"
	"sort"

	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
	"github.com/zeebo/xxh3"
)

// Authorship says which commits of side branches made the parts of a file that a merge brings.
// Everywhere, nil stands for the merge itself.
type Authorship struct {
	// Sole made every change that the rest does not account for.
	Sole *graph.Origin
	// By node of the file: who created it or last set its value, and who last moved or renamed it.
	Made, Placed []*graph.Origin
	// Removed holds who removed what. Each removal is there with its Content, and once without.
	Removed map[Removal]*graph.Origin
}

// Removal is a node that has gone, told by what outlasts it.
type Removal struct {
	Parent  xmltext.Index // in the file
	Kind    xmltext.Kind
	Name    string
	Content uint64 // a hash, or 0 for any
}

// RemovalOf describes the removal of a node of an older tree.
func RemovalOf(old *xmltext.Tree, node, newParent xmltext.Index) Removal {
	content := xxh3.New()
	for i := node; i < old.End(node); i++ {
		_, _ = content.WriteString(old.Name(i) + "\x00" + old.Meaning(i) + "\x00") // a hash takes all
	}
	return Removal{Parent: newParent, Kind: old.Kind(node), Name: old.Name(node), Content: content.Sum64()}
}

// AnyContent returns the removal of any such node from the parent.
func (r Removal) AnyContent() Removal {
	r.Content = 0
	return r
}

// credits holds the authorship of each file of a commit.
type credits struct {
	files       []xmltext.Index // where each begins in the new tree
	authorships []*Authorship
	hasSides    bool // any of them is not nil
	removers    map[string]*graph.Origin
	ids         map[*graph.Origin]graph.OriginID
}

func (c *credits) add(file xmltext.Index, authorship *Authorship) {
	c.files = append(c.files, file)
	c.authorships = append(c.authorships, authorship)
	c.hasSides = c.hasSides || authorship != nil
}

// ownWork is the authorship of a file that no side branch had a part in.
var ownWork Authorship

// of returns the authorship of the file that holds a new node, and the node's place in that file.
func (c *credits) of(node xmltext.Index) (*Authorship, xmltext.Index) {
	at := sort.Search(len(c.files), func(i int) bool { return c.files[i] > node }) - 1
	if !c.hasSides || at < 0 || c.authorships[at] == nil {
		return &ownWork, 0
	}
	return c.authorships[at], node - c.files[at]
}

func (c *credits) made(node xmltext.Index) *graph.Origin {
	authorship, i := c.of(node)
	if authorship.Made == nil {
		return authorship.Sole
	}
	return authorship.Made[i]
}

func (c *credits) placed(node xmltext.Index) *graph.Origin {
	authorship, i := c.of(node)
	if authorship.Made == nil {
		return authorship.Sole
	}
	if authorship.Placed[i] == nil { // the side made it there, as when it came from another file
		return authorship.Made[i]
	}
	return authorship.Placed[i]
}

// originOf returns who made an edit.
func (a *applier) originOf(e treediff.Edit) *graph.Origin {
	switch {
	case e.Op == treediff.Remove:
		return a.remover(e.Old)
	case !a.credits.hasSides:
		return nil
	case e.Op == treediff.Move || e.Op == treediff.Rename:
		return a.credits.placed(e.New)
	case e.Op == treediff.Create || a.new.Kind(e.New) != xmltext.Element:
		return a.credits.made(e.New)
	case a.new.SoleText(e.New) != 0:
		return a.credits.made(a.new.SoleText(e.New))
	}
	return a.remover(a.old.SoleText(e.Old)) // the update empties the element
}

func (a *applier) remover(old xmltext.Index) *graph.Origin {
	if a.old.Kind(old) == xmltext.Document {
		return a.credits.removers[a.old.Path(old)]
	}
	if !a.credits.hasSides {
		return nil
	}
	if a.oldParents == nil {
		a.oldParents = a.old.Parents()
	}
	authorship, parent := a.credits.of(a.match.New(a.oldParents[old]))
	if authorship.Made == nil {
		return authorship.Sole
	}
	removal := RemovalOf(a.old.Tree, old, parent)
	if origin, known := authorship.Removed[removal]; known {
		return origin
	}
	return cmp.Or(authorship.Removed[removal.AnyContent()], authorship.Sole)
}

// credit gives the latest step an origin, which may be nil.
func (a *applier) credit(origin *graph.Origin) {
	if origin == nil {
		return
	}
	if a.credits.ids == nil {
		a.credits.ids = map[*graph.Origin]graph.OriginID{}
	}
	if a.credits.ids[origin] == 0 {
		stored := *origin
		stored.Instant = a.instant
		a.credits.ids[origin] = a.AddOrigin(stored)
	}
	a.Credit(a.credits.ids[origin])
}

// A new subtree is one change, unless several people made it. Then what the others made is left
// out of that change, and follows it in changes of its own.

// madeByAnother reports whether a node of the subtree that is being created must wait for its own change.
func (a *applier) madeByAnother(i xmltext.Index) bool {
	return a.credits.hasSides && a.credits.made(i) != a.origin
}

// createTheRest adds, below a node that has just been created, what others made.
func (a *applier) createTheRest(parent xmltext.Index) {
	if authorship, _ := a.credits.of(parent); authorship.Made == nil {
		return
	}
	creator := a.credits.made(parent)
	content, value := a.new.Content(parent), a.new.SoleText(parent)
	var after xmltext.Index // the last sibling that is in place
	for child := range a.new.Children(parent) {
		if child == content {
			after = 0
		}
		switch {
		case a.match.Old(child) != 0: // it moves in later
			continue
		case a.credits.made(child) == creator:
			a.createTheRest(child)
		case child == value:
			a.origin = a.credits.made(child)
			a.update(parent)
		default:
			a.origin = a.credits.made(child)
			a.insert(graph.Create, treediff.Edit{New: child, Parent: parent, After: after})
			a.createTheRest(child)
		}
		after = child
	}
}

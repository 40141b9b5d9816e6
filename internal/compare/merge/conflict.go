package merge

import (
	"slices"
	"strconv"

	"github.com/evograph/c2d/internal/compare/keypath"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// Conflict is a node on which the two sides disagree.
type Conflict struct {
	// Path selects the node in the base or, if it is new, in a side that has it.
	Path string
	// Reason says what the disagreement is, and Ours and Theirs what each side did.
	Reason, Ours, Theirs string
}

// The reasons that several checks give.
const (
	RemovedAndChanged = "removed by one side and changed by the other"
	oneKey            = "two different elements got one key"
	twoPlaces         = "moved to two places"
)

// finding is a Conflict whose path has not been worked out.
type finding struct {
	node   node
	reason string
	deeds  [3]deed // by side
}

// deed is what a side did. If it has a place, the path of that node follows its words.
type deed struct {
	words string
	place *node
}

func did(words string) deed { return deed{words: words} }

// didWith is a deed that ends in some of the user's text.
func didWith(words, text string) deed { return deed{words: words + " " + strconv.Quote(shorten(text))} }

func didAt(words string, place node) deed { return deed{words: words, place: &place} }

func shorten(text string) string {
	const mostShown = 60
	if runes := []rune(text); len(runes) > mostShown {
		return string(runes[:mostShown-1]) + "…"
	}
	return text
}

// report notes a conflict, given what one side did and what the other did.
func (m *merger) report(n node, reason string, side role, own, others deed) {
	f := finding{node: n, reason: reason}
	f.deeds[side], f.deeds[side.other()] = own, others
	m.found = append(m.found, f)
}

// conflicts names what was found. What was met in both halves of a larger conflict is listed once.
func (m *merger) conflicts() (conflicts []Conflict) {
	paths := pathNamer{merger: m}
	slices.SortStableFunc(m.found, func(a, b finding) int { return int(m.rank(a.node) - m.rank(b.node)) })
	listed := map[Conflict]bool{}
	for _, f := range m.found {
		c := Conflict{Path: paths.of(f.node), Reason: f.reason, Ours: paths.tell(f.deeds[ours]), Theirs: paths.tell(f.deeds[theirs])}
		if !listed[c] {
			listed[c] = true
			conflicts = append(conflicts, c)
		}
	}
	return conflicts
}

// rank orders nodes about as they stand in the file.
func (m *merger) rank(n node) Index {
	for !n.in(base) {
		n = m.parentIn(n.holder(), n)
	}
	return n[base]
}

// pathNamer names nodes by the same paths as a diff. It prepares a version when it first needs it.
type pathNamer struct {
	*merger
	views  [3]graph.View
	namers [3]*keypath.Namer
}

func (p *pathNamer) of(n node) string {
	r := n.holder()
	if n.in(base) {
		r = base
	}
	v := p.versions[r]
	if v.Name(n[r]) == xmltext.DoctypeName {
		return "the DOCTYPE"
	}
	if p.namers[r] == nil {
		p.views[r] = graph.FromTree(v.Tree).Head()
		p.namers[r] = keypath.New(p.views[r], p.keys)
	}
	return p.namers[r].Path(p.views[r].Trail(graph.Row(n[r])))
}

func (p *pathNamer) tell(d deed) string {
	if d.place == nil {
		return d.words
	}
	return d.words + " " + p.of(*d.place)
}

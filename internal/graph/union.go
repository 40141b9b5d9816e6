package graph

import (
	"errors"
	"math"
	"math/bits"
	"slices"

	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/parallel"
	"github.com/evograph/c2d/internal/xmltext"
)

var errSharesDisagree = errors.New("the parts of the collection do not fit together")

// Union joins a collection's spine and some of its shares into one graph, which holds those
// shares' files and all the records. Ids and instants are those of the whole collection.
func Union(spine *Graph, shares []*Graph) (*Graph, error) {
	u := &uniter{Graph: NewCollection()}
	for _, g := range append([]*Graph{spine}, shares...) {
		if !g.collection || len(g.numbers) != len(g.steps) {
			return nil, errSharesDisagree
		}
		u.members = append(u.members, &member{Graph: g})
	}
	if err := u.placeSteps(); err != nil {
		return nil, err
	}
	if err := u.placeRows(); err != nil {
		return nil, err
	}
	parallel.Each(len(u.members), parallel.AllCores, func(i int) { u.copyRows(u.members[i]) })
	if err := u.copySteps(); err != nil {
		return nil, err
	}
	u.copyEffects()
	u.records = slices.Grow(u.records, len(spine.records))
	for _, r := range spine.records {
		r.Last = u.members[0].stepPlaces[r.Last]
		u.records = append(u.records, r)
	}
	u.tags, u.keys = slices.Clip(spine.tags), slices.Clip(spine.keys)
	u.origins, u.passed = slices.Clip(spine.origins), slices.Clip(spine.passed)
	u.settings = slices.Clip(spine.settings)
	u.lastID = spine.lastID
	if len(u.records) == 0 || u.Unrecorded() || !u.creditsFit() {
		return nil, errSharesDisagree
	}
	u.listFiles()
	return u.Graph, nil
}

func (g *Graph) creditsFit() bool {
	return !slices.ContainsFunc(g.credits, func(c credit) bool { return int(c.origin) > len(g.origins) })
}

// member is one of the graphs that are joined, with where its things go.
type member struct {
	*Graph
	stepPlaces  []Step
	graftPlaces []Row // of each graft's first row
	rowPlaces   []Row
	shapePlaces []uint32
	textPlace   uint32
}

type uniter struct {
	*Graph
	members []*member // the spine first
}

// placeSteps numbers the steps that any member has, in the order of the whole history.
func (u *uniter) placeSteps() error {
	spine := u.members[0]
	last := spine.numbers[len(spine.numbers)-1]
	present := make([]uint64, last/64+1) // a bit for each number
	for _, m := range u.members {
		for _, number := range m.numbers {
			if number > last {
				return errSharesDisagree
			}
			present[number/64] |= 1 << (number % 64)
		}
	}
	before := make([]Step, len(present)) // how many bits precede each word
	count := 0
	for i, word := range present {
		before[i] = Step(count)
		count += bits.OnesCount64(word)
	}
	u.steps = make([]step, count, withRoom(count))
	u.numbers = make([]Step, count)
	for _, m := range u.members {
		m.stepPlaces = make([]Step, len(m.numbers))
		for s, number := range m.numbers {
			lower := present[number/64] & (1<<(number%64) - 1)
			m.stepPlaces[s] = before[number/64] + Step(bits.OnesCount64(lower))
			u.numbers[m.stepPlaces[s]] = number
		}
	}
	return nil
}

// placeRows gives each graft its rows, in order of step, and each member its shapes and text.
func (u *uniter) placeRows() error {
	starts := make([]int, len(u.steps)+1) // first the number of rows of the step before, then each step's next row
	textSize := len(u.text)
	for _, m := range u.members {
		for i, top := range m.grafts {
			starts[m.stepPlaces[top.step]+1] += int(m.graftEnd(i) - top.row)
		}
		m.textPlace = uint32(textSize)
		textSize += len(m.text)
	}
	starts[0] = 1 // after Root
	for s := range u.steps {
		starts[s+1] += starts[s]
	}
	rows := starts[len(u.steps)]
	if rows >= math.MaxInt32 || textSize >= limit.Decompressed {
		return limit.Exceeded("the collection's history", limit.Decompressed, "bytes")
	}
	for _, m := range u.members {
		m.graftPlaces = make([]Row, len(m.grafts))
		for i, top := range m.grafts {
			next := &starts[m.stepPlaces[top.step]]
			m.graftPlaces[i] = Row(*next)
			*next += int(m.graftEnd(i) - top.row)
		}
		m.shapePlaces = make([]uint32, len(m.shapes))
		for id, shape := range m.shapes {
			m.shapePlaces[id] = u.Intern(shape)
		}
	}
	u.Grow(withRoom(rows), withRoom(textSize))
	u.setLen(rows)
	u.text = u.text[:textSize]
	return nil
}

// setLen makes rows, all zero, of the columns' spare room.
func (g *Graph) setLen(n int) {
	g.shape, g.value, g.id, g.parent = g.shape[:n], g.value[:n], g.id[:n], g.parent[:n]
	g.next, g.first, g.ended, g.restated = g.next[:n], g.first[:n], g.ended[:n], g.restated[:n]
}

// copyRows writes only a member's own rows and text, so several may run at once.
func (u *uniter) copyRows(m *member) {
	copy(u.text[m.textPlace:], m.text)
	places := make([]Row, m.Len())
	for i, top := range m.grafts {
		for row, end := top.row, m.graftEnd(i); row < end; row++ {
			places[row] = m.graftPlaces[i] + row - top.row
		}
	}
	m.rowPlaces = places
	for row := 1; row < len(places); row++ {
		at := places[row]
		s := m.place(state{m.shape[row], m.value[row]})
		u.shape[at], u.value[at], u.id[at] = s.shape, s.value, m.id[row]
		u.parent[at], u.next[at], u.first[at] = places[m.parent[row]], places[m.next[row]], places[m.first[row]]
	}
}

// place returns a member's state in the union's terms.
func (m *member) place(s state) state {
	switch {
	case m.kinds[s.shape] == xmltext.Link:
		s.value = uint32(m.rowPlaces[s.value])
	case s.value != 0:
		s.value += m.textPlace
	}
	s.shape = m.shapePlaces[s.shape]
	return s
}

func (u *uniter) copySteps() error {
	for _, m := range u.members {
		for s, c := range m.steps {
			at := m.stepPlaces[s]
			joined := &u.steps[at]
			if c.op == Format { // a member that holds the step's change knows better
				joined.instant = c.instant
				continue
			}
			c.node, c.subject, c.source = m.rowPlaces[c.node], m.rowPlaces[c.subject], m.rowPlaces[c.source]
			if c.name != 0 {
				c.name = u.internName(m.names[c.name])
			}
			// A complex change of several files reaches back as far as it does in any of them.
			c.parts = max(joined.parts, int32(at-m.stepPlaces[s-int(c.parts)]))
			if joined.op != Format && (joined.op != Complex || c.op != Complex) {
				return errSharesDisagree
			}
			*joined = c
		}
	}
	for s := 1; s < len(u.steps); s++ {
		if u.steps[s].instant < u.steps[s-1].instant {
			return errSharesDisagree
		}
	}
	return nil
}

// copyEffects joins the logs that are in order of step.
func (u *uniter) copyEffects() {
	u.grafts = joinLogs(u, func(m *member) []graft { return m.grafts },
		func(_ *member, top graft) Step { return top.step },
		func(m *member, top graft) graft {
			return graft{step: m.stepPlaces[top.step], row: m.rowPlaces[top.row], after: m.rowPlaces[top.after]}
		})
	u.ends = joinLogs(u, func(m *member) []Row { return m.ends },
		func(m *member, edge Row) Step { return m.ended[edge] },
		func(m *member, edge Row) Row {
			u.ended[m.rowPlaces[edge]] = m.stepPlaces[m.ended[edge]]
			return m.rowPlaces[edge]
		})
	u.restatements = joinLogs(u, func(m *member) []restatement { return m.restatements },
		func(_ *member, r restatement) Step { return r.step },
		func(m *member, r restatement) restatement {
			return restatement{row: m.rowPlaces[r.row], step: m.stepPlaces[r.step], before: m.place(r.before), after: m.place(r.after)}
		})
	for i := range u.restatements {
		r := &u.restatements[i]
		r.previous = u.restated[r.row]
		u.restated[r.row] = int32(i + 1)
	}
	u.credits = joinLogs(u, func(m *member) []credit { return m.credits },
		func(_ *member, c credit) Step { return c.step },
		func(m *member, c credit) credit { return credit{m.stepPlaces[c.step], c.origin} })
	u.credits = slices.Compact(u.credits) // of the changes that several members hold
	u.lineage = joinLogs(u, func(m *member) []Lineage { return m.lineage },
		func(_ *member, l Lineage) Step { return l.Step },
		func(m *member, l Lineage) Lineage {
			placed := Lineage{Step: m.stepPlaces[l.Step], Weight: l.Weight}
			for _, node := range l.Nodes {
				placed.Nodes = append(placed.Nodes, m.rowPlaces[node])
			}
			return placed
		})
	var links []Row
	for _, m := range u.members {
		for _, link := range m.links {
			links = append(links, m.rowPlaces[link])
		}
	}
	slices.Sort(links)
	for _, link := range links {
		u.noteLink(link)
	}
}

// joinLogs merges one log of each member by a counting sort on their steps. Within a step,
// the entries are in order of member, as placeRows has the rows.
func joinLogs[T graft | Row | restatement | credit | Lineage](
	u *uniter, log func(*member) []T, stepOf func(*member, T) Step, place func(*member, T) T,
) []T {
	if !slices.ContainsFunc(u.members, func(m *member) bool { return len(log(m)) > 0 }) {
		return nil
	}
	starts := make([]int32, len(u.steps)+1)
	for _, m := range u.members {
		for _, entry := range log(m) {
			starts[m.stepPlaces[stepOf(m, entry)]+1]++
		}
	}
	for s := range u.steps {
		starts[s+1] += starts[s]
	}
	joined := make([]T, starts[len(u.steps)])
	for _, m := range u.members {
		for _, entry := range log(m) {
			next := &starts[m.stepPlaces[stepOf(m, entry)]]
			joined[*next] = place(m, entry)
			*next++
		}
	}
	return joined
}

package coalesce

import (
	"context"
	"iter"

	"github.com/evograph/c2d/internal/query/querytext"
	"github.com/evograph/c2d/lineage"
)

// Query is a parsed query. It is safe for concurrent use.
type Query struct {
	text  string
	names []querytext.Name

	slots       []slot
	head        []operand // the entity, then each attribute's name and value
	atoms       []atom
	comparisons []comparison
}

// Answer is the query's head, filled in.
type Answer struct {
	// Cost is the weight of Links, which are a minimum Steiner forest.
	Cost float64
	// Entity names the entities that were taken as one, with those that lie between them.
	Entity     []string
	Attributes []Attribute
	// Links are all that the answer needs, also for variables that are not in the head.
	Links []lineage.Link
}

// Attribute is a name with a literal value, or with the entities that were taken as one.
type Attribute struct {
	Name   string
	Value  string   // if Entity is nil
	Entity []string // if the attribute is an association
}

// Warnings returns a positioned error, with the nearest name, for each name in the query that
// the base lacks. Such a name matches nothing.
func (q *Query) Warnings(base *lineage.Base) []error {
	return querytext.Warnings(q.text, q.names, base)
}

// Run yields the answers, cheapest first, or else one error: ctx is done, or the work passed
// a limit. Of equal costs, fewer entities come first, and then the head's values decide.
// An answer is dropped when one before it has the same constants and a subset of its entities.
//
// If top is positive, Run yields the first top answers, and searches only as far as they need.
func (q *Query) Run(ctx context.Context, base *lineage.Base, top int) iter.Seq2[Answer, error] {
	return q.RunWith(ctx, base, RunOptions{Top: top})
}

// RunOptions adjust [Query.RunWith]. The zero value is fine.
type RunOptions struct {
	// Top is as for [Query.Run].
	Top int
	// Warn is told, before the first answer, what only running shows to be doubtful, such as a
	// number that was ordered against text.
	Warn func(error)
}

// RunWith is [Query.Run] with options.
func (q *Query) RunWith(ctx context.Context, base *lineage.Base, options RunOptions) iter.Seq2[Answer, error] {
	return func(yield func(Answer, error) bool) {
		s := newSearch(ctx, q, base, options)
		best := s.run()
		if s.err != nil {
			yield(Answer{}, s.err)
			return
		}
		for _, m := range best {
			if !yield(s.answer(m), nil) {
				return
			}
		}
	}
}

func (s *search) answer(m *match) Answer {
	texts := func(i int) (texts []string, entity bool) {
		if o := s.query.head[i]; o.slot == noSlot {
			return []string{o.text}, false
		}
		for _, t := range m.head[i] {
			texts = append(texts, s.base.Text(t))
		}
		return texts, s.base.IsEntity(m.head[i][0])
	}
	a := Answer{Cost: float64(m.world.cost) / s.graph.unitsInOne}
	a.Entity, _ = texts(0)
	for i := 1; i < len(m.head); i += 2 {
		name, _ := texts(i)
		if value, entity := texts(i + 1); entity {
			a.Attributes = append(a.Attributes, Attribute{Name: name[0], Entity: value})
		} else {
			a.Attributes = append(a.Attributes, Attribute{Name: name[0], Value: value[0]})
		}
	}
	for _, e := range m.world.edges {
		a.Links = append(a.Links, e.link)
	}
	return a
}

package concept

import (
	"cmp"
	"encoding/binary"
	"maps"
	"slices"

	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/query/querytext"
	"github.com/evograph/c2d/lineage"
)

// The bounds on a query's result.
const (
	maxRows   = 2_000_000
	maxValues = 20_000_000
)

// rowSet gathers distinct rows.
type rowSet struct {
	width int
	timed bool
	cells []lineage.Term
	spans []lineage.Span // if timed
	seen  map[string]struct{}
	key   []byte
}

func (r *rowSet) add(values []lineage.Term, span lineage.Span) error {
	r.key = r.key[:0]
	for _, value := range values {
		r.key = binary.AppendVarint(r.key, int64(value))
	}
	if r.timed {
		r.key = binary.AppendVarint(binary.AppendVarint(r.key, int64(span.From)), int64(span.To))
	}
	if _, seen := r.seen[string(r.key)]; seen {
		return nil
	}
	switch {
	case len(r.seen) == maxRows:
		return limit.Exceeded("the result", maxRows, "rows")
	case len(r.cells)+r.width > maxValues:
		return limit.Exceeded("the result", maxValues, "values")
	case r.seen == nil:
		r.seen = map[string]struct{}{}
	}
	r.seen[string(r.key)] = struct{}{}
	r.cells = append(r.cells, values...)
	if r.timed {
		r.spans = append(r.spans, span)
	}
	return nil
}

func (r *rowSet) values(row int) []lineage.Term { return r.cells[row*r.width:][:r.width] }

func (r *rowSet) span(row int) lineage.Span {
	if r.timed {
		return r.spans[row]
	}
	return lineage.Always()
}

// order lists the rows by their values' texts, unbound first, and then by time.
func (r *rowSet) order(base *lineage.Base) []int {
	ranks := map[lineage.Term]int32{}
	for _, t := range r.cells {
		if t != lineage.None {
			ranks[t] = 0
		}
	}
	for rank, t := range slices.SortedFunc(maps.Keys(ranks), func(a, b lineage.Term) int {
		return cmp.Or(querytext.Order(base.Text(a), base.Text(b)), cmp.Compare(a, b))
	}) {
		ranks[t] = int32(rank + 1)
	}
	ranked := make([]int32, len(r.cells))
	for i, t := range r.cells {
		ranked[i] = ranks[t]
	}
	order := make([]int, len(r.seen))
	for row := range order {
		order[row] = row
	}
	slices.SortFunc(order, func(a, b int) int {
		if byValues := slices.Compare(ranked[a*r.width:][:r.width], ranked[b*r.width:][:r.width]); byValues != 0 {
			return byValues
		}
		return compareSpans(r.span(a), r.span(b))
	})
	return order
}

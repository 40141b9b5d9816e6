package querytext

import (
	"fmt"

	"github.com/evograph/c2d/lineage"
)

// Comparer makes the comparisons of one run of a query. It reads numbers as the base's file
// writes them, and warns once of each kind of doubt at each comparison.
type Comparer struct {
	base   *lineage.Base
	query  string
	warn   func(error) // may be nil
	warned map[doubt]bool
	named  map[string]lineage.Term // by constant
}

// doubt is a kind of warning, at the comparison that has an offset in the query.
type doubt struct {
	offset  int
	guessed bool // otherwise, a number met text
}

// NewComparer returns a Comparer. If warn is nil, the warnings are dropped.
func NewComparer(query string, base *lineage.Base, warn func(error)) *Comparer {
	return &Comparer{base: base, query: query, warn: warn, warned: map[doubt]bool{}, named: map[string]lineage.Term{}}
}

// Beside returns the text by which a constant is compared with another: that text itself if the constant
// is another name for it, as rdfs:Class is for its IRI.
func (c *Comparer) Beside(constant, other string) string {
	t, known := c.named[constant]
	if !known {
		t = c.base.Property(constant)
		c.named[constant] = t
	}
	if t != lineage.None && c.base.Text(t) == other {
		return other
	}
	return constant
}

// Holds makes the comparison that stands at an offset of the query.
func (c *Comparer) Holds(op Operator, offset int, a, b string) bool {
	if !op.IsOrder() {
		return op.Holds(a, b)
	}
	x, aIsNumber := c.base.Number(a)
	y, bIsNumber := c.base.Number(b)
	if aIsNumber && bIsNumber {
		c.checkGuess(offset, a, x)
		c.checkGuess(offset, b, y)
		return op.Holds(x.Plain, y.Plain)
	}
	if aIsNumber != bIsNumber && c.isNew(doubt{offset: offset}) {
		number, text := a, b
		if bIsNumber {
			number, text = b, a
		}
		c.warn(ErrorAt(c.query, offset, fmt.Errorf("%.60q is no number, so it is ordered against %.60s as text", text, number)))
	}
	return op.Holds(a, b)
}

func (c *Comparer) checkGuess(offset int, text string, n lineage.Number) {
	if n.Guessed && c.isNew(doubt{offset: offset, guessed: true}) {
		cause := fmt.Errorf("%q is read as %s; the other numbers do not show whether its mark is a decimal one", text, n.Plain)
		c.warn(ErrorAt(c.query, offset, cause))
	}
}

func (c *Comparer) isNew(d doubt) bool {
	if c.warn == nil || c.warned[d] {
		return false
	}
	c.warned[d] = true
	return true
}

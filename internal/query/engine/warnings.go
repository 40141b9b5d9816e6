package engine

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"sync"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/query/xpath"
	"github.com/evograph/c2d/internal/xmltext"
)

// Warnings returns, each with its place, the parts of the query that are legal but seem to
// mean something other than what was wanted. All the results of one run have the same.
func (res *Result) Warnings() []error {
	r := res.reader.run
	return slices.Concat(r.plan.warnings, r.timeWarnings(), r.nameWarnings())
}

// checkComparison notes the comparisons that look as if they were about dates or texts.
func (c *compiler) checkComparison(x *xpath.Chain) {
	for i, op := range x.Operators {
		pair := x.Operands[i : i+2]
		for side, operand := range pair {
			switch operand := operand.(type) {
			case *xpath.Literal:
				if relationOf(op) > unequal && math.IsNaN(parseNumber(operand.Value)) {
					c.warnings = append(c.warnings, c.notANumber(op, operand))
				}
			case *xpath.Number:
				if other, ok := pair[1-side].(*xpath.Temporal); ok && other.OfChange {
					c.numbers = append(c.numbers, operand)
				}
			}
		}
	}
}

func (c *compiler) notANumber(op xpath.Operator, x *xpath.Literal) error {
	hint := ""
	_, _, isDate := graph.ParseDate(x.Value)
	if isDate {
		hint = fmt.Sprintf("; for changes write tt() in {%s, now}, and for data compare translate(., '-', '')", x.Value)
	}
	return c.syntax.Errorf(x.Pos, "%s compares numbers and %q is none, so this never holds%s", op, x.Value, hint)
}

// yearLike matches a year, alone or run together with a month and a day.
var yearLike = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^((?:1[5-9]|2[01])\d\d)(?:(?:0[1-9]|1[0-2])(?:[0-3]\d)?)?$`)
})

func (r *run) timeWarnings() (warnings []error) {
	checkYear := func(at xpath.Pos, text string) {
		year := yearLike().FindStringSubmatch(text)
		instant, _ := strconv.ParseInt(text, 10, 64)
		// In a history that has reached it, such a number may well be meant as an instant.
		if year != nil && graph.Instant(instant) > r.g.Now() {
			const format = "%s is read as an instant, and the last one is %d; a date is written %s-12-31, in braces"
			warnings = append(warnings, r.plan.syntax.Errorf(at, format, text, r.g.Now(), year[1]))
		}
	}
	checkDate := func(use timeUse) {
		if warning := r.g.DateWarning(use.Text); warning != nil {
			warnings = append(warnings, r.plan.syntax.Errorf(use.Pos, "%w", warning))
		}
	}
	for _, use := range r.plan.times {
		checkYear(use.Pos, use.Text)
		if use.snapshot {
			checkDate(use)
		}
	}
	for _, n := range r.plan.numbers {
		checkYear(n.Pos, formatNumber(n.Value))
	}
	for _, use := range r.plan.ranges {
		if !use.OfChange { // a change is held against its own date
			checkDate(r.plan.times[use.last])
		}
		first, last := r.times[use.first], r.times[use.last]
		if first.isDate && last.isDate && first.start > last.end || !first.isDate && !last.isDate && first.instant > last.instant {
			warnings = append(warnings, r.plan.syntax.Errorf(use.Times[0].Pos, "this range ends before it begins, so it is empty"))
		}
	}
	return warnings
}

// nameKey is a name test, apart from its place in the query.
type nameKey struct {
	xpath.Test
	attribute bool
}

// nameUse is a name test on data, where it first stands.
type nameUse struct {
	nameKey
	at xpath.Pos
}

// nameOutcome is what a run has seen of the nodes that have a name test's local name.
type nameOutcome struct {
	passed                bool
	missedName, missedURI string // of one that was in another namespace
}

func (c *compiler) noteName(x xpath.Step) int {
	key := nameKey{Test: x.Test, attribute: x.Axis == xpath.Attribute}
	place, known := c.namePlaces[key]
	if !known {
		place = len(c.names)
		c.names = append(c.names, nameUse{nameKey: key, at: x.Pos})
		c.namePlaces[key] = place
	}
	return place
}

func (r *run) nameWarnings() (warnings []error) {
	for i, use := range r.plan.names {
		var hint string
		outcome := r.names[i]
		switch {
		case use.attribute && use.Prefix == "":
			hint = r.prefixedAttribute(use.Name)
		case use.Named && !outcome.passed && outcome.missedName != "":
			hint = outcome.hint(use)
		}
		if hint != "" {
			warnings = append(warnings, r.plan.syntax.Errorf(use.at, "%s selects nothing, but %s", use.spell(use.Prefix), hint))
		}
	}
	return warnings
}

// spell returns the step that has the test's local name and some prefix.
func (key nameKey) spell(prefix string) string {
	name := strings.TrimPrefix(prefix+":"+key.Name, ":")
	if key.attribute {
		return "@" + name
	}
	return name
}

func (o nameOutcome) hint(use nameUse) string {
	if o.missedURI == "" {
		return fmt.Sprintf("the name exists in no namespace; write %s", use.spell(""))
	}
	prefix, _ := xmltext.SplitName(o.missedName)
	if prefix == "" {
		prefix = "n"
	}
	const format = "the name exists in the namespace %[1]s; write %[2]s, with --ns %[3]s=%[1]s"
	return fmt.Sprintf(format, o.missedURI, use.spell(prefix), prefix)
}

// prefixedAttribute returns a hint if the document has an attribute's name only with a prefix.
// Such a test goes by spelling, so the shapes tell, and the walk need not.
func (r *run) prefixedAttribute(name string) (hint string) {
	for i := range r.shapes {
		shape := &r.shapes[i]
		prefix, local := xmltext.SplitName(shape.Name)
		switch {
		case shape.Kind != xmltext.Attribute || local != name || prefix == "xmlns":
		case prefix == "":
			return ""
		default:
			hint = "the name exists in another namespace; write @" + shape.Name
		}
	}
	return hint
}

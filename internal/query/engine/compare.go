package engine

import (
	"cmp"
	"math"
	"slices"
	"sort"

	"github.com/evograph/c2d/internal/query/xpath"
)

// comparator is a comparison operator on values of one type.
type comparator uint8

const (
	equal comparator = iota
	unequal
	less
	atMost
	greater
	atLeast
)

func relationOf(op xpath.Operator) comparator {
	return comparator(slices.Index([]xpath.Operator{"=", "!=", "<", "<=", ">", ">="}, op))
}

// mirrored returns the operator that says the same with its operands swapped.
func mirrored(op xpath.Operator) xpath.Operator {
	switch op[0] {
	case '<':
		return ">" + op[1:]
	case '>':
		return "<" + op[1:]
	}
	return op
}

func (op comparator) holds(a, b scalar) bool {
	switch op {
	case equal:
		return a == b
	case unequal:
		return a != b
	case less:
		return a.number < b.number
	case atMost:
		return a.number <= b.number
	case greater:
		return a.number > b.number
	}
	return a.number >= b.number
}

func (op comparator) apply(v []scalar) scalar { return boolean(op.holds(v[0], v[1])) }

// commonType returns the type as which an operator compares two values.
func commonType(op xpath.Operator, a, b Type) Type {
	switch {
	case relationOf(op) > unequal:
		return Number
	case a == Boolean || b == Boolean:
		return Boolean
	case a == Number || b == Number:
		return Number
	}
	return String
}

func (c *compiler) comparison(op xpath.Operator, left, right *expr) *expr {
	if left.typ == NodeSet && right.typ == Boolean || left.typ == Boolean && right.typ == NodeSet {
		left, right = c.convert(left, Boolean), c.convert(right, Boolean)
	}
	typ := commonType(op, left.typ, right.typ)
	if left.typ != NodeSet && right.typ != NodeSet {
		return c.scalarComparison(relationOf(op), c.convert(left, typ), c.convert(right, typ))
	}
	if e := c.sidewaysComparison(op, left, right); e != nil {
		return e
	}
	if e := c.sidewaysComparison(mirrored(op), right, left); e != nil {
		return e
	}
	// The right side becomes a table, so it should be the one that more contexts share.
	if left.reach > right.reach || left.reach == right.reach && left.typ != NodeSet {
		op, left, right = mirrored(op), right, left
	}
	j := &join{op: relationOf(op), typ: typ, probe: left, table: right}
	for _, side := range []**expr{&j.probe, &j.table} {
		if (*side).typ != NodeSet {
			*side = c.convert(*side, typ)
		}
	}
	if j.table.literal == nil && j.table.reach > j.probe.reach && c.shared(j.table) {
		j.slot = c.newSlot()
	}
	e := derived(Boolean, left, right)
	e.scalar = j.evaluate
	return c.remember(e)
}

// scalarComparison compares two values of one type.
func (c *compiler) scalarComparison(op comparator, left, right *expr) *expr {
	// Strings are compared only by "=" and "!=", so they may change sides.
	if right.nodeText != nil && left.reach == nothing {
		left, right = right, left
	}
	return c.search(op.apply, left, right, atStart(op.apply))
}

// join is a comparison with a node-set. It holds where some value of one side, the probe,
// stands in the relation to some value of the other, which it looks up in a table.
type join struct {
	op           comparator
	typ          Type
	probe, table *expr
	slot         slot // if contexts share the table
}

func (j *join) evaluate(r *run, f focus) series {
	start := len(r.stack)
	var table series
	if j.slot == 0 {
		table = j.build(r, f)
	} else {
		key := r.keyFor(j.slot, f.node, j.table.reach)
		table = r.recallValues(key, f.span, func(s span) series { return j.build(r, f.over(s)) })
	}
	var room smallSet
	found := spanSet(room[:0])
	if j.probe.typ != NodeSet {
		found = j.lookUp(r, found, j.probe.scalar(r, f), table)
	} else if len(table) > 0 {
		enough := wholeValue
		if j.typ == String && len(table) == 1 {
			enough = len(table[0].text)
		}
		set := j.probe.nodes(r, f, needAll)
		for i, mark := 0, len(r.stack); i < len(set.entries) && !found.holds(f.span); i++ {
			found = j.lookUp(r, found, j.valuesOf(r, set.entries[i], enough), table)
			r.stack = r.stack[:mark]
		}
		r.release(set.entries)
	}
	r.stack = r.stack[:start]
	return r.indicator(f.span, found, true)
}

func (j *join) valuesOf(r *run, e entry, enough int) series {
	values := r.stringValue(e, enough)
	for i := 0; j.typ == Number && i < len(values); i++ {
		values[i].scalar = number(parseNumber(values[i].text))
	}
	return values
}

// lookUp adds to a set the ticks at which one of the values has a match in the table.
func (j *join) lookUp(r *run, found spanSet, values, table series) spanSet {
	for _, v := range values {
		if r.failed() {
			break
		}
		rows := table
		if j.op == equal && len(table) > 1 {
			lo := sort.Search(len(table), func(i int) bool { return compareScalars(table[i].scalar, v.scalar) >= 0 })
			hi := sort.Search(len(table), func(i int) bool { return compareScalars(table[i].scalar, v.scalar) > 0 })
			rows = table[lo:hi]
		}
		for _, row := range rows.meeting(v.span) {
			r.poll()
			if j.op.holds(v.scalar, row.scalar) {
				found = found.with(row.clip(v.span))
			}
		}
	}
	return found
}

func compareScalars(a, b scalar) int {
	order := cmp.Compare(a.number, b.number)
	if order != 0 {
		return order
	}
	return cmp.Compare(a.text, b.text)
}

// build returns the table. For "=" it is in order of value and then of time. For any other
// operator one value at each tick decides, and the table is in order of time.
func (j *join) build(r *run, f focus) series {
	start := len(r.stack)
	if j.table.typ != NodeSet {
		r.settle(start, start, j.table.scalar(r, f))
	} else {
		set := j.table.nodes(r, f, needAll)
		room := len(r.stack) + len(set.entries) + 1
		if room > cap(r.stack) {
			r.stack = append(make([]piece, 0, 2*room), r.stack...) // at once, to leave no outgrown copies
		}
		for i, tidyAt := 0, firstTidying; i < len(set.entries); i++ {
			mark := len(r.stack)
			r.settle(mark, mark, j.valuesOf(r, set.entries[i], wholeValue))
			if len(r.stack)-start > tidyAt {
				tidyAt = max(tidyAt, 2*len(j.sortByValue(r, start)))
			}
		}
		r.release(set.entries)
	}
	if len(r.stack)-start <= 1 {
		return r.stack[start:]
	}
	values := j.sortByValue(r, start)
	switch j.op {
	case equal:
		return values
	case greater, atLeast:
		return r.firstAtEachTick(f.span, values)
	case less, atMost:
		slices.Reverse(values)
		return r.firstAtEachTick(f.span, values)
	}
	// For "!=", the least and the greatest value tell whether a tick has one value or several.
	least := r.firstAtEachTick(f.span, values)
	slices.Reverse(values)
	greatest := r.firstAtEachTick(f.span, values)
	start = len(r.stack)
	for _, low := range least {
		for _, high := range greatest.meeting(low.span) {
			if high.scalar != low.scalar {
				high.number = math.NaN() // like two different values, it is unequal to everything
			}
			r.push(start, high.clip(low.span), high.scalar)
		}
	}
	return r.stack[start:]
}

// sortByValue sorts the pieces on the stack from start on, and joins those of one value that meet.
func (j *join) sortByValue(r *run, start int) series {
	values := r.stack[start:]
	slices.SortFunc(values, func(a, b piece) int {
		r.poll()
		return cmp.Or(compareScalars(a.scalar, b.scalar), cmp.Compare(a.from, b.from))
	})
	r.stack = r.stack[:start]
	for _, p := range values {
		last := len(r.stack) - 1
		switch {
		case math.IsNaN(p.number) && j.op != unequal:
		case last >= start && compareScalars(r.stack[last].scalar, p.scalar) == 0 && p.from <= r.stack[last].to:
			r.stack[last].to = max(r.stack[last].to, p.to)
		default:
			r.stack = append(r.stack, p)
		}
	}
	return r.stack[start:]
}

// firstAtEachTick returns, in order of time, the parts of some pieces that no earlier one overlaps.
func (r *run) firstAtEachTick(s span, pieces []piece) series {
	var room smallSet
	start, open := len(r.stack), room.of(s)
	for i := 0; i < len(pieces) && len(open) > 0; i++ {
		for _, o := range open.meeting(pieces[i].span) {
			r.constant(o.clip(pieces[i].span), pieces[i].scalar)
		}
		open = open.without(pieces[i].span)
	}
	sortByTime(r.stack[start:])
	return r.stack[start:]
}

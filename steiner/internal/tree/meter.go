package tree

import (
	"context"
	"errors"
)

var errAllowance = errors.New("the allowance of work is spent")

// The work that a pass costs for each edge, arc or entry that it visits.
const (
	survivorWork = 10
	rewriteWork  = 20
	dualWork     = 20
	specialWork  = 30
	indexWork    = 50
)

// The sizes of a 64-bit and of a 32-bit number, for the memory budget.
const wordBytes, cellBytes = 8, 4

// meter counts work, in units of a nanosecond or two, and watches the context and the memory budget.
type meter struct {
	ctx       context.Context
	memory    int64
	work      int64
	nextPoll  int64
	allowance int64 // the work at which a solve within a heuristic stops; 0 for a real solve
	err       error // why the solve must stop
}

// spend counts work and reports whether the solve may go on.
func (m *meter) spend(work int) bool {
	const pollEvery = 1 << 16
	m.work += int64(work)
	if m.work >= m.nextPoll && m.err == nil {
		m.nextPoll, m.err = m.work+pollEvery, m.ctx.Err()
		if m.allowance > 0 && m.work > m.allowance {
			m.err = errAllowance
		}
	}
	return m.err == nil
}

// fits stops the solve unless a table that it cannot do without is within the budget.
func (m *meter) fits(bytes int64) bool {
	if bytes > m.memory && m.err == nil {
		m.err = ErrMemory
	}
	return m.err == nil
}

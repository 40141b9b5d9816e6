package graph

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
)

// This file ties a history to the git commits that have no record of their own.

// Origin is a commit on a side branch, whose changes a merge brought into a record.
type Origin struct {
	Instant         Instant   // of that record
	Date            time.Time // in UTC, to the second
	Author, Message string
	Source          string // the git commit
}

// OriginID is a place in Origins, plus 1. The zero OriginID stands for a change's own record.
type OriginID int32

// credit gives one step an origin.
type credit struct {
	step   Step
	origin OriginID
}

// Origins returns the origins, oldest first.
func (g *Graph) Origins() []Origin { return g.origins }

// AddOrigin adds an origin for steps of the record that is being written.
func (g *Graph) AddOrigin(o Origin) OriginID {
	g.own()
	o.Date = time.Unix(o.Date.Unix(), 0).UTC()
	g.origins = append(g.origins, o)
	return OriginID(len(g.origins))
}

// Credit gives the latest step an origin, unless that is 0. It may be called once for a step.
func (g *Graph) Credit(origin OriginID) {
	if origin != 0 {
		g.own()
		g.credits = append(g.credits, credit{g.LastStep(), origin})
	}
}

// OriginOf returns the origin of a step, or 0.
func (g *Graph) OriginOf(s Step) OriginID {
	at, found := slices.BinarySearchFunc(g.credits, s, func(c credit, s Step) int { return cmp.Compare(c.step, s) })
	if !found {
		return 0
	}
	return g.credits[at].origin
}

// CommonOrigin returns the origin that all the changes from a step on share, or 0.
func (g *Graph) CommonOrigin(first Step) OriginID {
	if len(g.credits) == 0 || g.credits[len(g.credits)-1].step < first {
		return 0
	}
	var common OriginID
	for i, s := range g.Outermost(first, g.LastStep()) {
		if i > 0 && g.OriginOf(s) != common {
			return 0
		}
		common = g.OriginOf(s)
	}
	return common
}

// Maker returns who made a step, when and why: its record, but with its origin's date, author,
// message and commit if it has one.
func (g *Graph) Maker(s Step) Record {
	maker := g.records[g.RecordOf(s)]
	if id := g.OriginOf(s); id != 0 {
		o := g.origins[id-1]
		maker.Date, maker.Author, maker.Message, maker.Source = o.Date, o.Author, o.Message, o.Source
	}
	return maker
}

// Passed is a git commit on the history's line that changed nothing in it.
type Passed struct {
	Prefix  uint64  // the first PrefixDigits of its hash
	Instant Instant // the latest when it was passed
}

// PrefixDigits is how many hexadecimal digits of a passed commit's hash are kept. A small file in
// a busy repository passes far more commits than it has records.
const PrefixDigits = 16

// Hash returns the beginning of the commit's hash.
func (p Passed) Hash() string { return fmt.Sprintf("%0*x", PrefixDigits, p.Prefix) }

// PassedCommits returns the commits that were passed, oldest first.
func (g *Graph) PassedCommits() []Passed { return g.passed }

// Pass notes that a commit, given by at least PrefixDigits of its hash, leaves the history at an instant.
func (g *Graph) Pass(hash string, at Instant) error {
	prefix, err := strconv.ParseUint(hash[:min(len(hash), PrefixDigits)], 16, 64)
	if err != nil || len(hash) < PrefixDigits {
		return fmt.Errorf("got the commit %.80q, want %d or more hexadecimal digits", hash, PrefixDigits)
	}
	g.own()
	g.passed = append(g.passed, Passed{prefix, at})
	return nil
}

// atCommit resolves a commit's hash, or its beginning. It reports false if no commit has it.
func (g *Graph) atCommit(text string) (at Instant, found bool, err error) {
	const fewestDigits = 4 // as in git
	text = strings.ToLower(text)
	if len(text) < fewestDigits || strings.Trim(text, "0123456789abcdef") != "" {
		return 0, false, nil
	}
	matches := map[string]Instant{}
	consider := func(hash string, t Instant) {
		if hash != "" && (strings.HasPrefix(hash, text) || len(hash) == PrefixDigits && strings.HasPrefix(text, hash)) {
			matches[hash[:min(len(hash), PrefixDigits)]] = t
			at = t
		}
	}
	for _, o := range g.origins {
		consider(o.Source, o.Instant)
	}
	for _, p := range g.passed {
		consider(p.Hash(), p.Instant)
	}
	for _, r := range g.records {
		consider(r.Source, g.Instant(r.Last))
	}
	if len(matches) > 1 {
		return 0, true, noInstant("%d commits begin with %s; give more of the hash", len(matches), text)
	}
	return at, len(matches) == 1, nil
}

// AtLineCommit returns the instant of a commit that has a record, or was passed.
func (g *Graph) AtLineCommit(hash string) (Instant, bool) {
	for _, r := range g.records {
		if r.Source == hash && hash != "" {
			return g.Instant(r.Last), true
		}
	}
	for _, p := range g.passed {
		if strings.HasPrefix(hash, p.Hash()) {
			return p.Instant, true
		}
	}
	return 0, false
}

// Revisions resolves a time as a git revision. It reports false if the text is none.
type Revisions func(text string) (at Instant, found bool, err error)

// SetRevisions lets When ask git about a text that is no other kind of time.
func (g *Graph) SetRevisions(revisions Revisions) { g.revisions = revisions }

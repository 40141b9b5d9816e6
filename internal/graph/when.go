package graph

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"github.com/evograph/c2d/internal/diag"
)

// ErrNoInstant matches the error for a time that a history does not have.
var ErrNoInstant = errors.New("no such instant")

func noInstant(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrNoInstant, fmt.Sprintf(format, args...))
}

// When resolves an instant, "start", "now", "now~N", a tag, a date, an RFC 3339 time or a git
// commit's hash. An integer may lie past the last instant. A date before the first record gives -1 and an error.
func (g *Graph) When(text string) (Instant, error) {
	if n, err := strconv.ParseUint(text, 10, 62); err == nil {
		return g.atNumber(text, Instant(n))
	}
	switch text {
	case "start":
		return 0, nil
	case "now":
		return g.Now(), nil
	}
	if back, ok := strings.CutPrefix(text, "now~"); ok {
		n, err := strconv.ParseUint(back, 10, 31)
		if err != nil || int(n) >= len(g.records) {
			return 0, noInstant("got %q, want now~0 to now~%d", text, len(g.records)-1)
		}
		return g.Instant(g.records[len(g.records)-1-int(n)].Last), nil
	}
	if _, end, ok := ParseDate(text); ok {
		return g.atDate(text, end)
	}
	var names []string
	for _, tag := range g.Tags() {
		if tag.Name == text {
			return tag.Instant, nil
		}
		names = append(names, tag.Name)
	}
	if at, found, err := g.atRevision(text); found {
		return at, err
	}
	orCommit := ""
	if g.revisions != nil {
		orCommit = "a git revision, "
	} else if len(g.records) > 0 && g.records[len(g.records)-1].Source != "" {
		orCommit = "an imported commit's hash, "
	}
	return 0, noInstant("got %q, want an instant, start, now, now~N, a tag, %sor a date such as 2019-12-31%s",
		text, orCommit, diag.Suggest(text, slices.Values(append(names, "start", "now"))))
}

// atNumber returns the instant that digits spell. But one short hash in thirty has no letter, so a
// long number past the last instant is a commit, if one begins with it.
func (g *Graph) atNumber(digits string, n Instant) (Instant, error) {
	const shortHash = 7 // as git prints one
	if len(digits) < shortHash || n <= g.Now() {
		return n, nil
	}
	if at, found, err := g.atRevision(digits); found {
		return at, err
	}
	return n, nil
}

// atRevision asks git in a work tree, and otherwise looks among the commits that were imported.
func (g *Graph) atRevision(text string) (at Instant, found bool, err error) {
	if g.revisions != nil {
		return g.revisions(text)
	}
	return g.atCommit(text)
}

// atDate returns the instant of the last record that is dated no later than end.
func (g *Graph) atDate(text string, end time.Time) (Instant, error) {
	for _, r := range slices.Backward(g.records) {
		if !r.Date.After(end) {
			return g.Instant(r.Last), nil
		}
	}
	if len(g.records) == 0 {
		return -1, noInstant("the history has no dates")
	}
	return -1, noInstant("%s is before the first record, of %s", text, g.records[0].Date.Format(time.RFC3339))
}

// DateWarning returns a warning if a time is a date whose state includes records that are dated after it, as it does
// if a later record was given an earlier date. Otherwise it returns nil.
func (g *Graph) DateWarning(text string) error {
	_, end, isDate := ParseDate(text)
	if !isDate {
		return nil
	}
	included := g.records
	for len(included) > 0 && included[len(included)-1].Date.After(end) {
		included = included[:len(included)-1]
	}
	count, latest := 0, end
	for _, r := range included {
		if r.Date.After(end) {
			count++
		}
		if r.Date.After(latest) {
			latest = r.Date
		}
	}
	switch date := latest.UTC().Format(time.RFC3339); count {
	case 0:
		return nil
	case 1:
		return fmt.Errorf("the state at %s includes a record of %s, as dates are out of order", text, date)
	default:
		return fmt.Errorf("the state at %s includes %d later records, up to %s, as dates are out of order", text, count, date)
	}
}

// ParseDate returns the first and last second of a month, a day or a time. With no zone it is in UTC.
func ParseDate(text string) (start, end time.Time, ok bool) {
	if t, err := time.Parse("2006-01", text); err == nil {
		return t, t.AddDate(0, 1, 0).Add(-time.Second), true
	}
	if t, err := time.Parse(time.DateOnly, text); err == nil {
		return t, t.AddDate(0, 0, 1).Add(-time.Second), true
	}
	text = strings.Replace(strings.ToUpper(text), " ", "T", 1)
	layouts := []string{time.RFC3339, "2006-01-02T15:04:05 -0700", "2006-01-02T15:04:05", "2006-01-02T15:04Z07:00", "2006-01-02T15:04"}
	for _, layout := range layouts {
		if t, err := time.Parse(layout, text); err == nil {
			return t, t, true
		}
	}
	return start, end, false
}

// CheckTagName refuses a name that When would read as something else, or that a query could not hold.
func CheckTagName(name string) error {
	_, _, isDate := ParseDate(name)
	switch {
	case strings.Trim(name, "0123456789") == "", isDate, name == "start", name == "now", strings.HasPrefix(name, "now~"):
		return fmt.Errorf("%q cannot be a tag: it would be read as an instant or a date", name)
	case strings.ContainsFunc(name, func(r rune) bool {
		return !unicode.IsGraphic(r) || r == unicode.ReplacementChar || strings.ContainsRune("{},", r)
	}), name != strings.TrimSpace(name):
		return fmt.Errorf("%q cannot be a tag: a tag holds no braces, commas or control characters, and no space at its ends", name)
	}
	return nil
}

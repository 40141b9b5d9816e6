package c2d_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/evograph/c2d"
	"github.com/google/go-cmp/cmp"
)

func versionsOf(t *testing.T, doc *c2d.Document, node string) (lines []string) {
	for v := range must(doc.History(t.Context(), node)) {
		line := fmt.Sprintf("%d %s %s %s", v.Span.From, v.Name, v.Path, v.Value())
		for _, move := range v.Moves {
			line += fmt.Sprintf(", %d %s %s", move.Instant, move.Name, move.Path)
		}
		if v.Removal != nil {
			line += fmt.Sprintf(", %d %s", v.Removal.Instant, v.Removal.Name)
		}
		lines = append(lines, line)
	}
	return lines
}

func wantEqual[T any](t *testing.T, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}

func TestTheChangeThatBlameNamesCanBeRevertedAfterAMove(t *testing.T) {
	store := newStore(t)
	doc := commit(t, store,
		`<shop><a><item id="x"><price>1</price></item></a><b/></shop>`,
		`<shop><a><item id="x"><price>2</price></item></a><b/></shop>`,
		`<shop><a/><b><item id="x"><price>2</price></item></b></shop>`)
	blames := slices.Collect(must(doc.Blame(t.Context(), "//item", doc.Now())))
	item, price := blames[0], blames[len(blames)-1]
	wantEqual(t, []c2d.ChangeKind{item.Kind, price.Kind}, []c2d.ChangeKind{c2d.ChangeMove, c2d.ChangeUpdate})
	reverted := must(store.Revert(t.Context(), "d", price.Change, c2d.RevertOptions{})).Document
	wantEqual(t, latest(reverted), strings.Replace(latest(doc), ">2<", ">1<", 1))
}

func TestAConflictNamesTheLaterChange(t *testing.T) {
	for name, c := range map[string]struct{ change, later, want string }{
		"updated again":    {`update(//b, "2")`, `update(//b, "3")`, "&3 (b) was changed by change 8 (update) at instant 2"},
		"removed":          {`update(//b, "2")`, `tidy(/r) { remove(/r, //a) }`, "&3 (b) was removed by change 8 (remove), part of change 10 (tidy), at instant 2"},
		"built on":         {`create(/r, "n", "")`, `create(//n, "@k", "v")`, "&7 (n) was changed by change 9 (create)"},
		"moved again":      {`move(//b, //c)`, `move(//b, /r)`, "&3 (b) was moved or removed by change 14 (remove), part of change 16 (move),"},
		"renamed again":    {`rename(//b, "x")`, `rename(//x, "y")`, "&3 (y) was renamed by change 8 (rename)"},
		"made again":       {`create(/r, <n id="1"/>) remove(/r, //n)`, `create(/r, <n id="1">x</n>)`, "(n) was made again by change 12 (create)"},
		"attribute is set": {`create(//a, "@k", "1") remove(//a, //@k)`, `create(//a, "@k", "2")`, "(@k) was given that name by change 11 (create)"},
	} {
		t.Run(name, func(t *testing.T) {
			store := newStore(t)
			commit(t, store, "<r><a><b>1</b></a><c/></r>")
			changes := slices.Collect(must(apply(t, store, c.change).Log(t.Context(), c2d.LogOptions{})))[0].Changes
			records := apply(t, store, c.later).Records()
			_, err := store.Revert(t.Context(), "d", changes[len(changes)-1].ID, c2d.RevertOptions{})
			if !errors.Is(err, c2d.ErrConflict) || !strings.Contains(err.Error(), c.want) || load(t, store).Records() != records {
				t.Errorf("got %v, want a conflict with %q and no record", err, c.want)
			}
		})
	}
}

func TestARevertedRemovalIsTheSameNodeInItsPlace(t *testing.T) {
	store := newStore(t)
	doc := commit(t, store, "<l>\n  <i id='a'/>\n  <i id='b'>x</i>\n</l>", "<l>\n  <i id='a'/>\n</l>", "<l>\n  <i id='0'/>\n  <i id='a'/>\n</l>")
	wantEqual(t, versionsOf(t, doc, "//i[@id='b']"), []string{"0  /l/i[@id='b'] x, 1 remove"})
	removal := slices.Collect(must(doc.History(t.Context(), "//i[@id='b']")))[0].Removal
	doc = must(store.Revert(t.Context(), "d", removal.Change, c2d.RevertOptions{})).Document
	wantEqual(t, latest(doc), "<l>\n  <i id='0'/>\n  <i id='a'/>\n  <i id='b'>x</i>\n</l>")
	wantEqual(t, versionsOf(t, doc, "//i[@id='b']"), []string{"0  /l/i[@id='b'] x"})
}

func TestWhen(t *testing.T) {
	store := newStore(t)
	for i, date := range []string{"2019-03-01T10:00:00Z", "2019-03-01T23:30:00Z", "2020-01-01T00:30:00+02:00"} {
		must(store.Commit(t.Context(), "d", fmt.Appendf(nil, "<a>%d</a>", i), c2d.CommitOptions{Date: must(time.Parse(time.RFC3339, date))}))
	}
	must(store.Tag(t.Context(), "d", "v1", c2d.TagOptions{At: "now~1"}))
	doc := apply(t, store, `update(/a, "x") @1984 update(/a, "y")`)
	for text, want := range map[string]c2d.Instant{
		"start": 0, "now": 1984, "now~1": 2, "now~3": 0, "500": 500, "v1": 1,
		"2019-03-01": 1, "2019-03-01T12:00:00Z": 0, "2019-03-02T00:00:00+01:00": 0, "2019-12-31": 2, "2019-11": 1,
	} {
		if got, err := doc.When(text); got != want || err != nil {
			t.Errorf("When(%q) = %d, %v; want %d", text, got, err, want)
		}
	}
	for text, want := range map[string]string{
		"2019": "write a date as 2019-12-31", "now~4": "now~0 to now~3", "v2": `did you mean "v1"`, "2018-01-01": "before the first record", "-1": "want an instant",
	} {
		if _, err := doc.When(text); !errors.Is(err, c2d.ErrNoInstant) || !strings.Contains(err.Error(), want) {
			t.Errorf("When(%q) gave %v, want %q", text, err, want)
		}
	}
	if _, err := store.Tag(t.Context(), "d", "v1", c2d.TagOptions{}); !errors.Is(err, c2d.ErrExists) {
		t.Errorf("moving a tag gave %v", err)
	}
	wantEqual(t, must(store.Tag(t.Context(), "d", "v1", c2d.TagOptions{Force: true})), 1984)
}

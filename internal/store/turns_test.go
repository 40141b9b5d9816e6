package store_test

import (
	"context"
	"sync"
	"testing"
	"time"

	"github.com/beevik/etree"
	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/testkit/teststore"
)

func TestAWaitingWriterLandsBetweenLongWrites(t *testing.T) {
	path := teststore.File(t)
	busy, other := teststore.Open(t, path), teststore.Unchecked(t, path)
	teststore.Commit(t, busy, "<a/>")
	var group sync.WaitGroup
	defer group.Wait()
	const batches = 5 // one would do, on a machine that is not busy
	for batch, landed := 0, false; !landed; batch++ {
		if batch == batches {
			t.Fatalf("the other writer has waited for %d batches", batches)
		}
		must(busy.Edit(t.Context(), "d", c2d.EditOptions{}, func(doc *etree.Document) error {
			if batch == 0 {
				group.Go(func() { teststore.Commit(t, other, "<b/>") })
			}
			landed = doc.Root().Tag == "b"
			if !landed {
				time.Sleep(time.Second)
			}
			return nil
		}))
	}
}

func TestAWaitingWriterCanGiveUp(t *testing.T) {
	teststore.OnBoth(t, func(t *testing.T, location string) {
		store := teststore.Open(t, location)
		teststore.Commit(t, store, "<a/>")
		must(store.Edit(t.Context(), "d", c2d.EditOptions{}, func(*etree.Document) error {
			ctx, cancel := context.WithTimeout(t.Context(), 50*time.Millisecond)
			defer cancel()
			_, err := store.Commit(ctx, "d", []byte("<b/>"), c2d.CommitOptions{})
			wantError(t, err, context.DeadlineExceeded)
			return nil
		}))
		teststore.Commit(t, store, "<c/>")
	})
}

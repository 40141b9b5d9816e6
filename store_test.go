package c2d_test

import (
	"errors"
	"testing"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/testkit/teststore"
)

func TestCopyEitherWay(t *testing.T) {
	teststore.OnBoth(t, func(t *testing.T, location string) {
		here, there := newStore(t), teststore.Open(t, location)
		commit(t, here, "<a>1</a>", "<a>2</a>")
		copied := []bool{must(here.CopyTo(t.Context(), there, "d")), must(here.CopyTo(t.Context(), there, "d"))}
		commit(t, there, "<a>3</a>")
		_, err := here.CopyTo(t.Context(), there, "d")
		wantEqual(t, errors.Is(err, c2d.ErrExists), true)
		wantEqual(t, append(copied, must(there.CopyTo(t.Context(), here, "d"))), []bool{true, false, true})
		doc := load(t, here)
		wantEqual(t, snapshot(doc, 0)+snapshot(doc, 1)+snapshot(doc, 2), "<a>1</a><a>2</a><a>3</a>")

		commit(t, here, "<a>4</a>")
		commit(t, there, "<a>5</a>")
		_, err = here.CopyTo(t.Context(), there, "d")
		wantEqual(t, errors.Is(err, c2d.ErrExists), true)
	})
}

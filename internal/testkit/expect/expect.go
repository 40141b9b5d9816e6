// Package expect has the two checks that many tests share. It imports nothing of C2D, so the tests of any package can use it.
package expect

import (
	"testing"

	"github.com/google/go-cmp/cmp"
)

// Must fails by panicking, so that it can wrap a call that returns a value and an error.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Equal reports how a value differs from the wanted one.
func Equal[T any](t testing.TB, got, want T) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("-want +got:\n%s", diff)
	}
}

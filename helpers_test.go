package c2d_test

import (
	"os"

	"github.com/evograph/c2d/internal/testkit/randomxml"
	"github.com/evograph/c2d/internal/testkit/teststore"
)

var (
	newStore = teststore.New
	commit   = teststore.Commit
	apply    = teststore.Apply
	load     = teststore.Load
	snapshot = teststore.Snapshot
	latest   = teststore.Latest
)

func must[T any](value T, err error) T { return teststore.Must(value, err) }

// long reports whether the tests that sample should try everything.
func long() bool { return os.Getenv("C2D_LONG") != "" }

func readFile(path string) []byte { return must(os.ReadFile(path)) }

func dataOf(xml string) string { return must(randomxml.Read([]byte(xml))).Data() }

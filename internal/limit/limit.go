// Package limit states the bounds on input that several packages share. docs/limits.md lists them all.
package limit

import (
	"errors"
	"fmt"
)

const (
	// FileSize bounds a file that is read whole, and a snapshot with its shared nodes written out, in bytes.
	FileSize = 1 << 30
	// Depth bounds the nesting of elements.
	Depth = 10_000
	// EntityExpansion bounds the bytes that references to entities add to one document.
	EntityExpansion = 32 << 20
	// EntityGrowth raises EntityExpansion, for a large document, to this many times its size.
	EntityGrowth = 4
	// EntityDepth bounds entities that refer to entities.
	EntityDepth = 64
	// SharedExpansion bounds the nodes that writing shared nodes under each parent adds to one snapshot.
	SharedExpansion = 5_000_000
	// Decompressed bounds what a compressed file or a stored document expands to, in bytes.
	Decompressed = 4 << 30
	// Nesting bounds brackets and blocks in scripts and queries.
	Nesting = 500
)

// ErrExceeded matches every refusal for a limit.
var ErrExceeded = errors.New("limit exceeded")

// Exceeded returns the refusal for passing a limit, as in "nesting of elements passes the limit of 10000 levels".
func Exceeded(what string, value int64, unit string) error {
	return exceeded(fmt.Sprintf("%s passes the limit of %d %s", what, value, unit))
}

type exceeded string

func (e exceeded) Error() string        { return string(e) }
func (e exceeded) Is(target error) bool { return target == ErrExceeded }

// TooDeep returns the refusal for passing Depth.
func TooDeep() error { return Exceeded("nesting of elements", Depth, "levels") }

// Package heap fits Go's heap to the command line: a short process whose memory is a few
// large columns without pointers. It changes the whole process, so only the command line
// uses it. GOGC or GOMEMLIMIT in the environment leaves the collector alone.
// "go run ./bench/reads -parts heap" shows what Expect is worth.
package heap

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync/atomic"
)

// floor is how much a command may allocate before the first collection. Most end sooner.
const floor = 64 << 20

var (
	tuned   = os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == ""
	percent atomic.Int64 // the collector's setting from its first run on
)

// Tune holds the collector off until the heap first reaches its floor. Without that, most short
// reads take a tenth longer. The blame of one small file among thousands takes a tenth to a
// quarter longer, and misses its aim in "go run ./bench/collections".
func Tune() {
	if !tuned {
		return
	}
	const usualFloor = 4 << 20 // Go's own, which grows in step with the percentage
	percent.Store(int64(debug.SetGCPercent(100 * floor / usualFloor)))
	runtime.AddCleanup(new([64]byte), func(struct{}) { debug.SetGCPercent(int(percent.Load())) }, struct{}{})
}

// Expect keeps the peak low for a large input of so many bytes, by collecting often. That is
// cheap, since the columns have no pointers to follow. By default, garbage may double the heap.
func Expect(size int) {
	const often = 2
	if tuned && size > floor/4 {
		percent.Store(often)
		debug.SetGCPercent(often)
	}
}

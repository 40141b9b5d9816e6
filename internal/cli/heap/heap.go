// Package heap fits Go's heap to the command line: a short process whose memory is a few
// large columns without pointers. It changes the whole process, so only internal/cli
// uses it. GOGC or GOMEMLIMIT in the environment leaves the collector alone.
package heap

import (
	"os"
	"runtime"
	"runtime/debug"
	"sync/atomic"

	"github.com/evograph/c2d/internal/cli/heap/huge"
)

// floor is how much a command may allocate before the first collection. Most end sooner.
const floor = 64 << 20

var (
	tuned   = os.Getenv("GOGC") == "" && os.Getenv("GOMEMLIMIT") == ""
	percent atomic.Int64 // the collector's setting from its first run on
)

// Tune holds the collector off until the heap first reaches its floor, and puts most of that in huge pages.
func Tune() {
	if !tuned {
		return
	}
	percent.Store(int64(debug.SetGCPercent(-1)))
	if huge.Prefer(make([]byte, floor*3/4)) {
		runtime.GC() // frees the block for all to use
	}
	noLimit := debug.SetMemoryLimit(floor)
	runtime.AddCleanup(new([64]byte), func(struct{}) {
		debug.SetGCPercent(int(percent.Load()))
		debug.SetMemoryLimit(noLimit)
	}, struct{}{})
}

// Expect keeps the peak low for a large input of so many bytes, by collecting often.
func Expect(size int) {
	const often = 2
	if tuned && size > floor/4 {
		percent.Store(often)
		debug.SetGCPercent(often)
	}
}

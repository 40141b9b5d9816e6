// Package huge backs long columns with huge pages, where the system has them. A command fills its
// columns once and ends, so faulting them in 4 kB at a time is a large part of its work.
// Without them a snapshot of 100 MB takes a fifth longer: see
// "go run ./bench/reads -parts heap".
package huge

import (
	"os"
	"strings"
)

// refused follows the setting with which Go's own heap is kept out of huge pages.
var refused = strings.Contains(os.Getenv("GODEBUG"), "disablethp=1")

// smallest is the size in bytes below which clearing a whole huge page costs more than it saves.
const smallest = 512 << 10

// Prefer asks for huge pages for a block of the heap that is about to be filled. The advice
// outlives the block and bears on its neighbours, so this is for a program and not for a library.
func Prefer(block []byte) {
	if len(block) >= smallest && !refused {
		advise(block)
	}
}

package coalesce

import (
	"fmt"

	"github.com/evograph/c2d/internal/limit"
)

const mebibyte = 1 << 20

// maxBytes bounds the matches, worlds and indexes that a search holds, by an estimate of their size.
const maxBytes = 512 * mebibyte

// What things take, in bytes, with the slack of the maps and slices that hold them.
const (
	bucketBytes      = 80
	indexedFactBytes = 24

	matchBytes       = 200
	headOperandBytes = 28
	terminalBytes    = 8

	worldEntryBytes = 128
	worldBytes      = 64
	worldEdgeBytes  = 24
	worldClassBytes = 32
)

func (m *match) bytes() int {
	return matchBytes + headOperandBytes*len(m.head) + terminalBytes*cap(m.terminals)
}

func (w *world) bytes() int {
	return worldBytes + worldEdgeBytes*len(w.edges) + worldClassBytes*len(w.classes)
}

// hold adds to one of the two accounts of memory.
func (s *search) hold(account *int, bytes int) {
	*account += bytes
	if s.cacheBytes+s.roundBytes > maxBytes {
		exceeded := limit.Exceeded("the memory for the query's matches", maxBytes/mebibyte, "MiB")
		s.fail(fmt.Errorf("%w; narrow the query, or ask for only the top answers", exceeded))
	}
}

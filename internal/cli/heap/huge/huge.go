// Package huge backs parts of the heap with huge pages, where the system has them. Much of
// a short command's time otherwise goes to faulting memory in, 4 kB at a time.
//
// It imports almost nothing, so that its init runs before those of the dependencies, which
// allocate about a megabyte between them.
package huge

// probe is a heap address.
var probe []byte

func init() {
	probe = make([]byte, 64<<10)
	Prefer(probe)
	probe = nil
}

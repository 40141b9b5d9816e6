package huge

import (
	"syscall"
	"unsafe"
)

const (
	pageSize     = 2 << 20
	madvCollapse = 25 // Linux 6.1 and later
)

// Prefer asks for huge pages for a block of the heap, and reports whether there are any. The
// advice stays with the addresses when the block is freed.
func Prefer(block []byte) bool {
	// The heap is mapped in whole huge pages, and the one that the block begins in is in use already.
	start := uintptr(unsafe.Pointer(unsafe.SliceData(block)))
	first, end := start&^(pageSize-1), (start+uintptr(len(block))+pageSize-1)&^(pageSize-1)
	if _, _, refused := syscall.RawSyscall(syscall.SYS_MADVISE, first, end-first, syscall.MADV_HUGEPAGE); refused != 0 {
		return false
	}
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, first, pageSize, madvCollapse) // it is only advice
	return true
}

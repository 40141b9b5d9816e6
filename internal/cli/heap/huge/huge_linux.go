package huge

import (
	"syscall"
	"unsafe"
)

const pageSize = 2 << 20

func advise(block []byte) {
	// Go maps its heap in whole huge pages, so those in which the block begins and ends exist.
	start := uintptr(unsafe.Pointer(unsafe.SliceData(block)))
	first := start &^ (pageSize - 1)
	end := (start + uintptr(len(block)) + pageSize - 1) &^ (pageSize - 1)
	_, _, _ = syscall.RawSyscall(syscall.SYS_MADVISE, first, end-first, syscall.MADV_HUGEPAGE) // a refusal only costs time
}

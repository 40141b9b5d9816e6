package graph

import "unsafe"

// OnNewColumn, if it is set, is given the memory of each new column before anything touches it.
// Only a program's main function may set it.
var OnNewColumn func(memory []byte)

// NewColumn is make for a long slice, without pointers, that will be filled.
func NewColumn[T any](length, capacity int) []T {
	column := make([]T, length, capacity)
	if OnNewColumn != nil {
		var element T
		start := unsafe.Pointer(unsafe.SliceData(column))
		OnNewColumn(unsafe.Slice((*byte)(start), uintptr(capacity)*unsafe.Sizeof(element)))
	}
	return column
}

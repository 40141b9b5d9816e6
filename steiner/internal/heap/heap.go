// Package heap is the priority queue of the shortest-path searches. Unlike container/heap
// it makes no call through an interface and no allocation for an item.
package heap

// Min yields its items by ascending key. The zero value is empty.
type Min[K int64 | float64] struct {
	slots []slot[K]
}

type slot[K int64 | float64] struct {
	key  K
	item int32
}

// Len returns the number of items.
func (h *Min[K]) Len() int { return len(h.slots) }

// Clear removes every item and keeps the storage.
func (h *Min[K]) Clear() { h.slots = h.slots[:0] }

// Push adds an item, which may be there already under another key.
func (h *Min[K]) Push(key K, item int32) {
	h.slots = append(h.slots, slot[K]{})
	h.raise(len(h.slots)-1, slot[K]{key: key, item: item})
}

// Pop removes an item of least key.
func (h *Min[K]) Pop() (K, int32) {
	slots, last := h.slots, len(h.slots)-1
	top := slots[0]
	// The hole sinks to the bottom first: that takes one comparison a level, and no branch.
	hole := 0
	for child := 1; child < last; child = 2*hole + 1 {
		right := 0
		if slots[child+1].key < slots[child].key {
			right = 1
		}
		slots[hole] = slots[child+right]
		hole = child + right
	}
	h.raise(hole, slots[last])
	h.slots = slots[:last]
	return top.key, top.item
}

func (h *Min[K]) raise(hole int, s slot[K]) {
	slots := h.slots
	for hole > 0 && s.key < slots[(hole-1)/2].key {
		slots[hole] = slots[(hole-1)/2]
		hole = (hole - 1) / 2
	}
	slots[hole] = s
}

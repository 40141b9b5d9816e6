package tree

import (
	"math/bits"
	"slices"
)

// wordsFor returns how many words hold so many bits.
func wordsFor(bits int) int { return (bits + 63) / 64 }

// setTable numbers sets of terminals, which are rows of bits of any length.
type setTable struct {
	width int      // words in a set
	words []uint64 // the sets, end to end
	slots []int32  // open addressing; a set's number plus one
}

func newSetTable(terminals int) setTable {
	return setTable{width: wordsFor(terminals), slots: make([]int32, 64)}
}

func (t *setTable) len() int { return len(t.words) / t.width }

func (t *setTable) bytes() int64 {
	return wordBytes*int64(cap(t.words)) + cellBytes*int64(len(t.slots))
}

func (t *setTable) at(id int32) []uint64 { return t.words[int(id)*t.width:][:t.width] }

func (t *setTable) slot(set []uint64) *int32 {
	var hash uint64
	for _, word := range set {
		high, low := bits.Mul64(hash^word, 0x9e3779b97f4a7c15)
		hash = high ^ low
	}
	hash *= 0x9e3779b97f4a7c15
	for i := int(hash >> 33); ; i++ {
		slot := &t.slots[i&(len(t.slots)-1)]
		if *slot == 0 || slices.Equal(t.at(*slot-1), set) {
			return slot
		}
	}
}

// find returns a set's number, or none.
func (t *setTable) find(set []uint64) int32 { return *t.slot(set) - 1 }

// intern returns a set's number, which is the next free one if the set is new.
func (t *setTable) intern(set []uint64) int32 {
	slot := t.slot(set)
	if *slot != 0 {
		return *slot - 1
	}
	t.words = append(t.words, set...)
	count := int32(t.len())
	*slot = count
	if 2*int(count) > len(t.slots) {
		t.slots = make([]int32, 2*len(t.slots))
		for id := range count {
			*t.slot(t.at(id)) = id + 1
		}
	}
	return count - 1
}

func has(set []uint64, t int32) bool { return set[t/64]>>(t%64)&1 != 0 }

func disjoint(a, b []uint64) bool {
	for i, word := range a {
		if word&b[i] != 0 {
			return false
		}
	}
	return true
}

func appendMembers(members []int32, set []uint64) []int32 {
	for i, word := range set {
		for ; word != 0; word &= word - 1 {
			members = append(members, int32(64*i+bits.TrailingZeros64(word)))
		}
	}
	return members
}

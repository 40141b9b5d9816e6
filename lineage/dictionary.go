package lineage

import (
	"slices"

	"github.com/zeebo/xxh3"
	"golang.org/x/text/unicode/norm"
)

// dictionary finds a term by its text. It is a hash table with open addressing and no pointers,
// since a map of a million strings takes half the time of loading them to grow and to be scanned.
type dictionary struct {
	slots []slot // a power of two of them, at most half in use
	count int
}

type slot struct {
	hash uint32 // never 0 in a slot that is in use
	term Term
}

func hashOf(text string) uint32 { return uint32(xxh3.HashString(text)) | 1<<31 }

// lookUp returns the term that has just these bytes, or None. The texts are the base's.
func (d *dictionary) lookUp(texts []string, text string, hash uint32) Term {
	if d.count == 0 {
		return None
	}
	mask := uint32(len(d.slots) - 1)
	for at := hash & mask; d.slots[at].hash != 0; at = (at + 1) & mask {
		if s := d.slots[at]; s.hash == hash && texts[s.term] == text {
			return s.term
		}
	}
	return None
}

// find is lookUp for a text that may not be in composed form.
func (d *dictionary) find(texts []string, text string) Term {
	text = norm.NFC.String(text)
	return d.lookUp(texts, text, hashOf(text))
}

// add adds a term that is not there yet.
func (d *dictionary) add(s slot) {
	const fewestSlots = 16
	if 2*d.count >= len(d.slots) {
		d.refill(max(fewestSlots, 2*len(d.slots)), func(t Term) Term { return t })
	}
	mask := uint32(len(d.slots) - 1)
	at := s.hash & mask
	for d.slots[at].hash != 0 {
		at = (at + 1) & mask
	}
	d.slots[at] = s
	d.count++
}

// refill moves the terms to so many new slots, each under its new number, or drops one that has None.
func (d *dictionary) refill(size int, renumber func(Term) Term) {
	old := d.slots
	*d = dictionary{slots: make([]slot, size)}
	for _, s := range old {
		if s.hash != 0 && renumber(s.term) != None {
			d.add(slot{hash: s.hash, term: renumber(s.term)})
		}
	}
}

func (d *dictionary) renumber(to []Term) { d.refill(len(d.slots), func(t Term) Term { return to[t] }) }

func (d *dictionary) clone() dictionary {
	return dictionary{slots: slices.Clone(d.slots), count: d.count}
}

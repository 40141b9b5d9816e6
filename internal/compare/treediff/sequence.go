package treediff

import (
	"slices"
	"sort"
)

// place is a position in each of two sequences.
type place struct{ x, y int32 }

// occurrence is a symbol, above its position.
type occurrence uint64

func (o occurrence) symbol() uint32 { return uint32(o >> 32) }
func (o occurrence) place() int32   { return int32(uint32(o)) }

// occurrences returns a sequence's symbols in order of symbol and then of position.
func occurrences(symbols []uint32) []occurrence {
	sorted := make([]occurrence, len(symbols))
	for i, symbol := range symbols {
		sorted[i] = occurrence(symbol)<<32 | occurrence(i)
	}
	if len(sorted) < 512 {
		slices.Sort(sorted)
		return sorted
	}
	// A radix sort keeps long lists linear.
	spare := make([]occurrence, len(sorted))
	for shift := 32; shift < 64; shift += 8 {
		var starts [257]int
		for _, o := range sorted {
			starts[int(byte(o>>shift))+1]++
		}
		for digit := range 256 {
			starts[digit+1] += starts[digit]
		}
		for _, o := range sorted {
			spare[starts[byte(o>>shift)]] = o
			starts[byte(o>>shift)]++
		}
		sorted, spare = spare, sorted
	}
	return sorted
}

// eachSymbol calls visit with the occurrences of each symbol in the two sequences.
func eachSymbol(x, y []uint32, visit func(inX, inY []occurrence)) {
	run := func(sorted []occurrence, symbol uint32) int {
		n := 0
		for n < len(sorted) && sorted[n].symbol() == symbol {
			n++
		}
		return n
	}
	for inX, inY := occurrences(x), occurrences(y); len(inX)+len(inY) > 0; {
		var symbol uint32
		if len(inY) == 0 || len(inX) > 0 && inX[0].symbol() < inY[0].symbol() {
			symbol = inX[0].symbol()
		} else {
			symbol = inY[0].symbol()
		}
		i, j := run(inX, symbol), run(inY, symbol)
		visit(inX[:i], inY[:j])
		inX, inY = inX[i:], inY[j:]
	}
}

// longestRising returns a longest subsequence of places, given in order of y, whose x rises too.
func longestRising(places []place) []place {
	if slices.IsSortedFunc(places, func(p, q place) int { return int(p.x - q.x) }) {
		return places
	}
	tails := make([]int32, 0, len(places)) // the last place of the best subsequence of each length
	before := make([]int32, len(places))
	for i, p := range places {
		length := len(tails)
		if length > 0 && places[tails[length-1]].x >= p.x {
			length = sort.Search(length, func(n int) bool { return places[tails[n]].x >= p.x })
		}
		if length > 0 {
			before[i] = tails[length-1]
		}
		if length == len(tails) {
			tails = append(tails, 0)
		}
		tails[length] = int32(i)
	}
	rising := make([]place, len(tails), len(tails)+1)
	for n, i := len(tails)-1, tails[len(tails)-1]; n >= 0; n, i = n-1, before[i] {
		rising[n] = places[i]
	}
	return rising
}

// aligner finds equal symbols that keep their order, in near-linear time.
type aligner struct {
	x, y       []uint32
	substitute bool // one symbol in place of another counts as one edit
	pairs      []place
}

// windows are the lengths of the runs that anchor an alignment with many edits.
var windows = []int{32, 8, 1}

// align returns the places of equal symbols in a shortest edit script, or nearly so if
// that is long.
func align(x, y []uint32, substitute bool) []place {
	a := &aligner{x: x, y: y, substitute: substitute, pairs: make([]place, 0, min(len(x), len(y))+1)}
	a.between(place{}, place{x: int32(len(x)), y: int32(len(y))}, windows)
	return a.pairs
}

func (a *aligner) between(from, to place, windows []int) {
	for from.x < to.x && from.y < to.y {
		// Long lists get a short search, so that the whole stays linear.
		const leastEdits, mostEdits, work = 64, 1024, 1 << 21
		budget := min(max(leastEdits, work/(len(a.x)+len(a.y))), mostEdits)
		kept := len(a.pairs)
		reached := a.search(from, to, budget)
		if reached == to || len(windows) == 0 {
			from = reached
			continue
		}
		a.pairs = a.pairs[:kept]
		for _, anchor := range a.anchors(from, to, windows[0]) {
			a.between(from, anchor, windows[1:])
			a.pairs = append(a.pairs, anchor)
			from = place{x: anchor.x + 1, y: anchor.y + 1}
		}
		windows = windows[1:]
	}
}

// anchors returns, in order, the starts of runs of symbols that occur once on each side.
func (a *aligner) anchors(from, to place, window int) []place {
	x, y := a.x[from.x:to.x], a.y[from.y:to.y]
	partner := make([]int32, len(y))
	eachSymbol(windowHashes(x, window), windowHashes(y, window), func(inX, inY []occurrence) {
		if len(inX) != 1 || len(inY) != 1 {
			return
		}
		partner[inY[0].place()] = inX[0].place() + 1
	})
	unique := make([]place, 0, min(len(x), len(y)))
	for j, i := range partner {
		if i > 0 && x[i-1] == y[j] {
			unique = append(unique, place{x: from.x + i - 1, y: from.y + int32(j)})
		}
	}
	return longestRising(unique)
}

func windowHashes(symbols []uint32, window int) []uint32 {
	const base = 0x9E3779B97F4A7C15
	hashes := make([]uint32, 0, len(symbols))
	var hash, oldest uint64 = 0, 1
	for i, symbol := range symbols {
		hash = hash*base + uint64(symbol)
		if i < window {
			oldest *= base
		} else {
			hash -= oldest * uint64(symbols[i-window])
		}
		if i >= window-1 {
			hashes = append(hashes, uint32(mix(hash, 0)>>32))
		}
	}
	return hashes
}

// search follows the furthest-reaching paths of up to budget edits (Myers; Ukkonen). It
// keeps the pairs of the path that arrives or, failing that, gets furthest, and returns its end.
func (a *aligner) search(from, to place, budget int) place {
	x, y := a.x[from.x:to.x], a.y[from.y:to.y]
	n, m := int32(len(x)), int32(len(y))
	// reach[d][d+k] is how far into x a path of d edits gets on the diagonal k = x-y, or -1.
	var reach [][]int32
	var end place
	var endEdits int32
	for d := int32(0); int(d) <= budget && end != (place{x: n, y: m}); d++ {
		row := make([]int32, 2*d+1)
		for k := -d; k <= d; k++ {
			i, _ := a.enter(reach, d, k, min(n, m+k))
			for i >= 0 && i < n && i-k < m && x[i] == y[i-k] {
				i++
			}
			row[d+k] = i
			if i >= 0 && 2*i-k > end.x+end.y {
				end, endEdits = place{x: i, y: i - k}, d
			}
		}
		reach = append(reach, row)
	}
	kept := len(a.pairs)
	for d, k := endEdits, end.x-end.y; d >= 0; d-- {
		start, origin := a.enter(reach, d, k, min(n, m+k))
		for i := reach[d][d+k] - 1; i >= start; i-- {
			a.pairs = append(a.pairs, place{x: from.x + i, y: from.y + i - k})
		}
		k = origin
	}
	slices.Reverse(a.pairs[kept:])
	return place{x: from.x + end.x, y: from.y + end.y}
}

// enter returns the best way onto diagonal k with edit d that goes no further into x than most, or -1,
// and the diagonal that it leaves. Of equal ways it prefers a removal, and then an insertion.
func (a *aligner) enter(reach [][]int32, d, k, most int32) (i, origin int32) {
	if d == 0 {
		return 0, 0
	}
	i = -1
	before, middle := reach[d-1], d-1+k // the place of diagonal k in it
	if middle > 0 {
		if last := before[middle-1]; last >= 0 && last < most {
			i, origin = last+1, k-1
		}
	}
	if int(middle)+1 < len(before) {
		if last := before[middle+1]; last > i && last <= most {
			i, origin = last, k+1
		}
	}
	if a.substitute && middle >= 0 && int(middle) < len(before) {
		if last := before[middle]; last >= max(i, 0) && last < most {
			i, origin = last+1, k
		}
	}
	return i, origin
}

// eachUnique visits the places of each symbol that stands once in both lists. Its symbols are too wide to collide.
func eachUnique(x, y []uint64, visit func(inX, inY int)) {
	narrow := func(wide []uint64) []uint32 {
		symbols := make([]uint32, len(wide))
		for i, symbol := range wide {
			symbols[i] = uint32(symbol >> 32)
		}
		return symbols
	}
	eachSymbol(narrow(x), narrow(y), func(inX, inY []occurrence) {
		if len(inX) == 0 || len(inY) == 0 {
			return
		}
		if len(inX) == 1 && len(inY) == 1 {
			if a, b := int(inX[0].place()), int(inY[0].place()); x[a] == y[b] {
				visit(a, b)
			}
			return
		}
		counts, placeInY := map[uint64][2]int{}, map[uint64]int{}
		for which, list := range [...][]occurrence{inX, inY} {
			for _, o := range list {
				symbol := [...][]uint64{x, y}[which][o.place()]
				count := counts[symbol]
				count[which]++
				counts[symbol], placeInY[symbol] = count, int(o.place())
			}
		}
		for _, o := range inX {
			if symbol := x[o.place()]; counts[symbol] == [2]int{1, 1} {
				visit(int(o.place()), placeInY[symbol])
			}
		}
	})
}

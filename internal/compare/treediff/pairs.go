package treediff

// Pair is a position in an old list, and one in a new.
type Pair struct{ Old, New int }

// Align returns, in order, the positions of equal symbols in two lists: as many as can be, or nearly so.
func Align(old, new []uint32) []Pair { return pairsOf(align(old, new, false)) }

// LongestRising returns a longest subsequence of pairs, given in their new order, whose old positions rise too.
func LongestRising(pairs []Pair) []Pair {
	places := make([]place, len(pairs))
	for i, p := range pairs {
		places[i] = place{x: int32(p.Old), y: int32(p.New)}
	}
	return pairsOf(longestRising(places))
}

func pairsOf(places []place) []Pair {
	pairs := make([]Pair, len(places), len(places)+1)
	for i, p := range places {
		pairs[i] = Pair{Old: int(p.x), New: int(p.y)}
	}
	return pairs
}

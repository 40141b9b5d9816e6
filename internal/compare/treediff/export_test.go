package treediff

import "github.com/evograph/c2d/internal/compare/rules"

// CompareBy is Compare with other rules than the standard ones.
var CompareBy = compareBy

// SameData compares the root elements of two documents, whatever their hashes.
func SameData(old, new *Document) bool {
	return newMatch(old, new, nil, rules.Standard()).sameData(old.Root(), new.Root())
}

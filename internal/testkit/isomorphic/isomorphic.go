// Package isomorphic compares RDF graphs whatever their blank nodes are called.
package isomorphic

import (
	"crypto/sha256"
	"fmt"
	"slices"
	"strings"
)

// Triple is three terms as text. A blank node begins with "_:".
type Triple [3]string

// Lines returns a graph's distinct triples in order, with each blank node named by what lies within
// several steps of it. So two graphs that differ only in their labels give equal lines.
func Lines(triples []Triple) []string {
	const steps = 8
	triples = slices.Clone(triples)
	slices.SortFunc(triples, func(a, b Triple) int { return slices.Compare(a[:], b[:]) })
	triples = slices.Compact(triples)
	names := map[string]string{}
	line := func(t Triple) string {
		for i, term := range t {
			if strings.HasPrefix(term, "_:") {
				t[i] = "_:" + names[term]
			}
		}
		return strings.Join(t[:], " ")
	}
	for range steps {
		around := map[string][]string{}
		for _, t := range triples {
			for place, term := range t {
				if strings.HasPrefix(term, "_:") {
					around[term] = append(around[term], fmt.Sprint(place, line(t)))
				}
			}
		}
		for node, lines := range around {
			slices.Sort(lines)
			names[node] = fmt.Sprintf("%.6x", sha256.Sum256([]byte(strings.Join(lines, "\n"))))
		}
	}
	var lines []string
	for _, t := range triples {
		lines = append(lines, line(t))
	}
	slices.Sort(lines)
	return lines
}

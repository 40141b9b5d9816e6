package xmltext

import (
	"math/rand/v2"
	"testing"
)

func TestShapeEqualsIsTheOperator(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	text := func() string { return []string{"", " ", "\t", "  "}[random.IntN(4)] }
	for range 2000 {
		a := Shape{Kind: Element, Name: text(), Lead: text(), Mid: text(), Tail: text(), End: text()}
		b := a.Clone()
		parts := []*string{&b.Name, &b.Lead, &b.Mid, &b.Tail, &b.End}
		*parts[random.IntN(len(parts))] = text()
		b.Kind += Kind(random.IntN(2))
		b.Flags += Flags(random.IntN(2))
		if a.equals(&b) != (a == b) {
			t.Fatalf("%#v and %#v: got %v", a, b, a.equals(&b))
		}
	}
}

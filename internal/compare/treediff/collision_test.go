package treediff_test

import (
	"fmt"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/xmltext"
)

func prepared(xml string) *treediff.Document {
	return treediff.Prepare(must(xmltext.Parse("test", []byte(xml), xmltext.Options{})))
}

// colliding returns two different elements of a form, which has "#" for a number, that have one short hash.
func colliding(t *testing.T, form string) (a, b string) {
	const batch = 20_000
	seen := map[uint32]int{}
	element := func(n int) string { return strings.ReplaceAll(form, "#", strconv.Itoa(n)) }
	for n := 0; n < 50*batch; {
		var list strings.Builder
		for i := range batch {
			list.WriteString(element(n + i))
		}
		d := prepared("<l>" + list.String() + "</l>")
		for child := range d.Children(d.Root()) {
			if earlier, met := seen[d.Hash(child)]; met {
				return element(earlier), element(n)
			}
			seen[d.Hash(child)] = n
			n++
		}
	}
	t.Fatalf("no two of %s collide", form)
	return "", ""
}

func TestElementsWithOneHashAreNotTakenForEqual(t *testing.T) {
	for _, form := range []string{`<p id="k#"/>`, `<p id="k#"><v>w#</v></p>`, `<p><name>k#</name></p>`} {
		a, b := colliding(t, form)
		x, y := strings.ReplaceAll(form, "#", "x"), strings.ReplaceAll(form, "#", "y")
		checkEdits(t, "<l>"+a+x+y+"</l>", "<l>"+b+x+y+"</l>", replaced)
		checkEdits(t, "<l>"+a+x+y+"</l>", "<l>"+x+y+b+"</l>", replaced)
		checkEdits(t, "<l><s>"+a+"</s><t/></l>", "<l><s/><t>"+b+"</t></l>", replaced)
		checkEdits(t, "<l>"+a+b+"</l>", "<l>"+b+a+"</l>", "move=1")
	}
}

// randomElement returns an element twice: in one fixed way of writing its data, and in any.
func randomElement(data, style *rand.Rand, depth int) (plain, styled string) {
	name := string(rune('a' + data.IntN(2)))
	var attributes []string
	for _, attribute := range []string{"x", "y"} {
		if data.IntN(4) > 0 {
			attributes = append(attributes, fmt.Sprintf(" %s='%d'", attribute, data.IntN(5)/4))
		}
	}
	plain = "<" + name + strings.Join(attributes, "") + ">"
	style.Shuffle(len(attributes), func(i, j int) { attributes[i], attributes[j] = attributes[j], attributes[i] })
	styled = "<" + name + strings.Join(attributes, strings.Repeat(" ", style.IntN(2))) + ">"
	switch data.IntN(2 + depth) {
	case 1:
		plain, styled = plain+"t", styled+[]string{"t", "&#116;"}[style.IntN(2)]
	case 2:
		innerPlain, innerStyled := randomElement(data, style, depth-1)
		plain, styled = plain+innerPlain, styled+innerStyled
	}
	return plain + "</" + name + ">", styled + "</" + name + ">"
}

func TestSameDataEqualsComparingPlainText(t *testing.T) {
	random, same := rand.New(rand.NewPCG(1, 1)), 0
	for range 5000 {
		plainA, a := randomElement(random, random, 1)
		plainB, b := randomElement(random, random, 1)
		got := treediff.SameData(prepared(a), prepared(b))
		if got != (plainA == plainB) {
			t.Fatalf("%s and %s: got %v", a, b, got)
		}
		if got {
			same++
		}
	}
	if same == 0 {
		t.Error("no two elements were the same")
	}
}

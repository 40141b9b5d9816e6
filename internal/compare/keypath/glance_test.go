package keypath

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

func TestALongListTellsUniqueKeysFromRepeatedOnes(t *testing.T) {
	const entries = 5000 // more than are surveyed
	var xml strings.Builder
	for i := range entries {
		fmt.Fprintf(&xml, "<e id='k%d'/>", min(i, entries-2))
	}
	tree, err := xmltext.Parse("list", []byte("<list>"+xml.String()+"</list>"), xmltext.Options{})
	if err != nil {
		t.Fatal(err)
	}
	v := graph.FromTree(tree).Head()
	namer := New(v, nil)
	i := 0
	for edge := range v.Children(v.RootElement(graph.Root)) {
		want := fmt.Sprintf("/list/e[@id='k%d']", min(i, entries-2))
		if i >= entries-2 {
			want += fmt.Sprintf("[%d]", i-(entries-2)+1)
		}
		if got := namer.Path(v.Trail(edge)); got != want {
			t.Fatalf("got %s, want %s", got, want)
		}
		i++
	}
}

func TestAGlanceAgreesWithCounting(t *testing.T) {
	const entries = 40_000 // enough for several cores to hash them
	random := rand.New(rand.NewPCG(1, 1))
	var xml strings.Builder
	counts := map[string]int{}
	for range entries {
		if random.IntN(100) == 0 {
			xml.WriteString("<e other='1'/>")
			continue
		}
		id := fmt.Sprint("k", random.IntN(2*entries))
		counts[id]++
		fmt.Fprintf(&xml, "<e other='1' id='%s'/>", id)
	}
	glanceAt := func(content string) *glance {
		tree, err := xmltext.Parse("list", []byte("<list xmlns:p='u'>"+content+"</list>"), xmltext.Options{})
		if err != nil {
			t.Fatal(err)
		}
		v := graph.FromTree(tree).Head()
		namer := New(v, nil)
		list := namer.family(v.RootElement(graph.Root)).groups[label{kind: xmltext.Element, name: "e"}]
		return namer.newGlance(list.nodes, "id")
	}
	g, doubted := glanceAt(xml.String()), 0
	for id, count := range counts {
		slot, once := g.slotOf(g.hash(id))
		if count > 1 && *slot == once {
			t.Fatalf("%s occurs %d times, and seems unique", id, count)
		}
		if count == 1 && *slot != once {
			doubted++
		}
	}
	const mostCollisions = 10 // far more than hashes of 30 bits give
	if doubted > mostCollisions {
		t.Errorf("%d unique values seem repeated", doubted)
	}
	if glanceAt(xml.String()+"<e id='a' p:id='b'/>").slots != nil {
		t.Error("there is a table, though an element has the attribute twice")
	}
}

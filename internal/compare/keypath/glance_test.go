package keypath

import (
	"fmt"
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

package graph_test

import (
	"bytes"
	"io"
	"testing"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/testkit/randomhistory"
)

// present is the slow twin of Holds and Presence: it walks one snapshot from the top.
func present(v graph.View, node graph.Row, found map[graph.Row]bool) map[graph.Row]bool {
	found[node] = true
	for _, child := range v.Children(node) {
		present(v, child, found)
	}
	return found
}

func TestPresenceAndTimespansFollowTheSnapshots(t *testing.T) {
	for seed := range uint64(30) {
		g := randomhistory.Build(t, seed, 15, nil)
		spans := map[graph.Version]graph.Span{}
		for at := range g.Now() + 1 {
			v := g.At(at)
			found := present(v, graph.Root, map[graph.Row]bool{})
			for node := range graph.Row(g.Len()) {
				if g.Node(node) != node {
					continue
				}
				if v.Holds(node) != found[node] || len(g.Presence(node, graph.Span{From: at, To: at})) > 0 != found[node] {
					t.Fatalf("seed %d: row %d at %d: want present to be %v", seed, node, at, found[node])
				}
				if span, seen := spans[v.Version(node)]; found[node] && seen {
					spans[v.Version(node)] = graph.Span{From: span.From, To: at}
				} else if found[node] {
					spans[v.Version(node)] = graph.Span{From: at, To: at}
				}
			}
		}
		for version, want := range spans {
			if want.To == g.Now() {
				want.To = graph.Forever
			}
			if got := g.Timespan(version); got != want {
				t.Fatalf("seed %d: %v holds over %v, want %v", seed, version, got, want)
			}
			if found, ok := g.VersionByID(g.VersionID(version)); !ok || found != version {
				t.Fatalf("seed %d: the id of %v finds %v", seed, version, found)
			}
		}
	}
}

func FuzzDecode(f *testing.F) {
	for seed := range uint64(6) {
		structure, text := randomhistory.Build(f, seed, 6, nil).Encode(graph.Mark{})
		f.Add(structure, text)
	}
	f.Fuzz(func(t *testing.T, structure, text []byte) {
		g, err := graph.Decode([][]byte{structure}, append([]byte{0}, text...))
		if err != nil {
			return
		}
		sound := g.Check(t.Context()) == nil
		for _, at := range g.Instants() {
			if _, _, err := g.At(at).CheckSize(); err == nil {
				if err := g.At(at).WriteXML(io.Discard, nil); err != nil && sound {
					t.Errorf("instant %d passes the check, and gives %v", at, err)
				}
			}
		}
		for s := range g.LastStep() + 1 {
			g.Sides(s)
		}
		structure, text = g.Encode(graph.Mark{})
		again, err := graph.Decode([][]byte{structure}, append([]byte{0}, text...))
		if err != nil {
			t.Fatalf("what was encoded does not decode: %v", err)
		}
		if _, textAgain := again.Encode(graph.Mark{}); !bytes.Equal(text, textAgain) {
			t.Error("the text changes when it is encoded again")
		}
	})
}

func TestALongNumberPastTheLastInstantMayBeACommit(t *testing.T) {
	g := randomhistory.Build(t, 1, 5, nil)
	for _, hash := range []string{"20240501abcdef0123", "0000001abcdef01234"} {
		if err := g.Pass(hash, 2); err != nil {
			t.Fatal(err)
		}
	}
	for text, want := range map[string]graph.Instant{"2024050": 2, "20240501": 2, "202405": 202405, "7654321": 7654321, "0000001": 1} {
		if got, err := g.When(text); got != want || err != nil {
			t.Errorf("%s: got %d and %v, want %d", text, got, err, want)
		}
	}
}

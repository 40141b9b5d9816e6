package netdiff_test

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/record/commit"
	"github.com/evograph/c2d/internal/report/netdiff"
	"github.com/evograph/c2d/internal/testkit/randomhistory"
	"github.com/evograph/c2d/internal/xmltext"
)

var eager = commit.Excerpting{Margins: graph.Margins{Lead: 2, Context: 1}}

// catalogue is two lists of entries, which refer to each other.
type catalogue struct {
	*rand.Rand
	root  string
	lists [2][]string
	last  int
}

func (c *catalogue) entry() string {
	c.last++
	const form = "\n<part id='p%d' n='%[1]d'><price>%d</price><see ref='#p%d'/><!-- <b> --></part>"
	return fmt.Sprintf(form, c.last, c.IntN(50), 1+c.IntN(c.last))
}

func (c *catalogue) replace(old, new string) {
	for _, list := range c.lists {
		for i := range list {
			list[i] = strings.ReplaceAll(list[i], old, new)
		}
	}
}

func (c *catalogue) edit() {
	list, other := &c.lists[c.IntN(2)], &c.lists[c.IntN(2)]
	at := c.IntN(len(*list) - 8)
	id := strings.Split((*list)[at], "'")[1]
	switch c.IntN(12) {
	case 0:
		*list = slices.Insert(*list, at, c.entry())
	case 1:
		*list = slices.Delete(*list, at, at+1)
	case 2: // a block moves
		block := slices.Clone((*list)[at : at+1+c.IntN(7)])
		*list = slices.Delete(*list, at, at+len(block))
		*other = slices.Insert(*other, c.IntN(len(*other)), block...)
	case 3: // a merge
		*list = slices.Delete(*list, at, at+1)
		c.replace("#"+id+"'", "#"+strings.Split((*other)[c.IntN(len(*other))], "'")[1]+"'")
	case 4: // a rekey
		c.replace(id+"'", id+"x'")
	case 5:
		c.root = fmt.Sprintf([]string{" v='%d'", " xmlns='urn:%d'"}[c.IntN(2)], c.IntN(9))
	case 6:
		(*list)[at] = " " + (*list)[at]
	case 7:
		for i := at; i < at+6; i++ {
			(*list)[i] = strings.Replace((*list)[i], " n='", " n='1", 1)
		}
	default:
		(*list)[at] = strings.Replace((*list)[at], "<price>", "<price>1", 1)
	}
}

func (c *catalogue) String() string {
	const form = "<?xml version='1.0'?>\n<!DOCTYPE c SYSTEM 'c>.dtd'>\n<c%s><old>%s</old><new>%s</new></c>\n"
	return fmt.Sprintf(form, c.root, strings.Join(c.lists[0], ""), strings.Join(c.lists[1], ""))
}

func commitText(w *commit.Writer, xml string) error {
	file, err := commit.Unparsed("file", []byte(xml), xmltext.Options{})
	if err == nil {
		_, err = w.Commit(file, commit.DefaultName, nil, graph.Record{})
	}
	return err
}

func changeNames(g *graph.Graph) (names []string) {
	for s := range g.LastStep() + 1 {
		names = append(names, g.Change(s).Name)
	}
	return names
}

// The comparison of whole documents is the slow twin of that of excerpts.
func TestExcerptsGiveWhatWholesDo(t *testing.T) {
	excerpted := 0
	for seed := range uint64(25) {
		c := &catalogue{Rand: rand.New(rand.NewPCG(seed, 0))}
		for i := range 160 {
			c.lists[i/80] = append(c.lists[i/80], c.entry())
		}
		quick, slow := &commit.Writer{Excerpting: &eager}, &commit.Writer{}
		for range 8 {
			for _, w := range []*commit.Writer{quick, slow} {
				if err := commitText(w, c.String()); err != nil {
					t.Fatalf("seed %d: %v", seed, err)
				}
			}
			c.edit()
			c.edit()
		}
		if err := quick.Graph.Check(t.Context()); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		if got, want := changeNames(quick.Graph), changeNames(slow.Graph); !slices.Equal(got, want) {
			t.Errorf("seed %d: got the changes %v, want %v", seed, got, want)
		}
		excerpted += compareDiffs(t, slow.Graph)
		excerpted += compareDiffs(t, randomhistory.Build(t, seed, 10, nil))
	}
	if excerpted < 100 {
		t.Errorf("only %d diffs were made of excerpts", excerpted)
	}
}

func compareDiffs(t *testing.T, g *graph.Graph) (excerpted int) {
	for to := range g.Now() + 1 {
		for _, from := range []graph.Instant{max(to-1, 0), g.Now()} {
			quick := netdiff.BetweenExcerpts(g, from, to, eager)
			if quick == nil {
				continue
			}
			excerpted++
			slow, err := netdiff.BetweenWholes(g, from, to)
			if err != nil {
				t.Fatal(err)
			}
			got, want := slices.Collect(quick.Edits()), slices.Collect(slow.Edits())
			if !reflect.DeepEqual(got, want) || quick.Script() != slow.Script() {
				t.Fatalf("from %d to %d: got\n%+v\nwant\n%+v", from, to, got, want)
			}
		}
	}
	return excerpted
}

// What is left out must still be well-formed where it stands, and a refusal has its place in the whole file.
func TestExcerptsRefuseWhatWholesDo(t *testing.T) {
	var entries strings.Builder
	for i := range 50 {
		fmt.Fprintf(&entries, "\n<p:e n='%d'>&kept;</p:e>", i)
	}
	plain := strings.ReplaceAll(entries.String(), "&kept;", "")
	unprefixed := strings.Repeat("\n<e/>", 5)
	first := "<c xmlns:p='urn:p'>" + unprefixed + plain + unprefixed + "</c>"
	for _, next := range []string{
		strings.Replace(first, " xmlns:p='urn:p'", "", 1),
		strings.Replace(first, "</c>", "</d>", 1),
		strings.Replace(first, "n='30'", "n='30", 1),
		strings.Replace(first, "<e/>", "<e/><!--", 1),
		strings.Replace(first, plain, entries.String(), 1),
		first[:len(first)/2],
	} {
		w := &commit.Writer{Excerpting: &eager}
		if err := commitText(w, first); err != nil {
			t.Fatal(err)
		}
		_, want := commit.Parse("file", []byte(next), xmltext.Options{})
		if got := commitText(w, next); got == nil || want == nil || got.Error() != want.Error() {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

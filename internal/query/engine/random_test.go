package engine_test

import (
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/query/engine"
	"github.com/evograph/c2d/internal/query/xpath"
)

var seeds = flag.Int("seeds", 40, "how many random histories and documents to try")

const itemFormat = "%v %q row %d edge %d formatting %t step %d version %v over %v from %d in %q = %q\n"

func describe(result *engine.Result) string {
	if result.Type() != engine.NodeSet {
		return result.String()
	}
	var b strings.Builder
	for it := range result.Items() {
		if it.InChanges {
			fmt.Fprintln(&b, it.Kind, it.Name(), it.Step, it.File(), it.Value())
		} else {
			fmt.Fprintf(&b, itemFormat, it.Kind, it.Name(), it.Node, it.Edge, it.Formatting, it.Step, it.Version(),
				it.Timespan(), it.Instant, it.File(), it.Value())
		}
	}
	return fmt.Sprint(result.Len(), " items\n", b.String())
}

func (o *oracle) describe(v value) string {
	if v.typ != engine.NodeSet {
		return v.asText()
	}
	var b strings.Builder
	for _, n := range v.nodes {
		if n.snapshot == nil {
			fmt.Fprintln(&b, n.kind, n.name, n.step, n.filePath(), n.value)
		} else {
			fmt.Fprintf(&b, itemFormat, n.kind, n.name, n.row, n.edge, n.formatting, n.step, n.version,
				o.timespan(n.version), n.snapshot.From, n.filePath(), n.stringValue())
		}
	}
	return fmt.Sprint(len(v.nodes), " items\n", b.String())
}

// every is the definition of Query.Every and Query.EveryCount.
func (o *oracle) every(x xpath.Expr) (periods, counts []string) {
	type run struct {
		graph.Span
		identity, description string
	}
	var runs [2][]run
	for _, s := range o.snapshots {
		v := o.eval(x, o.at(s))
		identity := v.asText()
		for _, n := range v.nodes {
			if identity += fmt.Sprintf("%v %d %d %q", n.kind, n.row, n.step, n.stringValue()); n.snapshot == nil {
				identity += n.name
			} else if n.parent != nil {
				identity += n.filePath()
			}
		}
		count := fmt.Sprint(len(v.nodes))
		for i, next := range []run{{s.Span, identity, o.describe(v)}, {s.Span, count, count}} {
			if last := len(runs[i]) - 1; last >= 0 && runs[i][last].identity == next.identity {
				runs[i][last].To = s.To
			} else {
				runs[i] = append(runs[i], next)
			}
		}
	}
	for _, r := range runs[0] {
		periods = append(periods, fmt.Sprintln(r.Span, r.description))
	}
	for _, r := range runs[1] {
		counts = append(counts, fmt.Sprintln(r.Span, r.description))
	}
	return periods, counts
}

func describePeriods(periods []engine.Period, err error) (lines []string) {
	if err != nil {
		return []string{err.Error()}
	}
	for _, p := range periods {
		lines = append(lines, fmt.Sprintln(p.Span, describe(p.Result)))
	}
	return lines
}

// checkAgainstOracle runs an expression in each way that there is.
func checkAgainstOracle(t *testing.T, o *oracle, source string, at graph.Instant) {
	t.Helper()
	syntax, err := xpath.Parse("query", source)
	if err != nil {
		t.Fatalf("%s: %v", source, err)
	}
	q, err := engine.Compile(syntax, o.namespaces)
	if err != nil {
		t.Fatalf("%s: %v", source, err)
	}
	variables := engine.Variables{"v": engine.Nodes(o.variables["v"])}
	result, err := q.Run(t.Context(), o.g, at, variables)
	if err != nil && strings.Contains(err.Error(), "got the prefix") {
		return
	} else if err != nil {
		t.Fatalf("%s: %v", source, err)
	}
	defer func() {
		if fault := recover(); fault != nil && fault != (tooSlow{}) {
			panic(fault)
		}
	}()
	if got, want := describe(result), o.describe(o.run(syntax.Root, at)); got != want {
		t.Fatalf("%s at %d\ngot  %s\nwant %s", source, at, got, want)
	}
	periods, counts := o.every(syntax.Root)
	if got := describePeriods(q.Every(t.Context(), o.g, variables)); !slices.Equal(got, periods) {
		t.Fatalf("%s at every instant\ngot  %s\nwant %s", source, got, periods)
	}
	if got := describePeriods(q.EveryCount(t.Context(), o.g, variables)); q.Type() == engine.NodeSet && !slices.Equal(got, counts) {
		t.Fatalf("%s counted at every instant\ngot  %s\nwant %s", source, got, counts)
	}
}

func TestEqualsOracle(t *testing.T) { testEqualsOracle(t, randomHistory) }

func TestCollectionEqualsOracle(t *testing.T) { testEqualsOracle(t, randomCollection) }

func TestOneFileEqualsOracle(t *testing.T) {
	testEqualsOracle(t, func(d dice, size, records int) *graph.Graph {
		g := randomCollection(d, size, records)
		paths := slices.Sorted(maps.Keys(maps.Collect(g.Paths())))
		g.SetFocus(pick(d, paths...))
		return g
	})
}

func testEqualsOracle(t *testing.T, history func(d dice, size, records int) *graph.Graph) {
	for seed := range *seeds {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			d := newDice(seed)
			o := newOracle(history(d, pick(d, 5, 15, 15, 40), pick(d, 3, 8, 16)))
			if d.oneIn(4) {
				o.namespaces = map[string]string{pick(d, "p", ""): "u"}
			}
			for range 40 {
				o.variables = map[string]graph.Row{"v": (&historian{dice: d, Graph: o.g}).element()}
				o.patience = 20_000
				source := author{dice: d, evoPath: true, temporal: d.oneIn(3)}.expression()
				checkAgainstOracle(t, o, source, pick(d, o.snapshots...).From)
			}
		})
	}
}

func TestNodeTextsEqualOracle(t *testing.T) {
	forms := []string{
		"//node()[contains({W}, {S})][ts()]", "//*[contains({W}, '1 ')][ts()]", "//*[starts-with({W}, {S})][ts()]", "//*[{W} {C} {S}][ts()]",
		"//node()[{W}][ts()]", "//@*[{S} = {W}][ts()]", "//*[string-length({W}) mod 2 = 0][ts()]", "//*[. {C} (//text())[last()]][ts()]",
		"string-length({W})", "contains({W}, {S})", "{W} = {W}",
	}
	for seed := range *seeds {
		d := newDice(seed)
		o := newOracle(pick(d, randomHistory, randomCollection)(d, 15, 8))
		for _, form := range forms {
			o.patience = 20_000
			checkAgainstOracle(t, o, author{dice: d}.expand(form, 1), o.g.Now())
		}
	}
}

func TestPathsSelectJustTheirNode(t *testing.T) {
	everything := compile(t, "/ | //node() | //@* | //@xmlns | //@xmlns:* | //entity() | //namespace::*")
	for seed := range *seeds {
		d := newDice(seed)
		g := randomHistory(d, 60, 10)
		if d.oneIn(2) {
			g.AddKey(pick(d, "@n", "b", "p:k"))
		}
		result, err := everything.Run(t.Context(), g, g.Now(), nil)
		if err != nil {
			t.Fatal(err)
		}
		changes := query(t, g, "</ | //* | //@*>")
		for _, it := range slices.AppendSeq(slices.Collect(result.Items()), changes.Items()) {
			found := slices.Collect(query(t, g, it.Path()).Items())
			if len(found) != 1 || found[0].Path() != it.Path() || !slices.Equal(found[0].Trail(), it.Trail()) || found[0].Value() != it.Value() {
				t.Fatalf("seed %d: %s selects %d nodes, want just %v %v", seed, it.Path(), len(found), it.Kind, it.Trail())
			}
		}
	}
}

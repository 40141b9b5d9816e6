package treediff_test

import (
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/compare/keypath"
	"github.com/evograph/c2d/internal/compare/rules"
	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

func parse(xml string) *xmltext.Tree {
	return must(xmltext.Parse("doc.xml", []byte(xml), xmltext.Options{}))
}

// forest reads files that are written as "path=xml", with a bar between two.
func forest(files string) *xmltext.Tree {
	builder := xmltext.NewForestBuilder(0)
	for file := range strings.SplitSeq(files, "|") {
		path, xml, _ := strings.Cut(file, "=")
		builder.Add(path, parse(xml))
	}
	return builder.Forest()
}

func tallyBy(r *rules.Table, old, new *xmltext.Tree) string {
	counts := map[string]int{}
	for edit := range treediff.CompareBy(r, treediff.Prepare(old), treediff.Prepare(new), nil).Edits() {
		if !edit.Inner {
			counts[edit.Op.String()]++
		}
	}
	var parts []string
	for _, op := range slices.Sorted(maps.Keys(counts)) {
		parts = append(parts, fmt.Sprint(op, "=", counts[op]))
	}
	return strings.Join(parts, " ")
}

var forestExamples = map[string]example{
	"a file renamed and edited": {
		"a=<d><p>a long line that stays</p><p>x</p></d>", "b=<d><p>a long line that stays</p><p>y</p></d>", "rename=1 update=1",
	},
	"another file": {
		"a=<d><p>a long line that goes</p><p>x</p></d>", "b=<d><p>what comes in its place</p><p>x</p></d>", replaced,
	},
	"a word in two files": {"a=<d><p>yes</p></d>|b=<d/>", "a=<d/>|b=<d><p>yes</p></d>", replaced},
}

// pathExamples give the path of a document's last element.
var pathExamples = map[string]string{
	table(`<a id="$1"/>`, "x;"+strings.Repeat("y", 201)): "/l/a[2]",
	table(`<a v="$1"/>`, "x;"+strings.Repeat("y", 49)):   "/l/a[2]",
	table(`<a name="$1"/>`, "x; y; y"):                   "/l/a[@name='y'][2]",
	table(fare, "A,B,1; A,C,2; B,A,3; B,C,4"):            "/l/fare[@from='B'][@to='C']",
	table(setting, "A,<v/>; B,<v/>"):                     "/l/v[preceding-sibling::*[1]='B']",

	`<l><w name="a" form="short"/><w name="b" form="short"/><w name="a"/></l>`: "/l/w[@name='a'][not(@form)]",
	`<l><w name="a"/><w name="b" form="short"/><w name="a" form="short"/></l>`: "/l/w[@name='a'][@form='short']",
}

func lastPathBy(r *rules.Table, xml string) string {
	view := graph.FromTree(parse(xml)).Head()
	last := graph.Row(view.Len() - 1)
	for view.Kind(last) != xmltext.Element {
		last--
	}
	return keypath.NewBy(r, view, nil).Path(view.Trail(last))
}

// faultsOf describes the examples that some rules get wrong.
func faultsOf(r *rules.Table) (faults []string) {
	check := func(name, got, want string) {
		if got != want {
			faults = append(faults, fmt.Sprintf("%s: got %q, want %q", name, got, want))
		}
	}
	for name, c := range allExamples() {
		check(name, tallyBy(r, parse(c.old), parse(c.new)), c.want)
	}
	for name, c := range forestExamples {
		check(name, tallyBy(r, forest(c.old), forest(c.new)), c.want)
	}
	for xml, want := range pathExamples {
		check(xml, lastPathBy(r, xml), want)
	}
	return faults
}

// spoilt holds, for each rule, a value that does away with it. A rule that is not named here is spoilt by its zero.
var spoilt = rules.Table{
	CodeDigits: 99, LongestCode: 999, ProseLength: 999, LikelyRepeats: 1, MostParts: 2, LeastLabels: 99,
	AmountWeight: 2, SentenceWeight: 2, SentenceWords: 99, Few: 1, Likeness: 0.4, RivalShare: 1,
	SerialKeyWeight: 6, NamedKeyWeight: 1.9,
	Confident: 1, Convinced: 1, Wrapped: 1, DespiteWordKey: 0.5,
	Substantial: 99, LongestKey: 999, LongestOther: 999,
}

func TestEveryRuleMatters(t *testing.T) {
	if faults := faultsOf(rules.Standard()); len(faults) > 0 {
		t.Fatal(strings.Join(faults, "\n"))
	}
	for _, rule := range reflect.VisibleFields(reflect.TypeOf(spoilt)) {
		without := *rules.Standard()
		reflect.ValueOf(&without).Elem().FieldByIndex(rule.Index).Set(reflect.ValueOf(spoilt).FieldByIndex(rule.Index))
		if len(faultsOf(&without)) == 0 {
			t.Errorf("no example depends on %s", rule.Name)
		}
	}
}

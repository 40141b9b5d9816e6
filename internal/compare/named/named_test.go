package named_test

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/compare/named"
	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/xmltext"
)

// each fills a format with each word in turn. A word's parts, between colons, are its arguments.
func each(format, words string) string {
	var b strings.Builder
	for _, word := range strings.Fields(words) {
		var parts []any
		for part := range strings.SplitSeq(word, ":") {
			parts = append(parts, part)
		}
		fmt.Fprintf(&b, format, parts...)
	}
	return b.String()
}

// prepare reads the content of a root element or, where "|" parts it, of one in each of several files.
func prepare(t *testing.T, content string) *treediff.Document {
	t.Helper()
	forest := xmltext.NewForestBuilder(0)
	for i, file := range strings.Split(content, "|") {
		tree, err := xmltext.Parse("file", []byte("<r>"+file+"</r>"), xmltext.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if file == content {
			return treediff.Prepare(tree)
		}
		forest.Add(fmt.Sprint(i, ".xml"), tree)
	}
	return treediff.Prepare(forest.Forest())
}

// example is two states, and each group between them with its number of edits.
type example struct{ name, old, new, want string }

func check(t *testing.T, examples []example) {
	given := []string{"tag"}
	for _, x := range examples {
		t.Run(x.name, func(t *testing.T) {
			match := treediff.Compare(prepare(t, x.old), prepare(t, x.new), given)
			edits := named.Edits(match)
			var got []string
			for _, group := range named.Find(match, edits, given) {
				got = append(got, fmt.Sprint(group.Kind, "×", len(group.Edits)))
			}
			if strings.Join(got, " ") != x.want {
				t.Errorf("got %v of the edits %v, want %q", got, edits, x.want)
			}
		})
	}
}

// replaced is an example whose new state is the old with some replacements.
func replaced(name, old, want string, pairs ...string) example {
	return example{name: name, old: old, new: strings.NewReplacer(pairs...).Replace(old), want: want}
}

const (
	four, five = "a b c d", "a b c d e"
	twelve     = "a b c d e f g h i j k l"
	person     = `<person id="%s"><born>in the town of %s</born></person>`
	ann, bob   = `<person id="ann"><born>in the town of Ayr</born></person>`, `<person id="bob"><born>on a ship</born></person>`
	cy         = `<person id="cy"><role>cook</role></person>`
	speech     = `<sp id="s%s" who="%s"/>`
	widget     = `<w id="%s"><caption>%[2]s</caption><does>%[2]sNow</does></w>`
	topic      = `<topic name="%s"/>`
)

func field(name, topics string) string {
	return `<field name="` + name + `">` + each(topic, topics) + "</field>"
}

// lateNumbering has so many lines that do not count up, and twice as many after them that do. The last three are renumbered.
func lateNumbering(name string, unnumbered int, want string) example {
	var lines strings.Builder
	for i := range 3 * unnumbered {
		number := 0
		if i >= unnumbered {
			number = i
		}
		fmt.Fprintf(&lines, `<l n="%d">verse %d</l>`, number, i)
	}
	const last = `<l n="%s">the verse about %s</l>`
	return example{name, lines.String() + each(last, "1:ash 2:elm 3:oak"), lines.String() + each(last, "11:ash 12:elm 13:oak"), want}
}

func TestRules(t *testing.T) {
	const sized, line = `<p id="%s" size="%s"/>`, `<l n="%s">the verse about %s</l>`
	const order, part = `<order id="o%s" qty="%s"/>`, `<part id="%s">%s</part>`
	long := strings.Repeat("word ", 900)
	check(t, []example{
		replaced("leastBulk met", each(`<p id="%s" u="gr"/>`, five), "bulk×5", "gr", "g"),
		replaced("leastBulk missed", each(`<p id="%s" u="gr"/>`, four), "", "gr", "g"),
		replaced("bulkShare met", each(sized, "a:1 b:1 c:1 d:1 e:1 f:20 g:21"), "bulk×5", `"1"`, `"3"`, `"2`, `"4`),
		replaced("bulkShare missed", each(sized, "a:1 b:1 c:1 d:1 e:1 f:20 g:22 h:24 i:26 j:28 k:29"), "", `"1"`, `"3"`, `"2`, `"4`),
		replaced("leastRespeltDigits met", each(`<p id="%s">%[1]s in 2024</p>`, five), "bulk×5", "2024", "2025"),
		replaced("leastRespeltDigits missed", each(`<p id="%s">%[1]s in 124</p>`, five), "", "124", "125"),
		{"leastReorder met", each(topic, four), each(topic, "d c b a"), "reorder×3"},
		{"leastReorder missed", each(topic, four), each(topic, "c b a d"), ""},
		{"leastRenumber met", each(widget, "1:play 2:stop 3:quit"), each(widget, "11:play 12:stop 13:quit"), "renumber×3"},
		{"leastRenumber missed", each(widget, "1:play 2:stop 3:quit"), each(widget, "1:play 12:stop 13:quit"), "rekey×1 rekey×1"},
		{"countingShare met", each(line, "1:ash 2:elm 3:oak 7:yew"), each(line, "11:ash 12:elm 13:oak 17:yew"), "renumber×4"},
		{"countingShare missed", each(line, "1:ash 2:elm 5:oak 7:yew"), each(line, "11:ash 12:elm 15:oak 17:yew"), ""},
		lateNumbering("countingSample met", 2_500, "renumber×3"),
		lateNumbering("countingSample missed", 10_000, ""),
		{"leastAlternations met", each(widget, "x7k2:play q1w9:stop m3z8:quit"),
			each(widget, "r5t6:play y4u0:stop n2v7:quit"), "renumber×3"},
		{"leastAlternations missed", each(widget, "x7k:play q1w:stop m3z:quit"),
			each(widget, "r5t:play y4u:stop n2v:quit"), "rekey×1 rekey×1 rekey×1"},
		{"leastHexDigits met", each(widget, "abcd1234:play bcde2345:stop cdef3456:quit"),
			each(widget, "fade9876:play deaf8765:stop beef7654:quit"), "renumber×3"},
		{"leastHexDigits missed", each(widget, "abcd123:play bcde234:stop cdef345:quit"),
			each(widget, "fade987:play deaf876:stop beef765:quit"), "rekey×1 rekey×1 rekey×1"},
		replaced("keptShare met", each(widget, "x7k2m-aa:play q1w9n-aa:stop m3z8p-aa:quit"), "rekey×1 rekey×1 rekey×1",
			"m-aa", "m-bb", "n-aa", "n-cc", "p-aa", "p-dd"),
		replaced("keptShare missed", each(widget, "x7k2m-aa:play q1w9n-aa:stop m3z8p-aa:quit"), "renumber×3",
			"m-aa", "g-bb", "n-aa", "h-cc", "p-aa", "j-dd"),
		replaced("pointingShare met", ann+bob+each(speech, "1:ann 2:bob 3:ann 4:all"), "merge×2", bob, "", `"bob"`, `"ann"`),
		replaced("pointingShare missed", ann+bob+each(speech, "1:ann 2:bob 3:none 4:all"), "", bob, "", `"bob"`, `"ann"`),
		replaced("leastNumberReferences met", each(part, "1:nut 2:bolt 3:pin")+each(order, "a:3 b:3 c:1"), "merge×3",
			each(part, "3:pin"), "", `qty="3"`, `qty="2"`),
		replaced("leastNumberReferences missed", each(part, "1:nut 2:bolt 3:pin")+each(order, "a:3 b:1 c:1"), "",
			each(part, "3:pin"), "", `qty="3"`, `qty="2"`),
		{"survivingShare of references met", ann + bob + each(speech, "1:#bob 2:#bob"), ann + each(speech, "1:#ann"), "merge×2"},
		{"survivingShare of references missed", ann + bob + each(speech, "1:#bob 2:#bob 3:#bob"), ann + each(speech, "1:#ann"), ""},
		{"survivingShare of children met", field("All", four), field("X", "a") + field("Y", "b"), "split×5"},
		{"survivingShare of children missed", field("All", five), field("X", "a") + field("Y", "b"), ""},
		replaced("longestCompared met", each(`<p id="%s">%[1]s colour `+long[:4000]+`</p>`, five), "bulk×5", "colour", "color"),
		replaced("longestCompared missed", each(`<p id="%s">%[1]s colour `+long+`</p>`, five), "", "colour", "color"),
	})
}

func TestBulk(t *testing.T) {
	items := each(`<i id="%s"><b>the text %[1]s%[1]s</b></i>`, five)
	check(t, []example{
		replaced("an attribute added", items, "bulk×5", "<b>", `<b lang="en">`),
		replaced("an element renamed", items, "bulk×5", "<b>", "<strong>", "</b>", "</strong>"),
		replaced("an element wrapped", items, "bulk×10", "<b>", "<w><b>", "</b>", "</b></w>"),
		replaced("an element unwrapped", each(`<i id="%s"><w><b>the text %[1]s</b></w></i>`, five), "bulk×10", "<w>", "", "</w>", ""),
		replaced("the same child added", items, "bulk×5", "</i>", "<ok/></i>"),
		replaced("a word within values", each(`<a id="%s" href="http://%[1]s.example/"/>`, five), "bulk×5", "http", "https"),
		{"a field added", items, each(`<i id="%s"><b>the text %[1]s%[1]s</b><c>%[1]s</c></i>`, five), "bulk×5"},
		{"one value set", each(`<i id="%s" state="was %[1]s"/>`, five), each(`<i id="%s" state="done"/>`, five), "bulk×5"},
		{"two fields swapped", each(`<i id="%s"><x>%[1]s</x><y/></i>`, five), each(`<i id="%s"><y/><x>%[1]s</x></i>`, five), "bulk×5"},
		{"moved to one parent", field("X", "y z "+five) + field("Y", "w"), field("X", "y z") + field("Y", "w "+five), "bulk×5"},
		{"new entries", each(topic, "z"), each(topic, "z "+twelve), ""},
		{"different values", each(`<i id="%s">%[1]s</i>`, five), each(`<i id="%s">%[1]s%[1]s</i>`, five), ""},
		replaced("across files", each(`<p id="%s" u="gr"/>|`, five), "bulk×5", "gr", "g"),
	})
}

func TestRekeyAndRenumber(t *testing.T) {
	const life = `<person id="%s"><born>Ayr</born><wed>Bath</wed><job>cook</job><son>Tom</son><died>Deal</died></person>`
	const link = `<link id="%s" to="%s"/>`
	check(t, []example{
		replaced("no references", ann+bob, "rekey×1", `"ann"`, `"anne"`),
		replaced("in a list", ann+bob+`<sp who="#bob #ann"/>`, "rekey×2", `ann"`, `anne"`),
		replaced("in a bare list", ann+bob+`<sp who="ann bob"/>`, "rekey×2", `"ann`, `"anne`),
		replaced("as a text", ann+bob+`<see>ann</see>`, "rekey×2", `ann`, `anne`),
		replaced("within a value", ann+bob+`<g fill="url(#ann)"/>`, "rekey×2", `ann`, `anne`),
		replaced("many references are no bulk", ann+bob+each(`<sp id="%s" who="#ann"/>`, twelve), "rekey×13", `ann`, `anne`),
		replaced("two keys in one list", ann+bob+`<sp who="#ann #bob"/>`, "rekey×2 rekey×1", "ann", "anne", "bob", "rob"),

		replaced("a key that is not named as one", each(`<p sku="%s"><d>a %[2]s</d><e>%[2]s</e></p>`, "N-A:nut B-A:bolt")+`<line of="N-A"/>`,
			"rekey×2", "N-A", "N-X"),
		{"the old key stays as an alias", each(life, "ann") + bob + `<sp who="#ann"/>`,
			each(life, "anne") + bob + `<person id="ann"/><sp who="#anne"/>`, "rekey×2"},
		replaced("a reference alone", ann+bob+cy+each(speech, "1:#ann 2:#ann"), "", "#ann", "#bob"),
		replaced("a name beside an id", each(`<p id="%s" name="%s"/>`, "a:nut b:bolt"), "", "nut", "pin"),
		replaced("two amounts", `<a id="a" price="5"/><a id="b" price="7"/><c id="c" cost="5"/>`, "", "5", "6"),
		{"a shift with references", each(widget, "1:play 2:stop 3:quit") + each(link, "a:2 b:3 c:1"),
			each(widget, "1:play 2:mute 3:stop 4:quit") + each(link, "a:3 b:4 c:1"), "renumber×4"},
		replaced("a reference in another file", ann+bob+`|<sp who="0.xml#ann"/>`, "rekey×2", "ann", "anne"),
		replaced("each file its own key", strings.Repeat(ann+bob+`<sp who="#ann"/>|`, 2), "rekey×2 rekey×2", "ann", "anne"),
	})
}

func TestSpelling(t *testing.T) {
	const prefixed = `<a:x xmlns:a="urn:a" a:on="true" type="a:T"><a:y/></a:x>`
	check(t, []example{
		{"another prefix", prefixed, regexp.MustCompile(`\ba([:=])([^a])`).ReplaceAllString(prefixed, "b$1$2"), "reprefix×7"},
		{"the default namespace", `<a:x xmlns:a="urn:a"><a:y/></a:x>`, `<x xmlns="urn:a"><y/></x>`, "reprefix×4"},
		{"another namespace", `<a:x xmlns:a="urn:a"><a:y/></a:x>`, `<b:x xmlns:b="urn:b"><b:y/></b:x>`, ""},
		replaced("one text", "<p>a b</p>", "reflow×1", " ", "\n  "),
		replaced("a no-break space", "<p>a b</p>", "", " ", "\u00a0"),
		replaced("words run together", "<p>a b</p>", "", " ", ""),
		replaced("preserved", `<p xml:space="preserve">a b</p>`, "", "a b", "a  b"),
	})
}

func TestLinks(t *testing.T) {
	members := func(name, topics string) string {
		return `<team tag="` + name + `"><members>` + each(topic, topics) + "</members></team>"
	}
	dee := each(person, "dee:Dover")
	check(t, []example{
		replaced("many references are no bulk", ann+bob+each(`<sp id="%s" who="#bob"/>`, five), "merge×6", bob, "", "#bob", "#ann"),
		replaced("two into one that was there", ann+bob+cy+each(speech, "1:#bob 2:#cy"), "merge×2 merge×2",
			bob, "", cy, "", "#bob", "#ann", "#cy", "#ann"),
		{"a list that had both", ann + bob + each(speech, "1:#bob") + `<all who="#ann #bob"/>`,
			ann + each(speech, "1:#ann") + `<all who="#ann"/>`, "merge×3"},
		{"into one that is renamed", ann + bob + each(speech, "1:#ann 2:#bob"),
			each(person, "anne:Ayr") + each(speech, "1:#anne 2:#anne"), "merge×2 rekey×2"},
		{"into one whose references went elsewhere", ann + bob + cy + each(speech, "1:#ann 2:#bob"),
			each(person, "anne:Ayr") + cy + each(speech, "1:#cy 2:#anne"), "rekey×1"},
		{"a reference is left", ann + bob + each(speech, "1:#bob 2:#bob"), ann + each(speech, "1:#ann 2:#bob"), ""},
		{"references to two that were there", ann + bob + cy + each(speech, "1:#bob 2:#bob"),
			ann + cy + each(speech, "1:#ann 2:#cy"), ""},
		replaced("into another file", ann+bob+`|<sp who="#bob"/>`, "merge×2", bob, "", "#bob", "#ann"),

		{"the same id in another file", ann + bob + "|" + ann + bob + `<sp who="#bob"/>`, ann + "|" + ann + bob + `<sp who="#ann"/>`, ""},
		{"a split by references", ann + bob + each(speech, "1:#bob 2:#bob"), ann + cy + dee + each(speech, "1:#cy 2:#dee"), "split×5"},
		{"a split within a list", ann + bob + each(speech, "1:#bob"), ann + cy + dee + `<sp id="s1" who="#cy #dee"/>`, "split×4"},
		{"a join by references", ann + bob + cy + each(speech, "1:#bob 2:#cy"), ann + dee + each(speech, "1:#dee 2:#dee"), "join×5"},
		{"a join by children", field("X", "a b") + field("Y", "c d") + field("Z", "z"),
			field("All", four) + field("Z", "z"), "join×7"},
		{"an uneven split", field("All", five) + field("Z", "z"), field("X", four) + field("Y", "e") + field("Z", "z"), "split×8"},
		{"a split through a list", members("All", four), members("X", "a b") + members("Y", "c d"), "split×7"},
		{"dealt out anew", field("V", "a b") + field("W", "c d"), field("X", "a c") + field("Y", "b d"), ""},
		{"children to one that was there", field("X", "a b") + field("Y", "c"), field("Y", "c a b"), ""},
	})
}

package merge_test

import (
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/compare/merge"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

// lines writes a text whose line ends are given as "|".
func lines(text string) string { return strings.ReplaceAll(text, "|", "\n") }

var cleanExamples = []struct{ name, base, ours, theirs, want string }{
	{"different nodes", `<r><a>1</a><b>2</b></r>`, `<r><a>3</a><b>2</b></r>`, `<r><a>1</a><b>4</b></r>`, `<r><a>3</a><b>4</b></r>`},
	{"different attributes", `<r a="1" b="2"/>`, `<r a="3" b="2" c="5"/>`, `<r a="1" d="6"/>`, `<r a="3" d="6" c="5"/>`},
	{"words apart", `<p>the quick brown fox</p>`, `<p>a quick brown fox</p>`, `<p>the quick brown fox ran</p>`, `<p>a quick brown fox ran</p>`},
	{"words side by side", `<p>the quick brown fox</p>`, `<p>the slow brown fox</p>`, `<p>the quick red fox</p>`, `<p>the slow red fox</p>`},
	{"a word marked up, and another corrected", `<p>Ann went to teh market</p>`, `<p><name>Ann</name> went to teh market</p>`,
		`<p>Ann went to the market</p>`, `<p><name>Ann</name> went to the market</p>`},
	{"words marked up and corrected", `<p>see teh <i/>old mill now</p>`, `<p>see <ref n="1">teh <i/>old <b>mill</b></ref> now</p>`,
		`<p>see the <i n="2"/>old Mill now</p>`, `<p>see <ref n="1">the <i n="2"/>old <b>Mill</b></ref> now</p>`},
	{"a name marked up and corrected", `<p>Jon Smith</p>`, `<p><name>Jon Smith</name></p>`, `<p>John Smith</p>`, `<p><name>John Smith</name></p>`},
	{"spread over lines and added to", `<r><a/><b/></r>`, `<r>| <a/>| <b/>|</r>`, `<r><a/><c/><b/></r>`, `<r>| <a/>| <c/>| <b/>|</r>`},
	{"put on one line and added to", `<r>| <a/>| <b/>|</r>`, `<r><a/><b/></r>`, `<r>| <a/>| <c/>| <b/>|</r>`, `<r><a/><c/><b/></r>`},
	{"rewrapped and corrected", `<p>one two three four</p>`, `<p>one two|  three four</p>`, `<p>one two tree four</p>`, `<p>one two|  tree four</p>`},
	{"a node removed beside a word", `<p>see <b/>this one here</p>`, `<p>see this one here</p>`, `<p>see <b/>that one here</p>`, `<p>see that one here</p>`},
	{"appended by both", `<r>| <i id="m"/>|</r>`, `<r>| <i id="m"/>| <i id="z"/>|</r>`, `<r>| <i id="m"/>| <i id="a"/>|</r>`,
		`<r>| <i id="m"/>| <i id="z"/>| <i id="a"/>|</r>`},
	{"into an empty list", `<r/>`, `<r>| <i>x</i>|</r>`, `<r>| <i>y</i>|</r>`, `<r>| <i>x</i>| <i>y</i>|</r>`},
	{"into a sorted list", `<r><i id="p1"/><i id="p20"/></r>`, `<r><i id="p1"/><i id="p3"/><i id="p10"/><i id="p20"/></r>`,
		`<r><i id="p1"/><!--4--><i id="p4"/><i id="p20"/></r>`, `<r><i id="p1"/><i id="p3"/><!--4--><i id="p4"/><i id="p10"/><i id="p20"/></r>`},
	{"first in a spaced list", `<r>| <i id="c"/>|| <i id="b"/>|</r>`, `<r>| <i id="x"/>|| <i id="c"/>|| <i id="b"/>|</r>`,
		`<r>| <i id="y"/>|| <i id="c"/>|| <i id="b"/>|</r>`, `<r>| <i id="x"/>|| <i id="y"/>|| <i id="c"/>|| <i id="b"/>|</r>`},
	{"the same edit", `<r><a>1</a><b/></r>`, `<r><a>2</a><b/><c id="n"/></r>`, `<r x="1"><a>2</a><c id="n"/><b/></r>`, `<r x="1"><a>2</a><c id="n"/><b/></r>`},
	{"the same insertion among others", `<r><i>a</i></r>`, `<r><i>a</i><i>b</i><i>c</i></r>`, `<r><i>a</i><i>b</i><i>d</i></r>`,
		`<r><i>a</i><i>b</i><i>c</i><i>d</i></r>`},
	{"labels with equal values", `<d><key>m</key><s>1</s><key>k</key><s>2</s></d>`, `<d><key>m</key><s>1</s><key>k</key><s>2</s><key>b</key><true/></d>`,
		`<d><key>m</key><s>1</s><key>k</key><s>2</s><key>a</key><true/></d>`,
		`<d><key>m</key><s>1</s><key>k</key><s>2</s><key>b</key><true/><key>a</key><true/></d>`},
	{"sorted labels", `<d><key>a</key><s>1</s><key>z</key><s>2</s></d>`, `<d><key>a</key><s>1</s><key>c</key><s>3</s><key>z</key><s>2</s></d>`,
		`<d><key>a</key><s>1</s><key>b</key><true/><key>z</key><s>2</s></d>`,
		`<d><key>a</key><s>1</s><key>b</key><true/><key>c</key><s>3</s><key>z</key><s>2</s></d>`},
	{"terms with one definition", `<dl/>`, `<dl><dt>a</dt><dd>x</dd></dl>`, `<dl><dt>b</dt><dd>x</dd></dl>`,
		`<dl><dt>a</dt><dd>x</dd><dt>b</dt><dd>x</dd></dl>`},
	{"separators", `<r><p>a</p></r>`, `<r><p>a</p><hr/><p>b</p></r>`, `<r><p>a</p><hr/><p>c</p></r>`, `<r><p>a</p><hr/><p>b</p><hr/><p>c</p></r>`},
	{"emptied and added to", `<r>| <i id="a"/>|</r>`, `<r/>`, `<r>| <i id="a"/>| <i id="b"/>|</r>`, `<r>| <i id="b"/>|</r>`},
	{"moved and edited", `<r><x><i id="a" n="1"/></x><y/></r>`, `<r><x/><y><i id="a" n="1"/></y></r>`, `<r><x><i id="a" n="2"/></x><y/></r>`,
		`<r><x/><y><i id="a" n="2"/></y></r>`},
	{"wrapped and edited", `<r><i id="a">1</i><i id="b"/></r>`, `<r><g><i id="a">1</i><i id="b"/></g></r>`, `<r><i id="a">2</i><i id="b"/></r>`,
		`<r><g><i id="a">2</i><i id="b"/></g></r>`},
	{"unwrapped and edited", `<r><g><i id="a">1</i><i id="b"/></g></r>`, `<r><i id="a">1</i><i id="b"/></r>`, `<r><g><i id="a">2</i><i id="b"/></g></r>`,
		`<r><i id="a">2</i><i id="b"/></r>`},
	{"renamed and edited", `<r><a id="k"><n>1</n><m>5</m></a></r>`, `<r><b id="k"><n>1</n><m>5</m></b></r>`, `<r><a id="k"><n>2</n><m>5</m></a></r>`,
		`<r><b id="k"><n>2</n><m>5</m></b></r>`},
	{"sorted and added to", `<r><i id="d"/><i id="a">1</i><i id="b"/></r>`, `<r><i id="a">1</i><i id="b"/><i id="d"/></r>`,
		`<r><i id="c"/><i id="d"/><i id="a">2</i><i id="b"/></r>`, `<r><i id="a">2</i><i id="b"/><i id="c"/><i id="d"/></r>`},
	{"sorted and added to, with comments", `<r>|<i id="c"/>|<!--on b-->|<i id="b"/>|<i id="a"/>|</r>`,
		`<r>|<i id="a"/>|<!--on b-->|<i id="b"/>|<i id="c"/>|</r>`,
		`<r>|<!--on ab-->|<i id="ab"/> <!--new-->|<i id="c"/>|<!--on b-->|<i id="b"/>|<!--on a-->|<i id="a"/>|</r>`,
		`<r>|<!--on a-->|<i id="a"/>|<!--on ab-->|<i id="ab"/> <!--new-->|<!--on b-->|<i id="b"/>|<i id="c"/>|</r>`},
	{"labels sorted and added to", `<d><key>x</key><s>1</s><key>m</key><s>2</s><key>a</key><s>3</s></d>`,
		`<d><key>a</key><s>3</s><key>m</key><s>2</s><key>x</key><s>1</s></d>`,
		`<d><key>z</key><s>4</s><key>x</key><s>1</s><key>m</key><s>2</s><key>k</key><true/><key>a</key><s>3</s></d>`,
		`<d><key>a</key><s>3</s><key>k</key><true/><key>m</key><s>2</s><key>x</key><s>1</s><key>z</key><s>4</s></d>`},
	{"sections exchanged and added to", `<r><h>A</h><p>a1</p><h>B</h><p>b1</p></r>`, `<r><h>B</h><p>b1</p><h>A</h><p>a1</p></r>`,
		`<r><h>A</h><p>a1</p><p>a2</p><h>B</h><p>b1</p><p>b2</p></r>`, `<r><h>B</h><p>b1</p><p>b2</p><h>A</h><p>a1</p><p>a2</p></r>`},
	{"a block moved and added to", `<r><a/><b/><c/><d/><e/></r>`, `<r><c/><d/><e/><a/><b/></r>`, `<r><a/><x/><b/><c/><d/><e/></r>`,
		`<r><c/><d/><e/><a/><x/><b/></r>`},
	{"a comment on the next", `<r>| <a/>| <b/>|</r>`, `<r>| <a/>| <!--on b-->| <b/>|</r>`, `<r>| <a/>| <x/>| <b/>|</r>`,
		`<r>| <a/>| <x/>| <!--on b-->| <b/>|</r>`},
	{"a comment that ends a line", `<r>| <a/>| <b/>|</r>`, `<r>| <a/>| <x/>| <b/>|</r>`, `<r>| <a/> <!--on a-->| <b/>|</r>`,
		`<r>| <a/> <!--on a-->| <x/>| <b/>|</r>`},
	{"a namespace at a new address", `<r xmlns="v1"><a/></r>`, `<r xmlns="v2"><a/></r>`, `<r xmlns="v1"><a/><b/></r>`, `<r xmlns="v2"><a/><b/></r>`},
	{"reindented and added to", `<r>| <i id="a"/>|</r>`, `<r>|    <i id='a' />|</r>`, `<r>| <i id="a" n="1"/>| <i id="b">|  <j/>| </i>|</r>`,
		`<r>|    <i id='a' n="1" />|    <i id="b">|        <j/>|    </i>|</r>`},
	{"quotes changed and a quote added", `<r a="x"/>`, `<r a='x'/>`, `<r a="it's"/>`, `<r a='it&apos;s'/>`},
	{"removed and reformatted", `<r><a><b/></a><c/></r>`, `<r><c/></r>`, `<r><a>|<b/>|</a><c n="1"/></r>`, `<r><c n="1"/></r>`},
	{"a number that is no reference", `<r><i id="3"/><i id="4" qty="9"/></r>`, `<r><i id="4" qty="9"/></r>`,
		`<r><i id="3"/><i id="4" qty="9"/><i id="5" qty="3"/></r>`, `<r><i id="4" qty="9"/><i id="5" qty="3"/></r>`},
	{"one name under two parents", `<r><a/><b/></r>`, `<r><a><p name="x"/></a><b/></r>`, `<r><a/><b><p name="x"/></b></r>`,
		`<r><a><p name="x"/></a><b><p name="x"/></b></r>`},
	{"line ends", `<r>| <a/>|</r>|`, "<r>\r\n <a/>\r\n</r>\r\n", `<r>| <a/>| <b>x|y</b>|</r>|`, "<r>\r\n <a/>\r\n <b>x\r\ny</b>\r\n</r>\r\n"},
	{"a byte order mark and a declaration", `<r/>`, "\uFEFF<r/>", `<?xml version="1.0"?>|<r a="1"/>`, "\uFEFF" + `<?xml version="1.0"?>|<r a="1"/>`},
	{"a DOCTYPE added", `<r/>`, `<!DOCTYPE r SYSTEM "r.dtd">|<r/>`, `<r a="1"/>`, `<!DOCTYPE r SYSTEM "r.dtd">|<r a="1"/>`},
	{"an entity changed and used", `<!DOCTYPE r [<!ENTITY e "<b>1</b>">]>|<r>&e;</r>`, `<!DOCTYPE r [<!ENTITY e "<b>2</b>">]>|<r>&e;</r>`,
		`<!--c-->|<!DOCTYPE r [<!ENTITY e "<b>1</b>">]>|<r>&e;<c>&e;</c></r>`, `<!--c-->|<!DOCTYPE r [<!ENTITY e "<b>2</b>">]>|<r>&e;<c>&e;</c></r>`},
	{"lines of code", `<r><![CDATA[if a|  b|else|  c]]></r>`, `<r><![CDATA[if a|    b|else|  c]]></r>`, `<r><![CDATA[if a|  b|else|  d]]></r>`,
		`<r><![CDATA[if a|    b|else|  d]]></r>`},
}

func TestCleanMerges(t *testing.T) {
	for _, c := range cleanExamples {
		result := mustMerge(t, lines(c.base), lines(c.ours), lines(c.theirs))
		if got := string(checkMarked(t, c.name, result)); got != lines(c.want) {
			t.Errorf("%s: got\n%s\nwant\n%s", c.name, got, lines(c.want))
		}
		if exchanged := mustMerge(t, lines(c.base), lines(c.theirs), lines(c.ours)); len(exchanged.Conflicts) > 0 {
			t.Errorf("%s, exchanged: got %v", c.name, exchanged.Conflicts)
		}
	}
}

var conflictExamples = []struct{ name, base, ours, theirs, path, reason string }{
	{"two values", `<r a="1"/>`, `<r a="2"/>`, `<r a="3"/>`, "/r/@a", "two values"},
	{"parts of a version", `<v>1.2.3</v>`, `<v>1.3.3</v>`, `<v>1.2.4</v>`, "/v", "two values"},
	{"parts of an angle", `<v>12 30 45</v>`, `<v>13 30 45</v>`, `<v>12 30 46</v>`, "/v", "two values"},
	{"parts of a name", `<n>Jon Smith</n>`, `<n>John Smith</n>`, `<n>Jon Smyth</n>`, "/n", "two values"},
	{"words marked up and removed", `<p>see the old mill now</p>`, `<p>see the <b>old</b> mill now</p>`, `<p>see the mill now</p>`, "/p", "two values"},
	{"words at one place", `<p>a b c</p>`, `<p>a b x c</p>`, `<p>a b y c</p>`, "/p", "two values"},
	{"out of CDATA, and markup into it", `<p><![CDATA[a b c d e]]></p>`, `<p>a b c d e</p>`, `<p><![CDATA[a b <x/> d e]]></p>`, "/p", "two values"},
	{"one new attribute", `<r/>`, `<r a="2"/>`, `<r a="3"/>`, "/r/@a", "two values"},
	{"one key", `<r><i id="a"/></r>`, `<r><i id="k">1</i><i id="a"/></r>`, `<r><i id="a"/><i id="k">2</i></r>`, "/r/i[@id='k']", "one key"},
	{"one id under two parents", `<r><a/><b/></r>`, `<r><a><i id="k"/></a><b/></r>`, `<r><a/><b><j id="k"/></b></r>`, "/r/a/i[@id='k']", "one key"},
	{"a key corrected to a new one's", `<r><i id="a"><n>Ann Lee</n><y>1901</y></i></r>`, `<r><i id="k"><n>Ann Lee</n><y>1901</y></i></r>`,
		`<r><i id="a"><n>Ann Lee</n><y>1901</y></i><i id="k"/></r>`, "/r/i[@id='a']", "one key"},
	{"one label", `<d><key>m</key><s>1</s><key>k</key><s>2</s></d>`, `<d><key>m</key><s>1</s><key>k</key><s>2</s><key>b</key><true/></d>`,
		`<d><key>m</key><s>1</s><key>k</key><s>2</s><key>b</key><false/></d>`, "", "one key"},
	{"one version", `<r><v n="1.0"/><v n="1.1"/></r>`, `<r><v n="1.0"/><v n="1.1"/><v n="1.2"><a/></v></r>`,
		`<r><v n="1.0"/><v n="1.1"/><v n="1.2"><b/></v></r>`, "/r/v[@n='1.2']", "one key"},
	{"one field", `<r><name>b</name><radius>1</radius></r>`, `<r><mass>2</mass><name>b</name><radius>1</radius></r>`,
		`<r><name>b</name><radius>1</radius><mass>3</mass></r>`, "/r/mass", "only once"},
	{"removed and edited", `<r><i id="a"><n>1</n></i></r>`, `<r/>`, `<r><i id="a"><n>2</n></i></r>`, "/r/i[@id='a']", "removed by one"},
	{"an attribute removed and changed", `<r a="1"/>`, `<r/>`, `<r a="2"/>`, "/r/@a", "removed by one"},
	{"removed and moved", `<r><x><i id="a"/></x><y/></r>`, `<r><x/><y/></r>`, `<r><x/><y><i id="a"/></y></r>`, "/r/x/i[@id='a']", "removed by one"},
	{"removed and moved into", `<r><i id="a"/><y n="1"/></r>`, `<r><i id="a"/></r>`, `<r><y n="1"><i id="a"/></y></r>`, "/r/y", "removed by one"},
	{"unwrapped and added to", `<r><g><i id="a"/><i id="b"/></g></r>`, `<r><i id="a"/><i id="b"/></r>`,
		`<r><g><i id="a"/><i id="b"/><i id="c"/></g></r>`, "/r/g", "removed by one"},
	{"removed and edited in prose", `<p>see <b n="1">this</b> one</p>`, `<p>see one</p>`, `<p>see <b n="2">this</b> one</p>`, "/p/b", "removed by one"},
	{"two parents", `<r><i id="a"/><x/><y/></r>`, `<r><x><i id="a"/></x><y/></r>`, `<r><x/><y><i id="a"/></y></r>`, "/r/i[@id='a']", "two places"},
	{"two places in a list", `<r><a/><b/><c/><d/><e/></r>`, `<r><b/><c/><a/><d/><e/></r>`, `<r><b/><c/><d/><e/><a/></r>`, "/r/a", "two places"},
	{"each into the other", `<r><i id="a"/><i id="b"/></r>`, `<r><i id="b"><i id="a"/></i></r>`, `<r><i id="a"><i id="b"/></i></r>`, "", "into the other"},
	{"two names", `<r><a id="k" n="1"/></r>`, `<r><b id="k" n="1"/></r>`, `<r><c id="k" n="1"/></r>`, "/r/a[@id='k']", "two names"},
	{"a reference to a corrected key", `<r><p xml:id="ann"><n>Ann Lee</n><y>1901</y></p><s/></r>`,
		`<r><p xml:id="lee"><n>Ann Lee</n><y>1901</y></p><s/></r>`, `<r><p xml:id="ann"><n>Ann Lee</n><y>1901</y></p><s><sp who="#ann"/></s></r>`,
		"/r/p[@xml:id='ann']/@xml:id", "key that is gone"},
	{"a reference to a removed number", `<r><i id="3"/><i id="4"/><s/></r>`, `<r><i id="4"/><s/></r>`, `<r><i id="3"/><i id="4"/><s to="3"/></r>`,
		"/r/i[@id='3']/@id", "key that is gone"},
	{"a separator", `<r sep=","/>`, `<r sep=", "/>`, `<r sep=";"/>`, "/r/@sep", "two values"},
	{"a prefix dropped and used", `<r xmlns:p="u"><a/></r>`, `<r><a/></r>`, `<r xmlns:p="u"><a/><p:b/></r>`, "/", "not well-formed"},
	{"an entity dropped and used", `<!DOCTYPE r [<!ENTITY e "x">]><r><a/></r>`, `<r><a/></r>`, `<!DOCTYPE r [<!ENTITY e "x">]><r><a>&e;</a></r>`,
		"/", "not well-formed"},
}

func TestConflicts(t *testing.T) {
	for _, c := range conflictExamples {
		for _, sides := range [][2]string{{c.ours, c.theirs}, {c.theirs, c.ours}} {
			result := mustMerge(t, c.base, sides[0], sides[1])
			marked := checkMarked(t, c.name, result)
			if len(result.Conflicts) != 1 || !strings.Contains(result.Conflicts[0].Reason, c.reason) {
				t.Errorf("%s: got %q with %+v, want one conflict over %q", c.name, marked, result.Conflicts, c.reason)
				continue
			}
			if path := result.Conflicts[0].Path; sides[0] == c.ours && c.path != "" && path != c.path {
				t.Errorf("%s: got the path %s, want %s", c.name, path, c.path)
			}
			// Neither side has made another edit, so to take a side is to get its data.
			for i, settle := range []func() ([]byte, error){result.Ours, result.Theirs} {
				settled, err := settle()
				if err != nil || mustReadPlain(t, c.name, settled).data != mustReadPlain(t, c.name, []byte(sides[i])).data {
					t.Errorf("%s: got %s, %v for the side %s", c.name, settled, err, sides[i])
				}
			}
		}
	}
}

func TestAnInsertionThatWouldChangeItsMeaningIsAConflict(t *testing.T) {
	const stranded, shifted = "moved away", "another namespace"
	for _, c := range []struct{ base, changed, inserted, reason string }{
		{`<r><h/><p>a</p><p>c</p><z/></r>`, `<r><div><h/><p>a</p><p>c</p></div><z/></r>`, `<r><h/><n/><p>a</p><p>c</p><z/></r>`, stranded},
		{`<r><x><i id="a"/><i id="c"/></x><y/></r>`, `<r><x/><y><i id="a"/><i id="c"/></y></r>`,
			`<r><x><i id="a"/><i id="b"/><i id="c"/></x><y/></r>`, stranded},
		{`<r><i id="a"/><i id="b"/></r>`, `<r><all><i id="a"/><i id="b"/></all></r>`, `<r><i id="a"/><i id="b"/><i id="c"/></r>`, stranded},
		{`<r xmlns="u"><a id="k"/></r>`, `<t:r xmlns:t="u"><t:a id="k"/></t:r>`, `<r xmlns="u"><a id="k"/><b><c/></b></r>`, shifted},
		{`<t:r xmlns:t="u"><t:a id="k"/></t:r>`, `<r xmlns="u"><a id="k"/></r>`, `<t:r xmlns:t="u"><t:a id="k"/><b/></t:r>`, shifted},
		{`<r xmlns:p="u" xmlns:q="v"><a/></r>`, `<r xmlns:p="v" xmlns:q="u"><a/></r>`, `<r xmlns:p="u" xmlns:q="v"><a p:n="1"/></r>`, shifted},
	} {
		for _, result := range []*merge.Result{mustMerge(t, c.base, c.changed, c.inserted), mustMerge(t, c.base, c.inserted, c.changed)} {
			marked := checkMarked(t, c.inserted, result)
			if len(result.Conflicts) != 1 || !strings.Contains(result.Conflicts[0].Reason, c.reason) {
				t.Errorf("got %s with %+v, want one conflict over %q", marked, result.Conflicts, c.reason)
			}
		}
	}
}

func TestMarkersStandAroundTheLinesInConflict(t *testing.T) {
	result := mustMerge(t,
		lines(`<r>| <a>1</a>| <b x="1"|    y="1"/>| <c>|  <d>1</d>| </c>| <e>1</e>|</r>|`),
		lines(`<r>| <a>2</a>| <b x="1"|    y="2"/>| <e>1</e>|</r>|`),
		lines(`<r>| <a>1</a>| <b x="1"|    y="3"/>| <c>|  <d>3</d>| </c>| <e>3</e>|</r>|`))
	got, err := result.Marked(merge.Markers{Size: 3, Ours: "HEAD", Theirs: "topic"})
	want := lines(`<r>| <a>2</a>| <b x="1"|<<< HEAD|    y="2"/>|===|    y="3"/>| <c>|  <d>3</d>| </c>|>>> topic| <e>3</e>|</r>|`)
	if err != nil || string(got) != want {
		t.Errorf("got %v and\n%s\nwant\n%s", err, got, want)
	}
}

func TestEncodingsSurvive(t *testing.T) {
	const latin, wide = `<?xml version="1.0" encoding="ISO-8859-1"?>`, `<?xml version="1.0" encoding="UTF-16"?>`
	toLatin := func(text string) string {
		encoded, _ := charmap.ISO8859_1.NewEncoder().String(latin + text)
		return encoded
	}
	toWide := func(text string) string {
		encoded, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(wide + text)
		return encoded
	}
	toUTF8 := func(text string) string { return `<?xml version="1.0" encoding="UTF-8"?>` + text }
	const base, ours, theirs, want = `<r><a>é</a><b/></r>`, `<r><a>è</a><b/></r>`, `<r><a>é</a><b>ü</b></r>`, `<r><a>è</a><b>ü</b></r>`
	for _, old := range []func(string) string{toLatin, toWide, toUTF8} {
		for _, new := range []func(string) string{toLatin, toWide, toUTF8} {
			for _, result := range []*merge.Result{mustMerge(t, old(base), new(ours), old(theirs)), mustMerge(t, old(base), old(ours), new(theirs))} {
				if got := string(checkMarked(t, "encodings", result)); got != new(want) {
					t.Errorf("got %q, want %q", got, new(want))
				}
			}
		}
	}

	escaped := mustMerge(t, toUTF8(base), toLatin(base), toUTF8(`<r><a>é</a><b>€</b></r>`))
	if got, want := string(checkMarked(t, "escaped", escaped)), toLatin(`<r><a>é</a><b>&#8364;</b></r>`); got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if result := mustMerge(t, toUTF8(base), toLatin(base), toUTF8(`<r><a>é</a><b/><!--€--></r>`)); len(result.Conflicts) == 0 {
		t.Error("a comment that the encoding cannot hold merged cleanly")
	}
}

func TestGivenKey(t *testing.T) {
	const base, ours, theirs = `<r/>`, `<r><i n="1" sku="x y"/></r>`, `<r><i n="2" sku="x y"/></r>`
	if without, with := mustMerge(t, base, ours, theirs), mustMerge(t, base, ours, theirs, "sku"); len(without.Conflicts) != 0 || len(with.Conflicts) != 1 {
		t.Errorf("got %v without the key, and %v with it", without.Conflicts, with.Conflicts)
	}
}

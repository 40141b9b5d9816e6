package treediff_test

import (
	"maps"
	"strconv"
	"strings"
)

// example is two documents, and the edits that a person would say lie between them.
type example struct{ old, new, want string }

func allExamples() map[string]example {
	all := map[string]example{}
	for _, kind := range []map[string]example{plainExamples, keyExamples, evidenceExamples, labelExamples, boundExamples} {
		maps.Copy(all, kind)
	}
	return all
}

// list writes an element for each word, by a format.
func list(format, words string) string {
	xml := "<l>"
	for word := range strings.FieldsSeq(words) {
		xml += "\n  " + strings.ReplaceAll(format, "%s", word)
	}
	return xml + "\n</l>"
}

// table writes an element for each row. Rows end at a semicolon, and a row's cells, between commas, replace $1, $2 and so on.
func table(format, rows string) string { return "<l>" + tableRows(format, rows) + "</l>" }

func tableRows(format, rows string) (xml string) {
	for row := range strings.SplitSeq(rows, ";") {
		element := format
		for i, cell := range strings.Split(row, ",") {
			element = strings.ReplaceAll(element, "$"+strconv.Itoa(i+1), strings.TrimSpace(cell))
		}
		xml += element
	}
	return xml
}

// tables is an example of two tables of one format.
func tables(format, old, new, want string) example {
	return example{old: table(format, old), new: table(format, new), want: want}
}

const note, keyed, named = `<n p="%s"/>`, `<r id="%s"><v>1</v><w>2</w></r>`, `<r><title>%s</title><v>1</v></r>`

var plainExamples = map[string]example{
	"last goes first":       {list(keyed, "a b c d"), list(keyed, "d a b c"), "move=1"},
	"swap":                  {list(keyed, "a b c d e"), list(keyed, "a d c b e"), "move=2"},
	"reversed":              {list(keyed, "a b c d"), list(keyed, "d c b a"), "move=3"},
	"alike, other key":      {list(keyed, "a b"), list(keyed, "a z"), "create=1 remove=1"},
	"only child, other key": {list(keyed, "a"), list(keyed, "z"), "create=1 remove=1"},
	"found key":             {list(named, "a b c"), list(named, "a z c"), "create=1 remove=1"},
	"twins swap":            {list(note, "C D C D C"), list(note, "C C D D C"), "move=1"},
	"twin removed":          {list(note, "C D C D C D"), list(note, "C D D C D"), "remove=1"},
	"twins edited":          {list(note, "C C D D C C D D C C"), list(note, "C D D D C C D D D C"), "update=2"},
	"one among twins moves": {list(note, "X C C C C"), list(note, "C C C C X"), "move=1"},
	"values edited":         {list("<v>%s</v>", "1 2 3 4"), list("<v>%s</v>", "1 7 3 8"), "update=2"},
	"all renamed":           {list("<v>%s</v>", "1 2 3"), list("<w>%s</w>", "1 2 3"), "rename=3"},
	"renumbered": {
		`<p><l n="1">first line</l><l n="2">second line</l><l n="3">third line</l></p>`,
		`<p><l n="1">a new one</l><l n="2">first line</l><l n="3">second line</l><l n="4">third line</l></p>`, "create=1 update=3",
	},
	"value of a record with an odd key": {
		`<s><p sku="k1" bin="4"/><p sku="k2" bin="7"/><p sku="k3" bin="9"/></s>`,
		`<s><p sku="k3" bin="1"/><p sku="k1" bin="4"/><p sku="k2" bin="7"/></s>`, "move=1 update=1",
	},
	"unwrapped":          {"<d><t/><f><x>1</x></f></d>", "<d><t/><x>1</x></d>", "move=1 remove=1"},
	"several wrapped":    {"<d><x>1</x><x>1</x><y/></d>", "<d><f><x>1</x><x>1</x></f><y/></d>", "create=1 move=2"},
	"wrapped twice":      {"<d><x>1</x></d>", "<d><f><g><x>1</x></g></f></d>", "create=1 move=1"},
	"wrapped in its own": {"<d><s><x>1</x></s></d>", "<d><s><s><x>1</x></s></s></d>", "create=1 move=1"},
	"wrapped and edited": {
		"<d><t><r>a b</r><r>c d</r><r>e f</r></t></d>", "<d><f><t><r>a b</r><r>c d</r><r>e g</r></t></f></d>",
		"create=1 move=1 update=1",
	},
	"root wrapped": {"<a><b>1</b></a>", "<w><a><b>1</b></a></w>", "create=1 move=1"},
	"root renamed": {"<a><b>1</b></a>", "<z><b>1</b></z>", "rename=1"},
	"renamed and edited": {
		"<s><a><x>1</x><y>2</y><z>3</z></a></s>", "<s><b><x>1</x><y>2</y><z>4</z></b></s>", "rename=1 update=1",
	},
	"attribute renamed": {`<a colour="red" k="1"/>`, `<a k="1" color="red"/>`, "rename=1"},
	"prefix changed":    {`<p:a xmlns:p="u"><p:b/></p:a>`, `<q:a xmlns:q="u"><q:b/></q:a>`, "create=1 remove=1 rename=2"},
	"namespace changed": {`<a xmlns="u"><b/></a>`, `<a xmlns="v"><b/></a>`, "update=1"},
	"moved with no key": {"<d><a><x>1 2</x></a><b/></d>", "<d><a/><b><x>1 2</x></b></d>", "move=1"},
	"emptied":           {"<d><a>x</a></d>", "<d><a/></d>", "update=1"},
	"marked up":         {"<p>the first copy</p>", "<p>the <hi>first</hi> copy</p>", "create=2 update=1"},
	"name in prose": {
		"<d><p>It was signed, in the spring of that same year, by <name>Ann</name>.</p>" +
			"<p>Nobody has seen it since the time of old <name>Bo</name>.</p></d>",
		"<d><p>It was signed, in the spring of that same year, by <name>Anne</name>.</p>" +
			"<p>Nobody has seen it since the time of old <name>Bo</name>.</p></d>", "update=1",
	},
	"name of a record with a code": {
		list(`<p sku="AB-%s"><name>n%s</name></p>`, "1 2 3"),
		strings.Replace(list(`<p sku="AB-%s"><name>n%s</name></p>`, "1 2 3"), "n2", "two", 1), "update=1",
	},
	"reference to another record": {
		`<l><o no="1" userId="a"/><o no="2" userId="b"/></l>`,
		`<l><o no="1" userId="a"/><o no="2" userId="c"/></l>`, "update=1",
	},
	"alike, other code": {
		list(`<b isbn="978000%s"><t>x</t></b>`, "1 2"), list(`<b isbn="978000%s"><t>x</t></b>`, "1 4"),
		"create=1 remove=1",
	},
	"alike, other word": {
		list(`<b label="%s"><t>x</t></b>`, "ab cd"), list(`<b label="%s"><t>x</t></b>`, "ab ef"),
		"create=1 remove=1",
	},
	"only child, another record": {`<l><s name="hello">Hi</s></l>`, `<l><s name="bye">Ciao</s></l>`, "create=1 remove=1"},
	"found key, another parent": {
		`<r><x><i ref="a" q="0"/><i ref="b" q="0"/></x><y/></r>`,
		`<r><x><i ref="b" q="0"/></x><y><i ref="a" q="5"/></y></r>`, "move=1 update=1",
	},
	"renamed, edited, same id": {
		`<l><person id="1"><age>3</age></person></l>`, `<l><human id="1"><age>4</age></human></l>`,
		"rename=1 update=1",
	},
	"renamed and moved":  {`<l><x><a id="1">v</a></x><y/></l>`, `<l><x/><y><b id="1">v</b></y></l>`, "move=1 rename=1"},
	"root wrapped twice": {"<a><b>1</b></a>", "<v><w><a><b>1</b></a></w></v>", "create=1 move=1"},
	"table": {
		"<t><r><c>1</c><c>2</c></r><r><c>3</c><c>4</c></r></t>",
		"<t><r><c>2</c><c>2</c></r><r><c>3</c><c>1</c></r></t>", "update=2",
	},
	"value becomes another's": {list("<v>%s</v>", "1 2 3"), list("<v>%s</v>", "3 2 4"), "update=2"},
	"unrelated switches":      {`<a hidden="true"/>`, `<a required="true"/>`, "create=1 remove=1"},
	"comment moved":           {"<d><!--x--><a/><b/></d>", "<d><a/><b/><!--x--></d>", "move=1"},
}

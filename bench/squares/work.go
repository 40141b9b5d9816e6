package main

import (
	"slices"
	"strconv"
	"strings"
)

func allWork() []work { return slices.Concat(scripts(), reverts(), labelledEdits(), queries()) }

// repeat writes a line for each of some numbers, with the number in place of every "#".
func repeat(line string, numbers []int) string {
	var out strings.Builder
	for _, n := range numbers {
		filler := strings.NewReplacer("#/50", strconv.Itoa(n/50), "#%50", strconv.Itoa(n%50), "#", strconv.Itoa(n))
		out.WriteString(filler.Replace(line) + "\n")
	}
	return out.String()
}

func upTo(last int) []int {
	numbers := make([]int, last)
	for i := range numbers {
		numbers[i] = i + 1
	}
	return numbers
}

// scattered is upTo in an order with no runs.
func scattered(last int) []int {
	const prime = 7919
	numbers := make([]int, last)
	for i := range numbers {
		numbers[i] = i*prime%last + 1
	}
	return numbers
}

func stock(parts, sold string) string {
	return "<stock xmlns:s='urn:stock'>\n<parts>\n" + parts + "</parts>\n<sold>\n" + sold + "</sold>\n</stock>\n"
}

// Parts, by their keys.
const (
	byAttribute = `  <part id="p#"><price>#%50</price></part>`
	byChild     = `  <part><name>p#</name><price>#%50</price></part>`
	byTwo       = `  <part row="r#/50" bin="b#%50"><price>1</price></part>`
	byNumber    = `  <part id="#"><price>#%50</price></part>`
	prefixed    = `  <s:part s:id="p#"><s:price>#%50</s:price></s:part>`
	ownPrefix   = `  <o:part xmlns:o="urn:other" id="p#"><o:price>#%50</o:price></o:part>`
	byXMLID     = `  <part xml:id="p#"><price>#%50</price></part>`
	byLabel     = `  <key>p#</key><string>#%50</string>`
	unkeyed     = `  <part><price>1</price></part>`
)

func scripts() []work {
	return []work{
		script("update by attribute", byAttribute, `update(/stock/parts/part[@id="p#"]/price, "new")`),
		script("update by child", byChild, `update(//part[name="p#"]/price, "new")`),
		script("update by two keys", byTwo, `update(//part[@row="r#/50" and @bin="b#%50"]/price, "new")`),
		script("update by one of two keys", byChild, `update(//part[name="p#" or @id="p#"]/price, "new")`),
		script("update by and with or", byTwo, `update(//part[@row="r#/50" and (@bin="b#%50" or @box="b#%50")]/price, "new")`),
		script("update by text()", byChild, `update(//part[name/text()="p#"]/price, "new")`),
		script("update by inner predicate", byChild, `update(//part[name[.="p#"]]/price, "new")`),
		script("update by descendant", byChild, `update(//part[.//name="p#"]/price, "new")`),
		script("update by normalize-space()", byChild, `update(//part[normalize-space(name)="p#"]/price, "new")`),
		script("update by number", byNumber, `update(//part[@id=#]/price, "new")`),
		script("update by prefixed key", prefixed, `update(//s:part[@s:id="p#"]/s:price, "new")`),
		script("update by inner prefix", ownPrefix, `update(//o:part[@id="p#"]/o:price, "new")`),
		script("update by id()", byXMLID, `update(id("p#")/price, "new")`),
		script("update by label", byLabel, `update(/stock/parts/string[preceding-sibling::*[1]="p#"], "new")`),
		script("update after label", byLabel, `update(//key[.="p#"]/following-sibling::*[1], "new")`),
		script("update by position", unkeyed, `update(/stock/parts/part[#]/price, "new")`),
		script("create by position", unkeyed, `create(/stock/parts, <part/>) before /stock/parts/part[#]`),
		script("create after the last", unkeyed, `create(/stock/parts, <part/>) after /stock/parts/part[last()]`),
		script("remove the last", unkeyed, `remove(/stock/parts, /stock/parts/part[last()])`),
		script("update of the key", byAttribute, `update(//part[@id="p#"]/@id, "q#")`),
		script("create in each", byChild, `create(/stock/parts/part[name="p#"], "note", "new")`),
		script("create beside each", byAttribute, `create(/stock/parts, <part id="q#"/>) before //part[@id="p#"]`),
		script("remove each", byAttribute, `remove(/stock/parts, //part[@id="p#"])`),
		script("move each", byChild, `move(//part[name="p#"], //sold)`),
		scriptOnCollection("update in a collection", byChild, `update(/stock/parts/part[name="p#"]/price, "new")`),
	}
}

const fewStatements = 500

// script has a statement for each part.
func script(name, part, statement string) work {
	return work{name: "script: " + name, size: fewStatements, prepare: func(size int) (map[string]string, []command) {
		files := map[string]string{"a.xml": stock(repeat(part, upTo(size)), ""), "script": repeat(statement, scattered(size))}
		return files, applyAndRead("a.xml", "d")
	}}
}

// scriptOnCollection puts half of the parts in one file, and the others in a file each.
func scriptOnCollection(name, part, statement string) work {
	return work{name: "script: " + name, size: fewStatements, prepare: func(size int) (map[string]string, []command) {
		numbers := upTo(size)
		files := map[string]string{"a/a.xml": stock(repeat(part, numbers[:size/2]), ""), "script": repeat(statement, scattered(size))}
		for _, n := range numbers[size/2:] {
			files["a/"+strconv.Itoa(n)+".xml"] = stock(repeat(part, []int{n}), "")
		}
		return files, applyAndRead("a", "d/a.xml")
	}}
}

func applyAndRead(input, document string) []command {
	return []command{
		untimed("commit", "d", input),
		timed("apply", "apply", "d", "script"),
		timed("log --json", "log", "d", "--json"),
		timed("diff --script", "diff", document, "--from", "start", "--script"),
		timed("blame", "blame", document),
		timed("history", "history", document, "/stock/parts"),
	}
}

func reverts() []work {
	parts := func(part string) func([]int) string {
		return func(numbers []int) string { return stock(repeat(part, numbers), "") }
	}
	sold := func(numbers []int) string { return stock("", repeat(byAttribute, numbers)) }
	reordered := func(numbers []int) string { return stock(repeat(byAttribute, scattered(len(numbers))), "") }
	return []work{
		revert("updates", parts(byAttribute), parts(`  <part id="p#"><price>#.5</price></part>`)),
		revert("creates", func([]int) string { return stock("", "") }, parts(byAttribute)),
		revert("removes", parts(byAttribute), func([]int) string { return stock("", "") }),
		revert("replacements", parts(byAttribute), parts(`  <tool code="t#"/>`)),
		revert("moves", parts(byAttribute), sold),
		revert("a new order", parts(byAttribute), reordered),
		revert("a bulk", parts(byAttribute), parts(`  <part id="p#" new="yes"><cost>#%50</cost></part>`)),
		revert("new keys", parts(`  <part id="p#"><title>part #</title></part><use ref="#p#"/>`),
			parts(`  <part id="P-#"><title>part #</title></part><use ref="#P-#"/>`)),
	}
}

// revert undoes a commit that changes every part.
func revert(name string, before, after func(numbers []int) string) work {
	return work{name: "commit of " + name, size: 5000, prepare: func(size int) (map[string]string, []command) {
		return map[string]string{"a.xml": before(upTo(size)), "b.xml": after(upTo(size))}, []command{
			untimed("commit", "d", "a.xml"),
			timed("commit", "commit", "d", "b.xml"),
			timed("revert", "revert", "d", lastChange),
		}
	}}
}

// labelledEdits reads a commit that changes every value of a list like a plist's.
func labelledEdits() []work {
	prepare := func(size int) (map[string]string, []command) {
		files := map[string]string{
			"a.xml": stock(repeat(byLabel, upTo(size)), ""),
			"b.xml": stock(repeat(`  <key>p#</key><string>#.5</string>`, upTo(size)), ""),
		}
		return files, []command{
			untimed("commit", "d", "a.xml"),
			timed("commit", "commit", "d", "b.xml"),
			timed("log --json", "log", "d", "--json"),
			timed("diff", "diff", "d"),
		}
	}
	return []work{{name: "commit of labelled values", size: 5000, prepare: prepare}}
}

// queries ask about a history in which each part has an instant at which it came, and one at which it changed.
func queries() []work {
	prepare := func(size int) (map[string]string, []command) {
		const statements = `create(/stock/parts, <part id="q#"><price>1</price></part>) before //part[@id="p#"]
update(//part[@id="p#"]/price, "#.5")`
		files := map[string]string{"a.xml": stock(repeat(byAttribute, upTo(size)), ""), "script": repeat(statements, scattered(size))}
		commands := []command{untimed("commit", "d", "a.xml"), untimed("apply", "d", "script")}
		for _, query := range []string{
			"count(//part[position() mod 2 = 0])",
			"count(//part[count(preceding-sibling::part) > 9])",
			"count(//part[price = preceding-sibling::part/price])",
			"count(//part[@id = //sold/part/@id][ts()])",
			"count(//price[ancestor::parts][ts()])",
			"count(//part[contains(., '7.5')][ts()])",
			"count(//*[contains(., '7.5')][ts()])",
			"//*[contains(., '7.5')][ts()]",
			"count(//*[starts-with(., '7.5')][ts()])",
			"count(//*[. = '7.5'][ts()])",
			"count(//*[contains(normalize-space(), '7.5')][ts()])",
			"count(//*[contains(translate(., 'ABC', 'abc'), '7.5')][ts()])",
			"count(//*[starts-with(normalize-space(), '7.5')][ts()])",
			"count(//*[normalize-space() = '7.5'][ts()])",
			"count(//*[normalize-space()][ts()])",
			"count(//*[string-length() > 9][ts()])",
			"count(//*[string-length(normalize-space()) > 9][ts()])",
			"count(//part[last()][ts()])",
			"count(//part[following-sibling::part[1]/price = 1][ts()])",
		} {
			commands = append(commands, timed(query, "query", "d", query))
		}
		for _, query := range []string{"count(//part[@id='p9']/preceding-sibling::part)", "contains(/stock, '7.5')"} {
			commands = append(commands, timed("--every "+query, "query", "d", "--every", query))
		}
		const byVariable = "count(//*[. = $x][ts()])"
		return files, append(commands, timed(byVariable, "query", "d", "--var", "x=7.5", byVariable))
	}
	return []work{{name: "query", size: fewStatements, prepare: prepare}}
}

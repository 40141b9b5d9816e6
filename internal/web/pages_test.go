package web

import (
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"testing"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/testkit/teststore"
	"github.com/evograph/c2d/lineage"
)

func query(language, text string) string {
	return "/query?lang=" + language + "&q=" + url.QueryEscape(text)
}

func TestPages(t *testing.T) {
	s := newSite(t)
	const doc = "&doc=diabetes"
	for address, pieces := range map[string][]string{
		"/":                                     {"diabetes 2 5 2026-01-09", "germany.csv"},
		"/timeline?" + doc:                      {"2 records, from 2025-03-01 to 2026-01-09", "Classify by cause", "Ada", "reorg_diab_cat /Diabetes/categories clone", "2 create", `class="series"`, `class="bar"`},
		"/timeline?node=4" + doc:                {"Only what touched", "The first state"},
		"/snapshot?at=0" + doc:                  {"0 2025-03-01 < age > juvenile"},
		"/snapshot?at=2025-12-31" + doc:         {"Instant 0"},
		"/snapshot?nth=4" + doc:                 {"4 2026-01-09 Ada < type > insulin dependent"},
		"/snapshot?at=0&node=16" + doc:          {"The node is not in this snapshot"},
		"/history?node=5" + doc:                 {"&17 5–now", "create type “non insulin dependent”", "&12 3–4", "remove age “adult onset”"},
		"/history?node=//cat[1]/age[2]" + doc:   {"&6 0–now", "at 3 remove left it at /Diabetes/categories/cat"},
		"/change?id=13" + doc:                   {"At instant 3 it turned &7 into &12", "part of reorg_diab_cat &21"},
		"/diff?" + doc:                          {"4 edits 3 creations 1 move", "from /Diabetes/categories/cat[age='adult onset']/age", "<type>insulin dependent</type>"},
		"/diff?from=5&to=5" + doc:               {"No edits"},
		"/graph?" + doc:                         {"&21 reorg_diab_cat at 5"},
		query("", "<//reorg_diab_cat/*>") + doc: {"5 results over all time", "&8 1 clone"},
		query("", "count(//age)") + doc:         {"Result 3"},
		query("", "//nothing") + doc:            {"Nothing matches"},

		query("", "count(//age)") + "&every=1" + doc:       {"4 runs", `class="series"`, "3–now 3"},
		query("", "//type") + "&every=1" + doc:             {"2 nodes “insulin dependent”, “non insulin dependent”"},
		query("coalesce", "5(type:$v) :- 5(age:$v)") + doc: {"cost 0 type adult onset"},
		query("concept", "self::Germny"):                   {`the nearest is "Germany"`},
		query("concept", "self::Germany/split"):            {"Germany East Germany"},

		query("coalesce", "$x(head:$h) :- $x(governedBy:Empire, head:$h)"): {"cost 1 head Konrad Adenauer", "Germany split → West Germany"},

		"/entities?q=atlantis":      {"0 entities"},
		"/entities?q=schroder":      {"1 entity", "Gerhard Schröder"},
		"/entity?name=West+Germany": {"1949 to 1990", `class="lifespan current"`, "West Germany join → Reunified Germany", "head Konrad Adenauer 1949 to 1963", "Bonn part-of West Germany"},
	} {
		s.want(http.StatusOK, address, pieces...)
	}
}

func TestEveryLinkWorksAndEveryExampleHasAnswers(t *testing.T) {
	s := newSite(t)
	s.commit("list", `<!--a--><l><?p x?><i k="1">a<b/></i><i k="2"/></l>`, `<l><i k="2" n="x"/><j k="1">a b<b/></j></l>`)
	must(s.store.Apply(t.Context(), "list", []byte(`@40 move(//j, //i) split(//i, //j, //b) remove(//j, //b)`), c2d.ApplyOptions{}))
	must(s.store.Apply(t.Context(), "list", []byte(strings.Repeat(`update(//i/@n, "y") update(//i/@n, "z") `, 4)), c2d.ApplyOptions{}))
	s.want(http.StatusOK, "/timeline?doc=list", "list 1 more")
	queries := 0
	for address, body := range s.crawl() {
		if strings.HasPrefix(address, "/query") && strings.Contains(address, "q=") {
			if queries++; strings.Contains(body, "Nothing matches") || strings.Contains(body, `class="warning"`) {
				t.Errorf("%s has no answers: %s", address, plainText(body))
			}
		}
	}
	if queries < 20 {
		t.Errorf("met %d queries, want the examples of two documents and the facts", queries)
	}
}

func TestAQuerysWarningsAreShown(t *testing.T) {
	s := newSite(t)
	address := query("", "count(//cat[ts() covers {2024}])") + "&doc=diabetes"
	s.want(http.StatusOK, address, "a date is written 2024-12-31")
	s.want(http.StatusOK, address+"&every=1", "a date is written 2024-12-31")
}

func TestMistakes(t *testing.T) {
	s := newSite(t)
	s.want(http.StatusNotFound, "/timeline?doc=diabtes", "No such document", "diabtes")
	s.want(http.StatusNotFound, "/snapshot?doc=diabetes&at=2019", "No such instant", "the last instant is 5")
	s.want(http.StatusNotFound, "/snapshot?doc=diabetes&nth=6", "No such instant")
	s.want(http.StatusNotFound, "/diff?doc=diabetes&from=v1", "No such instant", `"v1"`)
	s.want(http.StatusNotFound, "/query?doc=diabetes&q=1&at=9", "No such instant")
	s.want(http.StatusNotFound, "/history?doc=diabetes&node=999", "no node has the id 999")
	s.want(http.StatusNotFound, "/history?doc=diabetes&node=//none", "selects no node")
	s.want(http.StatusNotFound, "/change?doc=diabetes&id=2", "2 is a node's version")
	s.want(http.StatusNotFound, "/graph.svg?doc=diabetes&change=99", "no change has the id 99")
	s.want(http.StatusNotFound, "/entity?name=Atlantis", `no entity has the name "Atlantis"`)
	s.want(http.StatusNotFound, "/nowhere", "no page at /nowhere")
	s.want(http.StatusBadRequest, "/timeline", "add doc=NAME")
	s.want(http.StatusBadRequest, "/timeline?doc=diabetes&skip=-1", `got skip="-1"`)
	s.want(http.StatusBadRequest, "/timeline?doc=%zz", "cannot be read")
	s.want(http.StatusBadRequest, "/history?doc=diabetes&node=//cat", "selects 2 nodes")
	s.want(http.StatusBadRequest, "/query?lang=sql", "want one of coalesce, concept")
	s.want(http.StatusBadRequest, query("", "//cat\r\n[ts() coves {1}]")+"&doc=diabetes", "Line 2, column 7", "[ts() coves {1}]\n      ^")
	s.want(http.StatusBadRequest, query("coalesce", "$x :- "), "Line 1, column 6")
	s.want(http.StatusBadRequest, query("concept", "self/"+"["), "Line 1, column 6")
	for _, path := range []string{"/?", "/timeline?doc=diabetes", "/diff?doc=diabetes", "/history?doc=diabetes&node=2", "/query?doc=diabetes&q=//*", "/entities?"} {
		s.want(http.StatusOK, path+"&skip=999999", "past the end")
	}
}

func TestEmptyStates(t *testing.T) {
	store := teststore.Unchecked(t, teststore.File(t))
	s := site{t, New(Options{Store: store}), store}
	s.want(http.StatusOK, "/", "No documents yet", "c2d commit")
	s.want(http.StatusNotFound, "/timeline?doc=d", "No such document")
	s.want(http.StatusNotFound, "/entities", "--facts FILE")
	s.commit("d", "<a/>")
	s.want(http.StatusOK, "/timeline?doc=d", "Nothing has changed yet")
	s.options.Facts = must(new(lineage.Builder).Build())
	s.options.FactsName = "none.csv"
	s.want(http.StatusOK, "/entities", "No entities")
	s.crawl()
}

func TestWarningsOfABaseAndOfARunAreShown(t *testing.T) {
	s := newSite(t)
	s.options.Facts = must(lineage.Read(t.Context(), "f.csv", []byte("subject,property,object,note\na,area,n/a,x")))
	const ignored, ordered = `the column "note" is ignored`, `"n/a" is no number`
	s.want(http.StatusOK, "/entities", ignored)
	s.want(http.StatusOK, query("coalesce", "$x :- $x(area:$a), $a > 5"), ignored, ordered)
	s.want(http.StatusOK, query("concept", "Select ?A (a, next, ?A) FILTER (?A > 5)"), ignored, ordered)
}

func TestACommitShowsOnTheNextRequest(t *testing.T) {
	s := newSite(t)
	s.commit("d", "<a>the old words</a>")
	s.want(http.StatusOK, "/snapshot?doc=d", "the old words")
	s.want(http.StatusOK, query("concept", "self::1/forward*/next::text")+"&doc=d", "the old words")
	other := site{t, nil, teststore.Open(t, s.store.Name())}
	other.commit("d", "<a>the new words</a>")
	s.want(http.StatusOK, "/snapshot?doc=d", "the new words")
	s.want(http.StatusOK, "/diff?doc=d", "the <del>old</del><ins>new</ins> words")
	s.want(http.StatusOK, query("concept", "self::1/forward*/next::text")+"&doc=d", "the new words")
	must(other.store.Tag(t.Context(), "d", "v2", c2d.TagOptions{}))
	s.want(http.StatusOK, "/timeline?doc=d", `<span class="tag">v2</span>`)
}

func TestRewordedTextIsOnePassage(t *testing.T) {
	s := newSite(t)
	s.commit("d", "<p>One fine day, <b>she</b> left home.</p>", "<p>One <i>wet</i> day, <b>she</b> left town.</p>")
	if body := s.want(http.StatusOK, "/diff?doc=d", "reword /p", "<del>home</del><ins>town</ins>"); strings.Count(body, `<li class=`) != 1 {
		t.Errorf("want one line: %s", plainText(body))
	}
}

func items(count int, value string) string {
	var b strings.Builder
	for i := range count {
		fmt.Fprintf(&b, `<item id="i%03d">%s</item>`, i, value)
	}
	return "<list>" + b.String() + "</list>"
}

func TestPagesOfAListHoldEachItemOnce(t *testing.T) {
	const count = 230
	s := newSite(t)
	s.commit("d", items(count, "old"), items(count, "new"))
	doc := must(s.store.Document(t.Context(), "d"))
	bulk := slices.Collect(must(doc.Log(t.Context(), c2d.LogOptions{Fold: true})))[0].Changes[0].Parts[0].ID
	for address, wantPages := range map[string]int{
		"/diff?doc=d&group=1": 5, "/diff?doc=d&op=update": 5, "/query?doc=d&q=//item": 5, fmt.Sprint("/change?doc=d&id=", bulk): 6,
	} {
		all, pages := s.pages(address)
		if pages != wantPages {
			t.Errorf("%s has %d pages, want %d", address, pages, wantPages)
		}
		text := plainText(all)
		for i := range count {
			if n := strings.Count(text, fmt.Sprintf("item[@id='i%03d']", i)); n != 1 {
				t.Fatalf("%s lists item %d %d times", address, i, n)
			}
		}
	}
	s.want(http.StatusOK, "/snapshot?doc=d", "i099", "Show more (130 left)")
	s.want(http.StatusOK, "/snapshot?doc=d&node=1&skip=200", "200 before these", "i229")
	s.want(http.StatusOK, "/graph?doc=d", "Cut down: only the latest")

	for i := range 25 {
		s.commit("long", fmt.Sprintf("<a>v%d</a>", i))
	}
	if all, pages := s.pages("/timeline?doc=long"); pages != 3 || strings.Count(all, `<li class="card">`) != 25 {
		t.Errorf("got %d records on %d pages, want 25 on 3", strings.Count(all, `<li class="card">`), pages)
	}
	if all, pages := s.pages("/history?doc=long&node=1"); pages != 2 || strings.Count(all, "version-id") != 25 {
		t.Errorf("got %d versions on %d pages, want 25 on 2", strings.Count(all, "version-id"), pages)
	}
}

func TestLongTextsAndDeepTreesAreCut(t *testing.T) {
	s := newSite(t)
	long := strings.Repeat("é word ", 50_000)
	deep := strings.Repeat("<n>", 200) + strings.Repeat("</n>", 200)
	s.commit("d", `<a k="`+long+`"><b>`+long+`</b>`+deep+`</a>`, `<a k="x"><b>new `+long+` end</b><c>`+long+`</c></a>`)
	for _, address := range []string{"/timeline?", "/snapshot?at=0", "/diff?", "/history?node=//b", "/query?q=//*[ts()]", "/query?q=string(/)", "/graph?"} {
		if body := s.want(http.StatusOK, address+"&doc=d"); len(body) > 100_000 || strings.Contains(body, "\uFFFD") {
			t.Errorf("%s weighs %d bytes, or has a broken character", address, len(body))
		}
	}
}

func TestADateWhoseStateHoldsLaterRecordsIsWarnedOf(t *testing.T) {
	s := newSite(t)
	const warning = "includes a record of 2026-01-09T10:00:00Z"
	if strings.Contains(s.want(200, "/snapshot?doc=diabetes&at=2025-06"), warning) {
		t.Error("there is a warning, though the dates are in order")
	}
	s.commit("diabetes", "<Diabetes/>") // which is dated before the script
	s.want(200, "/snapshot?doc=diabetes&at=2025-06", warning)
	s.want(200, "/diff?doc=diabetes&from=2025-06", warning)
	s.want(200, "/query?doc=diabetes&q=/*&at=2025-06", warning)
}

package web

import (
	"context"
	"encoding/csv"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/testkit/teststore"
	"github.com/evograph/c2d/lineage"
)

func TestMarkupStaysText(t *testing.T) {
	const markup = `"'></title></textarea><blink a=b>`
	escaped := strings.NewReplacer("<", "&lt;", `"`, "&quot;").Replace(markup)
	var file strings.Builder
	if err := csv.NewWriter(&file).WriteAll([][]string{
		{"subject", "property", "object", "from", "to"},
		{markup, markup, markup + "1", "1", "2"}, {markup + "2", "name", markup + "3", "3", ""}, {markup, "becomes", markup + "2", "", ""},
	}); err != nil {
		t.Fatal(err)
	}
	store := teststore.Open(t, teststore.File(t))
	s := site{t, New(Options{Store: store, FactsName: markup, Facts: must(lineage.Read(t.Context(), "f", []byte(file.String())))}), store}
	for _, xml := range []string{
		`<a><b id="%s">%[1]s</b><!--<blink>--></a>`,
		`<a><b id="%s">x %[1]s</b><blink id="%[1]s"><![CDATA[<blink>]]><?blink <blink>?></blink></a>`,
	} {
		must(store.Commit(t.Context(), markup, fmt.Appendf(nil, xml, escaped), c2d.CommitOptions{Author: markup, Message: markup + "\n" + markup}))
	}
	must(store.Tag(t.Context(), markup, markup, c2d.TagOptions{}))
	bodies, doc := s.crawl(), "&doc="+url.QueryEscape(markup)
	for _, language := range []string{evoPathLanguage, coalesceLanguage, conceptLanguage} {
		bodies[language] = s.want(http.StatusBadRequest, query(language, markup)+doc, markup)
	}
	bodies["no document"] = s.want(http.StatusNotFound, "/timeline?doc=x"+url.QueryEscape(markup), "<blink")
	bodies["no instant"] = s.want(http.StatusNotFound, "/diff?to=x"+url.QueryEscape(markup)+doc, "<blink")
	shown := 0
	for address, body := range bodies {
		if strings.HasPrefix(address, "/download") || strings.HasPrefix(address, "/graph.dot") {
			continue
		}
		if strings.Contains(body, "<blink") {
			t.Errorf("%s holds a user's markup", address)
		}
		shown += strings.Count(body, "&lt;blink")
	}
	if shown < len(bodies) {
		t.Errorf("%d answers show the text only %d times", len(bodies), shown)
	}
}

func TestAnyNameHasPages(t *testing.T) {
	s := newSite(t)
	names := []string{".", "..", "a/../b", "//elsewhere", " a b ", "a?b=c&doc=diabetes#d", "100%", "a+b", "διαβήτης/糖尿病.xml"}
	for i, name := range names {
		s.commit(name, fmt.Sprintf("<n%d/>", i))
	}
	list := s.want(http.StatusOK, "/")
	for i, name := range names {
		l := links{name}
		if !strings.Contains(list, strings.ReplaceAll(l.To("/timeline"), "+", "&#43;")) {
			t.Errorf("the list lacks %s", l.To("/timeline"))
		}
		s.want(http.StatusOK, l.Snapshot(0, 0), fmt.Sprintf("< n%d />", i))
	}
	if len(s.shelf.open) != mostOpen {
		t.Errorf("%d documents are open, want the limit of %d", len(s.shelf.open), mostOpen)
	}
}

func TestHeaders(t *testing.T) {
	s := newSite(t)
	for _, address := range []string{"/", "/nowhere", "/_/static/script.js"} {
		header := ask(s.Server, address).Header()
		if policy := header.Get("Content-Security-Policy"); !strings.HasPrefix(policy, "default-src 'none'") || strings.Contains(policy, "unsafe") || header.Get("X-Content-Type-Options") != "nosniff" {
			t.Errorf("%s has the headers %v", address, header)
		}
	}
	const page = `<html xmlns="http://www.w3.org/1999/xhtml"><body>a page</body></html>`
	s.commit("a/\"page\".xml", page)
	answer := ask(s.Server, links{"a/\"page\".xml"}.To("/download"))
	for key, want := range map[string]string{
		"Content-Type": "application/octet-stream", "Content-Disposition": "attachment; filename=a--page--0.xml", "Content-Security-Policy": "default-src 'none'; sandbox",
	} {
		if got := answer.Header().Get(key); got != want {
			t.Errorf("got %s %q, want %q", key, got, want)
		}
	}
	if answer.Body.String() != page {
		t.Errorf("downloaded %q", answer.Body)
	}
	answer = httptest.NewRecorder()
	if s.ServeHTTP(answer, httptest.NewRequest(http.MethodPost, "http://localhost/", nil)); answer.Code != http.StatusMethodNotAllowed {
		t.Errorf("a POST got the status %d", answer.Code)
	}
}

// These requests go straight to the handler; nothing is dialled.
func TestOnlyItsOwnHosts(t *testing.T) {
	s := newSite(t)
	s.options.Hosts = []string{"History.example", ""}
	arrivedAt := context.WithValue(t.Context(), http.LocalAddrContextKey, &net.TCPAddr{IP: net.IPv4(192, 0, 2, 1), Port: 80})
	for host, own := range map[string]bool{
		"localhost:8080": true, "LOCALHOST.": true, "127.0.0.1:1": true, "[::1]:8080": true, "history.example:443": true, "192.0.2.1": true,
		"other.example": false, "localhost.other.example": false, "127.0.0.1.other.example": false, "192.0.2.2": false, "": false,
	} {
		answer, request := httptest.NewRecorder(), httptest.NewRequestWithContext(arrivedAt, http.MethodGet, "/", nil)
		request.Host = host
		s.ServeHTTP(answer, request)
		if answered := strings.Contains(answer.Body.String(), "diabetes"); answered != own || !own && answer.Code != http.StatusForbidden {
			t.Errorf("the host %q got the status %d", host, answer.Code)
		}
	}
}

func TestErrorsHideThePassword(t *testing.T) {
	database := must(net.Listen("tcp", "127.0.0.1:0")) // it hangs up on whoever calls
	defer database.Close()
	go func() {
		for conn, err := database.Accept(); err == nil; conn, err = database.Accept() {
			conn.Close()
		}
	}()
	store := teststore.Unchecked(t, fmt.Sprintf("postgres://ada:sesame@%s/history?sslmode=disable", database.Addr()))
	s := site{t, New(Options{Store: store}), store}
	for _, address := range []string{"/", "/timeline?doc=d"} {
		if body := s.want(http.StatusInternalServerError, address, "The store cannot be read"); strings.Contains(body, "sesame") {
			t.Errorf("%s shows the password: %s", address, plainText(body))
		}
	}
}

// endless would take days on the document that slowSite adds.
var endless = query("", "count(//*[count(//*[count(//*[count(//*[. = ../*]) > position()]) > position()]) > position()][count(following::*[count(following::*[count(following::*[. != @id]) > position()]) > position()]) > 0])") + "&doc=d"

func slowSite(t *testing.T) site {
	s := newSite(t)
	s.commit("d", items(3000, "x"))
	s.want(http.StatusOK, "/timeline?doc=d")
	return s
}

func TestASlowQueryEnds(t *testing.T) {
	s := slowSite(t)
	s.options.Timeout = 200 * time.Millisecond
	s.want(http.StatusServiceUnavailable, endless, "time limit of 200ms")

	s.options.Timeout = time.Hour
	ctx, cancel := context.WithCancel(t.Context())
	defer time.AfterFunc(100*time.Millisecond, cancel).Stop()
	answer := httptest.NewRecorder()
	if s.ServeHTTP(answer, httptest.NewRequestWithContext(ctx, http.MethodGet, "http://localhost"+endless, nil)); !strings.Contains(answer.Body.String(), "The request ended") {
		t.Errorf("got %s", plainText(answer.Body.String()))
	}
}

func TestShutdownEndsQueriesAndAnswersThem(t *testing.T) {
	s := slowSite(t)
	s.options.Timeout = time.Hour
	ctx, stop := context.WithCancel(t.Context())
	pages := s.routes
	s.routes = http.NewServeMux()
	s.routes.HandleFunc("/", func(w http.ResponseWriter, r *http.Request) {
		time.AfterFunc(50*time.Millisecond, stop)
		pages.ServeHTTP(w, r)
	})
	listener, served := must(net.Listen("tcp", "127.0.0.1:0")), make(chan error)
	go func() { served <- s.Serve(ctx, listener) }()
	answer := must(http.Get(fmt.Sprint("http://", listener.Addr(), endless)))
	defer answer.Body.Close()
	if body := string(must(io.ReadAll(answer.Body))); !strings.Contains(body, "shutting down") {
		t.Errorf("got %s", plainText(body))
	}
	if err := <-served; err != nil {
		t.Error(err)
	}
}

func TestRequestsDuringCommits(t *testing.T) {
	s := newSite(t)
	s.commit("d", items(3, "first"))
	var readers sync.WaitGroup
	for _, address := range []string{"/timeline?", "/timeline?", "/snapshot?", "/diff?from=0", "/history?node=2", "/graph?", "/query?q=//*[ts()]", "/entities?", "/entity?name=2"} {
		readers.Go(func() {
			for range 10 {
				s.want(http.StatusOK, address+"&doc=d")
			}
		})
	}
	for i := range 10 {
		s.commit("d", items(3, fmt.Sprint("state", i)))
	}
	readers.Wait()
	s.want(http.StatusOK, "/snapshot?doc=d", "state9")
}

package web

import (
	"html"
	"net/http"
	"net/http/httptest"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/internal/testkit/expect"
	"github.com/evograph/c2d/internal/testkit/teststore"
	"github.com/evograph/c2d/lineage"
)

func must[T any](value T, err error) T { return expect.Must(value, err) }

const diabetesXML = `<Diabetes>
  <categories>
    <cat><age>juvenile</age></cat>
    <cat><age>adult onset</age></cat>
  </categories>
</Diabetes>
`

const diabetesScript = `reorg_diab_cat (//categories) {
  clone(//cat[2], //cat[2]/age, $copy)
  add(//cat[1], //cat[2]/age[1])
  remove(//cat[2], //cat[2]/age[1])
  create(//cat[1], "type", "insulin dependent")
  create(//cat[2], "type", "non insulin dependent")
}`

// site is a server over a store that holds the document "diabetes", with the facts of germany.csv.
type site struct {
	*testing.T
	*Server
	store *c2d.Store
}

func newSite(t *testing.T) site {
	store := teststore.Open(t, teststore.File(t))
	facts := must(lineage.Read(t.Context(), "germany.csv", must(os.ReadFile("../../examples/germany.csv"))))
	s := site{t, New(Options{Store: store, Facts: facts, FactsName: "germany.csv"}), store}
	s.commit("diabetes", diabetesXML)
	date := time.Date(2026, 1, 9, 10, 0, 0, 0, time.UTC)
	must(store.Apply(t.Context(), "diabetes", []byte(diabetesScript), c2d.ApplyOptions{Author: "Ada", Message: "Classify by cause", Date: date}))
	return s
}

func (s site) commit(name string, states ...string) {
	for _, xml := range states {
		must(s.store.Commit(s.Context(), name, []byte(xml), c2d.CommitOptions{Date: time.Date(2025, 3, 1, 9, 0, 0, 0, time.UTC)}))
	}
}

func ask(server *Server, address string) *httptest.ResponseRecorder {
	answer := httptest.NewRecorder()
	server.ServeHTTP(answer, httptest.NewRequest(http.MethodGet, "http://localhost"+address, nil))
	return answer
}

// want checks an answer's status, and that its body or its plain text has each of some pieces. It returns the body.
func (s site) want(status int, address string, pieces ...string) string {
	s.Helper()
	answer := ask(s.Server, address)
	body := answer.Body.String()
	if answer.Code != status {
		s.Errorf("%s: got status %d, want %d: %s", address, answer.Code, status, plainText(body))
	}
	for _, piece := range pieces {
		if !strings.Contains(body, piece) && !strings.Contains(plainText(body), piece) {
			s.Errorf("%s lacks %q: %s", address, piece, plainText(body))
		}
	}
	return body
}

var (
	tagPattern  = regexp.MustCompile(`<[^>]*>`)
	hrefPattern = regexp.MustCompile(`(?:href|data-part|src)="([^"#][^"]*)"`)
	nextPattern = regexp.MustCompile(`rel="next" href="([^"]*)"`)
)

func plainText(page string) string {
	return strings.Join(strings.Fields(html.UnescapeString(tagPattern.ReplaceAllString(page, " "))), " ")
}

// crawl follows every link from the first page, wants each to work, and returns the answers by address.
func (s site) crawl() map[string]string {
	s.Helper()
	bodies := map[string]string{"/": ""}
	for pending := []string{"/"}; len(pending) > 0; pending = pending[1:] {
		bodies[pending[0]] = s.want(http.StatusOK, pending[0])
		if strings.HasPrefix(pending[0], "/download") || strings.HasPrefix(pending[0], "/_/static") {
			continue
		}
		for _, match := range hrefPattern.FindAllStringSubmatch(bodies[pending[0]], -1) {
			address := html.UnescapeString(match[1])
			if !strings.HasPrefix(address, "/") || strings.HasPrefix(address, "//") {
				s.Fatalf("%s links to %q, want a path from the root", pending[0], address)
			}
			if _, seen := bodies[address]; !seen {
				bodies[address], pending = "", append(pending, address)
			}
		}
	}
	return bodies
}

// pages returns the bodies of a list's pages, joined.
func (s site) pages(address string) (all string, pages int) {
	for {
		body := s.want(http.StatusOK, address)
		all, pages = all+body, pages+1
		next := nextPattern.FindStringSubmatch(body)
		if next == nil {
			return all, pages
		}
		address = html.UnescapeString(next[1])
	}
}

package cli

import (
	"encoding/json"
	"fmt"
	"html"
	"net/http"
	"net/http/httptest"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/testkit/shareddata"
	"github.com/evograph/c2d/internal/testkit/teststore"
	"github.com/evograph/c2d/internal/web"
	"github.com/google/go-cmp/cmp"
)

// frontEnds is the command line and the web pages over one store, which holds the document "d".
type frontEnds struct {
	*testing.T
	location string
	server   *web.Server
}

func newFrontEnds(t *testing.T) frontEnds {
	location := teststore.File(t)
	return frontEnds{T: t, location: location, server: web.New(web.Options{Store: teststore.Open(t, location)})}
}

func (f frontEnds) command(stdin string, args ...string) string {
	f.Helper()
	var out, errors strings.Builder
	if run(f.Context(), append(args, "--store", f.location), strings.NewReader(stdin), &out, &errors) != exitDone {
		f.Fatalf("c2d %v: %s", args, &errors)
	}
	return out.String()
}

// pages returns a list's pages, joined.
func (f frontEnds) pages(address string) (all string) {
	f.Helper()
	for {
		answer := httptest.NewRecorder()
		f.server.ServeHTTP(answer, httptest.NewRequest(http.MethodGet, "http://localhost"+address, nil))
		if answer.Code != http.StatusOK {
			f.Fatalf("%s: got the status %d", address, answer.Code)
		}
		all += answer.Body.String()
		next := captures(`rel="next" href="([^"]*)"`, answer.Body.String())
		if next == nil {
			return all
		}
		address = next[0]
	}
}

func captures(pattern, page string) (texts []string) {
	for _, match := range regexp.MustCompile(pattern).FindAllStringSubmatch(page, -1) {
		texts = append(texts, html.UnescapeString(match[1]))
	}
	return texts
}

func decodeLines[Line any](t *testing.T, output string) (lines []Line) {
	for text := range strings.Lines(output) {
		var line Line
		if err := json.Unmarshal([]byte(text), &line); err != nil {
			t.Fatal(err)
		}
		lines = append(lines, line)
	}
	return lines
}

func (f frontEnds) agree(what string, commandLine, pages []string) {
	f.Helper()
	if diff := cmp.Diff(commandLine, pages); diff != "" {
		f.Errorf("%s: -command line +pages:\n%s", what, diff)
	}
}

func changeIDs(changes []jsonChange) (ids []string) {
	for _, c := range changes {
		ids = append(ids, fmt.Sprint(c.ID))
		if c.Name != "move" && c.Summary == "" {
			ids = append(ids, changeIDs(c.Changes)...)
		}
	}
	return ids
}

// compareLogs wants the timeline to have the log's records, each with its tags and its first changes.
func (f frontEnds) compareLogs() (tags []string) {
	const changesOnTimeline = 7
	records := decodeLines[jsonRecord](f.T, f.command("", "log", "d", "--json"))
	cards := strings.Split(f.pages("/timeline?doc=d"), `<li class="card">`)[1:]
	if len(cards) != len(records) {
		f.Fatalf("the timeline has %d records, and the log %d", len(cards), len(records))
	}
	for i, r := range records {
		instant, ids := fmt.Sprint(r.Instant), changeIDs(r.Changes)
		f.agree("instant", []string{instant}, captures(`title="Instant (\d+)"`, cards[i]))
		f.agree("tags of "+instant, r.Tags, captures(`class="tag">([^<]*)`, cards[i]))
		f.agree("changes of "+instant, ids[:min(len(ids), changesOnTimeline)], captures(`title="Change &amp;(\d+)"`, cards[i]))
		tags = append(tags, r.Tags...)
	}
	return tags
}

func TestFrontEndsAgreeOnATagInSkippedInstants(t *testing.T) {
	f := newFrontEnds(t)
	f.command("<a>1</a>", "commit", "d", "-")
	f.command(`@100 update(/a, "2")`, "apply", "d", "-")
	f.command("", "tag", "d", "between", "--at", "50")
	f.agree("tags", []string{"between"}, f.compareLogs())
}

func TestFrontEndsAgreeOnARealHistory(t *testing.T) {
	repo := shareddata.Clone(t, "maven-pom")
	f := newFrontEnds(t)
	f.command("", "import-git", "d", repo, "doc.xml")
	f.command("", "tag", "d", "early", "--at", "20")
	f.command("", "tag", "d", "late", "--at", "now~3")
	f.agree("tags", []string{"late", "early"}, f.compareLogs())

	var paths []string
	for _, edit := range decodeLines[jsonEdit](t, f.command("", "diff", "d", "--from", "early", "--json")) {
		if edit.Op == "update" {
			paths = append(paths, edit.Path)
		}
	}
	var versions []string
	for _, v := range slices.Backward(decodeLines[jsonVersion](t, f.command("", "history", "d", "/*/parent/version", "--json"))) {
		versions = append(versions, fmt.Sprint(v.ID))
	}
	if len(paths) < 2 || len(versions) < 2 {
		t.Fatalf("got %d updates and %d versions, want several to compare", len(paths), len(versions))
	}
	f.agree("updates", paths, captures(`<div class="path"><a[^>]*>([^<]*)`, f.pages("/diff?doc=d&from=early&op=update")))
	f.agree("versions", versions, captures(`version-id"><strong>&amp;(\d+)`, f.pages("/history?doc=d&node=/*/parent/version")))

	blame := decodeLines[jsonBlame](t, f.command("", "blame", "d", "/*/parent/version", "--json"))[0]
	margin := captures(`class="blame" href="[^"]*id=(\d+)"`, f.pages("/snapshot?doc=d&node=/*/parent/version"))
	f.agree("blame", []string{fmt.Sprint(blame.Change)}, margin)
}

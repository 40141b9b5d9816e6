package gitimport_test

import (
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/evograph/c2d"
)

var counts = []string{"count(//*)", "count(//@*)", "count(//text())", "count(/node())"}

// keyOf returns a query for a value that several files share, given one for a file's root element: a
// play's author, or the year in which a system's first planet was found.
func keyOf(root string) string {
	return fmt.Sprintf("normalize-space((%[1]s/*[1]/*[1]/*[1]/*[local-name() = 'author'] | %[1]s/star/planet/discoveryyear)[1])", root)
}

// fileAnswers is what xmllint says of one file.
type fileAnswers struct {
	counts      []int
	length, key string
}

// queryChecker holds a collection's answers at each commit against xmllint's on the files.
type queryChecker struct {
	*testing.T
	collection *c2d.Document
	hasXmllint bool
	scratch    string
	files      map[string]fileAnswers // at the commit that was checked last
	overTime   map[string][]c2d.Run   // by query
}

func newQueryChecker(t *testing.T, collection *c2d.Document) *queryChecker {
	_, err := exec.LookPath("xmllint")
	if err != nil {
		t.Log("xmllint is not installed, so no query is checked")
	}
	return &queryChecker{
		T: t, collection: collection, hasXmllint: err == nil, scratch: t.TempDir(),
		files: map[string]fileAnswers{}, overTime: map[string][]c2d.Run{},
	}
}

// check takes the files that a commit has, and the bytes of those that it changed.
func (q *queryChecker) check(at c2d.Instant, present map[string]bool, changed map[string]string) {
	if !q.hasXmllint {
		return
	}
	maps.DeleteFunc(q.files, func(path string, _ fileAnswers) bool { return !present[path] })
	for path, answers := range q.askXmllint(changed) {
		q.files[path] = answers
		file := must(q.collection.File(path))
		q.want(file, at, "string-length(/)", answers.length)
		q.want(file, at, keyOf("/*"), answers.key)
	}
	for i, count := range counts {
		total := 0
		for _, answers := range q.files {
			total += answers.counts[i]
		}
		if got := q.amongAllInstants(count, at); got != strconv.Itoa(total) {
			q.Fatalf("instant %d: %s is %s, want %d", at, count, got, total)
		}
	}
	lastKey, sharers := q.files[slices.Max(slices.Collect(maps.Keys(q.files)))].key, 0
	for _, answers := range q.files {
		if answers.key == lastKey {
			sharers++
		}
	}
	q.want(q.collection, at, fmt.Sprintf("count(/*[%s = %s])", keyOf("."), keyOf("/*[last()]")), strconv.Itoa(sharers))
}

func (q *queryChecker) want(doc *c2d.Document, at c2d.Instant, query, want string) {
	if got := must(doc.Query(q.Context(), query, at, c2d.QueryOptions{})).Value; got != want {
		q.Fatalf("instant %d: %s in %s is %q, want %q", at, query, doc.Name(), got, want)
	}
}

func (q *queryChecker) amongAllInstants(query string, at c2d.Instant) string {
	if q.overTime[query] == nil {
		q.overTime[query] = must(q.collection.Every(q.Context(), query, c2d.QueryOptions{}))
	}
	runs := q.overTime[query]
	return runs[slices.IndexFunc(runs, func(r c2d.Run) bool { return r.Span.Covers(at) })].Result.Value
}

func (q *queryChecker) askXmllint(files map[string]string) map[string]fileAnswers {
	answers := map[string]fileAnswers{}
	if len(files) == 0 {
		return answers
	}
	paths := slices.Collect(maps.Keys(files))
	query := "concat(" + strings.Join(append(slices.Clone(counts), "string-length(/)", keyOf("/*")), ", '|', ") + ")"
	command := exec.Command("xmllint", "--nonet", "--nocdata", "--xpath", query)
	for i, path := range paths {
		name := filepath.Join(q.scratch, strconv.Itoa(i))
		if err := os.WriteFile(name, []byte(files[path]), 0o666); err != nil {
			q.Fatal(err)
		}
		command.Args = append(command.Args, name)
	}
	lines := strings.Split(strings.TrimSuffix(string(must(command.Output())), "\n"), "\n")
	if len(lines) != len(paths) {
		q.Fatalf("xmllint gave %d answers for %d files", len(lines), len(paths))
	}
	for i, line := range lines {
		fields := strings.SplitN(line, "|", len(counts)+2)
		a := fileAnswers{length: fields[len(counts)], key: fields[len(counts)+1]}
		for _, count := range fields[:len(counts)] {
			a.counts = append(a.counts, must(strconv.Atoi(count)))
		}
		answers[paths[i]] = a
	}
	return answers
}

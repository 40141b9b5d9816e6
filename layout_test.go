package c2d_test

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// layers lists the product's folders from the bottom up. A package may import only its own folder
// and those of lower layers. docs/architecture.md draws the same.
var layers = [][]string{
	{"internal/diag", "internal/limit", "internal/parallel", "internal/spreadsheet", "internal/unionfind"},
	{"internal/compressed", "steiner"},
	{"internal/xmltext", "internal/steinlib"},
	{"internal/graph", "internal/rdf"},
	{"internal/compare", "internal/store"},
	{"internal/record", "internal/query", "internal/rdf/timeline"},
	{"evograph", "internal/git", "internal/report"},
	{"evopath", "lineage", "reduce", "snapchange"},
	{"internal/query/querytext"}, // it reads the values of an evolution base
	{"coalesce", "concept", "evoxml", "internal/picture"},
	{"."},
	{"internal/web"},
	{"internal/cli"},
	{"cmd", "examples"},
}

// frontEnds render what the API gives them. These are the only internal folders that they may use besides.
var frontEnds = map[string][]string{
	"internal/cli": {"internal/web", "internal/steinlib", "internal/report/wording", "internal/diag", "internal/limit", "internal/xmltext", "internal/compressed"},
	"internal/web": {"internal/report/wording", "internal/diag", "internal/limit", "internal/xmltext", "internal/picture"},
}

func isWithin(folder, pkg string) bool { return pkg == folder || strings.HasPrefix(pkg, folder+"/") }

// placeOf returns the innermost listed folder that holds a package, and its layer, or -1.
func placeOf(pkg string) (folder string, layer int) {
	layer = -1
	for i, folders := range layers {
		for _, candidate := range folders {
			if isWithin(candidate, pkg) && len(candidate) > len(folder) {
				folder, layer = candidate, i
			}
		}
	}
	return folder, layer
}

func TestImportsPointDownwards(t *testing.T) {
	const module = "github.com/evograph/c2d"
	local := func(path string) string {
		if path == module {
			return "."
		}
		return strings.TrimPrefix(path, module+"/")
	}
	listing := must(exec.Command("go", "list", "-f", `{{.ImportPath}} {{join .Imports " "}}`, "./...").Output())
	architecture := string(readFile("docs/architecture.md"))
	for line := range strings.Lines(string(listing)) {
		paths := strings.Fields(line)
		pkg := local(paths[0])
		if isWithin("internal", pkg) && !strings.Contains(architecture, "`"+strings.TrimPrefix(pkg, "internal/")+"`") {
			t.Errorf("docs/architecture.md does not name %s", pkg)
		}
		if isWithin("bench", pkg) || isWithin("tools", pkg) || isWithin("internal/testkit", pkg) {
			continue
		}
		folder, layer := placeOf(pkg)
		if layer < 0 {
			t.Errorf("%s is in no layer", pkg)
		}
		for _, path := range paths[1:] {
			imported := local(path)
			if !strings.HasPrefix(path, module) || isWithin(folder, imported) {
				continue
			}
			if _, importedLayer := placeOf(imported); importedLayer < 0 || importedLayer >= layer {
				t.Errorf("%s imports %s, which is not below it", pkg, imported)
			}
			if allowed, isFrontEnd := frontEnds[folder]; isFrontEnd && isWithin("internal", imported) && !slices.Contains(allowed, imported) {
				t.Errorf("%s imports %s; a front end reads a history through the API", pkg, imported)
			}
		}
	}
}

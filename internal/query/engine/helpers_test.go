package engine_test

import (
	"os"
	"testing"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/query/engine"
	"github.com/evograph/c2d/internal/query/xpath"
	"github.com/evograph/c2d/internal/xmltext"
)

func readFile(t testing.TB, name string) string {
	t.Helper()
	data, err := os.ReadFile(name)
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func parseXML(t testing.TB, xml string) *graph.Graph {
	t.Helper()
	tree, err := xmltext.Parse("doc.xml", []byte(xml), xmltext.Options{KeepEntities: true})
	if err != nil {
		t.Fatal(err)
	}
	return graph.FromTree(tree)
}

func tryCompile(source string, namespaces map[string]string) (*engine.Query, error) {
	syntax, err := xpath.Parse("query", source)
	if err != nil {
		return nil, err
	}
	return engine.Compile(syntax, namespaces)
}

func compile(t testing.TB, source string) *engine.Query {
	t.Helper()
	q, err := tryCompile(source, nil)
	if err != nil {
		t.Fatalf("%.200s: %v", source, err)
	}
	return q
}

// query runs an expression on the latest snapshot.
func query(t testing.TB, g *graph.Graph, source string) *engine.Result {
	t.Helper()
	result, err := compile(t, source).Run(t.Context(), g, g.Now(), nil)
	if err != nil {
		t.Fatalf("%.200s: %v", source, err)
	}
	return result
}

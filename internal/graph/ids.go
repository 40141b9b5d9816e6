package graph

import (
	"fmt"
	"io"
	"strconv"

	"github.com/evograph/c2d/internal/xmltext"
)

// IDWriter returns a function that is WriteDocument with the id of each element's version as its
// evo:id. Where the history has its own use for that prefix or namespace, a number is added to it.
func (v View) IDWriter() func(out io.Writer, document Row) error {
	prefix, namespace := v.freeNamespace()
	return func(out io.Writer, document Row) error {
		root := v.RootElement(document)
		return v.WriteDocument(out, document, func(element Row) string {
			id := " " + prefix + `:id="` + strconv.FormatInt(int64(v.VersionID(v.Version(element))), 10) + `"`
			if element == root {
				return fmt.Sprintf(` xmlns:%s="%s"%s`, prefix, namespace, id)
			}
			return id
		})
	}
}

func (v View) freeNamespace() (prefix, namespace string) {
	taken := map[string]bool{}
	declarations := make([]bool, len(v.shapes))
	for id, shape := range v.shapes {
		_, declares := xmltext.DeclaredPrefix(shape.Name)
		declarations[id] = declares && shape.Kind == xmltext.Attribute
	}
	for row := range v.RowsAfter(v.Step()) {
		if declarations[v.ShapeID(row)] {
			taken[v.Name(row)], taken[v.Meaning(row)] = true, true
		}
	}
	prefix, namespace = "evo", Namespace
	for n := 2; taken[xmltext.Declaration(prefix)]; n++ {
		prefix = "evo" + strconv.Itoa(n)
	}
	for n := 2; taken[namespace]; n++ {
		namespace = Namespace + "/" + strconv.Itoa(n)
	}
	return prefix, namespace
}

package xpath_test

import (
	"errors"
	"strings"
	"testing"
	"unicode"

	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/query/scan"
	"github.com/evograph/c2d/internal/query/xpath"
)

func TestParseNextStopsWhereTheExpressionDoes(t *testing.T) {
	const before = "remove(\n"
	parseNext := func(text string) (end int, err error) {
		s := scan.New(scan.Source{Name: "script", Text: before + text}, &scan.Syntax{IsSpace: unicode.IsSpace, Comments: true})
		s.Accept("remove(")
		xpath.ParseNext(&s)
		return s.End(), s.Err()
	}
	for _, c := range [][2]string{
		{"//a[@k = ')']", ", &6)"},
		{" concat(a, b)", ")"},
		{"//cat[not(type)]", " { retire($c) }"},
		{"$copy", " before $x"},
		{"$a/b", "\n  order(1)"},
		{"a or b", " # it's a comment"},
		{"div div div", "}"},
		{"/", ", 1"},
		{"//a[ts() in {1, 2020-01-01T10:00:00Z}]", " {"},
		{"<//a[@id > 3]>", " weight 2"},
		{"<//a>= 1", ")"},
	} {
		end, err := parseNext(c[0] + c[1])
		if want := len(before + c[0]); end != want || err != nil {
			t.Errorf("%q ends at %d, %v; want %d", c[0]+c[1], end, err, want)
		}
	}
	_, err := parseNext("  //a[)")
	if want := `script:2:7: got ")", want an expression`; err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestSyntaxErrors(t *testing.T) {
	for _, c := range [][2]string{
		{"", "1:1: got the end of the query, want an expression"},
		{"//", "1:3: got the end of the query, want a step"},
		{"a/", "1:3: got the end of the query, want a step"},
		{"//a[1", `1:6: got the end of the query, want "]"`},
		{"//a[b AND c]", `1:7: got "AND", want "]"; did you mean "and"?`},
		{"a && b", `1:3: got "&", want an operator or the end; did you mean "and"?`},
		{"a == b", `1:4: got "=", want an expression`},
		{"é = 'x", "1:5: this quote is never closed; want '"},
		{"decendant::a", `1:1: got "decendant", want an axis; did you mean "descendant"?`},
		{"a/txt()", `1:3: got txt(), want a name or a node type; did you mean "text"?`},
		{"a/string()", "1:3: got string(), want a name or a node type; in XPath 1.0"},
		{"text('a')", `1:6: got "'", want ")"`},
		{"$ a", `1:3: got "a", want a variable's name right after "$"`},
		{"..[1]", `1:3: got "[", want an operator or the end`},
		{"<//a", `1:5: got the end of the query, want ">"`},
		{"a[ts() cover {1}]", `1:8: got "cover", want covers, in, contains, meets or equals; did you mean "covers"?`},
		{"a[ts() in {1}]", `1:13: got "}", want "," and a second time`},
		{"a[ts() covers {}]", `1:16: got "}", want a time`},
		{"a[ts() covers 3]", `1:15: got "3", want "{"`},
		{"a[evo-before()]", `1:15: got "]", want an expression`},
	} {
		if _, err := xpath.Parse("query", c[0]); err == nil || !strings.HasPrefix(err.Error(), "query:"+c[1]) {
			t.Errorf("%s: got %v, want %s", c[0], err, c[1])
		}
	}
}

func TestNestingLimit(t *testing.T) {
	for open, end := range map[string]string{"(": ")", "a[": "]", "not(": ")", "<": ">", "evo-both() ": ""} {
		nest := func(depth int) string { return strings.Repeat(open, depth) + "a" + strings.Repeat(end, depth) }
		if _, err := xpath.Parse("query", nest(limit.Nesting)); err != nil {
			t.Errorf("%s at the limit: %v", open, err)
		}
		if _, err := xpath.Parse("query", nest(50_000)); !errors.Is(err, limit.ErrExceeded) {
			t.Errorf("%s past the limit: %v", open, err)
		}
	}
}

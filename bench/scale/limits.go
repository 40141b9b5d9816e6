package main

import (
	"fmt"
	"io"
	"strings"

	"github.com/evograph/c2d/bench/internal/process"
)

// limits gives c2d input past each limit, with 2 GB for its data, and wants a refusal that says "limit".
func (b *bench) limits() error {
	laughs := `<!DOCTYPE a [<!ENTITY e0 "<b/>">`
	for i := 1; i < 12; i++ {
		laughs += fmt.Sprintf(`<!ENTITY e%d "%s">`, i, strings.Repeat(fmt.Sprintf("&e%d;", i-1), 10))
	}
	brackets := strings.Repeat("(", 50_000)
	commit, apply := []string{"commit", "d", "input"}, []string{"apply", "d", "input"}
	fmt.Println("\n| input | refused after | peak memory |\n|---|---|---|")
	for _, c := range []struct {
		name, input string
		args        []string
	}{
		{"entities that multiply", laughs + "]><a>&e11;</a>", commit},
		{"two million levels", strings.Repeat("<a>", 2_000_000) + strings.Repeat("</a>", 2_000_000), commit},
		{"a file without end", "", []string{"commit", "d", "/dev/zero"}},
		{"a `define` that calls itself", `define f($n) { create($n, "a", "") f($n) } f(/r)`, apply},
		{"calls that double at each of 40 levels", doubling(40), apply},
		{"a copy of the root, 40 times", strings.Repeat("copy(/r, /r)\n", 40), apply},
		{
			"sharing that doubles, 40 times",
			"let $n = //a\n" + strings.Repeat("create(/r, $p, <p><l/><m/></p>) add($p/l, $n) add($p/m, $n) let $n = $p\n", 40),
			apply,
		},
		{"50,000 parentheses in a script", "remove(/r, " + brackets, apply},
		{"50,000 parentheses in evo-path", "", []string{"query", "d", brackets}},
		{"50,000 parentheses in nSPARQL", "", []string{"concept", "d", brackets}},
		{
			"20,000 terms in datalog, which has no nesting", "",
			[]string{"coalesce", "d", "$x(a:1) :- $x(a:1" + strings.Repeat(",a:1", 10_000) + ")"},
		},
	} {
		if !strings.Contains("limit: "+c.name, b.only) {
			continue
		}
		dir, err := b.folder("limits", 1, func(dir string) error {
			_, err := process.Run(dir, process.Pipeline{
				{"echo", "<r><a/></r>"}, {b.c2d, "--store", "history.c2d", "commit", "d", "-"},
			})
			return err
		})
		if err == nil {
			err = writeFile(dir, "input", func(out io.Writer) { fmt.Fprint(out, c.input) })
		}
		if err != nil {
			return err
		}
		capped := append([]string{"sh", "-c", `ulimit -d 2000000 && exec "$@"`, "sh", b.c2d, "--store", "history.c2d"}, c.args...)
		cost, err := process.Run(dir, process.Of(capped...))
		if _, message, _ := strings.Cut(fmt.Sprint(err), "exit status 1: "); !strings.Contains(message, "limit") {
			return fmt.Errorf("%s: got %v, want a refusal for a limit", c.name, err)
		}
		fmt.Printf("| %s | %s | %d MB |\n", c.name, process.Short(cost.Wall), cost.Peak/1e6)
	}
	return nil
}

func doubling(levels int) string {
	script := `define f0($n) { create($n, "b", "") }`
	for i := 1; i <= levels; i++ {
		script += fmt.Sprintf("\ndefine f%d($n) { f%d($n) f%[2]d($n) }", i, i-1)
	}
	return script + fmt.Sprintf("\nf%d(/r)", levels)
}

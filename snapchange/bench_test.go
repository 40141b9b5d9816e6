package snapchange_test

import (
	"fmt"
	"strings"
	"testing"
)

// Ten times the statements, on a list ten times as long, should take about ten times as long.
func BenchmarkKeyedStatements(b *testing.B) {
	for name, statement := range map[string]string{
		"descendant": `update(//item[@id='k%d']/@bin, "2")`,
		"child":      `update(/list/item[@id='k%d']/price, "2")`,
		"create":     `create(//item[@id='k%d'], <note>new</note>)`,
		"remove":     `remove(/list, //item[@id='k%d'])`,
	} {
		for _, size := range []int{500, 5000} {
			var items, script strings.Builder
			for i := range size {
				fmt.Fprintf(&items, "  <item id='k%d' bin='1'><price>1</price></item>\n", i)
				fmt.Fprintf(&script, statement+"\n", i)
			}
			b.Run(fmt.Sprint(name, "/", size), func(b *testing.B) {
				for b.Loop() {
					g := parse(b, "<list>\n"+items.String()+"</list>")
					if err := run(b.Context(), g, script.String()); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}

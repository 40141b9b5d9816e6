package concept

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/testkit/shareddata"
)

// BenchmarkCommunes times reading and then one query or a check, on the register and on ten copies of it.
func BenchmarkCommunes(b *testing.B) {
	register := readFile(b, shareddata.Path(b, "communes.csv"))
	id := regexp.MustCompile(`c\w{5}_`)
	for _, copies := range []int{1, 10} {
		var all strings.Builder
		for i := range copies {
			all.WriteString(id.ReplaceAllString(register, fmt.Sprint(i, "$0")))
		}
		file := all.String()
		b.Run(fmt.Sprint("ancestry/x", copies), func(b *testing.B) {
			for b.Loop() {
				if rows := run(b, readBase(b, file), "self::0c15031_2025-01-01/backward*/next::name"); len(rows) != 7 {
					b.Fatalf("got %d rows", len(rows))
				}
			}
		})
		b.Run(fmt.Sprint("check/x", copies), func(b *testing.B) {
			for b.Loop() {
				findings(b, readBase(b, file))
			}
		})
	}
}

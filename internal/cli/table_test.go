package cli

import (
	"bufio"
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
)

func TestSparseTableIsAPlainTable(t *testing.T) {
	cells := []string{"", "a", "Гоголь", "a longer cell"}
	for seed := range uint64(50) {
		r := rand.New(rand.NewPCG(seed, 1))
		cell := func() string { return cells[r.IntN(len(cells))] }
		var got, want strings.Builder
		var sparse sparseTable
		plain, out := newTable(&want), bufio.NewWriter(&got)
		for range r.IntN(30) {
			start, last := cell()+"\t"+cell(), cell()
			sparse.add(start, last)
			fmt.Fprintf(plain, "%s\t%s\n", start, last)
		}
		if err := errors.Join(plain.Flush(), sparse.write(out), out.Flush()); err != nil || got.String() != want.String() {
			t.Fatalf("seed %d: got\n%s\nand the error %v, want\n%s", seed, &got, err, &want)
		}
	}
}

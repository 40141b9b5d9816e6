package main

import (
	"fmt"
	"image/png"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/evograph/c2d/internal/testkit/shareddata"
	"github.com/evograph/c2d/lineage"
)

// papersSize returns 16,000 entities in components of 5 to 373, with 200,000 attributes. Values
// follow Zipf's law, so that some, like a state of registration, are on thousands of entities.
func papersSize(r *rand.Rand) dataset {
	const entities, attributes, names = 16_000, 200_000, 12
	var d dataset
	for size := 373; d.entities < entities; size = 5 + int(rand.NewZipf(r, 1.7, 8, 368).Uint64()) {
		if left := entities - d.entities; left-size < 5 {
			size = left
		}
		d.include(erdosRenyi(r, size, size*11/10))
	}
	values := rand.NewZipf(r, 1.2, 2, 20_000)
	for i := range attributes {
		d.attributes = append(d.attributes, attribute{
			r.IntN(entities), pair{fmt.Sprint("a", i%names), fmt.Sprint("v", values.Uint64())},
		})
	}
	return d
}

// BenchmarkTop10AtThePapersSize reports the mean of 50 queries, and the slowest one's best run.
// Their pairs are those of random entities in the largest component, so they have answers,
// and common pairs are common.
func BenchmarkTop10AtThePapersSize(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 1))
	d := papersSize(r)
	base, err := d.base()
	if err != nil {
		b.Fatal(err)
	}
	largest := d.first(373).attributes
	nextPair := func() pair { return largest[r.IntN(len(largest))].pair }
	for _, shape := range []struct {
		name string
		text func() string
	}{
		{"name and value", func() string { p := nextPair(); return fmt.Sprintf("$x(a0:$v) :- $x(%s:%s, a0:$v)", p.name, p.value) }},
		{"3 atoms", func() string { return query([]int{3}, nextPair) }},
		{"5 atoms", func() string { return query([]int{5}, nextPair) }},
		{"2 variables of 2 atoms", func() string { return query([]int{2, 2}, nextPair) }},
		{"2 variables of 3 atoms", func() string { return query([]int{3, 3}, nextPair) }},
	} {
		queries := make([]string, 50)
		for i := range queries {
			queries[i] = shape.text()
		}
		b.Run(shape.name, func(b *testing.B) {
			best := slices.Repeat([]time.Duration{time.Hour}, len(queries))
			for b.Loop() {
				for i, text := range queries {
					start := time.Now()
					if count, err := countAnswers(b.Context(), base, text, 10); count == 0 {
						b.Fatalf("%s has no answers: %v", text, err)
					}
					best[i] = min(best[i], time.Since(start))
				}
			}
			b.ReportMetric(b.Elapsed().Seconds()*1000/float64(b.N*len(queries)), "mean-ms")
			b.ReportMetric(slices.Max(best).Seconds()*1000, "slowest-ms")
		})
	}
}

// BenchmarkCommunes reads the register and finds all names of one commune.
func BenchmarkCommunes(b *testing.B) {
	path := shareddata.Path(b, "communes.csv")
	for b.Loop() {
		data, err := os.ReadFile(path)
		if err != nil {
			b.Fatal(err)
		}
		base, err := lineage.Read(b.Context(), path, data)
		if err != nil {
			b.Fatal(err)
		}
		if count, err := countAnswers(b.Context(), base, "$x(name:$n) :- $x(code:'15031', name:$n)", 0); count != 20 {
			b.Fatalf("got %d answers and %v", count, err)
		}
	}
}

func TestExperimentsRunAndDraw(t *testing.T) {
	out := t.TempDir()
	if err := run(t.Context(), out, 1, 1); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"forest", "query", "data"} {
		file, err := os.Open(filepath.Join(out, "coalescence-"+name+".png"))
		if err != nil {
			t.Fatal(err)
		}
		defer file.Close()
		if _, err := png.Decode(file); err != nil {
			t.Error(err)
		}
	}
}

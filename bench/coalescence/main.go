// Command coalescence repeats the experiments of the coalescence paper's section 7. It prints
// a table for each and draws their plots. The same seed gives the same graphs and queries.
//
//	go run ./bench/coalescence -out docs/img
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/evograph/c2d/internal/testkit/shareddata"
)

func main() {
	log.SetFlags(0)
	out := flag.String("out", "", "the `folder` for the plots; none are drawn without it")
	seed := flag.Uint64("seed", 1, "the seed of all random data")
	queries := flag.Int("queries", 25, "how many random queries each point is the mean of")
	flag.Parse()
	if flag.NArg() > 0 || *queries < 1 {
		flag.Usage()
		os.Exit(2)
	}
	if err := run(context.Background(), *out, *seed, *queries); err != nil {
		log.Fatal(err)
	}
}

func run(ctx context.Context, out string, seed uint64, queries int) error {
	l := &lab{ctx: ctx, seed: seed, queries: queries}
	if path, err := shareddata.Find("communes.csv"); err != nil {
		log.Printf("leaving out the chains and stars: %v", err)
	} else if l.communes, err = readComponents(ctx, path); err != nil {
		return err
	}
	for _, f := range l.figures() {
		for _, p := range f.panels {
			if err := p.measure(); err != nil {
				return fmt.Errorf("%s: %w", p.title, err)
			}
			p.print(os.Stdout)
		}
		if out != "" {
			if err := f.draw(filepath.Join(out, "coalescence-"+f.name+".png")); err != nil {
				return err
			}
		}
	}
	return nil
}

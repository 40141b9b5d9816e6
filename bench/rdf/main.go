// Command rdf times the loading of RDF beside rapper's counting of it, and the reading of a history
// as triples. It runs whole processes on generated ontologies, and prints Markdown tables of ratios.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/evograph/c2d/bench/internal/process"
)

// query reads the whole base, and asks next to nothing of it.
const query = "self::<" + namespace + "T1>/next"

type bench struct {
	dir, binary string
	rounds      int
}

func main() {
	triples := flag.Int("triples", 1_000_000, "triples in the larger files")
	versions := flag.Int("versions", 200, "versions in the longer history")
	rounds := flag.Int("rounds", 5, "runs of each piece of work")
	keep := flag.String("keep", "", "write the files into this folder, and leave them there")
	flag.Parse()
	err := process.Setup{Dir: *keep}.Run(func(dir, program string) error {
		return bench{dir: dir, binary: program, rounds: *rounds}.run(*triples, *versions)
	})
	if err != nil {
		log.Fatal(err)
	}
}

func (b bench) run(triples, versions int) error {
	if err := b.loads(triples); err != nil {
		return err
	}
	const historyShare = 20 // a version has one in so many of the triples
	return b.history(triples/historyShare/triplesPerClass, versions)
}

func (b bench) work(args ...string) func() (process.Cost, error) {
	return func() (process.Cost, error) { return process.Run(b.dir, process.Of(args...)) }
}

func (b bench) write(name string, content []byte) error {
	return os.WriteFile(filepath.Join(b.dir, name), content, 0o666)
}

func ratio(a, b process.Cost) string {
	return fmt.Sprintf("**%.2f×** (%s / %s)", float64(a.Wall)/float64(b.Wall), process.Short(a.Wall), process.Short(b.Wall))
}

func (b bench) loads(triples int) error {
	fmt.Printf("| %d triples | beside `rapper -c` (target 1.5×) | beside a tenth of them (target 15×) | peak |\n", triples)
	fmt.Println("|---|---|---|---|")
	for _, s := range syntaxes() {
		large, small := "large"+s.extension, "small"+s.extension
		if err := b.write(large, s.ontology(triples/triplesPerClass, 0)); err != nil {
			return err
		}
		if err := b.write(small, s.ontology(triples/triplesPerClass/10, 0)); err != nil {
			return err
		}
		costs, err := process.InTurns(b.rounds,
			b.work(b.binary, "concept", "--facts", large, query),
			b.work("rapper", "-q", "-c", "-i", s.name, large),
			b.work(b.binary, "concept", "--facts", small, query))
		if err != nil {
			return err
		}
		fmt.Printf("| %s | %s | %s | %d MiB |\n", s.name, ratio(costs[0], costs[1]), ratio(costs[0], costs[2]), costs[0].Peak>>20)
	}
	return nil
}

// history sets a document of many versions, each of which changes a few classes, beside its first version alone.
func (b bench) history(classes, versions int) error {
	const store = "--store=history.c2d"
	commit := func(document string, version int) error {
		if err := b.write("version.rdf", rdfXML().ontology(classes, version)); err != nil {
			return err
		}
		_, err := b.work(b.binary, "commit", store, document, "version.rdf")()
		return err
	}
	if err := commit("short", 0); err != nil {
		return err
	}
	for version := range versions {
		if err := commit("long", version); err != nil {
			return err
		}
	}
	costs, err := process.InTurns(b.rounds,
		b.work(b.binary, "concept", store, "long", "--rdf", query),
		b.work(b.binary, "concept", store, "short", "--rdf", query))
	if err != nil {
		return err
	}
	read := 1 + float64((versions-1)*changesPerVersion)/float64(classes)
	fmt.Printf("\n| a history of %d triples | beside one version | classes written, beside one version |\n", classes*triplesPerClass)
	fmt.Printf("|---|---|---|\n| %d versions | %s | %.2f× |\n", versions, ratio(costs[0], costs[1]), read)
	return nil
}

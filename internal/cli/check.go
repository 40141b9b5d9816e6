package cli

import (
	"context"
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/concept"
	"github.com/evograph/c2d/lineage"
	"github.com/urfave/cli/v3"
)

// findingsShown is how many findings of each rule are printed without --all.
const findingsShown = 5

func checkCommand(e *env) *cli.Command {
	return &cli.Command{
		Usage:     "verify a store, or find facts that contradict each other in time",
		ArgsUsage: "[DOC | --facts FILE]",
		Description: `With no argument it verifies the checksums and invariants of the whole store. With DOC it
verifies that document, and then the facts of its history. Findings are counted by rule,
with the first few of each. It exits 1 if there is damage or any finding.

   c2d check
   c2d check --facts examples/germany.csv`,
		Flags: baseFlags(
			switchFlag("all", "show every finding, as --json does"),
			jsonFlag(),
		),
		Action: e.check,
	}
}

func (e *env) check(ctx context.Context, c *cli.Command) error {
	args, err := arguments(c, "[DOC]")
	if err != nil {
		return err
	}
	if err := checkBaseFlags(c); err != nil {
		return err
	}
	if c.IsSet("facts") && c.NArg() > 0 {
		return wrongCallf("unexpected argument %q: give DOC or --facts but not both", args[0])
	}
	if c.Bool("rdf") && c.NArg() == 0 {
		return wrongCallf("--rdf needs a DOC")
	}
	// A work tree has no store to verify: its index is only a cache.
	inWorkTree := c.NArg() > 0 && !hasStore(c)
	if !c.IsSet("facts") && !inWorkTree {
		if err := e.checkStore(ctx, c); err != nil || c.NArg() == 0 {
			return err
		}
	}
	base, err := e.loadBase(ctx, c, args[0])
	if err != nil {
		return err
	}
	return e.checkBase(ctx, c, base)
}

// checkStore prints what is damaged, and fails if anything is.
func (e *env) checkStore(ctx context.Context, c *cli.Command) error {
	return withStore(c, func(store *c2d.Store) error {
		checked, faults, err := store.Check(ctx, c.Args().Slice()...)
		for _, fault := range faults {
			if c.Bool("json") {
				line := map[string]string{"rule": "damage", "document": fault.Document, "message": fault.Err.Error()}
				err = errors.Join(err, e.jsonLines().Encode(line))
			} else {
				fmt.Fprintln(e.out, oneLine(fault.Err.Error()))
			}
		}
		switch {
		case err != nil:
			return err
		case len(faults) > 0:
			return fmt.Errorf("%s: %w: %s", store.Name(), c2d.ErrDamaged, plural(len(faults), "fault"))
		case !c.Bool("json"):
			fmt.Fprintf(e.out, "%s checked: checksums and invariants hold\n", plural(len(checked), "document"))
		}
		return nil
	})
}

// checkBase prints what is inconsistent in a base, and returns errFaults if anything is.
func (e *env) checkBase(ctx context.Context, c *cli.Command, base *lineage.Base) error {
	asJSON, all := c.Bool("json"), c.Bool("all")
	var rules []concept.Rule
	counts, shown := map[concept.Rule]int{}, map[concept.Rule][]concept.Finding{}
	total := 0
	for finding, err := range concept.Check(ctx, base) {
		if err == nil && asJSON {
			err = e.encodeFinding(base, finding)
		}
		if err != nil {
			return err
		}
		total++
		counts[finding.Rule]++
		if counts[finding.Rule] == 1 {
			rules = append(rules, finding.Rule)
		}
		if !asJSON && (all || counts[finding.Rule] <= findingsShown) {
			shown[finding.Rule] = append(shown[finding.Rule], finding)
		}
	}
	if !asJSON {
		for _, rule := range rules {
			e.printFindings(base, rule, counts[rule], shown[rule])
		}
		fmt.Fprintln(e.out, findingCount(total))
	}
	if total > 0 {
		return errFaults
	}
	return nil
}

func findingCount(n int) string {
	if n == 0 {
		return "no findings: the facts are consistent"
	}
	return plural(n, "finding")
}

func (e *env) printFindings(base *lineage.Base, rule concept.Rule, count int, shown []concept.Finding) {
	fmt.Fprintf(e.out, "%s: %d\n", rule, count)
	for _, finding := range shown {
		fmt.Fprintf(e.out, "  %s%s\n", rowsPrefix(base, finding.Rows), oneLine(finding.Message))
	}
	if count > len(shown) {
		fmt.Fprintf(e.out, "  and %d more, which --all shows\n", count-len(shown))
	}
}

func rowsPrefix(base *lineage.Base, rows []int) string {
	const most = 6
	if len(rows) == 0 {
		return ""
	}
	var numbers []string
	for _, row := range rows[:min(len(rows), most)] {
		file, row := base.Locate(row)
		number := strconv.Itoa(row)
		if file != "" {
			number += " of " + oneLine(file)
		}
		numbers = append(numbers, number)
	}
	if len(rows) > most {
		numbers = append(numbers, "…")
	}
	if len(rows) == 1 {
		return "row " + numbers[0] + ": "
	}
	return "rows " + strings.Join(numbers, ", ") + ": "
}

func (e *env) encodeFinding(base *lineage.Base, finding concept.Finding) error {
	type interval struct {
		From baseTime `json:"from"`
		To   baseTime `json:"to"`
	}
	of := func(s lineage.Span) interval {
		return interval{From: baseTime{base: base, time: s.From}, To: baseTime{base: base, time: s.To}}
	}
	line := struct {
		Rule      concept.Rule `json:"rule"`
		Message   string       `json:"message"`
		Entities  []string     `json:"entities"`
		Lifespans []interval   `json:"lifespans"`
		interval
		Row  int   `json:"row,omitempty"`
		Rows []int `json:"rows,omitempty"`
		// Files has the file of each of the Rows, if several were read.
		Files []string `json:"files,omitempty"`
	}{Rule: finding.Rule, Message: finding.Message, interval: of(finding.Span)}
	for _, t := range finding.Entities {
		line.Entities = append(line.Entities, base.Text(t))
		line.Lifespans = append(line.Lifespans, of(base.Lifespan(t)))
	}
	for _, row := range finding.Rows {
		file, row := base.Locate(row)
		line.Rows = append(line.Rows, row)
		if file != "" {
			line.Files = append(line.Files, file)
		}
	}
	if len(line.Rows) > 0 {
		line.Row = line.Rows[0]
	}
	return e.jsonLines().Encode(line)
}

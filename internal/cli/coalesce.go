package cli

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/evograph/c2d/coalesce"
	"github.com/evograph/c2d/lineage"
	"github.com/urfave/cli/v3"
)

func coalesceCommand(e *env) *cli.Command {
	return &cli.Command{
		Usage:     "answer a query across splits, mergers and renamings",
		ArgsUsage: "(DOC | --facts FILE) QUERY",
		Description: `Takes entities that evolved from each other as one, where a query needs it.
An answer costs the links that it uses, and the cheapest come first.
Put the query in single quotes, so that the shell leaves its $ alone:

   c2d coalesce --facts examples/labs.csv \
     '$x(isHolder:$y) :- $x(name:"AT&T Labs Inc.", isHolder:$y)'`,
		Flags: baseFlags(
			&cli.IntFlag{Name: "top", Usage: "find only the `K` cheapest answers", DefaultText: "all"},
			jsonFlag(), csvFlag(),
		),
		Action: e.coalesce,
	}
}

func (e *env) coalesce(ctx context.Context, c *cli.Command) error {
	args, err := baseArguments(c, "QUERY")
	if err != nil {
		return err
	}
	if c.IsSet("top") && c.Int("top") < 1 {
		return wrongCallf("got --top %d, want 1 or more", c.Int("top"))
	}
	text, err := e.queryText(c, args[1])
	if err != nil {
		return err
	}
	query, err := coalesce.Parse(text)
	if err != nil {
		if !strings.Contains(text, "$") {
			e.epilogue = "The query has no variable. If the shell took its $, put it in single quotes."
		}
		return err
	}
	base, err := e.loadBase(ctx, c, args[0])
	if err != nil {
		return err
	}
	e.warnAll(query.Warnings(base))
	answers := query.RunWith(ctx, base, coalesce.RunOptions{Top: c.Int("top"), Warn: e.warnOf})
	if c.Bool("csv") {
		return e.printCSV(func(out io.Writer) error { return query.WriteCSV(out, base, answers) })
	}
	found, asJSON, encoder := false, c.Bool("json"), e.jsonLines()
	for answer, err := range answers {
		if err == nil && asJSON {
			err = encodeAnswer(encoder, base, answer)
		} else if err == nil {
			e.explainAnswer(base, answer)
		}
		if err != nil {
			return err
		}
		found = true
	}
	if !found && !asJSON {
		fmt.Fprintln(e.stderr, "no answers")
	}
	return nil
}

// jsonAttributeValue is a string, or a list of entities.
type jsonAttributeValue coalesce.Attribute

func (v jsonAttributeValue) MarshalJSON() ([]byte, error) {
	if v.Entity == nil {
		return appendJSONString(nil, v.Value), nil
	}
	list := []byte("[")
	for _, name := range v.Entity {
		list = append(appendJSONString(list, name), ',')
	}
	list[len(list)-1] = ']'
	return list, nil
}

func encodeAnswer(encoder *json.Encoder, base *lineage.Base, answer coalesce.Answer) error {
	type attribute struct {
		Name  string             `json:"name"`
		Value jsonAttributeValue `json:"value"`
	}
	attributes, links := []attribute{}, [][2]string{}
	for _, a := range answer.Attributes {
		attributes = append(attributes, attribute{Name: a.Name, Value: jsonAttributeValue(a)})
	}
	for _, link := range answer.Links {
		links = append(links, [2]string{base.Text(link.From), base.Text(link.To)})
	}
	return encoder.Encode(struct {
		Cost       float64     `json:"cost"`
		Entity     []string    `json:"entity"`
		Attributes []attribute `json:"attributes"`
		Links      [][2]string `json:"links"`
	}{Cost: answer.Cost, Entity: answer.Entity, Attributes: attributes, Links: links})
}

// explainAnswer prints an answer's cost and attributes, the entities that were taken as one, and the links between them.
func (e *env) explainAnswer(base *lineage.Base, answer coalesce.Answer) {
	number := func(n float64) string { return strconv.FormatFloat(n, 'f', -1, 64) }
	fmt.Fprintf(e.out, "cost %s  %s\n", number(answer.Cost), takenAsOne(base, answer.Entity))
	for _, a := range answer.Attributes {
		value := oneLine(a.Value)
		if a.Entity != nil {
			value = takenAsOne(base, a.Entity)
		}
		fmt.Fprintf(e.out, "  %s: %s\n", oneLine(base.Shorten(a.Name)), value)
	}
	for _, link := range answer.Links {
		from, to := oneLine(base.ShortText(link.From)), oneLine(base.ShortText(link.To))
		fmt.Fprintf(e.out, "    via %s %s %s (%s)\n", from, link.Kind, to, number(link.Weight))
	}
}

// takenAsOne lists entities. A label that several in a row have is given once, after the last.
func takenAsOne(base *lineage.Base, names []string) string {
	label := func(i int) string {
		if i == len(names) || base.Entity(names[i]) == lineage.None {
			return ""
		}
		return base.Label(base.Entity(names[i]))
	}
	shown := make([]string, len(names))
	for i, name := range names {
		shown[i] = base.Shorten(name)
		if label(i) != "" && label(i) != label(i+1) {
			shown[i] += " (" + label(i) + ")"
		}
	}
	return oneLine(strings.Join(shown, " + "))
}

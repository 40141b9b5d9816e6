package coalesce

import (
	"io"
	"iter"
	"strconv"
	"strings"

	"github.com/evograph/c2d/internal/spreadsheet"
	"github.com/evograph/c2d/lineage"
)

// WriteCSV writes the answers of a run as a table in which no cell runs as a formula. Its columns
// are cost, entity, one for each attribute of the head, and links. An attribute whose name is a
// variable has two: the name, and "value". Entities that were taken as one are joined by " + ".
func (q *Query) WriteCSV(w io.Writer, base *lineage.Base, answers iter.Seq2[Answer, error]) error {
	var names []operand
	header := []string{"cost", "entity"}
	for i := 1; i < len(q.head); i += 2 {
		name := q.head[i]
		names = append(names, name)
		if name.slot == noSlot {
			header = append(header, name.text)
		} else {
			header = append(header, "property", "value")
		}
	}
	out := spreadsheet.NewWriter(w)
	if err := out.Row(append(header, "links")...); err != nil {
		return err
	}
	for answer, err := range answers {
		if err != nil {
			return err
		}
		cells := []string{strconv.FormatFloat(answer.Cost, 'f', -1, 64), strings.Join(answer.Entity, " + ")}
		for i, a := range answer.Attributes {
			if names[i].slot != noSlot {
				cells = append(cells, a.Name)
			}
			if a.Entity != nil {
				a.Value = strings.Join(a.Entity, " + ")
			}
			cells = append(cells, a.Value)
		}
		var links []string
		for _, link := range answer.Links {
			links = append(links, base.Text(link.From)+" "+link.Kind.String()+" "+base.Text(link.To))
		}
		if err := out.Row(append(cells, strings.Join(links, "; "))...); err != nil {
			return err
		}
	}
	return out.Flush()
}

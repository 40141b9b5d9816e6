package lineage

import (
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/evograph/c2d/internal/spreadsheet"
)

// Write writes a base as a facts file in UTF-8: each entity's facts, then the links.
//
// No cell of it runs as a spreadsheet formula, and [Read] gives back the same facts and links:
// an apostrophe goes before text that would be taken for a formula, before a literal that spells
// an entity's name, and before a property that spells a keyword. If entities would be taken for
// literals, the file gets the column object_kind. A facts file knows nothing of phases or labels,
// so a fact is written for each phase that it overlaps. Nor can it hold an entity that is no
// fact's subject and no link's end.
func Write(ctx context.Context, w io.Writer, base *Base) error {
	out := rowWriter{Writer: spreadsheet.NewWriter(w), withKind: base.needsObjectKind()}
	if err := out.row(append(strings.Split(header, ","), columnNames[kindColumn][0])...); err != nil {
		return err
	}
	properties := map[Term]string{}
	for subject := range Term(base.Len()) {
		if err := ctx.Err(); err != nil {
			return err
		}
		for f := range base.Facts(subject, None, None) {
			property, ok := properties[f.Property]
			if !ok {
				property = propertyCell(base.Text(f.Property))
				properties[f.Property] = property
			}
			if err := out.fact(base, f, property); err != nil {
				return err
			}
		}
	}
	for _, link := range base.links {
		from, to := guarded(base.Text(link.From)), guarded(base.Text(link.To))
		err := out.row(from, link.Kind.String(), to, base.eventCell(link), base.timeCell(link.Span.To), weightCell(link.Weight), "")
		if err != nil {
			return err
		}
	}
	return out.Flush()
}

// needsObjectKind reports whether a reader would take some fact's entity for a literal.
func (b *Base) needsObjectKind() bool {
	checked := map[Term]bool{}
	for _, stored := range b.facts {
		name := b.Text(stored.property)
		if !b.IsEntity(stored.objects.first) || checked[stored.property] || isRelation(name) {
			continue
		}
		checked[stored.property] = true
		var tally objects
		for f := range b.Facts(None, stored.property, None) {
			if b.IsEntity(f.Object) {
				tally.count(b, f.Subject, f.Object)
			} else if text := b.Text(f.Object); text != "" && !b.hidesEntity(guarded(text)) {
				tally.count(b, f.Subject, None)
			}
		}
		if kind, _ := tally.decide(name); kind != entityKind {
			return true
		}
	}
	return false
}

type rowWriter struct {
	spreadsheet.Writer
	withKind bool // the file has the column object_kind
}

func (out rowWriter) fact(b *Base, f Fact, property string) error {
	subject := guarded(b.Text(f.Subject))
	object, err := b.objectCell(f.Object)
	if err != nil {
		return err
	}
	if couldBeHeader(subject, property, object) {
		property = guard + property
	}
	kind := literalKind
	if b.IsEntity(f.Object) {
		kind = entityKind
	}
	return out.row(subject, property, object, b.timeCell(f.Span.From), b.timeCell(f.Span.To), "", kind.String())
}

// weightCell adds a zero where a point could be taken to set thousands apart.
func weightCell(weight float64) string {
	cell := formatWeight(weight)
	if !readNumeral(cell).isAmbiguous() {
		return cell
	}
	digits, exponent, hasExponent := strings.Cut(cell, "e")
	if hasExponent {
		return digits + "0e" + exponent
	}
	return digits + "0"
}

func (out rowWriter) row(cells ...string) error {
	if !out.withKind {
		cells = cells[:kindColumn]
	}
	return out.GuardedRow(cells...)
}

func propertyCell(name string) string {
	if spreadsheet.LooksLikeFormula(name) || meaningOf(name) != (meaning{property: name}) {
		return guard + name
	}
	return name
}

func (b *Base) objectCell(object Term) (string, error) {
	cell := guarded(b.Text(object))
	if b.IsEntity(object) || !b.hidesEntity(cell) {
		return cell, nil
	}
	if other := b.entityIn(guard + cell); other != None {
		return "", fmt.Errorf("a facts file cannot tell the literal %q from the entity %q", b.Text(object), b.Text(other))
	}
	return guard + cell, nil
}

func (b *Base) timeCell(t Time) string {
	if t == Start || t == Now {
		return ""
	}
	return b.FormatTime(t)
}

// eventCell writes a link's start no more exactly than it is known.
func (b *Base) eventCell(link Link) string {
	const longestMonth = 31
	switch event := link.Event; {
	case link.Span.To != Now || event == link.Span || event.From == event.To:
		return b.timeCell(link.Span.From)
	case event.To-event.From < longestMonth:
		return event.From.date().Format("2006-01")
	default:
		return strconv.Itoa(event.From.date().Year())
	}
}

// couldBeHeader reports whether a row would be read as the header of an appended file.
func couldBeHeader(cells ...string) bool {
	hasObject := slices.ContainsFunc(cells, func(cell string) bool { return strings.EqualFold(cell, "object") })
	return hasObject && !slices.ContainsFunc(cells, func(cell string) bool { return !isHeaderWord(cell) })
}

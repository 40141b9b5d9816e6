package lineage

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/rdf"
)

// WriteTurtle writes a base as Turtle, from which [Read] gives back the same entities, lifespans,
// facts and links. A fact that holds whenever its ends exist is a plain triple. Any other is a
// reified statement, as is a link that has a time or a weight.
//
// As in [Write], a fact is written for each phase that it overlaps, and elements' paths are left out.
// A fact or a link that is there twice is read back once.
func WriteTurtle(ctx context.Context, w io.Writer, base *Base) error {
	out := turtleWriter{Writer: bufio.NewWriter(w), base: base}
	out.declarePrefixes()
	out.spellRelations()
	for subject := range Term(base.Len()) {
		if err := ctx.Err(); err != nil {
			return err
		}
		if base.IsEntity(subject) {
			out.entity(subject)
		}
	}
	out.links()
	return out.Flush()
}

// turtleWriter leaves errors to Flush, which returns the first.
type turtleWriter struct {
	*bufio.Writer
	base     *Base
	prefixes []prefix
}

func (out *turtleWriter) declarePrefixes() {
	wanted := []prefix{
		{name: "rdf", namespace: rdf.Namespace}, {name: "rdfs", namespace: rdfs}, {name: "xsd", namespace: rdf.XSD},
		{name: "dcterms", namespace: dcterms}, {name: "schema", namespace: schema},
		{name: "c2d", namespace: own}, {name: "name", namespace: ownName},
	}
	if out.base.names != nil {
		wanted = slices.Concat(out.base.names.prefixes, wanted)
	}
	for _, p := range wanted {
		isBound := slices.ContainsFunc(out.prefixes, func(other prefix) bool { return other.name == p.name })
		if !isBound && rdf.IsAbsolute(p.namespace) {
			out.prefixes = append(out.prefixes, p)
			fmt.Fprintf(out, "@prefix %s: <%s> .\n", p.name, p.namespace)
		}
	}
	out.WriteString("\n")
}

// spellRelations keeps a name such as subc, though the triples have rdfs:subClassOf for other programs' sake.
func (out *turtleWriter) spellRelations() {
	for _, r := range relations {
		if t := out.base.Property(r.name); t != None && out.base.Text(t) != r.iri && len(out.base.byProperty.of(t)) > 0 {
			fmt.Fprintf(out, "%s %s %s .\n", out.iri(r.iri), out.iri(own+"spelling"), quoted(out.base.Text(t)))
		}
	}
}

func (out *turtleWriter) iri(iri string) string {
	for _, p := range out.prefixes {
		if local, within := strings.CutPrefix(iri, p.namespace); within && rdf.IsLocalName(local) && !strings.Contains(local, ":") {
			return p.name + ":" + local
		}
	}
	return "<" + iri + ">"
}

// wrapped makes an IRI of any name.
func wrapped(name string) string { return ownName + rdf.Escape(name, "[]") }

func isOwnIRI(name string) bool { return rdf.IsAbsolute(name) && !strings.HasPrefix(name, own) }

func (out *turtleWriter) term(t Term) string {
	text := out.base.Text(t)
	label, isBlank := strings.CutPrefix(text, "_:")
	switch {
	case !out.base.IsEntity(t):
		return quoted(text)
	case isBlank && rdf.IsBlankLabel(label) && len(out.base.byProperty.of(t)) == 0: // a predicate must be an IRI
		return text
	case isOwnIRI(text):
		return out.iri(text)
	}
	return out.iri(wrapped(text))
}

// object marks a label that [Base.Label] passes over for its language, which is not kept.
func (out *turtleWriter) object(f Fact) string {
	info := out.base.terms[f.Object]
	if out.base.names != nil && !info.entity && !info.english && slices.Contains(labelProperties[:], out.base.Text(f.Property)) {
		return out.term(f.Object) + "@und"
	}
	return out.term(f.Object)
}

// predicate returns the IRI for a fact's property. It is wrapped if the property is no resource, or would make a link.
func (out *turtleWriter) predicate(f Fact) string {
	name := out.base.Text(f.Property)
	if i, is := relationNamed(name); is && out.base.Property(relations[i].name) == f.Property {
		return relations[i].iri
	}
	if out.base.IsEntity(f.Property) && isOwnIRI(name) && !successionOf(name).isLink {
		return name
	}
	return wrapped(name)
}

func quoted(text string) string {
	var out strings.Builder
	out.WriteByte('"')
	for _, r := range text {
		const special, letters = "\"\\\n\r\t", `"\nrt`
		if at := strings.IndexRune(special, r); at >= 0 {
			out.WriteString(`\` + letters[at:at+1])
		} else if r < ' ' {
			fmt.Fprintf(&out, `\u%04X`, r)
		} else {
			out.WriteRune(r)
		}
	}
	return out.String() + `"`
}

func (out *turtleWriter) entity(t Term) {
	facts := slices.Collect(out.base.Facts(t, None, None))
	spans := map[[2]Term]int{}
	for _, f := range facts {
		spans[[2]Term{f.Property, f.Object}]++
	}
	var plain []string
	var timed []Fact
	for _, f := range facts {
		// A plain triple with a role would be read for its meaning again, and one beside a reified one would be dropped.
		predicate, isAlone := out.predicate(f), spans[[2]Term{f.Property, f.Object}] == 1
		if isAlone && roleOf(predicate) == noRole && f.Span == out.base.whileBothExist(t, f.Object) {
			plain = append(plain, out.iri(predicate)+" "+out.object(f))
		} else {
			timed = append(timed, f)
		}
	}
	if life := out.base.Lifespan(t); life != Always() || timed != nil || facts == nil && !out.isMentioned(t) {
		plain = append(plain, out.times(own+"from", out.base.timeCell(life.From), own+"to", life.To)...)
	}
	if plain != nil {
		fmt.Fprintf(out, "%s %s .\n", out.term(t), strings.Join(plain, " ;\n    "))
	}
	for _, f := range timed {
		when := out.times(schema+"startDate", out.base.timeCell(f.Span.From), schema+"endDate", f.Span.To)
		out.reify(out.term(t), out.predicate(f), out.object(f), when)
	}
}

// isMentioned reports whether an entity that has no facts will be read back from what is written of others.
func (out *turtleWriter) isMentioned(t Term) bool {
	b := out.base
	for f := range b.Facts(None, t, None) {
		if out.predicate(f) == b.Text(t) {
			return true
		}
		break
	}
	for range b.Facts(None, None, t) {
		return true
	}
	return len(b.byFrom.of(t))+len(b.byTarget.of(t)) > 0
}

// times returns the predicates and objects for a span. There is one even if both ends are open.
func (out *turtleWriter) times(startIRI, start, endIRI string, end Time) (said []string) {
	if start != "" {
		said = append(said, out.iri(startIRI)+" "+out.time(start))
	}
	if end != Now {
		said = append(said, out.iri(endIRI)+" "+out.time(out.base.timeCell(end)))
	}
	if said == nil {
		return []string{out.iri(own+"from") + ` "start"`}
	}
	return said
}

func (out *turtleWriter) time(text string) string {
	if !out.base.Dated() {
		return text
	}
	datatypes := [...]string{"gYear", "gYearMonth", "date"}
	return quoted(text) + "^^" + out.iri(rdf.XSD+datatypes[strings.Count(strings.TrimPrefix(text, "-"), "-")])
}

func (out *turtleWriter) reify(subject, predicate, object string, more []string) {
	fmt.Fprintf(out, "[] a %s ; %s %s ; %s %s ; %s %s ;\n    %s .\n", out.iri(rdf.Namespace+"Statement"),
		out.iri(rdf.Namespace+"subject"), subject, out.iri(rdf.Namespace+"predicate"), out.iri(predicate),
		out.iri(rdf.Namespace+"object"), object, strings.Join(more, " ; "))
}

func (out *turtleWriter) links() {
	ends := func(l Link) Link { return Link{From: l.From, To: l.To, Kind: l.Kind} }
	alike := map[Link]int{}
	for _, link := range out.base.links {
		alike[ends(link)]++
	}
	for _, link := range out.base.links {
		from, predicate, to := out.term(link.From), own+link.Kind.String(), out.term(link.To)
		if link.Span == Always() && link.Weight == 1 && alike[ends(link)] == 1 {
			fmt.Fprintf(out, "%s %s %s .\n", from, out.iri(predicate), to)
			continue
		}
		var more []string
		if link.Span != Always() {
			more = out.times(schema+"startDate", out.base.eventCell(link), schema+"endDate", link.Span.To)
		}
		out.reify(from, predicate, to, append(more, out.iri(own+"weight")+" "+formatWeight(link.Weight)))
	}
}

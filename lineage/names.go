package lineage

import (
	"slices"
	"strings"
	"sync"

	"github.com/evograph/c2d/internal/rdf"
	"golang.org/x/text/unicode/norm"
)

// maxPrefixes bounds those that are kept for naming. Any others still serve the file that declares them.
const maxPrefixes = 1000

type prefix struct{ name, namespace string }

// rdfNames is the other names that the resources of a base from RDF go by.
type rdfNames struct {
	// prefixes may bind one name twice. The first under which an entity is found counts.
	prefixes []prefix
	links    map[string]Kind // by IRI, the properties that were read as links

	indexLocal sync.Once
	byLocal    map[string][]Term
}

func (n *rdfNames) declare(name, namespace string) {
	p := prefix{name: name, namespace: namespace}
	if len(n.prefixes) < maxPrefixes && rdf.IsPrefix(name) && !slices.Contains(n.prefixes, p) {
		n.prefixes = append(n.prefixes, prefix{name: strings.Clone(name), namespace: strings.Clone(namespace)})
	}
}

// expansions returns the IRIs that a prefixed name may stand for.
func (n *rdfNames) expansions(name string) (iris []string) {
	before, local, isPrefixed := strings.Cut(name, ":")
	for _, p := range n.prefixes {
		if isPrefixed && p.name == before {
			iris = append(iris, p.namespace+local)
		}
	}
	return iris
}

// stands reports whether a name is an IRI, in full, with a prefix, or by its local name.
func (n *rdfNames) stands(name, iri string) bool {
	return name == iri || name == localName(iri) || slices.Contains(n.expansions(name), iri)
}

// localName returns what follows the namespace of an IRI. It is "" for any other text.
func localName(text string) string {
	if !rdf.IsAbsolute(text) {
		return ""
	}
	return text[strings.LastIndexAny(text, "#/:")+1:]
}

// Entity returns the entity of that name, or [None]. A resource of RDF is named by its IRI, and
// also answers to a prefixed name, and to a local name that no other IRI has.
func (b *Base) Entity(name string) Term {
	if t := b.entity(name); t != None {
		return t
	}
	if i, is := relationNamed(name); is && b.spellings[i] != "" {
		return b.entity(b.spellings[i])
	}
	if b.names == nil {
		return None
	}
	for _, iri := range b.names.expansions(name) {
		if t := b.entity(iri); t != None {
			return t
		}
	}
	if resources := b.WithLocalName(name); len(resources) == 1 {
		return resources[0]
	}
	return None
}

// Literal returns the literal with that text, or [None].
func (b *Base) Literal(text string) Term { return b.literals.find(b.texts, text) }

// Property returns the term that a property or a kind of link of that name has, or [None]. The
// paper's properties, such as subc, also answer to their names in RDF, such as rdfs:subClassOf.
func (b *Base) Property(name string) Term {
	if i, is := relationNamed(name); is {
		if b.spellings[i] != "" {
			return b.exactly(b.spellings[i])
		}
		if t := b.exactly(name); t != None {
			return t
		}
		return b.exactly(relations[i].name)
	}
	if t := b.Entity(name); t != None {
		return t
	}
	return b.Literal(name)
}

// exactly returns the entity or else the literal that has just this text.
func (b *Base) exactly(text string) Term {
	if t := b.entity(text); t != None {
		return t
	}
	return b.Literal(text)
}

// WithLocalName returns the resources of RDF whose IRIs end in a local name, as those of
// schema:Person and foaf:Person end in Person.
func (b *Base) WithLocalName(name string) []Term {
	if b.names == nil || name == "" || strings.ContainsAny(name, "#/: ") {
		return nil
	}
	b.names.indexLocal.Do(func() {
		b.names.byLocal = map[string][]Term{}
		for t, text := range b.texts {
			if b.terms[t].entity {
				local := localName(text)
				b.names.byLocal[local] = append(b.names.byLocal[local], Term(t))
			}
		}
	})
	return slices.Clone(b.names.byLocal[norm.NFC.String(name)])
}

// LinkKind reports whether a property of RDF was read as links, and not as facts, and as which kind.
func (b *Base) LinkKind(property string) (Kind, bool) {
	if b.names == nil {
		return 0, false
	}
	for iri, kind := range b.names.links {
		if b.names.stands(property, iri) {
			return kind, true
		}
	}
	return 0, false
}

// ShortText is [Base.Text] for people: a resource of RDF is given by a prefixed name, if it has one.
func (b *Base) ShortText(t Term) string {
	text := b.Text(t)
	if b.names == nil || !b.IsEntity(t) {
		return text
	}
	short, longest := text, 0
	for _, p := range b.names.prefixes {
		local, within := strings.CutPrefix(text, p.namespace)
		if !within || len(p.namespace) <= longest || strings.ContainsAny(local, "/#") {
			continue
		}
		if name := p.name + ":" + local; b.Entity(name) == t {
			short, longest = name, len(p.namespace)
		}
	}
	return short
}

// Shorten is [Base.ShortText] for the text of a term, such as an answer of package coalesce has.
func (b *Base) Shorten(text string) string {
	if t := b.entity(text); t != None {
		return b.ShortText(t)
	}
	return text
}

// Label returns what people know an entity by, or "": an element's path, or the label of a
// resource of RDF where that says more than its local name.
func (b *Base) Label(t Term) string {
	switch {
	case b.paths != nil:
		return b.paths.of(t, b.Lifespan(t).From)
	case b.names != nil:
		if label := b.statedLabel(t); label != localName(b.Text(t)) {
			return label
		}
	case int(t) < len(b.labels):
		return b.labels[t]
	}
	return ""
}

// statedLabel prefers the latest label, and then one in English or in no language.
func (b *Base) statedLabel(t Term) string {
	best := Fact{Object: None}
	for _, name := range labelProperties {
		property := b.entity(name)
		if property == None {
			continue
		}
		for f := range b.Facts(t, property, None) {
			isPlainer := best.Object != None && b.terms[f.Object].english && !b.terms[best.Object].english
			if best.Object == None || f.Span.To > best.Span.To || f.Span.To == best.Span.To && isPlainer {
				best = f
			}
		}
	}
	if best.Object == None {
		return ""
	}
	return b.Text(best.Object)
}

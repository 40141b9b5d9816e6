package lineage

import (
	"net/url"
	"strings"

	"github.com/evograph/c2d/internal/rdf"
)

// Namespaces whose words have a meaning here.
const (
	rdfs     = "http://www.w3.org/2000/01/rdf-schema#"
	owl      = "http://www.w3.org/2002/07/owl#"
	owlTime  = "http://www.w3.org/2006/time#"
	skos     = "http://www.w3.org/2004/02/skos/core#"
	dcterms  = "http://purl.org/dc/terms/"
	obo      = "http://purl.obolibrary.org/obo/"
	schema   = "https://schema.org/"
	oldStyle = "http://schema.org/" // schema.org's words are written with either scheme

	wikidataClaim     = "http://www.wikidata.org/prop/"
	wikidataDirect    = wikidataClaim + "direct/"
	wikidataValue     = wikidataClaim + "statement/"
	wikidataQualifier = wikidataClaim + "qualifier/"
	wikibase          = "http://wikiba.se/ontology#"

	// own has the words for what no usual vocabulary says, and ownName the names that are no IRIs.
	own     = "urn:c2d:"
	ownName = own + "name:"
)

// usualPrefixes serve where the files have not bound a prefix, as N-Triples cannot.
func usualPrefixes() []prefix {
	return []prefix{
		{name: "rdf", namespace: rdf.Namespace}, {name: "rdfs", namespace: rdfs}, {name: "owl", namespace: owl},
		{name: "xsd", namespace: rdf.XSD}, {name: "skos", namespace: skos}, {name: "dcterms", namespace: dcterms},
		{name: "schema", namespace: schema}, {name: "schema", namespace: oldStyle},
		{name: "time", namespace: owlTime}, {name: "obo", namespace: obo},
		{name: "wd", namespace: "http://www.wikidata.org/entity/"}, {name: "wdt", namespace: wikidataDirect},
	}
}

// relation is a property that the concept paper defines as holding between entities.
type relation struct{ name, prefixed, iri string }

// The places in relations.
const (
	typeRelation = iota
	partOfRelation
	subclassRelation
	subpropertyRelation
	domainRelation
	rangeRelation
	relationCount
)

var relations = [relationCount]relation{
	typeRelation:        {name: "type", prefixed: "rdf:type", iri: rdf.Namespace + "type"},
	partOfRelation:      {name: "part-of", prefixed: "dcterms:isPartOf", iri: dcterms + "isPartOf"},
	subclassRelation:    {name: "subc", prefixed: "rdfs:subClassOf", iri: rdfs + "subClassOf"},
	subpropertyRelation: {name: "subp", prefixed: "rdfs:subPropertyOf", iri: rdfs + "subPropertyOf"},
	domainRelation:      {name: "dom", prefixed: "rdfs:domain", iri: rdfs + "domain"},
	rangeRelation:       {name: "rng", prefixed: "rdfs:range", iri: rdfs + "range"},
}

// relationNamed returns the place of the relation that has a name, in any of its spellings.
func relationNamed(name string) (int, bool) {
	for i := range relations {
		if r := &relations[i]; name == r.name || name == r.prefixed || name == r.iri {
			return i, true
		}
	}
	return 0, false
}

func isRelation(name string) bool {
	_, is := relationNamed(name)
	return is
}

// spell returns the one spelling that a base has for a relation: the first that it met. Any other name stays as it is.
func (b *Base) spell(property string) string {
	i, is := relationNamed(property)
	if !is {
		return property
	}
	if b.spellings[i] == "" {
		b.spellings[i] = property
	}
	return b.spellings[i]
}

// role is what a predicate says of the time or the structure of its subject.
type role uint8

const (
	noRole role = iota
	// The parts of a reified statement.
	subjectRole
	predicateRole
	objectRole
	weightRole
	// Wikidata goes from a subject to a statement by a claim, and from there to the object.
	claimRole
	claimValueRole
	rankRole
	// Times. OWL-Time's start and end are resources that have a date, and may be those of an interval.
	startRole
	endRole
	intervalRole
	dateRole
	// spellingRole gives a relation the name that it had in a base that was written as Turtle.
	spellingRole
)

func roleOf(iri string) role {
	switch withHTTPS(iri) {
	case rdf.Namespace + "subject", owl + "annotatedSource":
		return subjectRole
	case rdf.Namespace + "predicate", owl + "annotatedProperty":
		return predicateRole
	case rdf.Namespace + "object", owl + "annotatedTarget":
		return objectRole
	case own + "weight":
		return weightRole
	case own + "spelling":
		return spellingRole
	case wikibase + "rank":
		return rankRole
	case own + "from", owlTime + "hasBeginning",
		schema + "startDate", schema + "validFrom", schema + "foundingDate", schema + "birthDate",
		wikidataQualifier + "P580", wikidataDirect + "P580", wikidataDirect + "P571", wikidataDirect + "P569":
		return startRole
	case own + "to", owlTime + "hasEnd",
		schema + "endDate", schema + "validThrough", schema + "validUntil", schema + "dissolutionDate", schema + "deathDate",
		wikidataQualifier + "P582", wikidataDirect + "P582", wikidataDirect + "P576", wikidataDirect + "P570":
		return endRole
	case owlTime + "hasTime":
		return intervalRole
	case owlTime + "inXSDDate", owlTime + "inXSDDateTime", owlTime + "inXSDDateTimeStamp",
		owlTime + "inXSDgYear", owlTime + "inXSDgYearMonth":
		return dateRole
	}
	if number, is := strings.CutPrefix(iri, wikidataClaim+"P"); is && isDigits(number) {
		return claimRole
	}
	if number, is := strings.CutPrefix(iri, wikidataValue+"P"); is && isDigits(number) {
		return claimValueRole
	}
	return noRole
}

func withHTTPS(iri string) string {
	if word, is := strings.CutPrefix(iri, oldStyle); is {
		return schema + word
	}
	return iri
}

// succession is how a property is read as a link.
type succession struct {
	isLink   bool
	kind     Kind
	backward bool // its subject is the later entity
}

func successionOf(iri string) succession {
	switch withHTTPS(iri) {
	case dcterms + "isReplacedBy", schema + "supersededBy", obo + "IAO_0100001", wikidataDirect + "P1366":
		return succession{isLink: true, kind: Becomes}
	case dcterms + "replaces", wikidataDirect + "P1365":
		return succession{isLink: true, kind: Becomes, backward: true}
	}
	word, isOwn := strings.CutPrefix(iri, own)
	kind, err := ParseKind(word)
	return succession{isLink: isOwn && err == nil, kind: kind}
}

// labelProperties say what a resource is called, the best first.
var labelProperties = [...]string{skos + "prefLabel", rdfs + "label", schema + "name", oldStyle + "name", dcterms + "title"}

// nameIn returns the name that an IRI gives a term: itself, or the name that it wraps.
func nameIn(iri string) string {
	if escaped, wraps := strings.CutPrefix(iri, ownName); wraps {
		if name, err := url.PathUnescape(escaped); err == nil && name != "" {
			return name
		}
	}
	return iri
}

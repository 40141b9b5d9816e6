package main

import (
	"bytes"
	"fmt"
	"math/rand/v2"
)

const (
	namespace = "http://example.org/terms/"
	rdf       = "http://www.w3.org/1999/02/22-rdf-syntax-ns#"
	rdfs      = "http://www.w3.org/2000/01/rdf-schema#"
	owl       = "http://www.w3.org/2002/07/owl#"

	// A class has a type, a superclass, a label, a comment, and a restriction of four triples with its own.
	triplesPerClass   = 8
	changesPerVersion = 5
)

// syntax writes an ontology. The arguments of class are its number, its superclass, a filler and a revision.
type syntax struct{ name, extension, head, class, tail string }

func syntaxes() []syntax { return []syntax{nTriples(), turtle(), rdfXML()} }

func nTriples() syntax {
	const subject = "<" + namespace + "T%[1]d> "
	return syntax{name: "ntriples", extension: ".nt", class: subject + "<" + rdf + "type> <" + owl + "Class> .\n" +
		subject + "<" + rdfs + "subClassOf> <" + namespace + "T%[2]d> .\n" +
		subject + "<" + rdfs + "label> \"term %[1]d\"@en .\n" +
		subject + "<" + rdfs + "comment> \"What is meant by term %[1]d, in revision %[4]d.\" .\n" +
		subject + "<" + rdfs + "subClassOf> _:r%[1]d .\n" +
		"_:r%[1]d <" + rdf + "type> <" + owl + "Restriction> .\n" +
		"_:r%[1]d <" + owl + "onProperty> <" + namespace + "near> .\n" +
		"_:r%[1]d <" + owl + "someValuesFrom> <" + namespace + "T%[3]d> .\n"}
}

func turtle() syntax {
	return syntax{
		name: "turtle", extension: ".ttl",
		head: "@prefix : <" + namespace + "> .\n@prefix rdfs: <" + rdfs + "> .\n@prefix owl: <" + owl + "> .\n",
		class: `:T%[1]d a owl:Class ;
    rdfs:subClassOf :T%[2]d, [ a owl:Restriction ; owl:onProperty :near ; owl:someValuesFrom :T%[3]d ] ;
    rdfs:label "term %[1]d"@en ;
    rdfs:comment "What is meant by term %[1]d, in revision %[4]d." .
`,
	}
}

func rdfXML() syntax {
	return syntax{
		name: "rdfxml", extension: ".rdf",
		head: `<rdf:RDF xmlns:rdf="` + rdf + `" xmlns:rdfs="` + rdfs + `" xmlns:owl="` + owl + `">` + "\n",
		class: `  <owl:Class rdf:about="` + namespace + `T%[1]d">
    <rdfs:subClassOf rdf:resource="` + namespace + `T%[2]d"/>
    <rdfs:subClassOf>
      <owl:Restriction>
        <owl:onProperty rdf:resource="` + namespace + `near"/>
        <owl:someValuesFrom rdf:resource="` + namespace + `T%[3]d"/>
      </owl:Restriction>
    </rdfs:subClassOf>
    <rdfs:label xml:lang="en">term %[1]d</rdfs:label>
    <rdfs:comment>What is meant by term %[1]d, in revision %[4]d.</rdfs:comment>
  </owl:Class>
`,
		tail: "</rdf:RDF>\n",
	}
}

// ontology returns a version, which differs from the one before in the comments of a few classes.
func (s syntax) ontology(classes, version int) []byte {
	revisions, changes := make([]int, classes), rand.New(rand.NewPCG(1, 0))
	for range version * changesPerVersion {
		revisions[changes.IntN(classes)]++
	}
	file, random := bytes.NewBufferString(s.head), rand.New(rand.NewPCG(2, 0))
	for class, revision := range revisions {
		fmt.Fprintf(file, s.class, class, random.IntN(class+1)/2, random.IntN(classes), revision)
	}
	return append(file.Bytes(), s.tail...)
}

package rdf

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/testkit/isomorphic"
	"github.com/evograph/c2d/internal/testkit/shareddata"
	"github.com/google/go-cmp/cmp"
)

func spell(t Term) string {
	switch t.Kind {
	case Blank:
		return "_:" + t.Value
	case Anonymous:
		return "_:#" + t.Value
	case Literal:
		return fmt.Sprintf("%q@%s^^%s", t.Value, strings.ToLower(t.Language), strings.TrimSuffix(t.Datatype, XSD+"string"))
	}
	return t.Value
}

func read(format Format, base string, data []byte, window int) (triples []isomorphic.Triple, err error) {
	options := Options{Name: "f", Base: base, Triple: func(t *Triple) error {
		triples = append(triples, isomorphic.Triple{spell(t.Subject), t.Predicate, spell(t.Object)})
		return nil
	}}
	if format == XML {
		err = ReadXML(data, options)
	} else {
		err = readText(bytes.NewReader(data), options, format, window)
	}
	return triples, err
}

// readInBothWindows checks that the narrowest window gives what the usual one does.
func readInBothWindows(t *testing.T, format Format, base string, data []byte) ([]isomorphic.Triple, error) {
	triples, err := read(format, base, data, len(data)+1)
	if _, placed := errors.AsType[*diag.Error](err); err != nil && !placed && format != XML {
		t.Errorf("the error has no place: %v", err)
	}
	narrow, narrowErr := read(format, base, data, 1)
	if (err == nil) != (narrowErr == nil) || err == nil && !cmp.Equal(triples, narrow) {
		t.Errorf("%q: got %v, %v in a narrow window, want %v, %v", data, narrow, narrowErr, triples, err)
	}
	return triples, err
}

func TestEveryTestOfTheW3CSuites(t *testing.T) {
	const manifest = "http://www.w3.org/2001/sw/DataAccess/tests/test-manifest#"
	files := shareddata.Archive(t, "rdf/w3c-tests.tar.gz")
	for _, suite := range []struct {
		folder string
		format Format
		tests  int
	}{{"rdf-turtle/", Turtle, 313}, {"rdf-n-triples/", NTriples, 70}, {"rdf-xml/", XML, 166}} {
		const site = "https://w3c.github.io/rdf-tests/rdf/rdf11/"
		file := func(iri string) []byte {
			data, ok := files[strings.TrimPrefix(iri, site)]
			if !ok {
				t.Fatalf("the archive lacks %s", iri)
			}
			return data
		}
		listed, err := read(Turtle, site+suite.folder, file(suite.folder+"manifest.ttl"), windowSize)
		if err != nil {
			t.Fatal(err)
		}
		about := map[[2]string]string{}
		for _, triple := range listed {
			about[[2]string{triple[0], triple[1]}] = triple[2]
		}
		ran := 0
		for key, action := range about {
			if key[1] != manifest+"action" {
				continue
			}
			ran++
			got, err := readInBothWindows(t, suite.format, action, file(action))
			if isBad := strings.Contains(about[[2]string{key[0], Namespace + "type"}], "Negative"); isBad != (err != nil) {
				t.Errorf("%s: got the error %v", action, err)
			}
			if told := FormatOf(action, string(file(action))); told != suite.format {
				t.Errorf("%s is taken for format %d", action, told)
			}
			if result := about[[2]string{key[0], manifest + "result"}]; result != "" {
				want, err := read(NTriples, "", file(result), windowSize)
				if diff := cmp.Diff(isomorphic.Lines(want), isomorphic.Lines(got)); diff != "" || err != nil {
					t.Errorf("%s: %v %s", action, err, diff)
				}
			}
		}
		if ran != suite.tests {
			t.Errorf("%s: ran %d tests, want %d", suite.folder, ran, suite.tests)
		}
	}
}

const xmlHead = `<r:RDF xmlns:r="` + Namespace + `" xmlns="e:">`

func TestErrorsHaveAPlaceAndACause(t *testing.T) {
	for _, c := range []struct {
		format     Format
		text, want string
	}{
		{Turtle, "@prefix skos: <e:> .\r\n\r\nskos:a skso:b 1 .", `f:3:8: the prefix "skso" is not declared`},
		{Turtle, "<a> <b> 1 .\r<a> <b> \"\"\"é\n\n", "f:2:9: this string is never closed"},
		{Turtle, "<a> <b> 1\n<a> <b> 2 .", `f:2:1: got "<", want ".", ";" or ","`},
		{Turtle, "<a> <b> 1 ;\n\n", "f:1:12: got the end of the file, want a predicate"},
		{Turtle, "\n<a> <b> 'caf\xe9' .", "f:2:13: got the byte 0xE9, want UTF-8"},
		{Turtle, "<< <a> <b> <c> >> <d> 1 .", "f:1:1: got a quoted triple"},
		{Turtle, "<a> <b> " + strings.Repeat("(", limit.Nesting+1), "f:1:509: nesting of brackets passes the limit"},
		{Turtle, "@base <e:" + strings.Repeat("x", maxPrefixSize) + "> .", "f:1:1: a namespace or a base IRI passes the limit"},
		{NTriples, "\ufeff<e:a> <b> <e:c> .", "f:1:7: got a relative IRI"},
		{XML, xmlHead + "\n<A><p/></A>\n <A r:about='a' r:ID='a'/></r:RDF>", "f:3:2: got both r:about and r:ID"},
		{XML, xmlHead + "<A>\n<p><B/>\n<C/></p></A></r:RDF>", "f:3:1: got a second element in <p>"},
		{XML, "<!DOCTYPE r [<!ENTITY e SYSTEM 'e.txt'>]>\n" + xmlHead + "<A>\n<p>&e;</p></A></r:RDF>", "f:3:1: the entity &e;"},
		{XML, "<stock/>", "f:1:1: got <stock>, which is in no namespace"},
	} {
		for _, window := range []int{1, 7, windowSize} {
			if _, err := read(c.format, "e:/", []byte(c.text), window); err == nil || !strings.HasPrefix(err.Error(), c.want) {
				t.Errorf("%.60q in a window of %d: got %v, want %s", c.text, window, err, c.want)
			}
		}
	}
}

func TestLiteralsInXMLKeepTheirWhiteSpace(t *testing.T) {
	const body = `<r:Description r:about="e:a"><p> </p><p> <!--c-->x</p>` +
		`<p r:parseType="Literal"> <b z="&quot;" a="1"><i/> </b></p></r:Description></r:RDF>`
	got, err := read(XML, "e:/", []byte(xmlHead+body), 0)
	markup := Term{Kind: Literal, Value: ` <b xmlns="e:" a="1" z="&quot;"><i></i> </b>`, Datatype: Namespace + "XMLLiteral"}
	want := []isomorphic.Triple{{"e:a", "e:p", `" "@^^`}, {"e:a", "e:p", `" x"@^^`}, {"e:a", "e:p", spell(markup)}}
	if diff := cmp.Diff(want, got); diff != "" || err != nil {
		t.Error(err, diff)
	}
}

func TestTheContentTellsTheFormat(t *testing.T) {
	for head, want := range map[string]Format{
		"# note\n@prefix : <e:> .": Turtle, "PREFIX e: <e:>": Turtle, "<e:a><e:b><e:c>.": Turtle, "_:a <e:b> 1 .": Turtle,
		"[] a <e:b> .": Turtle, xmlHead: XML, "\ufeff<?xml version='1.0'?>": XML,
		"subject,property,object": NotRDF, "Base rates\nsubject": NotRDF, "[draft]\nsubject": NotRDF, "": NotRDF,
	} {
		for _, name := range []string{"<stdin>", "a.owl.gz"} {
			if got := FormatOf(name, head); got != want {
				t.Errorf("%s, %q: got %d, want %d", name, head, got, want)
			}
		}
	}
}

func FuzzTurtle(f *testing.F) {
	f.Add([]byte("@prefix : <e:> .\n:a a :B ; :p ( 1 2.5\n[ :q '''x\ny'''\n@en ]\n) , _:b\n, \"\\u00e9\"^^:t . BASE <../x>"))
	f.Fuzz(func(t *testing.T, data []byte) { readInBothWindows(t, Turtle, "e://h/a/b", data) })
}

func FuzzNTriples(f *testing.F) {
	f.Add([]byte("<e:a> <e:b> \"x\\n\"@en . # note\n_:a <e:\\u00e9> _:b.\r\n"))
	f.Fuzz(func(t *testing.T, data []byte) {
		triples, err := readInBothWindows(t, NTriples, "", data)
		if err != nil {
			return
		}
		if asTurtle, err := read(Turtle, "", data, len(data)+1); err != nil || !cmp.Equal(triples, asTurtle) {
			t.Errorf("as Turtle, got %v, %v, want %v", asTurtle, err, triples)
		}
	})
}

func FuzzXML(f *testing.F) {
	f.Add([]byte(xmlHead + `<A r:ID="a" xml:lang="en"><r:li r:ID="s">x</r:li><p r:parseType="Collection"><B r:nodeID="b"/></p>` +
		`<p r:parseType="Literal"><b/></p><p r:resource="../c"/></A></r:RDF>`))
	f.Fuzz(func(t *testing.T, data []byte) {
		triples, _ := read(XML, "e://h/a/b", data, 0)
		for _, triple := range triples {
			if triple[1] == "" || syntaxName(triple[1]) != "" {
				t.Errorf("got the predicate %q", triple[1])
			}
		}
	})
}

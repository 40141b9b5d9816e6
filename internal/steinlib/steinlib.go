// Package steinlib reads Steiner problems in the SteinLib format, and in PACE's subset of it,
// and hands them to the solver.
package steinlib

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/evograph/c2d/internal/compressed"
	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/steiner"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

const (
	// MaxItems bounds the edges of a file, and its terminals.
	MaxItems = 5_000_000
	// MaxWeight bounds a weight, and an answer's value: past it, a float64 no longer holds every integer.
	MaxWeight = 1 << 53
)

// File is a problem. Its nodes are numbered as in the file, from 1.
type File struct {
	Name      string
	Nodes     int // as declared; nothing is allocated for it
	Edges     []steiner.Edge
	Terminals []int // nil if the file does not speak of terminals
}

// Parse reads a file. Sections other than Graph and Terminals are skipped.
func Parse(name string, data []byte) (*File, error) {
	data, err := compressed.Expand(name, data)
	if err != nil {
		return nil, err
	}
	p := newParser(name, decode(data))
	if err := p.parse(); err != nil {
		return nil, err
	}
	return &p.file, nil
}

// decode undoes UTF-16 and drops a byte-order mark. Other encodings need nothing, since
// everything outside comments is ASCII.
func decode(data []byte) string {
	fallback := encoding.Nop
	switch bytes.IndexByte(data[:min(len(data), 2)], 0) {
	case 0:
		fallback = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case 1:
		fallback = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	}
	// These decoders replace what is ill-formed, and never fail.
	text, _, _ := transform.Bytes(unicode.BOMOverride(fallback.NewDecoder()), data)
	return string(text)
}

// declared is a count that a header line gives.
type declared struct {
	count  int
	offset int
}

var undeclared = declared{count: -1}

type parser struct {
	scanner
	file                    File
	nodes, edges, terminals declared
}

func newParser(name, src string) *parser {
	return &parser{file: File{Name: name}, scanner: scanner{src: src}, nodes: undeclared, edges: undeclared, terminals: undeclared}
}

func (p *parser) errorf(format string, args ...any) error {
	return diag.Errorf(p.file.Name, p.src, p.wordAt, format, args...)
}

func (p *parser) unexpected(got, want string) error {
	if got == "" {
		return p.errorf("got the end of the line, want %s", want)
	}
	return p.errorf("got %.40q, want %s", got, want)
}

// file = [ "33D32945" text ] { "SECTION" name { line } "END" } [ "EOF" ]
func (p *parser) parse() error {
	for {
		word := p.firstWord()
		switch {
		case word == "" || strings.EqualFold(word, "EOF"):
			if p.nodes == undeclared {
				return p.errorf("the file has no Graph section with a Nodes line")
			}
			return nil
		case strings.EqualFold(word, "33D32945"):
		case strings.EqualFold(word, "SECTION"):
			if err := p.section(p.word()); err != nil {
				return err
			}
		default:
			return p.unexpected(word, "SECTION or EOF")
		}
	}
}

func (p *parser) section(name string) error {
	if name == "" {
		return p.unexpected(name, "the section's name")
	}
	var line func(keyword string) error
	switch strings.ToLower(name) {
	case "graph":
		line = p.graphLine
	case "terminals":
		line = p.terminalsLine
	case "maximumdegrees":
		return p.errorf("bounds on degrees are not supported")
	}
	for {
		keyword := p.firstWord()
		switch {
		case strings.EqualFold(keyword, "END"):
			return cmp.Or(p.checkCount(p.edges, len(p.file.Edges), "edges"),
				p.checkCount(p.terminals, len(p.file.Terminals), "terminals"))
		case keyword == "":
			return p.errorf("the file ends inside section %.40q, want END", name)
		case strings.EqualFold(keyword, "SECTION"):
			return p.unexpected(keyword, "END")
		case line != nil:
			if err := line(keyword); err != nil {
				return err
			}
			if extra := p.word(); extra != "" {
				return p.unexpected(extra, "the end of the line")
			}
		}
	}
}

func (p *parser) checkCount(want declared, got int, what string) error {
	if want == undeclared || want.count == got {
		return nil
	}
	return diag.Errorf(p.file.Name, p.src, want.offset, "%d %s are declared, but the section lists %d", want.count, what, got)
}

// graphLine = "Nodes" count | "Edges" count | "E" node node weight
func (p *parser) graphLine(keyword string) error {
	switch {
	case strings.EqualFold(keyword, "E"):
		return p.edge()
	case strings.EqualFold(keyword, "Nodes"):
		err := p.declare(&p.nodes, keyword)
		p.file.Nodes = p.nodes.count
		return err
	case strings.EqualFold(keyword, "Edges"):
		return p.declare(&p.edges, keyword)
	case strings.EqualFold(keyword, "A"), strings.EqualFold(keyword, "Arcs"):
		return p.errorf("directed arcs are not supported, only undirected edges (E)")
	}
	return p.unexpected(keyword, "Nodes, Edges, E or END")
}

// terminalsLine = "Terminals" count | "T" node
func (p *parser) terminalsLine(keyword string) error {
	switch {
	case strings.EqualFold(keyword, "Terminals"):
		p.file.Terminals = append([]int{}, p.file.Terminals...)
		return p.declare(&p.terminals, keyword)
	case !strings.EqualFold(keyword, "T"):
		return p.unexpected(keyword, "Terminals, T or END")
	case len(p.file.Terminals) == MaxItems:
		return p.errorf("%w", limit.Exceeded("the file", MaxItems, "terminals"))
	}
	node, err := p.node()
	p.file.Terminals = append(p.file.Terminals, node)
	return err
}

func (p *parser) declare(into *declared, keyword string) error {
	if *into != undeclared {
		return p.errorf("%s is given twice, want one problem in a file", keyword)
	}
	word := p.word()
	count, err := strconv.Atoi(word)
	if err != nil || count < 0 {
		return p.unexpected(word, "a count")
	}
	*into = declared{count: count, offset: p.wordAt}
	return nil
}

func (p *parser) edge() (err error) {
	if len(p.file.Edges) == MaxItems {
		return p.errorf("%w", limit.Exceeded("the file", MaxItems, "edges"))
	}
	var e steiner.Edge
	if e.From, err = p.node(); err != nil {
		return err
	}
	if e.To, err = p.node(); err != nil {
		return err
	}
	if e.Weight, err = p.weight(); err != nil {
		return err
	}
	p.file.Edges = append(p.file.Edges, e)
	return nil
}

func (p *parser) node() (int, error) {
	if p.nodes == undeclared {
		return 0, p.errorf("a node is named before the Graph section's Nodes line")
	}
	word := p.word()
	node, err := strconv.Atoi(word)
	if err != nil || node < 1 || node > p.nodes.count {
		return 0, p.unexpected(word, fmt.Sprintf("a node from 1 to %d", p.nodes.count))
	}
	return node, nil
}

func (p *parser) weight() (float64, error) {
	word := p.word()
	weight, err := strconv.ParseFloat(word, 64)
	if err != nil && !errors.Is(err, strconv.ErrRange) || math.IsNaN(weight) {
		return 0, p.unexpected(word, "a weight such as 3 or 0.25")
	}
	if weight < 0 {
		return 0, p.unexpected(word, "a weight that is not negative")
	}
	if weight >= MaxWeight && word != strconv.FormatInt(MaxWeight, 10) { // the next integer rounds to it
		return 0, p.errorf("%w", limit.Exceeded("the weight", MaxWeight, "units"))
	}
	return weight, nil
}

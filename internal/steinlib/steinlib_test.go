package steinlib

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/steiner"
	"github.com/google/go-cmp/cmp"
	"golang.org/x/text/encoding/unicode"
)

const sample = `SECTION Graph
Nodes 3
Edges 3
E 1 2 4
E 2 3 0.5
E 3 1 7
END

SECTION Terminals
Terminals 2
T 1
T 3
END

EOF
`

func spellings() map[string]string {
	utf16 := func(order unicode.Endianness, bom unicode.BOMPolicy) string {
		text, _ := unicode.UTF16(order, bom).NewEncoder().String(sample)
		return text
	}
	return map[string]string{
		"plain":            sample,
		"BOM":              "\ufeff" + sample,
		"UTF-16LE":         utf16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE":         utf16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16LE, no BOM": utf16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE, no BOM": utf16(unicode.BigEndian, unicode.IgnoreBOM),
		"CRLF":             strings.ReplaceAll(sample, "\n", "\r\n"),
		"CR":               strings.ReplaceAll(sample, "\n", "\r"),
		"lower case":       strings.ToLower(sample),
		"other spaces":     strings.ReplaceAll(sample, " ", "\t\u00a0 "),
		"comments":         "# caf\xe9\n" + strings.ReplaceAll(sample, "\n", " # E 1 1 1\n"),
		"no EOF":           strings.TrimSuffix(sample, "\n\nEOF\n"),
		"no counts":        strings.NewReplacer("Edges 3\n", "", "Terminals 2\n", "").Replace(sample),
		"SteinLib": "33D32945 STP File, STP Format Version 1.0\nSECTION Comment\nRemark \"END\"\nEND\n" +
			strings.Replace(sample, "EOF", "SECTION Tree Decomposition\nb 1 2\nEND\nEOF\nanything", 1),
	}
}

func TestSpellingsReadAlike(t *testing.T) {
	want := &File{Name: "f", Nodes: 3, Terminals: []int{1, 3}, Edges: []steiner.Edge{
		{From: 1, To: 2, Weight: 4}, {From: 2, To: 3, Weight: 0.5}, {From: 3, To: 1, Weight: 7},
	}}
	for name, text := range spellings() {
		got, err := Parse("f", []byte(text))
		if diff := cmp.Diff(want, got); err != nil || diff != "" {
			t.Errorf("%s: %v\n%s", name, err, diff)
		}
	}
}

var faults = []struct{ old, new, want string }{
	{sample, "", "f:1:1: the file has no Graph section"},
	{sample, "<xml/>", `f:1:1: got "<xml/>", want SECTION or EOF`},
	{"SECTION Graph", "SECTION", "f:1:8: got the end of the line, want the section's name"},
	{"Nodes 3", "Nodes -3", `f:2:7: got "-3", want a count`},
	{"Nodes 3\n", "", "f:3:1: a node is named before"},
	{"Edges 3", "Nodes 3", "f:3:1: Nodes is given twice"},
	{"Edges 3", "Edges 9000000000", "f:3:7: 9000000000 edges are declared, but the section lists 3"},
	{"Edges 3", "Arcs 3", "f:3:1: directed arcs are not supported"},
	{"E 1 2 4", "E 0 2 4", `f:4:3: got "0", want a node from 1 to 3`},
	{"E 1 2 4", "E 1 4 4", `f:4:5: got "4", want a node from 1 to 3`},
	{"E 1 2 4", "E 1 2", "f:4:6: got the end of the line, want a weight"},
	{"E 1 2 4", "E 1 2 4,5", `f:4:7: got "4,5", want a weight such as`},
	{"E 1 2 4", "E 1 2 NaN", `f:4:7: got "NaN", want a weight`},
	{"E 1 2 4", "E 1 2 -4", `f:4:7: got "-4", want a weight that is not negative`},
	{"E 1 2 4", "E 1 2 1e999", "f:4:7: the weight passes the limit of 9007199254740992"},
	{"E 1 2 4", "E 1 2 9007199254740993", "f:4:7: the weight passes the limit"},
	{"E 1 2 4", "E 1 2 4 5", `f:4:9: got "5", want the end of the line`},
	{"7\nEND", "7", `f:8:1: got "SECTION", want END`},
	{"T 3\n", "", "f:10:11: 2 terminals are declared, but the section lists 1"},
	{"T 3", "TP 3 5", `f:12:1: got "TP", want Terminals, T or END`},
	{"3\nEND\n\nEOF\n", "3", `the file ends inside section "Terminals", want END`},
	{"EOF", "SECTION MaximumDegrees", "f:15:9: bounds on degrees are not supported"},
}

func TestFaultsNameTheirPlace(t *testing.T) {
	for _, fault := range faults {
		_, err := Parse("f", []byte(strings.Replace(sample, fault.old, fault.new, 1)))
		if err == nil || !strings.Contains(err.Error(), fault.want) {
			t.Errorf("%q for %q: got %v, want %s", fault.new, fault.old, err, fault.want)
		}
	}
}

func TestTooManyItems(t *testing.T) {
	for _, full := range []File{{Edges: make([]steiner.Edge, MaxItems)}, {Terminals: make([]int, MaxItems)}} {
		p := newParser("f", "SECTION Graph\nNodes 1\nE 1 1 1\nEND\nSECTION Terminals\nT 1\nEND")
		p.file = full
		if err := p.parse(); !errors.Is(err, limit.ErrExceeded) {
			t.Errorf("got %v, want a refusal for the limit", err)
		}
	}
}

// FuzzParse wants a positioned error, or else a file whose solve connects its terminals.
func FuzzParse(f *testing.F) {
	for _, text := range spellings() {
		f.Add([]byte(text))
	}
	for _, fault := range faults {
		f.Add([]byte(strings.Replace(sample, fault.old, fault.new, 1)))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := Parse("f", data)
		if err != nil {
			if _, placed := errors.AsType[*diag.Error](err); !placed {
				t.Fatalf("the error has no place: %v", err)
			}
			return
		}
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		groups := [][]int{file.Terminals}
		forest, err := file.Solve(ctx, groups, steiner.Options{})
		if errors.Is(err, steiner.ErrDisconnected) || errors.Is(err, limit.ErrExceeded) || ctx.Err() != nil {
			return
		}
		answer := &File{Nodes: file.Nodes}
		for _, e := range forest.Edges {
			answer.Edges = append(answer.Edges, file.Edges[e])
		}
		again, againErr := answer.Solve(t.Context(), groups, steiner.Options{})
		if err != nil || againErr != nil || again.Cost != forest.Cost {
			t.Fatalf("got %v, %v; on its own edges %v, %v", forest, err, again, againErr)
		}
	})
}

package snapchange

import (
	"context"
	"errors"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/evograph/c2d/evograph"
	"github.com/evograph/c2d/internal/compressed"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/query/scan"
	"github.com/evograph/c2d/internal/record/edit"
	"github.com/evograph/c2d/internal/xmltext"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// Script is a parsed change script. It may be applied any number of times.
type Script struct {
	source      scan.Source
	body        []*statement
	definitions map[string]*definition
	slots       []graph.ID // the ids that it gives to new nodes
}

// Parse reads a script in UTF-8 or, after a byte order mark, UTF-16. Errors give their
// place under name.
func Parse(name string, source []byte) (*Script, error) {
	source, err := compressed.Expand(name, source)
	if err != nil {
		return nil, err
	}
	decoded, _, err := transform.Bytes(unicode.BOMOverride(transform.Nop), source)
	if err != nil {
		return nil, err
	}
	s := &Script{source: scan.Source{Name: name, Kind: "script", Text: string(decoded)}, definitions: map[string]*definition{}}
	if at, err := xmltext.CheckChars(s.source.Text); err != nil {
		if !utf8.ValidString(s.source.Text[at:min(at+1, len(decoded))]) || strings.Contains(s.source.Text, "\x00") {
			err = errors.New("the script is not in UTF-8; save it as UTF-8, or as UTF-16 with a byte order mark")
		}
		return nil, s.source.ErrorAt(at, err)
	}
	p := &parser{Scanner: scan.New(s.source, &syntax), script: s}
	p.parseScript()
	if err := p.Err(); err != nil {
		return nil, err
	}
	return s, nil
}

// Stamp says who made a record, when and why.
type Stamp struct {
	Author  string
	Message string
	Date    time.Time // now, if it is zero
}

func (s Stamp) record() graph.Record { return graph.NewRecord(s.Author, s.Message, s.Date) }

// Apply records the script's changes as one record, and reports whether there were any.
// After an error the graph is as it was.
func (s *Script) Apply(ctx context.Context, g *evograph.Graph, stamp Stamp) (recorded bool, err error) {
	return edit.Run((*graph.Graph)(g), stamp.record(), func(e *edit.Editor) error { return s.run(ctx, e) })
}

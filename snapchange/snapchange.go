package snapchange

import (
	"context"
	"slices"
	"time"

	"github.com/evograph/c2d/evograph"
	"github.com/evograph/c2d/internal/compressed"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/query/scan"
	"github.com/evograph/c2d/internal/record/edit"
)

// Script is a parsed change script. It may be applied any number of times.
type Script struct {
	source      scan.Source
	body        []*statement
	definitions map[string]*definition
	slots       []graph.ID           // the ids that it gives to new nodes
	given       map[string]graph.Row // variables that are bound from the start, each to an edge
	warnings    []error
}

// Parse reads a script in UTF-8 or, after a byte order mark, UTF-16. One in neither is read as
// Windows-1252, with a warning. Errors give their place under name.
func Parse(name string, source []byte) (*Script, error) {
	source, err := compressed.Expand(name, source)
	if err != nil {
		return nil, err
	}
	s := &Script{source: scan.Source{Name: name, Kind: "script"}, definitions: map[string]*definition{}}
	if err := s.decode(source); err != nil {
		return nil, err
	}
	p := &parser{Scanner: scan.New(s.source, &syntax), script: s}
	p.parseScript()
	if err := p.Err(); err != nil {
		return nil, err
	}
	return s, nil
}

// Warnings returns what Parse had to guess, each with its place.
func (s *Script) Warnings() []error { return slices.Clone(s.warnings) }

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
	outcome, err := s.Run(ctx, g, stamp)
	return outcome.Recorded, err
}

// Outcome is what one run of a script did.
type Outcome struct {
	// Recorded is false if the script made no change.
	Recorded bool
	// Warnings says, each with its place, why a loop may have found no nodes: as when the
	// document has a name only in another namespace.
	Warnings []error
}

// Run is Apply for a caller that wants the run's warnings too.
func (s *Script) Run(ctx context.Context, g *evograph.Graph, stamp Stamp) (outcome Outcome, err error) {
	outcome.Recorded, err = edit.Run((*graph.Graph)(g), stamp.record(), func(e *edit.Editor) error {
		r := s.newRunner(ctx, e)
		err := r.block(s.body)
		outcome.Warnings = r.warnings
		return err
	})
	return outcome, err
}

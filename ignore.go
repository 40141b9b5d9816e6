package c2d

import (
	"context"
	"errors"
	"fmt"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/report"
	"github.com/evograph/c2d/internal/report/netdiff"
	"github.com/evograph/c2d/internal/xmltext"
)

// Ignore says which changes a reader wants left out. The zero value leaves out none.
type Ignore struct {
	// Space leaves out changes of nothing but the white space around words.
	Space bool
	// Order leaves out moves among siblings.
	Order bool
	// Nodes are XPaths. Changes to what they select, or to anything below that, are left out.
	Nodes []string
	// Warn, if set, is told of each of those that selects nothing.
	Warn func(warning string)
}

// Ignoring returns the document with some changes left out of its Log, Blame and History.
// The XPaths choose the nodes that they select at any instant. For a Diff, see [Diff.Ignoring].
func (d *Document) Ignoring(ctx context.Context, ignore Ignore) (*Document, error) {
	quiet := Document{name: d.name, graph: d.graph, source: d.source, noise: d.noise}
	quiet.noise = ignore.noise()
	for _, expr := range ignore.Nodes {
		// It is run as it stands first, so that an error shows the user's own text.
		found, err := d.addSelected(ctx, quiet.noise, expr, d.Now())
		if err != nil {
			return nil, err
		}
		// An expression that names times of its own cannot be run over all of them, and needs not be.
		once, err := d.addSelected(ctx, quiet.noise, "("+expr+")[ts()]", d.Now())
		if _, isRefusal := errors.AsType[*SourceError](err); err != nil && !isRefusal {
			return nil, err
		}
		ignore.warnUnless(found || once, expr)
	}
	return &quiet, nil
}

// Ignoring returns the Diff with some edits left out. The XPaths choose nodes on either side.
func (d *Diff) Ignoring(ctx context.Context, ignore Ignore) (*Diff, error) {
	old, new := ignore.noise(), ignore.noise()
	for _, expr := range ignore.Nodes {
		oldState, newState := d.net.States()
		inOld, err := addSelectedIn(ctx, oldState, old, expr)
		if err != nil {
			return nil, err
		}
		inNew, err := addSelectedIn(ctx, newState, new, expr)
		if err != nil {
			return nil, err
		}
		ignore.warnUnless(inOld || inNew, expr)
	}
	return &Diff{net: d.net.Without(netdiff.Noise(*old), netdiff.Noise(*new))}, nil
}

func (i Ignore) noise() *report.Noise {
	return &report.Noise{Space: i.Space, Order: i.Order, Nodes: map[graph.Row]bool{}, Values: map[graph.Row]bool{}}
}

func (i Ignore) warnUnless(selects bool, expr string) {
	if !selects && i.Warn != nil {
		i.Warn(expr + " selects no node, so it leaves nothing out")
	}
}

func addSelectedIn(ctx context.Context, state graph.View, noise *report.Noise, expr string) (found bool, err error) {
	return (&Document{graph: state.Graph}).addSelected(ctx, noise, expr, state.Instant(state.Step()))
}

// addSelected makes noise of the nodes that an XPath selects at an instant, and reports whether there are any.
func (d *Document) addSelected(ctx context.Context, noise *report.Noise, expr string, at Instant) (found bool, err error) {
	result, err := d.Query(ctx, expr, at, QueryOptions{})
	if err != nil {
		return false, err
	}
	if result.Scalar {
		return false, fmt.Errorf("%s gives a value, want nodes", expr)
	}
	for item := range result.Items() {
		version, known := d.graph.VersionByID(item.ID())
		if !known || !item.node.IsData() {
			continue
		}
		found = true
		// A text that is its element's value has the element's id.
		if item.node.Kind() == xmltext.Text.String() && d.graph.Kind(version.Node) == xmltext.Element {
			noise.Values[version.Node] = true
		} else {
			noise.Nodes[version.Node] = true
		}
	}
	return found, nil
}

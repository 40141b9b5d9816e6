package edit_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/record/edit"
	"github.com/evograph/c2d/internal/xmltext"
)

const shelf = "<r>\n  <a k='1'>x</a>\n  <b xmlns:p='u'>\n    <p:c/>\n  </b>\n</r>"

// fixture is a graph of shelf, with its nodes by name.
type fixture struct {
	*graph.Graph
	node map[string]graph.Row
}

func newFixture(t *testing.T) fixture {
	tree, err := xmltext.Parse("shelf", []byte(shelf), xmltext.Options{})
	if err != nil {
		t.Fatal(err)
	}
	f := fixture{Graph: graph.FromTree(tree), node: map[string]graph.Row{}}
	f.AppendRecord(graph.Record{})
	for row := range graph.Row(f.Len()) {
		f.node[f.Head().Name(row)] = row
	}
	return f
}

func (f fixture) run(change func(*edit.Editor) error) error {
	_, err := edit.Run(f.Graph, graph.Record{}, change)
	return err
}

func (f fixture) want(t *testing.T, want string) {
	t.Helper()
	var got strings.Builder
	if err := errors.Join(f.Head().WriteXML(&got, nil), f.Check(t.Context())); err != nil || got.String() != want {
		t.Errorf("got %q, %v; want %q", got.String(), err, want)
	}
}

func create(e *edit.Editor, parent graph.Row, label, value string) error {
	_, err := e.Create(parent, label, value, 0, edit.Place{})
	return err
}

func TestAChangeFitsItsSurroundingsAndReverts(t *testing.T) {
	n := newFixture(t).node
	for name, c := range map[string]struct {
		change   func(*edit.Editor) error
		old, new string
	}{
		"an element is indented": {
			func(e *edit.Editor) error { return create(e, n["b"], "d", "") }, "<p:c/>", "<p:c/>\n    <d/>",
		},
		"an attribute takes its neighbour's quotes": {
			func(e *edit.Editor) error { return create(e, n["a"], "@m", "'") }, "k='1'", "k='1' m='&apos;'",
		},
		"a value is escaped": {
			func(e *edit.Editor) error { return e.Update(n["a"], "<&") }, ">x<", ">&lt;&amp;<",
		},
		"a last child takes its indentation along": {
			func(e *edit.Editor) error { return e.Remove(n["b"], n["p:c"]) }, "\n    <p:c/>\n  ", "",
		},
		"a moved element keeps its namespace": {
			func(e *edit.Editor) error { return e.Move(n["p:c"], n["r"], edit.Place{}) },
			"\n    <p:c/>\n  </b>", "</b>\n  <p:c xmlns:p=\"u\"/>",
		},
	} {
		t.Run(name, func(t *testing.T) {
			f := newFixture(t)
			if err := f.run(c.change); err != nil {
				t.Fatal(err)
			}
			f.want(t, strings.Replace(shelf, c.old, c.new, 1))
			if err := f.run(func(e *edit.Editor) error { return e.Revert(f.LastStep()) }); err != nil {
				t.Fatal(err)
			}
			f.want(t, shelf)
		})
	}
}

func TestARefusedChangeUndoesItsWholeRecord(t *testing.T) {
	n := newFixture(t).node
	for want, change := range map[string]func(*edit.Editor) error{
		"not a legal name":          func(e *edit.Editor) error { return e.Rename(n["a"], "xmlns:a") },
		"not bound":                 func(e *edit.Editor) error { return e.Remove(n["b"], n["xmlns:p"]) },
		"already has the attribute": func(e *edit.Editor) error { return create(e, n["a"], "@k", "2") },
		"one root element":          func(e *edit.Editor) error { return create(e, graph.Root, "s", "") },
		"cycle":                     func(e *edit.Editor) error { return e.Add(n["p:c"], n["b"], edit.Place{}) },
		"may touch only": func(e *edit.Editor) error {
			return e.Group("tidy", n["b"], func() error { return e.Update(n["a"], "z") })
		},
	} {
		f := newFixture(t)
		err := f.run(func(e *edit.Editor) error { return errors.Join(e.Update(n["a"], "y"), change(e)) })
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
		f.want(t, shelf)
	}
}

func TestOnlyTheEndOfABlockMustBeWellFormed(t *testing.T) {
	f := newFixture(t)
	err := f.run(func(e *edit.Editor) error {
		return e.AtOnce(func() error {
			return errors.Join(e.Rename(f.node["p:c"], "q:c"), e.Rename(f.node["xmlns:p"], "xmlns:q"))
		})
	})
	if err != nil || f.Now() != 1 {
		t.Errorf("got %v at instant %d, want one instant", err, f.Now())
	}
	f.want(t, strings.ReplaceAll(shelf, "p", "q"))
}

func TestARevertStopsAtLaterWork(t *testing.T) {
	f := newFixture(t)
	for _, value := range []string{"y", "z"} {
		if err := f.run(func(e *edit.Editor) error { return e.Update(f.node["a"], value) }); err != nil {
			t.Fatal(err)
		}
	}
	err := f.run(func(e *edit.Editor) error { return e.Revert(1) })
	if !errors.Is(err, edit.ErrConflict) || !strings.Contains(err.Error(), "at instant 2") {
		t.Errorf("got %v, want a conflict with instant 2", err)
	}
}

package web

import (
	"fmt"
	"slices"
	"strings"

	"github.com/evograph/c2d"
)

type snapshotView struct {
	frame
	At   c2d.Instant
	Node string // the id of the node at the top, or ""
	// The slider runs over the instants at which something happened, which need not be all.
	Nth, LastNth            int
	Address, Earlier, Later string
	Download                string
	Stamp                   stamp
	Trail                   []link
	// Absent, if the node is not in this snapshot, leads to its history.
	Absent string
	Tree   branch
}

func snapshotPage(r *request) (response, error) {
	d, instants := r.doc, r.doc.Instants()
	at, err := r.instantOrNth(instants)
	if err != nil {
		return nil, err
	}
	top, skip, err := r.placeInTree(at)
	if err != nil {
		return nil, err
	}
	if element, ok := top.Parent(); ok && top.Kind() == "attribute" { // it has no row of its own
		top = element
	}
	id := top.ID()
	after, _ := slices.BinarySearch(instants, at+1)
	view := snapshotView{
		frame: r.frame("Snapshot", fmt.Sprint("Instant ", at)),
		At:    at, Node: unlessZero(id), Nth: after - 1, LastNth: len(instants) - 1,
		Address: d.links.Snapshot(at, id), Stamp: d.stamp(d.RecordAt(at)),
	}
	if _, err := d.Snapshot(at); err == nil && !d.IsCollection() {
		view.Download = d.links.To("/download", "at", fmt.Sprint(at))
	}
	if view.Nth > 0 {
		view.Earlier = d.links.Snapshot(instants[view.Nth-1], id)
	}
	if view.Nth < view.LastNth {
		view.Later = d.links.Snapshot(instants[view.Nth+1], id)
	}
	if !top.Present() {
		view.Absent = d.links.Version(id)
		return show("snapshot", view)
	}
	t := newTree(d, at)
	if r.values.Has("open") {
		t.openByID(strings.Split(r.get("open"), "."))
	} else {
		t.openSmall(top)
	}
	view.Trail, view.Tree = t.trail(top), t.from(top, skip)
	return show("snapshot", view)
}

func (r *request) instantOrNth(instants []c2d.Instant) (c2d.Instant, error) {
	if !r.values.Has("nth") {
		return r.when("at")
	}
	nth, err := r.number("nth")
	if err != nil {
		return 0, err
	}
	if nth >= len(instants) {
		return 0, fmt.Errorf("%w: got nth=%d, want at most %d", c2d.ErrNoInstant, nth, len(instants)-1)
	}
	return instants[nth], nil
}

// placeInTree returns the node that the request names, at an instant, and how many of its children to skip.
func (r *request) placeInTree(at c2d.Instant) (node c2d.Node, skip int, err error) {
	node, err = r.node()
	if err != nil {
		return node, 0, err
	}
	node, err = r.doc.Node(node.ID(), at)
	if err != nil {
		return node, 0, err
	}
	skip, err = r.number("skip")
	return node, skip, err
}

// childrenPart is the rows that the script puts into a tree.
func childrenPart(r *request) (response, error) {
	at, err := r.when("at")
	if err != nil {
		return nil, err
	}
	node, skip, err := r.placeInTree(at)
	if err != nil {
		return nil, err
	}
	return show("branch", newTree(r.doc, at).branch(node, skip))
}

func download(r *request) (response, error) {
	at, err := r.when("at")
	if err != nil {
		return nil, err
	}
	if r.doc.IsCollection() {
		return nil, badRequest("%s is a collection; download one of its files, or use c2d snapshot -o FOLDER", r.doc.Name())
	}
	snapshot, err := r.doc.Snapshot(at)
	name := fmt.Sprintf("%s-%d.xml", strings.TrimSuffix(r.doc.Name(), ".xml"), at)
	return attachment{name: name, contentType: "application/octet-stream", write: snapshot.Write}, err
}

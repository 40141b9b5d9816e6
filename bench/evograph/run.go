package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"time"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/evograph"
	"github.com/evograph/c2d/evoxml"
	"github.com/evograph/c2d/reduce"
	"github.com/evograph/c2d/snapchange"
)

// run is one setting, and what was measured on it.
type run struct {
	tree              tree
	mix               mix
	versions, changes int // the changes are those of one version
	seed              uint64
	timeEach          bool // time every version, and not just the last

	points []point // by version; 0 is the first state
}

type size struct{ elements, bytes int }

func sizeOf(xml []byte) size {
	return size{elements: bytes.Count(xml, []byte("<")) - bytes.Count(xml, []byte("</")), bytes: len(xml)}
}

type point struct {
	snapshots      size // all so far
	paper, compact size
	storeBytes     int
	now, start     timing // zero where they were not measured
}

// timing is what it takes to get one snapshot's bytes.
type timing struct{ baseline, fromEvoXML, fromStore time.Duration }

func (r *run) last() point { return r.points[len(r.points)-1] }

func (r *run) measure(ctx context.Context) error {
	w, err := newWorkload(r.tree, r.mix, r.changes, r.seed)
	if err != nil {
		return err
	}
	for version := 0; version <= r.versions; version++ {
		if version > 0 {
			if err := w.version(r.changes); err != nil {
				return err
			}
		}
		if err := r.measureVersion(ctx, (*evograph.Graph)(w.g), version); err != nil {
			return fmt.Errorf("version %d: %w", version, err)
		}
	}
	return nil
}

func (r *run) measureVersion(ctx context.Context, g *evograph.Graph, version int) error {
	var paper, compact bytes.Buffer
	snapshot, err := reduce.At(g, g.Now()).Bytes()
	if err := errors.Join(err, evoxml.Write(ctx, &paper, g, evoxml.Paper),
		evoxml.Write(ctx, &compact, g, evoxml.Compact)); err != nil {
		return err
	}
	p := point{snapshots: sizeOf(snapshot), paper: sizeOf(paper.Bytes()), compact: sizeOf(compact.Bytes())}
	if version > 0 {
		p.snapshots.elements += r.last().snapshots.elements
		p.snapshots.bytes += r.last().snapshots.bytes
	}
	dir, err := os.MkdirTemp("", "evograph")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	location := filepath.Join(dir, "history.c2d")
	if p.storeBytes, err = makeStore(ctx, location, &compact); err != nil {
		return err
	}
	if r.timeEach || version == r.versions {
		if p.now, err = timeReductions(ctx, location, paper.Bytes(), g.Now()); err != nil {
			return err
		}
	}
	if version == r.versions {
		p.start, err = timeReductions(ctx, location, paper.Bytes(), 0)
	}
	r.points = append(r.points, p)
	return err
}

// makeStore imports a history into a new store, and returns the size of its file.
func makeStore(ctx context.Context, location string, evoXML *bytes.Buffer) (int, error) {
	store, err := c2d.Open(location)
	if err != nil {
		return 0, err
	}
	_, err = store.Import(ctx, "d", evoXML, c2d.ImportOptions{})
	if err := errors.Join(err, store.Close()); err != nil {
		return 0, err
	}
	info, err := os.Stat(location)
	if err != nil {
		return 0, err
	}
	return int(info.Size()), nil
}

func reduceFromStore(ctx context.Context, location string, at evograph.Instant) ([]byte, error) {
	store, err := c2d.Open(location)
	if err != nil {
		return nil, err
	}
	defer store.Close()
	doc, err := store.Document(ctx, "d")
	if err != nil {
		return nil, err
	}
	return reduce.At(doc.Graph(), at).Bytes()
}

func reduceFromEvoXML(ctx context.Context, evoXML []byte, at evograph.Instant) ([]byte, error) {
	g, err := evoxml.Read(ctx, "evoXML", bytes.NewReader(evoXML), snapchange.Stamp{})
	if err != nil {
		return nil, err
	}
	return reduce.At(g, at).Bytes()
}

// timeReductions gets one snapshot in each way, from nothing, and wants them to agree.
func timeReductions(ctx context.Context, location string, evoXML []byte, at evograph.Instant) (t timing, err error) {
	var first []byte
	for _, way := range []struct {
		took   *time.Duration
		reduce func() ([]byte, error)
	}{
		{&t.fromStore, func() ([]byte, error) { return reduceFromStore(ctx, location, at) }},
		{&t.fromEvoXML, func() ([]byte, error) { return reduceFromEvoXML(ctx, evoXML, at) }},
		{&t.baseline, func() ([]byte, error) { return reduceByDOM(evoXML, int(at)) }},
	} {
		runtime.GC()
		began := clock()
		snapshot, err := way.reduce()
		*way.took = clock() - began
		if err != nil {
			return t, err
		}
		if first == nil {
			first = snapshot
		} else if same, err := sameData(first, snapshot); !same {
			return t, errors.Join(fmt.Errorf("the reductions at instant %d differ", at), err)
		}
	}
	return t, nil
}

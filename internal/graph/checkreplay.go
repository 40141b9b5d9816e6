package graph

import (
	"bytes"
	"context"
	"maps"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/xmltext"
)

// replay checks each snapshot where it differs from the one before.
type replay struct {
	*checker
	v     View
	round int32 // counts the instants

	// By row.
	places        []Places
	placed        []int32 // the round for which places holds
	named, walked []int32 // see visit

	seams          map[Row]bool // the elements that have had a text in checker.seamed
	anyTraits      trait
	hidesNames     bool           // the DOCTYPE has declared a namespace
	bytes, copies  int64          // upper bounds on the snapshot's size, and on the nodes that sharing adds
	document       Row            // the one being checked: Root, or a collection's file
	prolog         prolog         // of that
	prologs        map[Row]prolog // of each document, when it was last checked
	encoding       xmltext.Encoding
	unread         []Row // the elements of this round that only a reader can judge
	needsWholeRead bool
	suspect        error // what is wrong, should that read fail
	scopes         map[scope]string
	excerpts       *xmltext.Writer // into written
	written        bytes.Buffer
}

type scope struct {
	node   Row
	prefix string
}

func newReplay(c *checker) *replay {
	r := &replay{
		checker: c, places: make([]Places, c.Len()), placed: make([]int32, c.Len()),
		named: make([]int32, c.Len()), walked: make([]int32, c.Len()),
		seams: map[Row]bool{}, scopes: map[scope]string{}, prologs: map[Row]prolog{},
	}
	for _, text := range c.seamed {
		for edge := range c.EdgesEver(text) {
			r.seams[c.parent[edge]] = true
		}
	}
	for id, traits := range c.traits {
		r.anyTraits |= traits
		r.hidesNames = r.hidesNames || c.kinds[id] == xmltext.Attribute && c.shapes[id].Has(xmltext.Hidden)
	}
	return r
}

func (r *replay) run(ctx context.Context) error {
	var added, ended, restated []Row
	grafts, ends, restatements := r.grafts, r.ends, r.restatements
	for first := Step(0); first <= r.LastStep(); first = r.v.step + 1 {
		if err := ctx.Err(); err != nil {
			return err
		}
		r.v, r.round = r.At(r.Instant(first)), r.round+1
		added, ended, restated = added[:0], ended[:0], restated[:0]
		for ; len(grafts) > 0 && grafts[0].step <= r.v.step; grafts = grafts[1:] {
			added = append(added, grafts[0].row)
		}
		for ; len(ends) > 0 && r.ended[ends[0]] <= r.v.step; ends = ends[1:] {
			ended = append(ended, ends[0])
		}
		for ; len(restatements) > 0 && restatements[0].step <= r.v.step; restatements = restatements[1:] {
			restated = append(restated, restatements[0].row)
		}
		if err := r.checkGrowth(r.RowsAfter(first-1), added, restated); err != nil {
			return err
		}
		if err := r.checkFilesApart(r.RowsAfter(first - 1)); err != nil {
			return err
		}
		if err := r.checkDocuments(touches{added, ended, restated}); err != nil {
			return err
		}
	}
	return nil
}

// touches is the rows that an instant added, ended and restated.
type touches [3][]Row

// checkDocuments checks each document that the instant touched.
func (r *replay) checkDocuments(all touches) error {
	if !r.collection {
		return r.checkTouched(Root, all[0], all[1], all[2])
	}
	byFile := map[Row]touches{}
	for effect, rows := range all {
		for _, row := range rows {
			for _, file := range r.filesTouchedBy(row) {
				t := byFile[file]
				t[effect] = append(t[effect], row)
				byFile[file] = t
			}
		}
	}
	for _, file := range slices.Sorted(maps.Keys(byFile)) {
		t := byFile[file]
		if err := r.checkTouched(file, t[0], t[1], t[2]); err != nil {
			return err
		}
	}
	return nil
}

// filesTouchedBy returns the snapshot's files that hold an edge's parent or its node.
func (r *replay) filesTouchedBy(edge Row) (files []Row) {
	for _, node := range []Row{r.parent[edge], r.Node(edge)} {
		if node != Root && r.held(node) {
			files = append(files, r.v.DocumentOf(node))
		}
	}
	return slices.Compact(files)
}

func (r *replay) fault(row Row, format string, args ...any) error {
	return r.rowFault(r.v.step, row, format, args...)
}

func (r *replay) placesOf(node Row) (Places, error) {
	at, culprit, err := r.v.places(node, 0, r)
	if err != nil {
		return at, r.fault(culprit, "%w", err)
	}
	return at, nil
}

// The replay is a placeMemo that forgets everything at each round.
func (r *replay) recall(node Row) (Places, bool) { return r.places[node], r.placed[node] == r.round }
func (r *replay) remember(node Row, at Places)   { r.places[node], r.placed[node] = at, r.round }

// held is View.Holds, without walking the same way twice.
func (r *replay) held(node Row) bool {
	at, _ := r.placesOf(node) // checkGrowth has found any fault
	return at.Count > 0
}

// holds reports whether the document that is being checked has a node.
func (r *replay) holds(node Row) bool { return r.held(node) && r.v.DocumentOf(node) == r.document }

// checkGrowth refuses cycles, and measures the snapshot only when a bound on it nears a limit.
func (r *replay) checkGrowth(firstRow Row, added, restated []Row) error {
	first, _ := slices.BinarySearch(r.links, firstRow)
	for _, link := range r.links[first:] {
		if link >= r.v.rows {
			break
		} else if _, err := r.placesOf(r.parent[link]); err != nil {
			return err
		}
	}
	doubtful := r.round == 1
	for i, row := range slices.Concat(added, restated) {
		at, err := r.placesOf(r.parent[row])
		size := Size{}
		if i >= len(added) {
			shape := r.v.Shape(row)
			size.Bytes = int64(len(r.v.Value(row)) + 2*len(shape.Name) + len(shape.Mid) + len(shape.Tail))
			if err == nil && r.HasLinks(row) {
				at, err = r.placesOf(row)
			}
		} else if err == nil && !doubtful && at.Count > 0 && r.v.Live(row) {
			var distinct int64
			size, distinct = r.v.Measure(r.Node(row))
			if r.Node(row) != row || len(r.links) > first && r.links[first] < r.v.rows {
				distinct = 0 // some may be in the snapshot already
			}
			r.copies += at.Count*min(size.Nodes, 2*limit.SharedExpansion) - distinct
		}
		if err != nil {
			return err
		}
		r.bytes += at.Count * min(size.Bytes+int64(len(r.v.Shape(row).Lead)), 2*limit.FileSize)
		doubtful = doubtful || r.bytes > limit.FileSize || r.copies > limit.SharedExpansion || int(at.Depth)+size.Height > limit.Depth
	}
	if doubtful {
		size, copies, err := r.v.CheckSize()
		if err != nil {
			return r.fault(Root, "%w", err)
		}
		r.bytes, r.copies = size.Bytes, copies
	}
	return nil
}

// checkTouched looks at the nodes whose well-formedness the instant's effects bear on.
func (r *replay) checkTouched(document Row, added, ended, restated []Row) error {
	r.document, r.prolog = document, r.prologs[document]
	r.encoding, _ = xmltext.LookupEncoding(r.v.Name(document)) // checkStates has seen to that
	r.unread, r.needsWholeRead, r.suspect = r.unread[:0], false, nil
	clear(r.scopes)
	touched := slices.Concat(added, ended, restated)
	isNew := r.round == 1 || slices.ContainsFunc(added, func(row Row) bool { return r.Node(row) == document })
	if isNew || slices.ContainsFunc(touched, func(row Row) bool { return r.Kind(r.parent[row]) == xmltext.Document }) {
		if err := r.checkTopLevel(isNew); err != nil {
			return err
		}
	}
	for i, row := range touched {
		node, isNew := r.Node(row), i < len(added)
		kind := r.Kind(node)
		if kind == xmltext.Document {
			continue
		}
		if (isNew && r.v.Live(row) || i >= len(added)+len(ended)) && r.holds(node) {
			if err := r.checkNode(node, isNew); err != nil {
				return err
			}
		}
		edges := []Row{row}
		if i >= len(added)+len(ended) && row == node {
			edges = append(edges, r.Links(node)...)
		}
		for _, edge := range edges {
			parent := r.parent[edge]
			if r.Kind(parent) == xmltext.Document || !r.holds(parent) {
				continue
			}
			var err error
			if kind == xmltext.Attribute {
				err = r.checkNode(parent, r.everDeclares(node))
			} else {
				r.noteContent(parent, edge)
				err = r.checkContent(parent, edge)
			}
			if err != nil {
				return err
			}
		}
	}
	return r.readBack()
}

func (r *replay) everDeclares(attribute Row) bool {
	return r.anyTraits&prefixed != 0 && slices.ContainsFunc(r.States(attribute), func(s State) bool {
		_, declares := xmltext.DeclaredPrefix(r.shapes[s.Shape].Name)
		return declares
	})
}

// checkNode checks a node that is in the snapshot and, if deep, all below it.
func (r *replay) checkNode(node Row, deep bool) error {
	// A walk from above has seen the node's names under only one of its parents.
	if r.Kind(node) == xmltext.Element && r.visit(r.named, node, deep) {
		if err := r.checkNames(node, deep); err != nil {
			return err
		}
	}
	return r.walk(node, deep)
}

// visit marks a node, and reports false if this round has been there as thoroughly.
func (r *replay) visit(marks []int32, node Row, deep bool) bool {
	mark := r.round // negated for a visit that is not deep
	if marks[node] == mark || !deep && marks[node] == -mark {
		return false
	}
	marks[node] = mark
	if !deep {
		marks[node] = -mark
	}
	return true
}

func (r *replay) checkNames(element Row, deep bool) error {
	alone := func(element Row, deep bool) error {
		return r.v.CheckNames(element, deep, func(prefix string) string { return r.namespaceAbove(element, prefix) })
	}
	err := alone(element, deep)
	if err == nil {
		return nil
	}
	for pending := []Row{element}; len(pending) > 0; pending = pending[1:] {
		if err := alone(pending[0], false); err != nil {
			return r.fault(pending[0], "%w", err)
		}
		for _, child := range r.v.Children(pending[0]) {
			if r.Kind(child) == xmltext.Element {
				pending = append(pending, child)
			}
		}
	}
	return r.fault(element, "%w", err)
}

func (r *replay) walk(node Row, deep bool) error {
	if !r.visit(r.walked, node, deep) {
		return nil
	}
	// An entity may supply such a name, by a reference to its character.
	if err := r.encoding.Check(r.v.Name(node)); err != nil && r.suspect == nil {
		r.suspect, r.needsWholeRead = r.fault(node, "%w", err), true
	}
	if r.Kind(node) != xmltext.Element {
		return nil
	}
	if r.traits[r.v.ShapeID(node)]&entityOwn != 0 {
		r.unread = append(r.unread, node)
	}
	for edge := r.v.First(node); edge != None; edge = r.v.Next(edge) {
		child := r.Node(edge)
		if r.Kind(child) != xmltext.Attribute && !deep {
			break
		}
		if r.Kind(child) == xmltext.Attribute && r.v.Shape(edge).Lead == "" && !r.v.Shape(child).Has(xmltext.Hidden) {
			return r.fault(edge, "an attribute needs white space before it")
		}
		r.noteContent(node, edge)
		if err := r.walk(child, true); err != nil {
			return err
		}
		if r.id[child] == 0 {
			if err := r.checkValueAlone(node, edge); err != nil {
				return err
			}
		}
	}
	if deep {
		return r.checkSeams(node)
	}
	return nil
}

// noteContent leaves an element to a reader if one of its edges has to do with entities.
func (r *replay) noteContent(element, edge Row) {
	if r.anyTraits&(entityLead|entityOwn) == 0 {
		return
	}
	child := r.Node(edge)
	dependent := r.traits[r.v.ShapeID(child)]&entityOwn != 0 && (r.Kind(child) != xmltext.Element || r.v.Shape(child).Has(xmltext.Hidden))
	if dependent || r.traits[r.v.ShapeID(edge)]&entityLead != 0 || r.v.Shape(element).Has(xmltext.HostsEntity|xmltext.Hidden) {
		r.unread = append(r.unread, element)
	}
}

// checkContent checks an element's content after one of its edges has been touched.
func (r *replay) checkContent(element, edge Row) error {
	if r.walked[element] == r.round {
		return nil
	}
	if err := r.checkValueAlone(element, edge); err != nil {
		return err
	}
	return r.checkSeams(element)
}

// checkValueAlone wants a text with no id to be all of its element's content.
func (r *replay) checkValueAlone(element, edge Row) error {
	if !r.v.Live(edge) {
		return nil
	}
	value := r.v.ValueText(element)
	if r.id[r.Node(edge)] == 0 && value != edge || value != None && r.v.Next(value) != None {
		return r.fault(element, "it has both a value and other content")
	}
	return nil
}

func (r *replay) checkSeams(element Row) error {
	if len(r.seams) == 0 || !r.seams[element] {
		return nil
	}
	ending := ""
	for edge := r.v.FirstContent(element); edge != None; edge = r.v.Next(edge) {
		if r.Kind(r.Node(edge)) != xmltext.Text {
			ending = ""
			continue
		}
		text := xmltext.Written(r.v.Shape(edge).Lead) + xmltext.Written(r.v.Value(r.Node(edge)))
		if strings.Contains(ending+text[:min(len(text), 2)], "]]>") {
			return r.fault(edge, `it makes "]]>" with the text before it`)
		}
		ending += text[max(len(text)-2, 0):]
		ending = ending[max(len(ending)-2, 0):]
	}
	return nil
}

// namespaceAbove returns what a prefix stands for where a node is, or "" if some parent leaves it unbound.
func (r *replay) namespaceAbove(node Row, prefix string) string {
	if namespace, known := r.scopes[scope{node, prefix}]; known || node == Root {
		return namespace
	}
	found := ""
	for edge := range r.EdgesEver(node) {
		parent := r.parent[edge]
		if !r.v.Live(edge) || !r.held(parent) {
			continue
		}
		var namespace string
		if declaration := r.v.Attribute(parent, xmltext.Declaration(prefix)); declaration != None {
			namespace = r.v.Meaning(r.Node(declaration))
		} else {
			namespace = r.namespaceAbove(parent, prefix)
		}
		// Two attributes may then have one name under just one of the parents.
		r.needsWholeRead = r.needsWholeRead || found != "" && found != namespace
		found = namespace
		if found == "" {
			break
		}
	}
	r.scopes[scope{node, prefix}] = found
	return found
}

package snapchange

import (
	"context"
	"errors"
	"maps"

	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/query/engine"
	"github.com/evograph/c2d/internal/query/scan"
	"github.com/evograph/c2d/internal/record/edit"
	"github.com/evograph/c2d/internal/xmltext"
)

// Limits on running a script.
const (
	maxSteps = 1_000_000 // statements, and turns of loops
	maxDepth = 1000      // blocks and calls within each other
	maxText  = 256 << 20 // bytes in all the values that paths compute
)

type runner struct {
	scan.Source
	ctx          context.Context
	editor       *edit.Editor
	definitions  map[string]*definition
	variables    map[string]value
	queries      map[*argument]*engine.Query
	keys         engine.KeyIndex
	steps, depth int
	textMade     int
	warnings     []error
	warned       map[string]bool // their texts
}

// value is what an argument stands for: a text, a fragment, or else nodes.
type value struct {
	text     string
	isText   bool
	fragment *argument
	nodes    []selected
	warnings []error // why a path may have selected nothing
}

// hint returns the warnings as the end of a message.
func (v value) hint() (hint string) {
	for _, warning := range v.warnings {
		hint += "; " + errors.Unwrap(warning).Error()
	}
	return hint
}

// selected is a node, and the edge by which a path reached it if that was the only way.
type selected struct {
	node, edge graph.Row
	// rest holds the texts that directly follow a text, with which XPath sees it as one.
	rest []graph.Row
}

func (s *Script) newRunner(ctx context.Context, e *edit.Editor) *runner {
	for _, id := range s.slots {
		e.ReserveID(id)
	}
	r := &runner{
		Source:      s.source,
		ctx:         ctx,
		editor:      e,
		definitions: s.definitions,
		variables:   map[string]value{},
		queries:     map[*argument]*engine.Query{},
		warned:      map[string]bool{},
	}
	for name, edge := range s.given {
		r.variables[name] = value{}
		if edge != graph.None {
			r.variables[name] = value{nodes: []selected{{node: e.Node(edge), edge: edge, rest: e.TextsAfter(edge)}}}
		}
	}
	return r
}

func (r *runner) block(body []*statement) error {
	r.depth++
	defer func() { r.depth-- }()
	for _, s := range body {
		if r.depth > maxDepth {
			return r.ErrorAt(s.pos, limit.Exceeded("nesting of calls and blocks", maxDepth, "levels"))
		}
		if err := r.step(s); err != nil {
			return err
		}
		if err := r.statement(s); err != nil {
			return r.ErrorAt(s.pos, err)
		}
	}
	return nil
}

func (r *runner) step(s *statement) error {
	r.steps++
	if r.steps > maxSteps {
		return r.ErrorAt(s.pos, limit.Exceeded("the script", maxSteps, "steps"))
	}
	return r.ctx.Err()
}

func (r *runner) statement(s *statement) error {
	body := func() error { return r.block(s.body) }
	switch s.form {
	case jumpForm:
		return r.editor.Jump(s.instant)
	case atOnceForm:
		return r.editor.AtOnce(body)
	case forForm:
		return r.loop(s)
	case letForm:
		v, err := r.evaluate(s.args[0])
		r.variables[s.name] = v
		return err
	case complexForm:
		on, err := r.present(s.args[0])
		if err != nil {
			return err
		}
		return r.editor.Group(s.name, on.node, body)
	}
	d := r.definitions[s.name]
	if d != nil {
		return r.call(s, d)
	}
	return r.builtIn(s)
}

// loop runs a body for each node that was selected at its start and is still there.
func (r *runner) loop(s *statement) error {
	over, err := r.nodes(s.args[0])
	if err != nil {
		return err
	}
	for _, warning := range over.warnings {
		if !r.warned[warning.Error()] {
			r.warned[warning.Error()] = true
			r.warnings = append(r.warnings, warning)
		}
	}
	outer, shadows := r.variables[s.name]
	for _, sel := range over.nodes {
		if err := r.step(s); err != nil {
			return err
		}
		if !r.editor.Head().Holds(r.editor.Current(sel.node)) {
			continue
		}
		r.variables[s.name] = value{nodes: []selected{sel}}
		if err := r.block(s.body); err != nil {
			return err
		}
	}
	delete(r.variables, s.name)
	if shadows {
		r.variables[s.name] = outer
	}
	return nil
}

// call runs a definition as a complex change, on its first argument if that holds the parts.
func (r *runner) call(s *statement, d *definition) (err error) {
	inner, outer := make(map[string]value, len(d.params)), r.variables
	for i, param := range d.params {
		inner[param], err = r.evaluate(s.args[i])
		if err != nil {
			return err
		}
	}
	on := graph.None
	if len(d.params) > 0 && len(inner[d.params[0]].nodes) == 1 {
		on = r.editor.Owner(inner[d.params[0]].nodes[0].node)
	}
	r.variables = inner
	defer func() { r.variables = outer }()
	return r.editor.Gather(s.name, on, func() error { return r.block(d.body) })
}

func (r *runner) evaluate(a *argument) (value, error) {
	switch a.kind {
	case textArgument:
		return value{text: a.text, isText: true}, nil
	case fragmentArgument:
		return value{fragment: a}, nil
	case variableArgument:
		return r.lookup(a.text, a.pos)
	case idArgument:
		version, known := r.editor.VersionByID(a.id)
		if _, isChange := r.editor.ChangeByID(a.id); isChange {
			return value{}, r.Errorf(a.pos, "%s is a change, want a node", a.source)
		} else if !known {
			return value{}, r.Errorf(a.pos, "no node has the id %s", a.source)
		}
		node, err := r.editor.Reach(version.Node)
		if err != nil {
			return value{}, r.ErrorAt(a.pos, err)
		}
		return value{nodes: []selected{{node: node}}}, nil
	}
	return r.query(a)
}

func (r *runner) lookup(name string, pos int) (value, error) {
	v, bound := r.variables[name]
	if !bound {
		return v, r.Errorf(pos, "the variable $%s is not bound%s", name, diag.Suggest(name, maps.Keys(r.variables)))
	}
	return v, nil
}

func (r *runner) query(a *argument) (v value, err error) {
	q := r.queries[a]
	if q == nil {
		q, err = engine.Compile(a.path, nil)
		if err != nil {
			return v, err
		}
		r.queries[a] = q
	}
	bindings := engine.Variables{}
	for _, use := range q.Variables() {
		bindings[use.Name], err = r.binding(use.Name, int(use.Pos))
		if err != nil {
			return v, err
		}
	}
	result, err := q.RunLatest(r.ctx, r.editor.Graph, bindings, &r.keys)
	if err != nil {
		return v, r.ErrorAt(a.pos, err)
	}
	if result.Type() != engine.NodeSet {
		return r.madeText(a, result.String())
	}
	if result.Len() == 0 {
		v.warnings = result.Warnings()
	}
	places := map[graph.Row]int{}
	for item := range result.Items() {
		if item.Kind == engine.Document && !item.InChanges {
			item.Node, err = r.editor.Reach(graph.Root)
			if err != nil {
				return v, r.ErrorAt(a.pos, err)
			}
		}
		switch {
		case item.InChanges || item.Kind == engine.Namespace:
			return v, r.Errorf(a.pos, "%s selects a %s, want nodes of the document", a.brief(), item.Kind)
		case item.Formatting: // white space between nodes is nothing that a script can change
		case places[item.Node] > 0:
			earlier := &v.nodes[places[item.Node]-1]
			if earlier.edge != item.Edge {
				earlier.edge = graph.None
			}
		default:
			v.nodes = append(v.nodes, selected{node: item.Node, edge: item.Edge, rest: r.editor.TextsAfter(item.Edge)})
			places[item.Node] = len(v.nodes)
		}
	}
	return v, nil
}

// madeText counts a computed text, since a few calls that double one would fill the memory.
func (r *runner) madeText(a *argument, text string) (value, error) {
	r.textMade += len(text)
	if r.textMade > maxText {
		return value{}, r.ErrorAt(a.pos, limit.Exceeded("the text that the script computes", maxText, "bytes"))
	}
	return value{text: text, isText: true}, nil
}

func (r *runner) binding(name string, pos int) (engine.Variable, error) {
	v, err := r.lookup(name, pos)
	switch {
	case err != nil || v.isText:
		return engine.Text(v.text), err
	case v.fragment != nil:
		return engine.Variable{}, r.Errorf(pos, "$%s is a fragment, which only create takes", name)
	}
	rows := make([]graph.Row, len(v.nodes))
	for i, sel := range v.nodes {
		rows[i] = r.editor.Current(sel.node)
		if r.editor.IsFile(rows[i]) && r.editor.Focus() != "" {
			rows[i] = graph.Root // to a query, that is the file
		}
	}
	return engine.Nodes(rows...), nil
}

func (r *runner) nodes(a *argument) (value, error) {
	v, err := r.evaluate(a)
	if err == nil && (v.isText || v.fragment != nil) {
		err = r.Errorf(a.pos, "got %s, want a node: &ID, $name or an XPath, without quotes", a.brief())
	}
	return v, err
}

// node returns the one node that an argument names, which may have been removed.
func (r *runner) node(a *argument) (selected, error) {
	v, err := r.nodes(a)
	if err != nil {
		return selected{}, err
	}
	if len(v.nodes) != 1 {
		return selected{}, r.Errorf(a.pos, "%s selects %d nodes, want 1%s", a.brief(), len(v.nodes), v.hint())
	}
	sel := v.nodes[0]
	sel.node = r.editor.Current(sel.node)
	return sel, nil
}

// present is node for one that must be in the snapshot.
func (r *runner) present(a *argument) (selected, error) {
	sel, err := r.node(a)
	if err == nil && !r.editor.Head().Holds(sel.node) {
		err = r.Errorf(a.pos, "%s has been removed", r.editor.Describe(sel.node))
	}
	return sel, err
}

// text returns an argument as a string; for a node, its string value.
func (r *runner) text(a *argument) (string, error) {
	v, err := r.evaluate(a)
	switch {
	case err != nil || v.isText:
		return v.text, err
	case v.fragment != nil:
		return "", r.Errorf(a.pos, "got a fragment, want a text in quotes")
	case len(v.nodes) != 1:
		return "", r.Errorf(a.pos, "%s selects %d nodes, want 1; a text goes in quotes", a.brief(), len(v.nodes))
	}
	head := r.editor.Head()
	text := head.StringValue(r.editor.Current(v.nodes[0].node))
	for _, more := range v.nodes[0].rest {
		text += head.Meaning(more)
	}
	v, err = r.madeText(a, text)
	return v.text, err
}

func (r *runner) fragment(a *argument, parent graph.Row) (*xmltext.Tree, error) {
	v, err := r.evaluate(a)
	if err != nil {
		return nil, err
	}
	if v.fragment == nil {
		return nil, r.Errorf(a.pos, "got %s, want %s", a.brief(), createUsage)
	}
	tree, _, err := xmltext.ParseFragment(r.Name, r.Text, v.fragment.pos, r.editor.Context(parent))
	return tree, err
}

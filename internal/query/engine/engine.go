package engine

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"sync"

	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/query/xpath"
	"github.com/evograph/c2d/internal/xmltext"
)

// Query is a compiled expression. Several goroutines may run it at once.
type Query struct {
	plan  *plan    // for Run, with every variable a node-set
	plans sync.Map // the others, by planKey
}

type planKey struct {
	byVersions bool
	overFiles  bool
	strings    string // for each variable, whether it is one
}

// Compile checks an expression and prepares it to run. Namespaces binds prefixes, ahead of
// the document's own; the prefix "" is for element names that have none.
func Compile(syntax *xpath.Query, namespaces map[string]string) (*Query, error) {
	for _, prefix := range slices.Sorted(maps.Keys(namespaces)) {
		if prefix != "" && !xmltext.IsNCName(prefix) {
			return nil, fmt.Errorf("got the prefix %q, want a name with no colon", prefix)
		}
		if err := xmltext.CheckDeclaration(prefix, namespaces[prefix]); err != nil {
			return nil, err
		}
	}
	options := planOptions{isString: func(string) bool { return false }, byVersions: true}
	p, err := newPlan(syntax, maps.Clone(namespaces), options)
	if err != nil {
		return nil, err
	}
	return &Query{plan: p}, nil
}

// Type returns the type of the result. An expression that is just a variable counts as a node-set.
func (q *Query) Type() Type { return q.plan.root.typ }

// TypeWith returns the type of the result for variables of these types.
func (q *Query) TypeWith(variables Variables) (Type, error) {
	p, err := q.planFor(variables, planOptions{byVersions: true})
	if err != nil {
		return NodeSet, err
	}
	return p.root.typ, nil
}

// Temporal reports whether the query holds a temporal, evolution or change form, and so
// ranges over all time.
func (q *Query) Temporal() bool { return q.plan.temporal }

// Variables returns the variables that the query uses, each where it first does.
func (q *Query) Variables() []*xpath.Variable { return q.plan.variables }

// Variables binds names, without their "$".
type Variables map[string]Variable

// Variable is a string or a list of nodes.
type Variable struct {
	text     string
	rows     []graph.Row
	isString bool
}

// Text returns a variable that is a string.
func Text(s string) Variable { return Variable{text: s, isString: true} }

// Nodes returns a variable that is a node-set. In each snapshot it holds those of the nodes
// that are there; one that is shared stands under its oldest edge.
func Nodes(rows ...graph.Row) Variable { return Variable{rows: rows} }

// planFor returns the plan for variables of these types.
func (q *Query) planFor(variables Variables, options planOptions) (*plan, error) {
	isString := make([]byte, len(q.plan.variables))
	for i, use := range q.plan.variables {
		v, bound := variables[use.Name]
		if !bound {
			hint := diag.Suggest(use.Name, maps.Keys(variables))
			return nil, q.plan.syntax.Errorf(use.Pos, "got $%s, want a variable that is bound%s", use.Name, hint)
		}
		if v.isString {
			isString[i] = 1
		}
	}
	options.overFiles = options.overFiles && q.plan.callsID // nothing else minds
	if !slices.Contains(isString, 1) && (options.byVersions || !q.plan.temporal) && !options.overFiles {
		return q.plan, nil
	}
	key := planKey{byVersions: options.byVersions, overFiles: options.overFiles, strings: string(isString)}
	if known, ok := q.plans.Load(key); ok {
		return known.(*plan), nil
	}
	options.isString = func(name string) bool { return variables[name].isString }
	p, err := newPlan(q.plan.syntax, q.plan.namespaces, options)
	if err == nil {
		q.plans.Store(key, p)
	}
	return p, err
}

// start prepares a run over some instants, with at as its present.
func (p *plan) start(
	ctx context.Context, g *graph.Graph, instants []graph.Instant, at graph.Instant, variables Variables, keys *KeyIndex,
) *run {
	r := &run{clock: newClock(g, instants), ctx: ctx, plan: p, variables: variables, keys: keys}
	r.present = only(r.tickOf(g.StepAt(at)))
	r.bind()
	r.resolveTimes()
	r.checkContext()
	return r
}

// finish returns the run's error. Results go on reading through the run, whatever becomes of its context.
func (r *run) finish() error {
	r.ctx = context.WithoutCancel(r.ctx)
	return r.err
}

// Run evaluates the query on the snapshot at an instant or, if it is temporal, over all
// time. A temporal node-set gives each version that it selects in some snapshot, once, in
// order of first instant and then of the document. In a scalar, such a node-set stands for
// those versions, while the rest is evaluated at the instant.
func (q *Query) Run(ctx context.Context, g *graph.Graph, at graph.Instant, variables Variables) (*Result, error) {
	return q.run(ctx, g, at, variables, nil)
}

// RunLatest is Run on the latest state, for a caller that asks many queries of one graph.
func (q *Query) RunLatest(ctx context.Context, g *graph.Graph, variables Variables, keys *KeyIndex) (*Result, error) {
	return q.run(ctx, g, g.Now(), variables, keys)
}

func (q *Query) run(ctx context.Context, g *graph.Graph, at graph.Instant, variables Variables, keys *KeyIndex) (*Result, error) {
	p, err := q.planFor(variables, planOptions{byVersions: true, overFiles: g.IsCollection()})
	if err != nil {
		return nil, err
	}
	instants := []graph.Instant{at}
	if p.temporal || p.snapshots {
		instants, keys = g.Instants(), nil
	}
	if keys != nil {
		keys.catchUp(g)
	}
	r := p.start(ctx, g, instants, at, variables, keys)
	result := &Result{typ: p.root.typ, reader: &reader{run: r}}
	switch {
	case p.root.typ != NodeSet:
		r.over(r.present, func(s span) { result.value = p.root.scalar(r, topFocus(s))[0].scalar })
	case p.root.tree == pinnedData:
		result.entries = r.selectPinned()
	case p.temporal && p.root.tree == dataTree:
		selected := r.selectOver(r.always(), node{}, p.root)
		result.reader.named = r.namedVersions(selected, p.ranges)
		result.entries = r.versionsOf(selected)
	default:
		result.entries = r.selectOver(r.present, node{}, p.root)
	}
	result.count = len(result.entries)
	if err := r.finish(); err != nil {
		return nil, err
	}
	return result, nil
}

func topFocus(s span) focus { return focus{entry: entry{span: s}, position: 1, size: 1} }

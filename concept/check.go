package concept

import (
	"context"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/rdf"
	"github.com/evograph/c2d/lineage"
)

// Rule is a condition that a consistent base meets.
type Rule string

// The rules. The first three are the conditions of the paper's Definition 4.
const (
	BuiltInLifespan Rule = "built-in-lifespan" // type, subc, Class and the like always exist
	FactLifespan    Rule = "fact-lifespan"     // a fact holds only while its subject and its object exist
	ClassLifespan   Rule = "class-lifespan"    // by type, subc or subp, the subject exists only while the object does
	PartOfCycle     Rule = "part-of-cycle"     // part-of is antisymmetric: at no time is an entity a part of its own part
	BecomesCycle    Rule = "becomes-cycle"     // becomes is antisymmetric
	LinkCycle       Rule = "link-cycle"        // nor do links of other kinds lead back to where they began
	BecomesOrder    Rule = "becomes-order"     // an entity ends before what it becomes starts
	BecomesTime     Rule = "becomes-time"      // and the link's own time lies between the two
	JoinTime        Rule = "join-time"         // a join starts its target
	JoinParts       Rule = "join-parts"        // every part of a join's target comes from a source
	SplitTime       Rule = "split-time"        // a split ends its source, while its targets exist
	SplitParts      Rule = "split-parts"       // every part of a split's source goes to a target
	MergeTime       Rule = "merge-time"        // a merge ends its source, while its target exists
	MergeParts      Rule = "merge-parts"       // some part of a merge's source goes to its target
	DetachTime      Rule = "detach-time"       // a detach starts its target, while its source exists
	DetachParts     Rule = "detach-parts"      // some part of a detach's target comes from its source
)

// Finding is one breach of a rule.
type Finding struct {
	Rule     Rule
	Message  string         // names the entities and their intervals
	Entities []lineage.Term // whose lifespans the base gives
	Span     lineage.Span   // of the fact or link at fault, or of the first of several
	Rows     []int          // in the facts files, if there are any: see [lineage.Base.Locate]
}

// Check yields the base's breaches of the rules, always in the same order. If ctx is done
// first, it ends with that error.
func Check(ctx context.Context, base *lineage.Base) iter.Seq2[Finding, error] {
	return func(yield func(Finding, error) bool) {
		c := &checker{ctx: ctx, base: base, yield: yield, partOf: base.Property("part-of")}
		for _, check := range []func(){c.builtIns, c.facts, c.partOfCycles, c.linkCycles, c.becomesOrder, c.events} {
			if !c.stopped() {
				check()
			}
		}
	}
}

type checker struct {
	ctx    context.Context
	base   *lineage.Base
	partOf lineage.Term
	yield  func(Finding, error) bool
	done   bool
	ticks  uint
}

func (c *checker) stopped() bool {
	const ticksPerLook = 1024 // at the context
	if !c.done && c.ticks%ticksPerLook == 0 && c.ctx.Err() != nil {
		c.yield(Finding{}, c.ctx.Err())
		c.done = true
	}
	c.ticks++
	return c.done
}

// report yields a finding. A row of 0 is none.
func (c *checker) report(rule Rule, entities []lineage.Term, span lineage.Span, rows []int, format string, args ...any) {
	rows = slices.Compact(slices.DeleteFunc(slices.Sorted(slices.Values(rows)), func(row int) bool { return row == 0 }))
	finding := Finding{Rule: rule, Message: fmt.Sprintf(format, args...), Entities: entities, Span: span, Rows: rows}
	c.done = c.done || !c.yield(finding, nil)
}

// lived names a term with its lifespan.
func (c *checker) lived(t lineage.Term) string {
	name := c.base.ShortText(t)
	if label := c.base.Label(t); label != "" {
		name += " (" + label + ")"
	}
	return name + " " + c.interval(c.base.Lifespan(t))
}

// list names the first few of several terms.
func (c *checker) list(terms []lineage.Term) string {
	const most = 6
	var names []string
	for _, t := range terms[:min(len(terms), most)] {
		names = append(names, c.lived(t))
	}
	if len(terms) > most {
		names = append(names, fmt.Sprint(len(terms)-most, " more"))
	}
	last := len(names) - 1
	if last == 0 {
		return names[0]
	}
	return strings.Join(names[:last], ", ") + " and " + names[last]
}

func (c *checker) interval(s lineage.Span) string {
	return "[" + c.base.FormatTime(s.From) + ", " + c.base.FormatTime(s.To) + "]"
}

// undated reports whether the base says nothing of when an entity existed, so that no order in time can be wrong.
func (c *checker) undated(t lineage.Term) bool { return c.base.Lifespan(t) == lineage.Always() }

func (c *checker) builtIns() {
	for _, name := range []string{
		"Prop", "Class", "Thing", "type", "dom", "rng", "subc", "subp", "rdf:Property", "rdfs:Class", "owl:Thing",
	} {
		t := c.base.Entity(name)
		// A resource of RDF that only has such a local name, as schema:Thing does, is not built in.
		isNamesake := slices.Contains(c.base.WithLocalName(name), t) && !strings.HasPrefix(c.base.Text(t), rdf.Namespace)
		if t == lineage.None || c.undated(t) || isNamesake {
			continue
		}
		var rows []int
		for f := range c.base.Facts(t, lineage.None, lineage.None) {
			rows = append(rows, f.Row)
		}
		c.report(BuiltInLifespan, []lineage.Term{t}, c.base.Lifespan(t), rows, "%s is built in, so it must always exist", c.lived(t))
	}
}

func (c *checker) facts() {
	b := c.base
	classifying := []lineage.Term{b.Property("type"), b.Property("subc"), b.Property("subp")}
	for f := range b.Facts(lineage.None, lineage.None, lineage.None) {
		if c.stopped() {
			return
		}
		var outlived []lineage.Term
		for _, t := range [...]lineage.Term{f.Subject, f.Object} {
			if !b.Lifespan(t).Contains(f.Span) && !slices.Contains(outlived, t) {
				outlived = append(outlived, t)
			}
		}
		if outlived != nil {
			entities := slices.DeleteFunc([]lineage.Term{f.Subject, f.Object}, func(t lineage.Term) bool { return !b.IsEntity(t) })
			c.report(FactLifespan, entities, f.Span, []int{f.Row}, "(%s, %s, %s) holds over %s, beyond %s",
				b.ShortText(f.Subject), b.ShortText(f.Property), b.ShortText(f.Object), c.interval(f.Span), c.list(outlived))
		}
		if slices.Contains(classifying, f.Property) && !b.Lifespan(f.Object).Contains(b.Lifespan(f.Subject)) {
			c.report(ClassLifespan, []lineage.Term{f.Subject, f.Object}, f.Span, []int{f.Row},
				"%s exists beyond its %s %s", c.lived(f.Subject), b.ShortText(f.Property), c.lived(f.Object))
		}
	}
}

func (c *checker) becomesOrder() {
	for link := range c.base.Links(lineage.None, lineage.None) {
		if c.stopped() {
			return
		}
		if link.Kind == lineage.Becomes {
			c.becomes(link)
		}
	}
}

func (c *checker) becomes(link lineage.Link) {
	links, source, target := []lineage.Link{link}, c.base.Lifespan(link.From), c.base.Lifespan(link.To)
	if !c.undated(link.From) && !c.undated(link.To) && source.To >= target.From {
		c.reportLinks(BecomesOrder, links, "%s does not end before %s, which it becomes, starts", c.lived(link.From), c.lived(link.To))
		return
	}
	// An end that is open says only that the link cannot lie beyond the other end of that lifespan.
	between := lineage.Span{From: source.To, To: target.From}
	if source.To == lineage.Now {
		between.From = source.From
	}
	if target.From == lineage.Start {
		between.To = target.To
	}
	if !meet(between, link.Event) {
		c.reportLinks(BecomesTime, links, "%s becomes %s%s, which is not between the two",
			c.lived(link.From), c.lived(link.To), c.when(link.Event))
	}
}

func (c *checker) reportLinks(rule Rule, links []lineage.Link, format string, args ...any) {
	// An inferred link may rest on references alone, and nobody has claimed that parts went along.
	ofParts := rule == JoinParts || rule == SplitParts || rule == MergeParts
	if ofParts && c.base.Inferred(links[0]) {
		return
	}
	sources, targets := ends(links)
	var rows []int
	for _, link := range links {
		rows = append(rows, link.Row)
	}
	c.report(rule, slices.Concat(sources, targets), links[0].Span, rows, format, args...)
}

// ends returns the distinct entities that links leave, and those that they enter.
func ends(links []lineage.Link) (sources, targets []lineage.Term) {
	for _, link := range links {
		sources, targets = append(sources, link.From), append(targets, link.To)
	}
	slices.Sort(sources)
	slices.Sort(targets)
	return slices.Compact(sources), slices.Compact(targets)
}

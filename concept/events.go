package concept

import (
	"slices"

	"github.com/evograph/c2d/lineage"
)

// events checks each join, split, merge and detach. The joins into one entity are one event,
// and so are the splits of one.
func (c *checker) events() {
	for t := range lineage.Term(c.base.Len()) {
		if c.stopped() {
			return
		}
		var joins, splits []lineage.Link
		for link := range c.base.Links(lineage.None, t) {
			if link.Kind == lineage.Join {
				joins = append(joins, link)
			}
		}
		if joins != nil {
			c.join(t, joins)
		}
		for link := range c.base.Links(t, lineage.None) {
			switch link.Kind {
			case lineage.Split:
				splits = append(splits, link)
			case lineage.Merge:
				c.merge(link)
			case lineage.Detach:
				c.detach(link)
			}
		}
		if splits != nil {
			c.split(t, splits)
		}
	}
}

// withNext adds the time after its end to a span. Spans are closed, so what ends on 31 December
// is in time for an event on 1 January.
func withNext(s lineage.Span) lineage.Span {
	if s.To != lineage.Now {
		s.To++
	}
	return s
}

func meet(a, b lineage.Span) bool {
	_, ok := a.Intersect(b)
	return ok
}

func instant(t lineage.Time) lineage.Span { return lineage.Span{From: t, To: t} }

// startsAt and endsAt report whether an event can be what starts or ends an entity.
func (c *checker) startsAt(t lineage.Term, event lineage.Span) bool {
	return c.undated(t) || meet(instant(c.base.Lifespan(t).From), event)
}

func (c *checker) endsAt(t lineage.Term, event lineage.Span) bool {
	end := c.base.Lifespan(t).To
	return c.undated(t) || end != lineage.Now && meet(withNext(instant(end)), event)
}

// when says when an event is, if that is known.
func (c *checker) when(event lineage.Span) string {
	switch {
	case event == lineage.Always():
		return ""
	case event.From == event.To:
		return " at " + c.base.FormatTime(event.From)
	}
	return " in " + c.interval(event)
}

func (c *checker) join(target lineage.Term, links []lineage.Link) {
	life := c.base.Lifespan(target)
	for i, link := range links {
		switch {
		case !c.startsAt(target, link.Event):
			c.reportLinks(JoinTime, links[i:i+1], "%s does not start when %s joins it%s",
				c.lived(target), c.lived(link.From), c.when(link.Event))
		case !meet(withNext(c.base.Lifespan(link.From)), life):
			c.reportLinks(JoinTime, links[i:i+1], "%s joins %s, but their lifespans do not meet", c.lived(link.From), c.lived(target))
		case !meet(withNext(c.base.Lifespan(link.From)), link.Event):
			c.reportLinks(JoinTime, links[i:i+1], "%s does not exist when it joins %s%s",
				c.lived(link.From), c.lived(target), c.when(link.Event))
		}
	}
	sources, _ := ends(links)
	if stray := c.strayParts(target, life.From, sources, links, fromStart); stray != nil {
		c.reportLinks(JoinParts, links, "%s starts with %s, which no liaison ties to %s", c.lived(target), c.list(stray), c.list(sources))
	}
}

func (c *checker) split(source lineage.Term, links []lineage.Link) {
	_, targets := ends(links)
	c.splitTime(source, targets, links)
	if stray := c.strayParts(source, c.base.Lifespan(source).To, targets, links, fromEnd); stray != nil {
		c.reportLinks(SplitParts, links, "%s ends with %s, which no liaison ties to %s", c.lived(source), c.list(stray), c.list(targets))
	}
}

// splitTime reports at most one finding, since a wrong time would otherwise show at each link.
func (c *checker) splitTime(source lineage.Term, targets []lineage.Term, links []lineage.Link) {
	// A split that has no time of its own happens when its source has ended and all its targets
	// have started. They may be far older, as are the neighbours who share out a country.
	latest := lineage.Start
	if end := c.base.Lifespan(source).To; end != lineage.Now {
		latest = end
	}
	for _, target := range targets {
		latest = max(latest, c.base.Lifespan(target).From)
	}
	for i, link := range links {
		event := link.Event
		if event == lineage.Always() && latest != lineage.Start {
			event = instant(latest)
		}
		switch {
		case !c.endsAt(source, event):
			c.reportLinks(SplitTime, links, "%s does not end when it splits%s into %s", c.lived(source), c.when(event), c.list(targets))
			return
		case !meet(c.base.Lifespan(link.To), withNext(event)):
			c.reportLinks(SplitTime, links[i:i+1], "%s splits%s into %s, which does not exist then",
				c.lived(source), c.when(event), c.lived(link.To))
			return
		}
	}
}

func (c *checker) merge(link lineage.Link) {
	links, source, target := []lineage.Link{link}, link.From, link.To
	switch {
	case !c.endsAt(source, link.Event):
		c.reportLinks(MergeTime, links, "%s does not end when it merges%s into %s", c.lived(source), c.when(link.Event), c.lived(target))
	case !c.endsAt(source, c.base.Lifespan(target)), !meet(withNext(link.Event), withNext(c.base.Lifespan(target))):
		c.reportLinks(MergeTime, links, "%s merges into %s, which does not exist then", c.lived(source), c.lived(target))
	}
	c.needLiaison(MergeParts, link)
}

func (c *checker) detach(link lineage.Link) {
	links, source, target := []lineage.Link{link}, link.From, link.To
	switch {
	case !c.startsAt(target, link.Event):
		c.reportLinks(DetachTime, links, "%s does not start when it detaches%s from %s",
			c.lived(target), c.when(link.Event), c.lived(source))
	case !c.startsAt(target, withNext(c.base.Lifespan(source))), !meet(link.Event, withNext(c.base.Lifespan(source))):
		c.reportLinks(DetachTime, links, "%s detaches from %s, which does not exist then", c.lived(target), c.lived(source))
	}
	c.needLiaison(DetachParts, link)
}

// needLiaison wants some part of a link's source to be, or to evolve into, a part of its
// target. Where the base gives parts to neither, it says nothing either way.
func (c *checker) needLiaison(rule Rule, link lineage.Link) {
	if !c.hasParts(link.From) && !c.hasParts(link.To) {
		return
	}
	heirs := c.evolved(c.withParts([]lineage.Term{link.From}, lineage.Always()), []lineage.Link{link}, fromStart)
	if !slices.ContainsFunc(c.withParts([]lineage.Term{link.To}, lineage.Always()), func(t lineage.Term) bool { return heirs[t] }) {
		c.reportLinks(rule, []lineage.Link{link}, "no liaison ties a part of %s to a part of %s", c.lived(link.From), c.lived(link.To))
	}
}

// strayParts returns the proper parts that whole has at a time, and that are neither parts of
// the others nor reached from such parts along links in the direction d.
func (c *checker) strayParts(
	whole lineage.Term, at lineage.Time, others []lineage.Term, event []lineage.Link, d direction,
) (stray []lineage.Term) {
	if !c.hasParts(whole) {
		return nil
	}
	then := instant(at)
	if at == lineage.Start || at == lineage.Now {
		then = lineage.Always()
	}
	tied := c.evolved(c.withParts(others, lineage.Always()), event, d)
	for _, part := range c.withParts([]lineage.Term{whole}, then)[1:] {
		if !tied[part] {
			stray = append(stray, part)
		}
	}
	return stray
}

func (c *checker) hasParts(whole lineage.Term) bool {
	if c.partOf != lineage.None {
		for f := range c.base.Facts(lineage.None, c.partOf, whole) {
			if f.Subject != whole {
				return true
			}
		}
	}
	return false
}

// withParts returns the wholes and then, transitively, the parts that they have during a span.
func (c *checker) withParts(wholes []lineage.Term, during lineage.Span) []lineage.Term {
	all, _ := c.closure(wholes, func(whole lineage.Term, reach func(lineage.Term)) {
		for f := range c.base.Facts(lineage.None, c.partOf, whole) {
			if meet(f.Span, during) {
				reach(f.Subject)
			}
		}
	})
	return all
}

// evolved returns the entities and all that links lead to from them. The event under
// test is no evidence for itself, so its own links are not followed.
func (c *checker) evolved(entities []lineage.Term, event []lineage.Link, d direction) termSet {
	own := map[[2]lineage.Term]bool{}
	for _, link := range event {
		own[[2]lineage.Term{link.From, link.To}] = true
	}
	_, reached := c.closure(entities, func(t lineage.Term, reach func(lineage.Term)) {
		want := [2]lineage.Term{lineage.None, lineage.None}
		want[d] = t
		for link := range c.base.Links(want[0], want[1]) {
			if pair := [2]lineage.Term{link.From, link.To}; link.Kind != event[0].Kind || !own[pair] {
				reach(pair[d.opposite()])
			}
		}
	})
	return reached
}

type termSet map[lineage.Term]bool

// closure returns the seeds and all that expand reaches from them, as a list and as a set.
func (c *checker) closure(seeds []lineage.Term, expand func(from lineage.Term, reach func(lineage.Term))) ([]lineage.Term, termSet) {
	var list []lineage.Term
	set := termSet{}
	reach := func(t lineage.Term) {
		if !set[t] {
			set[t] = true
			list = append(list, t)
		}
	}
	for _, seed := range seeds {
		reach(seed)
	}
	for i := 0; i < len(list) && !c.stopped(); i++ {
		expand(list[i], reach)
	}
	return list, set
}

package picture

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/evograph/c2d/internal/report/wording"
	"github.com/evograph/c2d/lineage"
)

// Lineage is an entity with its nearest predecessors and successors.
type Lineage struct {
	// Note says what was left out, or is "".
	Note string
	// Kinds are those of the links that are drawn.
	Kinds []lineage.Kind
	// Timed is false if nothing has a time, so that only the links order the entities.
	Timed bool

	base     *lineage.Base
	entity   lineage.Term
	entities []lineage.Term
	spans    map[lineage.Term]lineage.Span
	links    []lineage.Link
}

const (
	mostEntities = 24
	rowHeight    = 38
	barHeight    = 10
	firstRow     = 26

	// In percent of the width.
	narrowestBar = 0.4
	labelsTurnAt = 55 // further right, a label stands before its bar
)

// OfEntity gathers the entities that links connect with one, nearest first.
func OfEntity(base *lineage.Base, entity lineage.Term) *Lineage {
	l := &Lineage{base: base, entity: entity, entities: []lineage.Term{entity}, spans: map[lineage.Term]lineage.Span{}}
	// generation orders entities that no time does.
	generation := map[lineage.Term]int{entity: 0}
	reach := func(other lineage.Term, number int) bool {
		if _, known := generation[other]; known {
			return true
		}
		if len(l.entities) == mostEntities {
			l.Note = fmt.Sprintf("Cut down: only the nearest %d entities are drawn.", mostEntities)
			return false
		}
		generation[other], l.entities = number, append(l.entities, other)
		return true
	}
	for i := 0; i < len(l.entities); i++ {
		e := l.entities[i]
		l.spans[e] = base.Lifespan(e)
		l.Timed = l.Timed || l.spans[e] != lineage.Always()
		for link := range base.Links(lineage.None, e) {
			reach(link.From, generation[e]-1)
		}
		for link := range base.Links(e, lineage.None) {
			if reach(link.To, generation[e]+1) {
				l.links, l.Kinds = append(l.links, link), append(l.Kinds, link.Kind)
			}
		}
	}
	if !l.Timed {
		for e, number := range generation {
			const pitch, length = 10, 7 // made-up times, which leave a gap for the arrows
			start := lineage.Time(pitch * number)
			l.spans[e] = lineage.Span{From: start, To: start + length}
		}
	}
	slices.SortStableFunc(l.entities, func(a, b lineage.Term) int {
		return cmp.Or(cmp.Compare(l.spans[a].From, l.spans[b].From), cmp.Compare(generation[a], generation[b]))
	})
	slices.Sort(l.Kinds)
	l.Kinds = slices.Compact(l.Kinds)
	return l
}

// axis returns the times at its two ends, with room for spans that are open, and its ticks.
func (l *Lineage) axis() (first, last float64, ticks []tick) {
	first, last = math.Inf(1), math.Inf(-1)
	var openStart, openEnd bool
	for _, span := range l.spans {
		openStart, openEnd = openStart || span.From == lineage.Start, openEnd || span.To == lineage.Now
		for _, t := range []lineage.Time{span.From, span.To} {
			if t != lineage.Start && t != lineage.Now {
				first, last = min(first, float64(t)), max(last, float64(t)+1)
			}
		}
	}
	room := max((last-first)/4, 1)
	ticks = l.ticks(first, last)
	if openStart {
		first -= room
		ticks = slices.Insert(ticks, 0, tick{at: first, label: "start"})
	}
	if openEnd {
		last += room
		ticks = append(ticks, tick{at: last, label: "now"})
	}
	return first, last, ticks
}

// Inline draws a bar for each entity's lifespan, and an arrow for each link, across the
// width that a page gives it. describe gives an entity's label and address.
func (l *Lineage) Inline(describe func(lineage.Term) (label, href string)) string {
	first, last, ticks := l.axis()
	x := func(t float64) float64 { return 100 * (min(max(t, first), last) - first) / (last - first) }
	bar := func(e lineage.Term) (left, right, y float64) {
		left, right = x(float64(l.spans[e].From)), x(float64(l.spans[e].To)+1)
		return left, max(right, left+narrowestBar), float64(slices.Index(l.entities, e)*rowHeight + firstRow)
	}
	const belowRows, toTicks, axisRoom, longestLabel = 6, 16, 22, 48
	height := len(l.entities)*rowHeight + belowRows
	var c canvas
	c.printf(svgStart+` class="lineage" width="100%%" height="%d" overflow="visible" font-size="12" aria-label="Lineage"><defs>`,
		height+axisRoom)
	for _, kind := range l.Kinds {
		c.arrowhead("to-"+kind.String(), kind.String(), stepColour)
	}
	c.WriteString("</defs>")
	if l.Timed {
		for i, tick := range ticks {
			c.printf(`<line class="grid" x1="%.2f%%" x2="%.2[1]f%%" y2="%d" stroke="%s"/>`, x(tick.at), height, rule)
			c.tick(x(tick.at), height+toTicks, len(ticks)-1-i, tick.label)
		}
	}
	for _, e := range l.entities {
		label, href := describe(e)
		left, right, y := bar(e)
		class, place := "lifespan", fmt.Sprintf(`x="%.2f%%" dx="8"`, left)
		if e == l.entity {
			class += " current"
		}
		if left > labelsTurnAt {
			place = fmt.Sprintf(`x="%.2f%%" dx="-8" text-anchor="end"`, left)
		}
		c.link(href, wording.Clip(label, tooltipLength)+", "+LifespanText(l.base, l.base.Lifespan(e)), func() {
			c.printf(`<rect class="%s" x="%.2f%%" y="%.0f" width="%.2f%%" height="%d" rx="3" fill="%s" stroke="%s"/>`,
				class, left, y-barHeight/2, right-left, barHeight, dataFill, dataColour)
			if left <= labelsTurnAt {
				y -= barHeight + toBaseline
			}
			c.printf(`<text class="halo" %s y="%.0f" %s>%s</text>`,
				place, y+toBaseline, halo(ink), escape(wording.Clip(label, longestLabel)))
		})
	}
	for _, link := range l.links {
		fromLeft, fromRight, y1 := bar(link.From)
		toLeft, toRight, y2 := bar(link.To)
		at := toLeft
		if l.Timed && link.Event.From != lineage.Start {
			at = x(float64(link.Event.From))
		} else if l.Timed && link.Kind == lineage.Merge {
			at = fromRight
		}
		// Links of one event share a line, so a dot marks each bar that takes part.
		start := min(max(at, fromLeft), fromRight)
		c.printf(`<circle class="head %s" cx="%.2f%%" cy="%.0f" r="3.5" fill="%s"/>`, link.Kind, start, y1, stepColour)
		c.printf(`<line class="link %s" x1="%.2f%%" y1="%.0f" x2="%.2f%%" y2="%.0f" stroke="%s" stroke-width="1.5" `+
			`marker-end="url(#to-%[1]s)"><title>%[1]s</title></line>`,
			link.Kind, start, y1, min(max(at, toLeft), toRight), y2-math.Copysign(barHeight/2, y2-y1), stepColour)
	}
	return c.String() + "</svg>"
}

type tick struct {
	at    float64
	label string
}

// ticks returns round integers or, in a dated base, the starts of round years.
func (l *Lineage) ticks(first, last float64) (ticks []tick) {
	const secondsADay = 24 * 60 * 60
	from, to, place := first, last, func(n float64) float64 { return n }
	if l.base.Dated() {
		year := func(day float64) float64 { return float64(time.Unix(int64(day)*secondsADay, 0).UTC().Year()) }
		from, to = year(first), year(last)
		place = func(year float64) float64 {
			return float64(time.Date(int(year), 1, 1, 0, 0, 0, 0, time.UTC).Unix() / secondsADay)
		}
	}
	const most = 7
	step := max(1, roundStep((to-from)/most))
	for i := range most + 1 {
		n := (math.Ceil(from/step) + float64(i)) * step
		if place(n) >= first && place(n) <= last {
			ticks = append(ticks, tick{at: place(n), label: fmt.Sprint(int64(n))})
		}
	}
	if ticks == nil {
		ticks = []tick{{at: first, label: l.base.FormatTime(lineage.Time(first))}}
	}
	return ticks
}

// LifespanText writes a span of an evolution base for people.
func LifespanText(base *lineage.Base, span lineage.Span) string {
	switch {
	case span == lineage.Always():
		return "always"
	case span.From == span.To:
		return base.FormatTime(span.From)
	}
	return base.FormatTime(span.From) + " to " + base.FormatTime(span.To)
}

package picture

import (
	"fmt"
	"math"
	"strconv"

	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/report/wording"
)

// Point is a value at an instant.
type Point struct {
	Instant graph.Instant
	Value   float64
}

// Plot draws values over a history's instants. It fills the width that a page gives it, and
// its text keeps its size.
type Plot struct {
	Title string
	Last  graph.Instant
	// Date gives the second line of an instant's tick.
	Date func(graph.Instant) string
}

const (
	plotTop     = 10
	plotHeight  = 110
	axisHeight  = 38
	instantLine = plotTop + plotHeight + 16
	dateLine    = plotTop + plotHeight + 30
	valueTicks  = 3 // at most, about
	timeTicks   = 5
	mostBars    = 200
	mostSteps   = 1000 // across a plot; more than a pixel can show are drawn as their range
)

// slot returns where an instant's share of the width begins, in percent.
func (p Plot) slot(t graph.Instant) float64 { return 100 * float64(t) / float64(p.Last+1) }

// Steps draws values that each hold until the next. One that is not finite leaves a gap.
func (p Plot) Steps(points []Point) string {
	low, high := math.Inf(1), math.Inf(-1)
	for _, point := range points {
		if isPlottable(point.Value) {
			low, high = min(low, point.Value), max(high, point.Value)
		}
	}
	if low > high {
		return ""
	}
	var c, line canvas
	y := p.begin(&c, min(low, 0), max(high, 0))
	for i := 0; i < len(points); {
		if !isPlottable(points[i].Value) {
			i++
			continue
		}
		start := p.slot(points[i].Instant)
		line.printf("M%.2f %.1f", start, y(points[i].Value))
		for i < len(points) && isPlottable(points[i].Value) {
			x, low, high := p.slot(points[i].Instant), points[i].Value, points[i].Value
			// Points too close to tell apart are drawn as their range.
			for ; i < len(points) && isPlottable(points[i].Value) && p.slot(points[i].Instant) < x+100.0/mostSteps; i++ {
				low, high = min(low, points[i].Value), max(high, points[i].Value)
			}
			line.printf("H%.2f", x)
			if low != high {
				line.printf("V%.1fV%.1f", y(low), y(high))
			}
			line.printf("V%.1f", y(points[i-1].Value))
		}
		end := 100.0
		if i < len(points) {
			end = p.slot(points[i].Instant)
		}
		line.printf("H%.2f", end)
		c.printf(`<svg height="%d" viewBox="0 0 100 %[1]d" preserveAspectRatio="none" overflow="visible">`+
			`<path class="area" d="%sV%.1fH%.2fz" fill="%s" fill-opacity="0.12"/>`+
			`<path class="series" d="%[2]s" fill="none" stroke="%[5]s" stroke-width="2" vector-effect="non-scaling-stroke"/></svg>`,
			plotTop+plotHeight, line.String(), y(0), start, dataColour)
		line.Reset()
	}
	return c.String() + "</svg>"
}

// isPlottable is false for NaN, and for values whose range would overflow.
func isPlottable(value float64) bool { return math.Abs(value) < 1e300 }

// Bars draws counts, summed over runs of instants where there are too many to tell apart.
// Each bar links to what href gives for its first and last instant.
func (p Plot) Bars(points []Point, href func(graph.Span) string) string {
	size := p.Last/mostBars + 1
	sums, high := make([]float64, p.Last/size+1), 0.0
	for _, point := range points {
		sums[point.Instant/size] += point.Value
		high = max(high, sums[point.Instant/size])
	}
	var c canvas
	y := p.begin(&c, 0, high)
	c.WriteString(`<g class="bars" aria-hidden="true">`)
	for i, sum := range sums {
		if sum == 0 {
			continue
		}
		span := graph.Span{From: graph.Instant(i) * size, To: min(p.Last, graph.Instant(i+1)*size-1)}
		share := p.slot(span.To+1) - p.slot(span.From)
		const filled, widest = 0.8, 6 // of its share, and in percent
		width, top := min(filled*share, widest), min(y(sum), y(0)-1)
		left := p.slot(span.From) + (share-width)/2
		// The records below lead to the same pages, so the keyboard need not pass through every bar.
		c.printf(`<a href="%s" tabindex="-1"><title>%s at %s, %s</title>`,
			escape(href(span)), formatValue(sum), SpanText(span), escape(p.Date(span.To)))
		c.printf(`<rect class="bar" x="%.2f%%" y="%.1f" width="%.2f%%" height="%.1f" fill="%s"/></a>`,
			left, top, width, y(0)-top, stepColour)
	}
	return c.String() + "</g></svg>"
}

// begin draws the axes for a range of values, and returns the height of each value.
func (p Plot) begin(c *canvas, low, high float64) func(float64) float64 {
	if high-low < 1e-300 {
		high = 1
	}
	step := roundStep((high - low) / valueTicks)
	if low == math.Trunc(low) && high == math.Trunc(high) {
		step = max(step, 1)
	}
	first, last := math.Floor(low/step), math.Ceil(high/step)
	y := func(value float64) float64 { return plotTop + plotHeight*(last-value/step)/(last-first) }
	c.printf(svgStart+` class="plot" width="100%%" height="%d" overflow="visible" font-size="11" role="img" aria-label="%s">`,
		plotTop+plotHeight+axisHeight, escape(p.Title))
	for i := first; i <= last; i++ {
		c.printf(`<line class="grid" x2="100%%" y1="%.0f" y2="%.0[1]f" stroke="%s"/>`, y(i*step), rule)
		c.printf(`<text class="faint" x="-8" y="%.0f" text-anchor="end" fill="%s">%s</text>`,
			y(i*step)+toBaseline, faint, formatValue(i*step))
	}
	every, date := graph.Instant(max(1, roundStep(float64(p.Last)/timeTicks))), ""
	for t := graph.Instant(0); t <= p.Last; t += every {
		x := (p.slot(t) + p.slot(t+1)) / 2
		c.tick(x, instantLine, int(t/every), fmt.Sprint(t))
		if p.Date(t) != date {
			date = p.Date(t)
			c.tick(x, dateLine, int(t/every), date)
		}
	}
	return y
}

// tick labels an axis. A narrow page may hide the odd ones.
func (c *canvas) tick(x float64, y, index int, label string) {
	class, anchor := "faint", "middle"
	if index%2 == 1 {
		class += " odd"
	}
	const nearRightEdge = 94 // percent
	if x > nearRightEdge {
		anchor = "end"
	}
	c.printf(`<text class="%s" x="%.2f%%" y="%d" text-anchor="%s" fill="%s">%s</text>`, class, x, y, anchor, faint, escape(label))
}

// roundStep returns the least of 1, 2 and 5 times a power of ten that is at least a size.
func roundStep(size float64) float64 {
	power := math.Pow(10, math.Floor(math.Log10(size)))
	for _, factor := range []float64{1, 2, 5} {
		if factor*power >= size {
			return factor * power
		}
	}
	return 10 * power
}

func formatValue(value float64) string {
	if value == math.Trunc(value) && math.Abs(value) < 1e6 {
		return wording.Number(int(value))
	}
	return strconv.FormatFloat(value, 'g', 4, 64)
}

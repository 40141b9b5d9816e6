package picture

import (
	"fmt"
	"html"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	ink        = "#1f2430"
	faint      = "#667085"
	rule       = "#d9dde5"
	paper      = "#ffffff"
	dataColour = "#2456c8"
	dataFill   = "#e8efff"
	stepColour = "#b4530a"
	stepFill   = "#ffefd9"
)

const svgStart = `<svg xmlns="http://www.w3.org/2000/svg"`

// toBaseline leads from the middle of a line of text down to where SVG places it.
const toBaseline = 4

// canvas gathers SVG.
type canvas struct{ strings.Builder }

func (c *canvas) printf(format string, args ...any) { fmt.Fprintf(c, format, args...) }

// link wraps what draw writes in a link if href is not empty, and gives it a tooltip.
func (c *canvas) link(href, tooltip string, draw func()) {
	tag := "g"
	if href == "" {
		c.WriteString("<g>")
	} else {
		tag = "a"
		c.printf(`<a href="%s">`, escape(href))
	}
	c.printf("<title>%s</title>", escape(tooltip))
	draw()
	c.printf("</%s>\n", tag)
}

// halo returns the attributes of a text that stays readable where it crosses a line.
func halo(colour string) string {
	return fmt.Sprintf(`fill="%s" stroke="%s" stroke-width="4" paint-order="stroke"`, colour, paper)
}

func (c *canvas) arrowhead(id, class, colour string) {
	c.printf(`<marker id="%s" viewBox="0 0 8 8" refX="7" refY="4" `+
		`markerWidth="8" markerHeight="8" markerUnits="userSpaceOnUse" orient="auto">`+
		`<path class="head %s" d="M0 0.5L8 4L0 7.5z" fill="%s"/></marker>`, id, class, colour)
}

func escape(text string) string { return html.EscapeString(printable(text)) }

// printable replaces what XML cannot hold, and what would break a line.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xFFFE || r == 0xFFFF {
			return utf8.RuneError
		}
		return r
	}, text)
}

// textWidth guesses the width of a line in pixels, at the size of 12.
func textWidth(text string) (width float64) {
	const wide, capital, other = 12, 8.6, 6.6
	const firstWideRune = 0x2E80 // where the scripts of East Asia begin
	for _, r := range text {
		switch {
		case r >= firstWideRune:
			width += wide
		case unicode.IsUpper(r):
			width += capital
		default:
			width += other
		}
	}
	return width
}

package lineage

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Number is a value that has been read as a number.
type Number struct {
	// Plain spells it with a decimal point, and nothing between its thousands.
	Plain string
	// Guessed is set if it has two readings, as 1.000 has, and its file does not show which is meant.
	Guessed bool
}

// Number reads a text as a number, the way the base's file writes numbers: with a decimal
// point or a decimal comma, and with or without thousands set apart.
func (b *Base) Number(text string) (Number, bool) {
	n := readNumeral(text)
	if !n.isAmbiguous() {
		plain := cmp.Or(n.byPoint, n.byComma)
		return Number{Plain: plain}, plain != ""
	}
	if mark := b.notation.proven(); mark != 0 {
		return Number{Plain: n.by(mark)}, true
	}
	// Where nothing hints at decimal commas, a point is just a point.
	usual := !b.notation.sawComma && b.notation.usual() == '.' && strings.Contains(text, ".")
	return Number{Plain: n.by(b.notation.usual()), Guessed: !usual}, true
}

// notation is what is known of how a file writes numbers.
type notation struct {
	separator          byte // of its cells; 0 if there is no file
	sawPoint, sawComma bool // some number can be read only with that decimal mark
}

func (n *notation) learn(cell string) {
	if strings.Contains(cell, ".") || strings.Contains(cell, ",") {
		read := readNumeral(cell)
		n.sawPoint = n.sawPoint || read.byPoint != "" && read.byComma == ""
		n.sawComma = n.sawComma || read.byComma != "" && read.byPoint == ""
	}
}

// proven returns the decimal mark that all the file's numbers agree on, or 0.
func (n notation) proven() byte {
	switch {
	case n.sawPoint == n.sawComma:
		return 0
	case n.sawComma:
		return ','
	}
	return '.'
}

// usual returns the decimal mark that goes with the separator: a spreadsheet saves with
// semicolons where the comma is taken.
func (n notation) usual() byte {
	if n.separator == ';' {
		return ','
	}
	return '.'
}

// numeral is a text's plain spelling under each decimal mark, or "" where it is no number.
type numeral struct{ byPoint, byComma string }

func (n numeral) isAmbiguous() bool {
	return n.byPoint != "" && n.byComma != "" && n.byPoint != n.byComma
}

func (n numeral) by(mark byte) string {
	if mark == ',' {
		return n.byComma
	}
	return n.byPoint
}

func readNumeral(text string) numeral {
	text = strings.TrimSpace(text)
	if text == "" || text[0] > '9' && text[0] < utf8.RuneSelf {
		return numeral{} // most texts begin with a letter
	}
	// NFKC makes plain spaces and digits of no-break and full-width ones.
	text = strings.Replace(norm.NFKC.String(text), "−", "-", 1)
	return numeral{byPoint: plainNumber(text, ".", ","), byComma: plainNumber(text, ",", ".")}
}

// number = [ sign ] ( digits | group { between group } ) [ decimal digits ] [ exponent ]
func plainNumber(text, decimal, thousands string) string {
	sign, exponent := "", ""
	if strings.HasPrefix(text, "-") || strings.HasPrefix(text, "+") {
		sign, text = text[:1], text[1:]
	}
	if at := strings.IndexAny(text, "eE"); at >= 0 {
		text, exponent = text[:at], text[at:]
		if _, err := strconv.Atoi(exponent[1:]); err != nil {
			return ""
		}
	}
	whole, fraction, _ := strings.Cut(text, decimal)
	for _, between := range []string{thousands, " ", "'", "’"} {
		if strings.Contains(whole, between) && isGrouped(strings.Split(whole, between)) {
			whole = strings.ReplaceAll(whole, between, "")
		}
	}
	switch {
	case !isDigits(whole + fraction):
		return ""
	case fraction == "":
		return sign + whole + exponent
	}
	return sign + whole + "." + fraction + exponent
}

func isGrouped(groups []string) bool {
	const size = 3
	for _, group := range groups[1:] {
		if len(group) != size {
			return false
		}
	}
	return groups[0] != "" && len(groups[0]) <= size && groups[0][0] != '0'
}

func isDigits(text string) bool { return text != "" && strings.Trim(text, "0123456789") == "" }

// weight reads the cell of a weight. The doubt, if there is one, is for a warning.
func (n notation) weight(text string) (weight float64, doubt, err error) {
	if strings.TrimSpace(text) == "" {
		return 1, nil, nil
	}
	read := readNumeral(text)
	plain := cmp.Or(read.byPoint, read.byComma)
	if read.isAmbiguous() {
		// A weight is off by a thousand if this goes wrong, so the separator must not speak against the proof.
		mark := n.proven()
		if mark != n.usual() && (n.separator == ',' || n.separator == ';') {
			mark = 0
		}
		plain = read.by(cmp.Or(mark, n.usual()))
		if mark == 0 {
			small, large := read.byPoint, read.byComma
			if strings.Contains(text, ",") {
				small, large = large, small
			}
			doubt = fmt.Errorf("the weight %q is ambiguous: write %s or %s0", text, large, small)
			if plain == large {
				return 0, nil, doubt
			}
			doubt = fmt.Errorf("%w; it is read as the second", doubt)
		}
	}
	weight, err = strconv.ParseFloat(plain, 64)
	if err != nil {
		return 0, nil, fmt.Errorf("got the weight %q, want a number", text)
	}
	return math.Abs(weight), doubt, checkWeight(weight) // Abs turns -0 into 0
}

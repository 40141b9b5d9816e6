package engine

import (
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Type is one of XPath's four types.
type Type uint8

// The types.
const (
	NodeSet Type = iota
	Boolean
	Number
	String
)

func (t Type) String() string { return [...]string{"node-set", "boolean", "number", "string"}[t] }

func convertScalar(v scalar, from, to Type) scalar {
	switch {
	case from == to:
	case to == Boolean:
		return boolean(v.text != "" || v.number != 0 && !math.IsNaN(v.number))
	case from == String:
		return number(parseNumber(v.text))
	case to == String && from == Boolean:
		return text(strconv.FormatBool(v.isTrue()))
	case to == String:
		return text(formatNumber(v.number))
	}
	return v
}

func isSpace(r rune) bool { return r == ' ' || r == '\t' || r == '\n' || r == '\r' }

// parseNumber takes only what XPath does: no "+", exponent or name.
func parseNumber(s string) float64 {
	s = strings.TrimFunc(s, isSpace)
	digits, points := 0, 0
	for _, c := range []byte(strings.TrimPrefix(s, "-")) {
		switch {
		case c >= '0' && c <= '9':
			digits++
		case c == '.' && points == 0:
			points++
		default:
			return math.NaN()
		}
	}
	if digits == 0 {
		return math.NaN()
	}
	n, _ := strconv.ParseFloat(s, 64) // too large a number is infinity
	return n
}

func formatNumber(n float64) string {
	switch {
	case n == 0:
		return "0"
	case math.IsInf(n, 1):
		return "Infinity"
	case math.IsInf(n, -1):
		return "-Infinity"
	}
	return strconv.FormatFloat(n, 'f', -1, 64)
}

// round takes a half upwards, and keeps the sign of what becomes zero.
func round(n float64) float64 {
	rounded := math.Floor(n)
	if n-rounded >= 0.5 {
		rounded++
	}
	return math.Copysign(rounded, n)
}

func substring(v []scalar) scalar {
	s, first, end := v[0].text, round(v[1].number), math.Inf(1)
	if len(v) > 2 {
		end = first + round(v[2].number)
	}
	start, position := -1, 0.0
	for offset := range s {
		position++
		inside := position >= first && position < end
		if inside && start < 0 {
			start = offset
		} else if !inside && start >= 0 {
			return text(s[start:offset])
		}
	}
	if start < 0 {
		return scalar{}
	}
	return text(s[start:])
}

func substringBefore(v []scalar) scalar {
	return text(v[0].text[:max(0, strings.Index(v[0].text, v[1].text))])
}

func substringAfter(v []scalar) scalar {
	_, after, _ := strings.Cut(v[0].text, v[1].text)
	return text(after)
}

func normalizeSpace(v []scalar) scalar {
	s := strings.TrimFunc(v[0].text, isSpace)
	if !strings.ContainsAny(s, "\t\n\r") && !strings.Contains(s, "  ") {
		return text(s)
	}
	var b strings.Builder
	for word := range strings.FieldsFuncSeq(s, isSpace) {
		if b.Len() > 0 {
			b.WriteByte(' ')
		}
		b.WriteString(word)
	}
	return text(b.String())
}

func translate(v []scalar) scalar {
	from, to := v[1].text, []rune(v[2].text)
	return text(strings.Map(func(r rune) rune {
		offset := strings.IndexRune(from, r)
		if offset < 0 {
			return r
		}
		i := utf8.RuneCountInString(from[:offset])
		if i < len(to) {
			return to[i]
		}
		return -1
	}, v[0].text))
}

// speaks reports whether an xml:lang, if there is one, is a language or one of its sublanguages.
func speaks(v []scalar) scalar {
	lang, want := v[0].text, v[1].text
	if len(lang) > len(want) && lang[len(want)] == '-' {
		lang = lang[:len(want)]
	}
	return boolean(v[0].isTrue() && strings.EqualFold(lang, want))
}

func negate(v []scalar) scalar { return boolean(!v[0].isTrue()) }

func hasPrefix(v []scalar) scalar    { return boolean(strings.HasPrefix(v[0].text, v[1].text)) }
func containsText(v []scalar) scalar { return boolean(strings.Contains(v[0].text, v[1].text)) }
func stringLength(v []scalar) scalar { return number(float64(utf8.RuneCountInString(v[0].text))) }
func alwaysTrue([]scalar) scalar     { return boolean(true) }
func alwaysFalse([]scalar) scalar    { return boolean(false) }
func roundDown(v []scalar) scalar    { return number(math.Floor(v[0].number)) }
func roundUp(v []scalar) scalar      { return number(math.Ceil(v[0].number)) }
func roundNearest(v []scalar) scalar { return number(round(v[0].number)) }

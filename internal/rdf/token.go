package rdf

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/evograph/c2d/internal/xmltext"
)

// barredFromIRI has the characters beyond the space that no IRI may have.
var barredFromIRI = [256]bool{'<': true, '>': true, '"': true, '{': true, '}': true, '|': true, '^': true, '`': true, '\\': true}

func isPlainInIRI(c byte) bool { return c > ' ' && !barredFromIRI[c] }

// space skips white space and comments. Within a statement of N-Triples it stays on the line.
func (w *window) space(acrossLines bool) {
	for w.pos < len(w.text) {
		switch c := w.text[w.pos]; {
		case c == ' ', c == '\t', acrossLines && (c == '\n' || c == '\r'):
			w.pos++
		case c == '#':
			comment, _ := cutBefore(w.text[w.pos:], "\r\n")
			w.pos += len(comment)
		default:
			return
		}
	}
}

// iriRef = "<" { character | unicodeEscape } ">"
func (w *window) iriRef() string {
	w.expect('<', "an IRI in angle brackets")
	var unescaped []byte
	for {
		text, start, end := w.text, w.pos, w.pos
		for end < len(text) && isPlainInIRI(text[end]) {
			end++
		}
		w.pos = end
		switch {
		case w.accept('>'):
			return joined(unescaped, text[start:end])
		case w.peek(0) == '<' && text[end-1] == '<':
			w.failf(end-1, "got a quoted triple of RDF-star, want RDF 1.1: state it with rdf:subject, rdf:predicate and rdf:object")
		case w.peek(0) != '\\':
			w.want(`">" or a character that an IRI may have`)
		}
		r := w.unicodeEscape()
		if isBarredFromIRI(r) {
			w.failf(end, "got an escape for %q, which no IRI may have", r)
		}
		unescaped = utf8.AppendRune(append(unescaped, text[start:end]...), r)
	}
}

// joined copies nothing for a token that had no escape.
func joined(unescaped []byte, rest string) string {
	if unescaped == nil {
		return rest
	}
	return string(append(unescaped, rest...))
}

// unicodeEscape = "\u" 4 * hex | "\U" 8 * hex
func (w *window) unicodeEscape() rune {
	start, digits := w.pos, 0
	switch w.peek(1) {
	case 'u':
		digits = 4
	case 'U':
		digits = 8
	default:
		w.failf(start, `got an unknown escape; write a backslash as \\`)
	}
	hex := w.text[start+len(`\u`):]
	code, err := strconv.ParseUint(hex[:min(digits, len(hex))], 16, 32)
	if err != nil || len(hex) < digits || !utf8.ValidRune(rune(code)) {
		w.failf(start, "want %d hexadecimal digits that stand for a character", digits)
	}
	w.pos += len(`\u`) + digits
	return rune(code)
}

// string = quote { character | escape } quote, where a long one has three quotes at each end
func (w *window) string(allowLong bool) string {
	opening, quote := w.pos, w.peek(0)
	closing := w.text[opening : opening+1]
	isLong := allowLong && w.peek(1) == quote && w.peek(2) == quote
	if isLong {
		closing = w.text[opening : opening+3]
	}
	w.pos += len(closing)
	var unescaped []byte
	for start := w.pos; ; {
		text, end := w.text, w.pos
		for end < len(text) && text[end] != quote && text[end] != '\\' && text[end] > '\r' {
			end++
		}
		w.pos = end
		switch {
		case strings.HasPrefix(text[end:], closing):
			w.pos += len(closing)
			return joined(unescaped, text[start:end])
		case end == len(text):
			w.cutOff()
			w.failf(opening, "this string is never closed")
		case text[end] == '\\':
			unescaped = utf8.AppendRune(append(unescaped, text[start:end]...), w.stringEscape())
			start = w.pos
		case !isLong && (text[end] == '\n' || text[end] == '\r'):
			w.failf(opening, `this string is not closed on its line; write a line break as \n`)
		default:
			w.pos++
		}
	}
}

func (w *window) stringEscape() rune {
	const letters, meanings = `tbnrf"'\`, "\t\b\n\r\f\"'\\"
	at := strings.IndexByte(letters, w.peek(1))
	if at < 0 {
		return w.unicodeEscape()
	}
	w.pos += len(`\n`)
	return rune(meanings[at])
}

// language = letter { letter } { "-" ( letter | digit ) { letter | digit } }
func (w *window) language() string {
	start := w.pos
	for isFirst := true; isFirst || w.accept('-'); isFirst = false {
		part := w.pos
		for isLetter(w.peek(0)) || !isFirst && isDigit(w.peek(0)) {
			w.pos++
		}
		if w.pos == part {
			w.want("a language such as en or pt-BR")
		}
	}
	return w.text[start:w.pos]
}

// number = [ sign ] { digit } [ "." { digit } ] [ exponent ], with a digit before the exponent
func (w *window) number() Term {
	start, datatype := w.pos, XSD+"integer"
	w.sign()
	digits := w.digits()
	// A point that nothing of a number follows ends the statement.
	if w.peek(0) == '.' && (isDigit(w.peek(1)) || digits > 0 && w.isExponent(1)) {
		w.pos++
		digits += w.digits()
		datatype = XSD + "decimal"
	}
	if digits == 0 {
		w.pos = start
		w.want("an object")
	}
	if w.isExponent(0) {
		w.pos++
		w.sign()
		w.digits()
		datatype = XSD + "double"
	}
	return Term{Kind: Literal, Value: w.text[start:w.pos], Datatype: datatype}
}

func (w *window) sign() {
	if c := w.peek(0); c == '+' || c == '-' {
		w.pos++
	}
}

func (w *window) digits() int {
	start := w.pos
	for isDigit(w.peek(0)) {
		w.pos++
	}
	return w.pos - start
}

func (w *window) isExponent(ahead int) bool {
	next := w.peek(ahead + 1)
	return w.peek(ahead)|0x20 == 'e' && (isDigit(next) || (next == '+' || next == '-') && isDigit(w.peek(ahead+2)))
}

// nameKind is a kind of name. They differ in the characters that they may have.
type nameKind uint8

const (
	prefixName nameKind = iota // begins with a letter
	blankLabel                 // or with a digit or "_"
	localName                  // and may have colons and escapes
)

// word reads a name, which may be empty. It may hold full stops, but not at either end.
func (w *window) word(kind nameKind) string {
	text, start := w.text, w.pos
	end, hasEscape := start, false
scan:
	for at := start; at < len(text); {
		switch c := text[at]; {
		case isLetter(c), (isDigit(c) || c == '_') && (at > start || kind != prefixName), c == '-' && at > start:
			at++
		case c == '.' && at > start:
			at++
			continue
		case c >= utf8.RuneSelf:
			r, size := utf8.DecodeRuneInString(text[at:])
			if !xmltext.IsNameChar(r) || at == start && !xmltext.IsNameStart(r) {
				break scan
			}
			at += size
		case kind != localName:
			break scan
		case c == ':':
			at++
		case c == '%' || c == '\\':
			hasEscape = hasEscape || c == '\\'
			at += w.localEscapeSize(at)
		default:
			break scan
		}
		end = at
	}
	w.pos = end
	if hasEscape {
		return strings.ReplaceAll(text[start:end], `\`, "")
	}
	return text[start:end]
}

// localEscape = "%" hex hex | "\" punctuation
func (w *window) localEscapeSize(at int) int {
	const hex, punctuation = "0123456789abcdefABCDEF", "_~.-!$&'()*+,;=/?#@%"
	rest := w.text[at:]
	switch {
	case rest[0] == '%' && len(rest) >= len("%20") && strings.Trim(rest[1:len("%20")], hex) == "":
		return len("%20")
	case rest[0] == '\\' && len(rest) >= len(`\#`) && strings.IndexByte(punctuation, rest[1]) >= 0:
		return len(`\#`)
	}
	w.failf(at, `got an escape that a name cannot have, want one such as %%20 or \#`)
	return 0
}

// IsLocalName reports whether text may follow a prefix in Turtle with no escape.
func IsLocalName(text string) bool { return isWord(text, localName) }

// IsBlankLabel reports whether text may follow "_:" in Turtle.
func IsBlankLabel(text string) bool { return text != "" && isWord(text, blankLabel) }

// IsPrefix reports whether Turtle can declare text as a prefix.
func IsPrefix(text string) bool { return isWord(text, prefixName) }

func isWord(text string, kind nameKind) bool {
	w := window{text: text}
	return !strings.ContainsAny(text, `%\`) && w.word(kind) == text
}

package merge

import (
	"strings"
	"unicode"

	"github.com/evograph/c2d/internal/xmltext"
)

// token is a word or a node in prose.
type token struct {
	symbol   symbol
	spelling string // of a word
	isTag    bool   // see markup.go
}

// symbol is what makes tokens of different versions equal.
type symbol struct {
	word string
	node node
}

func (t token) isWord() bool { return t.symbol.node == nowhere }

// tokens is one version of some prose.
type tokens struct {
	list []token
	gaps []string // as in a row
	// verbatim is set where white space is data, and so part of the word after it.
	verbatim bool
	opened   map[node]bool // the elements whose tags are tokens
}

func newTokens(verbatim bool) *tokens { return &tokens{gaps: []string{""}, verbatim: verbatim} }

func (t *tokens) addSpace(space string) { t.gaps[len(t.gaps)-1] += space }

func (t *tokens) add(next token) {
	t.list = append(t.list, next)
	t.gaps = append(t.gaps, "")
}

func (t *tokens) addNode(n node) { t.add(token{symbol: symbol{node: n}}) }

// addText adds the words of a value as it is spelt. If it is escaped, words are equal by their meaning.
func (t *tokens) addText(text string, escaped bool) {
	for text != "" {
		rest := strings.TrimLeftFunc(text, isSpace)
		space := text[:len(text)-len(rest)]
		word := rest[:wordLength(rest)]
		text = rest[len(word):]
		if t.verbatim {
			word = space + word
		} else {
			t.addSpace(space)
		}
		if word == "" {
			continue
		}
		meaning := word
		if escaped && !t.verbatim && strings.Contains(word, "&") {
			meaning = (&xmltext.Shape{Kind: xmltext.Text, Flags: xmltext.Escaped}).Meaning(word)
		}
		t.add(token{symbol: symbol{word: meaning, node: nowhere}, spelling: word})
	}
}

// wordLength returns the length of the first word. A word runs to the next white space, so that nobody's
// "1.2.3" or address is taken apart.
func wordLength(text string) int {
	if at := strings.IndexFunc(text, isSpace); at >= 0 {
		return at
	}
	return len(text)
}

// isValue reports whether the tokens are one value and no running text: a name of one or two words, or
// figures. Two edits of such a value, joined, would give a third that nobody meant.
func (t *tokens) isValue() bool {
	const fewestOfText = 3
	hasLetter := false
	for _, token := range t.list {
		if !token.isWord() {
			return false
		}
		hasLetter = hasLetter || strings.ContainsFunc(token.symbol.word, unicode.IsLetter)
	}
	return len(t.list) < fewestOfText || !hasLetter
}

package merge

import (
	"encoding/binary"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/xmltext"
	"github.com/zeebo/xxh3"
)

// digest stands for the data of a subtree. It leaves out formatting, the order of attributes, and
// how much white space there is between words. It is wide enough to be trusted without a second look.
type digest xxh3.Uint128

func (v *version) digest(i Index) digest { return digest(xxh3.Hash128(v.appendData(nil, i))) }

func (v *version) appendData(data []byte, i Index) []byte {
	data = append(data, byte(v.Kind(i)))
	data = appendCounted(data, v.Name(i))
	if !v.Kind(i).HasChildren() {
		return appendCounted(data, v.data(i))
	}
	list := v.list(i, attributes)
	slices.SortFunc(list, func(a, b Index) int { return strings.Compare(v.Name(a), v.Name(b)) })
	for _, child := range append(list, v.list(i, content)...) {
		if v.Kind(child) != xmltext.Text || v.data(child) != "" {
			data = v.appendData(data, child)
		}
	}
	const endOfChildren = 0xFF
	return append(data, endOfChildren)
}

func appendCounted(data []byte, s string) []byte {
	return append(binary.AppendUvarint(data, uint64(len(s))), s...)
}

// data returns a leaf's value, with single spaces between its words unless white space matters there.
func (v *version) data(leaf Index) string {
	meaning := v.Meaning(leaf)
	if !strings.ContainsFunc(meaning, isSpace) || v.Kind(leaf) == xmltext.Text && v.isVerbatim(leaf) {
		return meaning
	}
	return strings.Join(strings.FieldsFunc(meaning, isSpace), " ")
}

// isVerbatim reports whether a text's white space is data.
func (v *version) isVerbatim(text Index) bool {
	return strings.Contains(v.Value(text), cdataOpen) || v.preservesSpace(v.parents[text])
}

const cdataOpen = "<![CDATA["

func isSpace(r rune) bool { return r == ' ' || r == '\n' || r == '\t' || r == '\r' }

// words returns the words of all the values in a subtree, but for comments.
func (v *version) words(i Index) (words []string) {
	for leaf, end := i, v.End(i); leaf < end; leaf++ {
		if kind := v.Kind(leaf); kind == xmltext.Text || kind == xmltext.Attribute {
			words = append(words, strings.FieldsFunc(v.Meaning(leaf), isSpace)...)
		}
	}
	return words
}

// hasSameData reports whether two versions of a node hold the same data.
func (m *merger) hasSameData(n node, a, b role) bool {
	x, y := m.versions[a], m.versions[b]
	return x.text(n[a]) == y.text(n[b]) || x.digest(n[a]) == y.digest(n[b])
}

package merge

import (
	"bytes"
	"strings"

	"github.com/evograph/c2d/internal/xmltext"
)

// This file settles what concerns a file as a whole: its line ends, its encoding and its declaration.

const byteOrderMark = "\uFEFF"

// lineEndOf returns the line end that a text uses throughout, or "" if it has none or several.
func lineEndOf(text string) string {
	feeds, returns := strings.Count(text, "\n"), strings.Count(text, "\r")
	switch {
	case feeds > 0 && returns == 0:
		return "\n"
	case returns > 0 && feeds == 0:
		return "\r"
	case returns > 0 && feeds == returns && strings.Count(text, "\r\n") == feeds:
		return "\r\n"
	}
	return ""
}

// alignLineEnds gives all three versions the line ends that a side has changed to. Then the lines
// that the other side added get them too.
func alignLineEnds(trees *[3]*xmltext.Tree) (err error) {
	var ends [3]string
	for _, r := range roles {
		ends[r] = lineEndOf(trees[r].Text())
	}
	wanted := chooseFormat(document, func(r role) string { return ends[r] })
	if wanted == "" || wanted == ends[base] {
		return nil
	}
	convert := strings.NewReplacer("\r\n", wanted, "\r", wanted, "\n", wanted)
	for _, r := range roles {
		if ends[r] != wanted && err == nil {
			trees[r], err = trees[r].Respell(convert.Replace(trees[r].Text()))
		}
	}
	return err
}

// envelope is what stands before the first node, and the encoding that it declares.
type envelope struct {
	lead     string
	encoding string
	patch    string
}

// mergeEnvelope takes the byte order mark, the declaration and the encoding from the side that
// changed them. It reports false if the sides changed the declaration in ways that cannot be joined.
func (m *merger) mergeEnvelope() (e envelope, agreed bool) {
	of := func(r role) envelope {
		v := m.versions[r]
		return envelope{lead: v.Shape(0).Lead, encoding: v.Shape(0).Name, patch: v.Value(0)}
	}
	encoding, _ := choose(document, func(r role) string { return strings.ToUpper(of(r).encoding) })
	var candidates []envelope
	for _, side := range sides {
		if strings.EqualFold(of(side).encoding, encoding) {
			candidates = append(candidates, of(side))
		}
	}
	declaration, agreed := choose(document, func(r role) string { return strings.TrimPrefix(of(r).lead, byteOrderMark) })
	mark := chooseFormat(document, func(r role) string { return markOf(of(r).lead) })
	e = candidates[0]
	if len(candidates) == len(sides) {
		e.lead = mark + declaration
	}
	return e, agreed || m.declaresAlike(e.lead)
}

func markOf(lead string) string {
	if strings.HasPrefix(lead, byteOrderMark) {
		return byteOrderMark
	}
	return ""
}

// declaresAlike reports whether a declaration has each side's changes to the version of XML and to
// standalone. The rest of it is formatting.
func (m *merger) declaresAlike(lead string) bool {
	for _, word := range []string{"1.1", "yes"} {
		says := func(declaration string) string {
			if strings.Contains(declaration, word) {
				return word
			}
			return ""
		}
		if says(lead) != chooseFormat(document, func(r role) string { return says(m.versions[r].Shape(0).Lead) }) {
			return false
		}
	}
	return true
}

// encode returns a text as a file's bytes. A character that the encoding lacks becomes a reference.
func (e envelope) encode(text string) ([]byte, error) {
	var file bytes.Buffer
	w := xmltext.NewWriter(&file, nil)
	w.Encode(&xmltext.Shape{Name: e.encoding}, e.patch)
	w.Raw(text)
	err := w.Flush()
	return file.Bytes(), err
}

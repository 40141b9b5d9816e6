package merge_test

import (
	"bytes"
	"encoding/xml"
	"io"
	"slices"
	"strings"

	"golang.org/x/text/encoding/htmlindex"
)

// The checks in this file read XML with the standard library, and share nothing with the merge.

// plain is what a file holds, but for white space, comments and the order of siblings.
type plain struct {
	data  string
	items map[string]int // each name, value and word
}

func readPlain(file []byte) (plain, error) {
	decoder := xml.NewDecoder(bytes.NewReader(bytes.TrimPrefix(file, []byte("\uFEFF"))))
	decoder.Strict = false
	decoder.CharsetReader = func(name string, in io.Reader) (io.Reader, error) {
		encoding, err := htmlindex.Get(name)
		if err != nil {
			return nil, err
		}
		return encoding.NewDecoder().Reader(in), nil
	}
	p := plain{items: map[string]int{}}
	type frame struct {
		parts []string
		text  string
	}
	stack := []frame{{}}
	for {
		token, err := decoder.Token()
		if err == io.EOF {
			p.data = strings.Join(stack[0].parts, "")
			return p, nil
		}
		if err != nil {
			return p, err
		}
		top := &stack[len(stack)-1]
		switch token := token.(type) {
		case xml.StartElement:
			p.items["<"+token.Name.Local]++
			var parts []string
			for _, attribute := range token.Attr {
				value := strings.Join(strings.Fields(attribute.Value), " ")
				p.items["@"+attribute.Name.Local]++
				for word := range strings.FieldsSeq(value) {
					p.items[word]++
				}
				parts = append(parts, "@"+attribute.Name.Local+"="+value+";")
			}
			stack = append(stack, frame{parts: parts})
		case xml.CharData:
			top.text += string(token)
			// The reader leaves a reference to an unknown entity in the text.
			for word := range strings.FieldsSeq(strings.NewReplacer("&", " &", ";", "; ").Replace(string(token))) {
				p.items[word]++
			}
		case xml.EndElement:
			slices.Sort(top.parts)
			data := token.Name.Local + "(" + strings.Join(top.parts, "") + strings.Join(strings.Fields(top.text), "") + ")"
			stack = stack[:len(stack)-1]
			stack[len(stack)-1].parts = append(stack[len(stack)-1].parts, data)
		}
	}
}

// lostEdits returns the items that a side brought in and the result lacks, and those that a side
// wholly removed and the result has. An item is not held against the result if the other side added
// it afresh, for then it has not come back.
func lostEdits(base, ours, theirs, result plain) (lost []string) {
	for _, sides := range [][2]plain{{ours, theirs}, {theirs, ours}} {
		side, other := sides[0], sides[1]
		for item := range side.items {
			if base.items[item] == 0 && result.items[item] == 0 {
				lost = append(lost, "+"+item)
			}
		}
		for item, count := range base.items {
			if side.items[item] == 0 && result.items[item] > max(0, other.items[item]-count) {
				lost = append(lost, "-"+item)
			}
		}
	}
	slices.Sort(lost)
	return lost
}

// takeSides settles the marked conflicts of a file. Bit i of the choices, in turn, takes theirs.
func takeSides(marked []byte, choices uint64) []byte {
	var settled []byte
	conflict, keep := 0, true
	for line := range bytes.Lines(marked) {
		takesTheirs := choices>>(conflict%64)&1 == 1
		switch {
		case bytes.HasPrefix(line, []byte("<<<<<<< ")):
			keep = !takesTheirs
		case string(bytes.TrimSpace(line)) == "=======":
			keep = takesTheirs
		case bytes.HasPrefix(line, []byte(">>>>>>> ")):
			conflict, keep = conflict+1, true
		case keep:
			settled = append(settled, line...)
		}
	}
	return settled
}

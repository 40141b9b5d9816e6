package evoxml

import (
	"io"

	"github.com/evograph/c2d/internal/diag"
)

// CountElements runs the tokenizer alone over a file.
func CountElements(in io.Reader) (count int, err error) {
	defer diag.Catch(&err)
	t := newTags(newScanner("file", in))
	for count == 0 || len(t.open) > 0 {
		if t.child() {
			count++
		}
	}
	return count, nil
}

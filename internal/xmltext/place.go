package xmltext

import (
	"fmt"

	"github.com/evograph/c2d/internal/diag"
)

// fault makes a parser fail at a start tag.
type fault struct {
	elementsBefore int
	cause          error
}

// ErrorAt returns an error at an element of a tree that Parse made with the zero Options. A tree
// keeps no places, so it reads the text again, as far as that element.
func (t *Tree) ErrorAt(file string, element Index, cause error) (err error) {
	defer diag.Catch(&err)
	p := newParser(file, t.src, t.Len(), Options{})
	p.fault = &fault{cause: cause}
	for i := range element {
		if t.Kind(i) == Element {
			p.fault.elementsBefore++
		}
	}
	p.document()
	return fmt.Errorf("%s: %w", file, cause)
}

// passElement counts a start tag on the way to the fault.
func (p *parser) passElement() {
	if p.fault.elementsBefore == 0 {
		p.failAt(p.pos, p.fault.cause)
	}
	p.fault.elementsBefore--
}

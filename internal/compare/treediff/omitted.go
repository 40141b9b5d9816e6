package treediff

import (
	"iter"

	"github.com/evograph/c2d/internal/xmltext"
)

// Omitted is what the excerpts of two large documents leave out: runs of siblings that are the
// same in both. The match needs none of it, but the rules for named changes count its fields.
type Omitted struct {
	// Resumes holds, for each run in order, the sibling that follows it.
	Resumes []Index
	// Fields yields, in order, the attributes of a name and the elements of it that hold only text.
	Fields func(name string) iter.Seq[OmittedField]
	// Missed is set by a reader that needed one of the nodes itself.
	Missed bool
}

// OmittedField is a field within a run.
type OmittedField struct {
	Kind          xmltext.Kind
	Holder, Value string // its parent's name, and its text
	Run           int
	Depth         int // 0 for one of the run's siblings, 1 for a child of one, and 2 for any deeper
}

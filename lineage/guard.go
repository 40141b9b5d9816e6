package lineage

import (
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/spreadsheet"
	"golang.org/x/text/unicode/norm"
)

// A cell is guarded by an apostrophe before it, as in a spreadsheet, when its text would
// otherwise be taken for something else: a formula, an entity, or a keyword. The reader drops
// an apostrophe only where the writer would have put one, so "'s-Hertogenbosch" keeps its own.
const guard = spreadsheet.Guard

func guarded(text string) string { return spreadsheet.Guarded(text) }

func unguarded(cell string) string {
	if strings.HasPrefix(cell, guard) && spreadsheet.LooksLikeFormula(cell) {
		return cell[len(guard):]
	}
	return cell
}

// entityIn returns the entity that a cell names, or None.
func (b *Base) entityIn(cell string) Term { return b.entity(unguarded(cell)) }

// hidesEntity reports whether a cell is an entity's name behind any number of guards.
func (b *Base) hidesEntity(cell string) bool {
	for more := true; more; cell, more = strings.CutPrefix(cell, guard) {
		if b.entityIn(cell) != None && guarded(unguarded(cell)) == cell {
			return true
		}
	}
	return false
}

// guardedLiteral returns a cell without its apostrophe, if that is there to tell it from an entity.
func (b *Base) guardedLiteral(cell string) (bare string, isGuarded bool) {
	bare, isGuarded = strings.CutPrefix(cell, guard)
	return bare, isGuarded && b.entityIn(cell) == None && b.hidesEntity(bare)
}

// folded returns a word as it compares with keywords and the names of columns.
func folded(word string) string {
	return strings.ToLower(strings.TrimRight(strings.TrimSpace(norm.NFKC.String(word)), "."))
}

// meaning is what the cell in the property column stands for.
type meaning struct {
	property string
	succession
}

// isHeaderWord reports whether a word names one of the columns that every header has.
func isHeaderWord(word string) bool {
	return slices.ContainsFunc(columnNames[:neededColumns], func(names []string) bool { return slices.Contains(names, squeezed(word)) })
}

// meaningOf reads a property cell. The keywords are known in any case, as a spreadsheet may capitalize them.
func meaningOf(cell string) meaning {
	bare := strings.TrimLeft(cell, guard)
	word := folded(bare)
	for kind := Becomes; kind <= Detach; kind++ {
		if word == kind.String() && bare == cell {
			return meaning{property: word, succession: succession{isLink: true, kind: kind}}
		}
		if word == kind.String() {
			return meaning{property: cell[len(guard):]}
		}
	}
	switch {
	case word != "type" && word != "part-of" && !isHeaderWord(word):
		return meaning{property: unguarded(cell)}
	case bare != cell:
		return meaning{property: cell[len(guard):]}
	case isHeaderWord(word): // a guard tells it from a repeated header
		return meaning{property: cell}
	}
	return meaning{property: word}
}

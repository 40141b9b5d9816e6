package querytext

import (
	"fmt"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/diag"
	"github.com/evograph/c2d/lineage"
)

// Role is what a name in a query must be in the base.
type Role uint8

// The roles of a name.
const (
	AnyTerm Role = iota
	Entity
	Property
)

var roleNames = [...]string{AnyTerm: "name or value", Entity: "entity", Property: "property"}

// Name is a constant in a query.
type Name struct {
	Text   string
	Offset int
	Role   Role
}

// Terms returns what the name stands for: an entity, a literal, both or neither.
func (n Name) Terms(base *lineage.Base) []lineage.Term {
	terms := []lineage.Term{base.Entity(n.Text), base.Literal(n.Text)}
	if property := base.Property(n.Text); !slices.Contains(terms, property) {
		terms = append(terms, property) // which the base spells otherwise, as rdf:type for type
	}
	return slices.DeleteFunc(terms, func(t lineage.Term) bool {
		return t == lineage.None || !n.Role.fits(base, t)
	})
}

func (r Role) fits(base *lineage.Base, t lineage.Term) bool {
	switch r {
	case Entity:
		return base.IsEntity(t)
	case Property:
		for range base.Facts(lineage.None, t, lineage.None) {
			return true
		}
		return false
	}
	return true
}

// Warnings returns a positioned error for each of a query's names that the base lacks, up to ten.
func Warnings(query string, names []Name, base *lineage.Base) []error {
	const most = 10 // since each takes a scan of the base
	var warnings []error
	seen := map[Name]bool{}
	for _, name := range names {
		key := Name{Text: name.Text, Role: name.Role}
		if !seen[key] && len(warnings) < most {
			if cause := name.doubt(base); cause != nil {
				warnings = append(warnings, ErrorAt(query, name.Offset, cause))
			}
		}
		seen[key] = true
	}
	return warnings
}

func (n Name) doubt(base *lineage.Base) error {
	if alike := base.WithLocalName(n.Text); len(alike) > 1 && base.Entity(n.Text) == lineage.None {
		return fmt.Errorf("%q is the local name of %d resources, so it stands for none; write one such as %s or %s",
			n.Text, len(alike), base.ShortText(alike[0]), base.ShortText(alike[1]))
	}
	if len(n.Terms(base)) > 0 {
		return nil
	}
	return fmt.Errorf("no %s is %q%s", roleNames[n.Role], n.Text, n.advice(base))
}

func (n Name) advice(base *lineage.Base) string {
	const longest = 200 // edit distance is quadratic
	for kind := lineage.Becomes; kind <= lineage.Detach; kind++ {
		if n.Role == Property && n.Text == kind.String() {
			return "; that is a kind of link"
		}
	}
	if kind, isLink := base.LinkKind(n.Text); isLink {
		return fmt.Sprintf("; its triples are read as %s links", kind)
	}
	if len(n.Text) > longest {
		return ""
	}
	nearest, _ := diag.Nearest(n.Text, func(yield func(string) bool) {
		for t := range lineage.Term(base.Len()) {
			if len(base.Text(t)) <= longest && n.Role.fits(base, t) && !yield(n.spellLike(base, t)) {
				return
			}
		}
	})
	if nearest == "" {
		return ""
	}
	return fmt.Sprintf("; the nearest is %q", nearest)
}

// spellLike spells a term in the way that the name is spelt: in full, with a prefix, or with neither.
func (n Name) spellLike(base *lineage.Base, t lineage.Term) string {
	if strings.Contains(n.Text, "/") {
		return base.Text(t)
	}
	short := base.ShortText(t)
	if _, local, _ := strings.Cut(short, ":"); short != base.Text(t) && !strings.Contains(n.Text, ":") {
		return local
	}
	return short
}

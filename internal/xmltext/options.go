package xmltext

import (
	"regexp"
	"sync"
)

// Options adjust what Parse accepts.
type Options struct {
	// KeepEntities accepts references to entities that are not declared.
	KeepEntities bool
	// Lenient accepts those too, white space before the XML declaration, and a declared
	// encoding that the bytes contradict.
	Lenient bool
	// Controls accepts XML 1.1's references to control characters in a text that has no declaration.
	Controls bool
	// Warn, if set, is told when an encoding is guessed.
	Warn func(warning string)

	// held is the shape of the document that is being read again, if it is.
	held *Shape
	// verbatim is set by ParseVerbatim.
	verbatim bool
}

// Options returns how to read a document of this shape again, so that it means what it did.
func (s *Shape) Options() Options {
	return Options{KeepEntities: s.Has(KeepsEntities), Lenient: s.Has(Lenient), held: s}
}

// readsAllDeclarations reports whether declarations count after a parameter entity that was not read.
func (o Options) readsAllDeclarations() bool { return o.held != nil && !o.held.Has(SkipsDeclarations) }

var version11 = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`<\?xml\s+version\s*=\s*["']1\.1["']`)
})

// IsVersion11 reports whether a document's lead declares XML 1.1.
func IsVersion11(lead string) bool { return version11().MatchString(lead) }

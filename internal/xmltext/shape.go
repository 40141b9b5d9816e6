package xmltext

import "strings"

// Kind is the kind of a node. The values are stored.
type Kind uint8

// The kinds of node.
const (
	Document Kind = iota
	Element
	Attribute // namespace declarations too
	Text
	Comment
	ProcInst
	EntityRef // a reference to an external or undeclared entity
	Link      // in a graph, a further edge to a node; its shape holds only a Lead
)

var kindNames = [...]string{
	"document", "element", "attribute", "text", "comment", "processing-instruction", "entity-reference",
	"link",
}

func (k Kind) String() string { return kindNames[k] }

// HasChildren reports whether nodes of this kind hold others.
func (k Kind) HasChildren() bool { return k <= Element }

// HasValue reports whether nodes of this kind have a value. A document's value is its
// encoding's patch, which is formatting.
func (k Kind) HasValue() bool { return k != Element && k < EntityRef }

// Flags are the yes-or-no parts of a Shape. The values are stored.
type Flags uint8

const (
	// SelfClosing writes an element that is empty as <a/>.
	SelfClosing Flags = 1 << iota
	// Escaped marks a value that needs decoding: references to characters and predefined
	// entities, CDATA sections, line ends and, in an attribute, tabs.
	Escaped
	// Paired marks a value whose meaning depends on the DOCTYPE: it is a [Pair].
	Paired
	// Hidden marks a node that the DOCTYPE supplies, by an entity or as a default namespace
	// declaration. Only its Lead is written, and nothing below it.
	Hidden
	// HostsEntity marks an element that has Hidden content.
	HostsEntity
	// IsID marks an attribute that the DOCTYPE declares to be of type ID.
	IsID
	// KeepsEntities marks a document that was read with Options.KeepEntities.
	KeepsEntities
	// Lenient marks a document that only Options.Lenient accepts, for its declaration or its encoding.
	Lenient
)

// SkipsDeclarations marks a document whose DOCTYPE has declarations that do not count, since
// they follow a parameter entity that was not read. In a stored document without the flag,
// they all count. It shares its bit with a flag that only attributes have.
const SkipsDeclarations = IsID

// Shape is all of a node but its value and its children.
//
// Lead and Tail are gaps: text that is formatting and not data. Between elements that is
// white space; outside the root it includes the DOCTYPE. A gap that holds a reference or a
// CDATA section is a [Pair].
type Shape struct {
	Kind  Kind
	Flags Flags
	Name  string // qualified name, target or entity name; for a document, its encoding ("" is UTF-8)
	Lead  string // the gap before the node; for a document, its BOM and XML declaration
	Mid   string // space before an element's ">" or after a target; an attribute's `="`
	Tail  string // the gap before the end tag, or at the end of the document
	End   string // space inside the end tag
}

// Has reports whether any of the flags is set.
func (s *Shape) Has(flags Flags) bool { return s.Flags&flags != 0 }

// pairMark cannot be written in XML. A meaning may hold it, so a pair is cut at the first.
const pairMark = "\x01"

// Pair joins how text is written and what it means into one string.
func Pair(written, meaning string) string { return written + pairMark + meaning }

// Written returns a gap or a value as it stands in the file.
func Written(s string) string {
	written, _, _ := strings.Cut(s, pairMark)
	return written
}

// GapMeaning returns the white space that XPath sees for a gap inside an element.
func GapMeaning(gap string) string {
	if _, meaning, paired := strings.Cut(gap, pairMark); paired {
		return meaning
	}
	return normalizeLineEnds(gap)
}

// Meaning returns the data that value, as held with this shape, stands for.
func (s *Shape) Meaning(value string) string {
	if !s.Has(Escaped | Paired) {
		return value
	}
	return s.decode(value)
}

func (s *Shape) decode(value string) string {
	switch {
	case s.Has(Paired):
		_, meaning, _ := strings.Cut(value, pairMark)
		return meaning
	case s.Kind == Attribute || s.Kind == Text && !standsForItself(value):
		return View(appendDecoded(make([]byte, 0, len(value)), value, s.Kind, true))
	}
	return normalizeLineEnds(value)
}

// Namespaces that XML reserves.
const (
	XMLNamespace   = "http://www.w3.org/XML/1998/namespace"
	XMLNSNamespace = "http://www.w3.org/2000/xmlns/"
)

// SplitName returns the prefix, which may be empty, and the local part of a qualified name.
func SplitName(name string) (prefix, local string) {
	if colon := strings.IndexByte(name, ':'); colon >= 0 {
		return name[:colon], name[colon+1:]
	}
	return "", name
}

// DeclaredPrefix reports whether an attribute of this name declares a namespace, and for
// which prefix; "" is the default namespace.
func DeclaredPrefix(name string) (prefix string, ok bool) {
	if name == "xmlns" {
		return "", true
	}
	return strings.CutPrefix(name, "xmlns:")
}

// Declaration returns the name of the attribute that binds a prefix.
func Declaration(prefix string) string {
	if prefix == "" {
		return "xmlns"
	}
	return "xmlns:" + prefix
}

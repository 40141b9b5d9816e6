package netdiff

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/evograph/c2d/internal/compare/treediff"
	"github.com/evograph/c2d/internal/graph"
	"github.com/evograph/c2d/internal/xmltext"
)

// scripter writes edits as statements. A path is read when its statement runs, so one that
// an earlier statement may have disturbed is bound to a variable at the top instead.
type scripter struct {
	*Diff
	name       func(old treediff.Index) string // may be nil
	lets, body strings.Builder
	variables  map[treediff.Index]string // by old node
	created    map[treediff.Index]string // by new node

	shifted    map[siblings]bool       // lists whose positions have changed
	displaced  map[treediff.Index]bool // old nodes that were moved or renamed
	values     map[string]bool         // values that have come or gone, and so may no longer be keys
	namespaces bool                    // names may have changed their meaning
}

// siblings are the children of an old node that one step counts among.
type siblings struct {
	parent treediff.Index
	kind   xmltext.Kind
	local  string
}

// CheckScript refuses a comparison that no script can express.
func (d *Diff) CheckScript() error {
	if d.ignores {
		return errors.New("a script must make every edit, so none can be ignored")
	}
	if d.whole != nil {
		_, err := d.whole()
		return err
	}
	if !d.new.IsForest() {
		return nil
	}
	if d.new.history.Focus() == "" {
		return fmt.Errorf("%w, and a script is made for one of its files, named as NAME/PATH", graph.ErrCollection)
	}
	for _, e := range d.outerEdits() {
		if e.Op == treediff.Remove && d.old.parent(e.Old) == 0 || e.Op == treediff.Create && e.Parent == 0 {
			return errors.New("the file came or went between these instants, which a script cannot say")
		}
	}
	return nil
}

// Script returns a change script that turns the old document's data into the new one's, or "" if CheckScript fails.
func (d *Diff) Script() string {
	if d.CheckScript() != nil {
		return ""
	}
	if d.whole != nil { // a script's paths are found in the tree
		d, _ = d.whole()
	}
	return d.ScriptWith(nil)
}

// ScriptWith is Script with what name returns for each old node, in place of its path. The old and
// the new files must be the same.
func (d *Diff) ScriptWith(name func(old treediff.Index) string) string {
	s := &scripter{
		Diff: d, name: name, variables: map[treediff.Index]string{}, created: map[treediff.Index]string{},
		shifted: map[siblings]bool{}, displaced: map[treediff.Index]bool{}, values: map[string]bool{},
	}
	for e := range d.match.Edits() {
		if e.Op == treediff.Rename && d.new.Kind(e.New) == xmltext.Document {
			continue // a file's name is none of its data
		}
		fmt.Fprintf(&s.body, "  %s\n", s.statement(e))
		s.noteEffects(e)
	}
	if s.body.Len() == 0 {
		return ""
	}
	return s.lets.String() + "at once {\n" + s.body.String() + "}\n"
}

func (s *scripter) statement(e treediff.Edit) string {
	switch e.Op {
	case treediff.Remove:
		return fmt.Sprintf("remove(%s, %s)", s.oldNode(s.old.parent(e.Old)), s.oldNode(e.Old))
	case treediff.Update:
		return fmt.Sprintf("update(%s, %s)", s.oldNode(e.Old), quote(s.new.value(e.New)))
	case treediff.Rename:
		return fmt.Sprintf("rename(%s, %s)", s.oldNode(e.Old), quote(s.new.Name(e.New)))
	case treediff.Move:
		return fmt.Sprintf("move(%s, %s)%s", s.oldNode(e.Old), s.newNode(e.Parent), s.place(e))
	}
	var what strings.Builder
	switch s.new.Kind(e.New) {
	case xmltext.Attribute:
		what.WriteString(quote("@"+s.new.Name(e.New)) + ", " + quote(s.new.Meaning(e.New)))
	case xmltext.Text:
		what.WriteString(`"#text", ` + quote(s.new.Meaning(e.New)))
	default:
		if e.Hollow {
			s.created[e.New] = fmt.Sprintf("$new%d", len(s.created)+1)
			what.WriteString(s.created[e.New] + ", ")
		}
		s.new.writeXML(&what, e.New, func(treediff.Index) bool { return e.Hollow })
	}
	return fmt.Sprintf("create(%s, %s)%s", s.newNode(e.Parent), what.String(), s.place(e))
}

func (s *scripter) place(e treediff.Edit) string {
	if e.Before == 0 {
		return ""
	}
	return " before " + s.newNode(e.Before)
}

var escapes = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\r", `\r`, "\t", `\t`)

func quote(text string) string {
	var quoted strings.Builder
	for _, r := range `"` + escapes.Replace(text) + `"` {
		if xmltext.IsControl(r) {
			fmt.Fprintf(&quoted, `\u%04X`, r)
		} else {
			quoted.WriteRune(r)
		}
	}
	return quoted.String()
}

func (s *scripter) newNode(new treediff.Index) string {
	if variable, created := s.created[new]; created {
		return variable
	}
	return s.oldNode(s.match.Old(new))
}

func (s *scripter) oldNode(old treediff.Index) string {
	if s.name != nil {
		return s.name(old)
	}
	if variable, bound := s.variables[old]; bound {
		return variable
	}
	path := s.old.path(old)
	if s.old.Kind(old) == xmltext.Document {
		return "(/)" // a bare "/" would take in a name that follows it
	}
	if s.undisturbed(old) {
		return path
	}
	s.variables[old] = fmt.Sprintf("$n%d", len(s.variables)+1)
	fmt.Fprintf(&s.lets, "let %s = %s\n", s.variables[old], path)
	return s.variables[old]
}

// undisturbed reports whether a node's path in the old document is sure to select it still.
func (s *scripter) undisturbed(old treediff.Index) bool {
	trail := s.old.trail(old)
	for depth, row := range trail {
		i := treediff.Index(row)
		if s.old.Kind(i) == xmltext.Document {
			continue
		}
		if s.namespaces || s.displaced[i] {
			return false
		}
		step, keyed := s.old.namer.Step(trail[:depth+1])
		keyInDoubt := slices.ContainsFunc(keyValues(step), func(value string) bool { return s.values[value] })
		positionInDoubt := !keyed && s.shifted[s.old.siblingsOf(s.old.parent(i), i)]
		if keyInDoubt || positionInDoubt {
			return false
		}
	}
	return true
}

// keyValues returns the literals in a step's predicates, with "" for what is not a plain literal.
func keyValues(step string) (values []string) {
	if strings.Contains(step, "concat(") || strings.Contains(step, "not(") || strings.Contains(step, "::") {
		return []string{""}
	}
	for {
		start := strings.IndexAny(step, `'"`)
		if start < 0 {
			return values
		}
		var value string
		value, step, _ = strings.Cut(step[start+1:], step[start:start+1])
		values = append(values, value)
	}
}

func (s *side) siblingsOf(parent, i treediff.Index) siblings {
	list := siblings{parent: parent, kind: s.Kind(i)}
	if list.kind == xmltext.Element || list.kind == xmltext.Attribute {
		_, list.local = xmltext.SplitName(s.Name(i))
	}
	return list
}

// noOldParent stands for a parent that the script itself creates.
const noOldParent treediff.Index = -1

// noteEffects records which paths an edit may disturb.
func (s *scripter) noteEffects(e treediff.Edit) {
	s.values[""] = true // stands for the keys that keyValues cannot read
	if e.Old != 0 {
		s.noteNode(s.old, e.Old, s.old.parent(e.Old), e.Op)
		s.displaced[e.Old] = s.displaced[e.Old] || e.Op == treediff.Move || e.Op == treediff.Rename
	}
	if e.Op == treediff.Create || e.Op == treediff.Move {
		parent := s.match.Old(e.Parent)
		if s.created[e.Parent] != "" {
			parent = noOldParent
		}
		s.noteNode(s.new, e.New, parent, e.Op)
		if e.Op == treediff.Move { // it arrives under its old name
			s.noteNode(s.old, e.Old, parent, e.Op)
		}
	} else if e.New != 0 {
		s.noteNode(s.new, e.New, s.old.parent(e.Old), e.Op)
	}
}

func (s *scripter) noteNode(side *side, i, parent treediff.Index, op treediff.Op) {
	_, declares := xmltext.DeclaredPrefix(side.Name(i))
	replacesRoot := parent >= 0 && s.old.Kind(parent) == xmltext.Document && side.Kind(i) == xmltext.Element && op != treediff.Update
	s.namespaces = s.namespaces || declares || replacesRoot
	if op != treediff.Update {
		s.shifted[side.siblingsOf(parent, i)] = true
		if side.Kind(i) != xmltext.Attribute {
			s.shifted[siblings{parent: parent, kind: xmltext.Text}] = true
		}
	}
	// A key may be the text of the parent, or lie two levels below the node.
	if parent > 0 && side.Kind(i) != xmltext.Attribute {
		s.values[s.old.value(parent)] = true
		s.values[s.new.value(s.match.New(parent))] = true
	}
	const keyDepth = 2
	s.noteValues(side, i, keyDepth)
}

func (s *scripter) noteValues(side *side, i treediff.Index, levels int) {
	s.values[side.value(i)] = true
	if levels > 0 {
		for child := range side.Children(i) {
			s.noteValues(side, child, levels-1)
		}
	}
}

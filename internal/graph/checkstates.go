package graph

import (
	"errors"
	"fmt"
	"strings"

	"github.com/evograph/c2d/internal/xmltext"
)

// trait is what Check needs to know of a shape.
type trait uint8

const (
	// illegal: no node may have the shape.
	illegal trait = 1 << iota
	// prologLead: the lead is more than white space, so it may stand only outside the root element.
	prologLead
	// entityLead: the lead holds references, so only a reader can tell what it means.
	entityLead
	// entityOwn: likewise for the node itself, or its tail.
	entityOwn
	// prefixed: the name needs, or is, a declaration of a namespace.
	prefixed
)

func isPair(gap string) bool { return len(xmltext.Written(gap)) < len(gap) }

func traitsOf(s *xmltext.Shape) (t trait) {
	if checkShape(s) != nil {
		return illegal
	}
	if isPair(s.Lead) {
		t |= entityLead
	} else if !xmltext.IsBlank(s.Lead) {
		t |= prologLead
	}
	if s.Kind == xmltext.EntityRef || s.Has(xmltext.Paired|xmltext.Hidden) || isPair(s.Tail) {
		t |= entityOwn
	}
	if prefix, _ := xmltext.SplitName(s.Name); prefix != "" && prefix != "xml" || s.Name == "xmlns" {
		t |= prefixed
	}
	return t
}

// flagsOf are the flags that each kind of node may have.
var flagsOf = [...]xmltext.Flags{
	xmltext.Document:  xmltext.KeepsEntities | xmltext.Lenient | xmltext.SkipsDeclarations,
	xmltext.Element:   xmltext.SelfClosing | xmltext.Hidden | xmltext.HostsEntity,
	xmltext.Attribute: xmltext.Escaped | xmltext.Paired | xmltext.Hidden | xmltext.IsID,
	xmltext.Text:      xmltext.Escaped | xmltext.Paired,
	xmltext.Comment:   xmltext.Escaped | xmltext.Hidden,
	xmltext.ProcInst:  xmltext.Escaped | xmltext.Hidden,
	xmltext.EntityRef: xmltext.Hidden,
	xmltext.Link:      0,
}

func checkShape(s *xmltext.Shape) error {
	if err := xmltext.CheckName(s.Kind, s.Name); err != nil {
		return err
	}
	mid := s.Mid
	switch s.Kind {
	case xmltext.Document:
		if _, err := xmltext.LookupEncoding(s.Name); err != nil {
			return err
		}
	case xmltext.Attribute:
		before, after, found := strings.Cut(s.Mid[:max(len(s.Mid)-1, 0)], "=")
		if !found || !strings.ContainsAny(s.Mid[len(s.Mid)-1:], `"'`) {
			return fmt.Errorf("got %q after its name, want = and a quote", s.Mid)
		}
		mid = before + after
	}
	switch {
	case s.Flags&^flagsOf[s.Kind] != 0:
		return fmt.Errorf("it has flags that a node of kind %s cannot have", s.Kind)
	case !xmltext.IsBlank(mid) || !xmltext.IsBlank(s.End) || !xmltext.IsBlank(s.Tail) && !isPair(s.Tail):
		return errors.New("its formatting is more than white space")
	}
	return nil
}

// checkValue refuses a value that would not be read back as it is held. What entities mean
// depends on the instant, and is left to the replay.
func checkValue(s *xmltext.Shape, value string) error {
	if s.Has(xmltext.Paired) {
		if !isPair(value) {
			return errors.New("its value has no meaning beside its spelling")
		}
		badMeaning := xmltext.CheckMeaning(s.Meaning(value))
		_, badSpelling := xmltext.CheckChars(xmltext.Written(value))
		return errors.Join(badMeaning, badSpelling)
	}
	if _, err := xmltext.CheckChars(value); err != nil {
		return err
	}
	var forbidden string
	switch s.Kind {
	case xmltext.Comment:
		forbidden = "--"
		if strings.HasSuffix(value, "-") {
			return errors.New(`a comment cannot end with "-"`)
		}
	case xmltext.ProcInst:
		forbidden = "?>"
		if value != "" && (s.Mid == "" || xmltext.IsBlank(value[:1])) {
			return errors.New("its value needs white space before it, and cannot begin with any")
		}
	case xmltext.Attribute:
		forbidden = s.Mid[len(s.Mid)-1:]
	}
	if forbidden != "" && strings.Contains(value, forbidden) {
		return fmt.Errorf("its value cannot hold %q", forbidden)
	}
	if s.Kind == xmltext.Text || s.Kind == xmltext.Attribute {
		return checkEscapes(s, value)
	}
	return nil
}

func checkEscapes(s *xmltext.Shape, value string) error {
	for i := 0; i < len(value); i++ {
		var end string
		legal := s.Has(xmltext.Escaped)
		switch value[i] {
		case '&':
			name, _, _ := strings.Cut(value[i+1:], ";")
			char, known := xmltext.Reference(name)
			end, legal = ";", legal && (known || xmltext.IsControl(char))
		case '<':
			end, legal = "]]>", legal && s.Kind == xmltext.Text && strings.HasPrefix(value[i:], "<![CDATA[")
		case ']':
			legal = s.Kind != xmltext.Text || !strings.HasPrefix(value[i:], "]]>")
		default:
			continue
		}
		length := strings.Index(value[i:], end)
		if !legal || length < 0 {
			return fmt.Errorf("its value is ill-formed at %.20q", value[i:])
		}
		i += max(length+len(end)-1, 0)
	}
	return nil
}

// checkStates looks at each state that a row has had, alone.
func (c *checker) checkStates() error {
	c.traits = make([]trait, len(c.shapes))
	for id := range c.shapes {
		c.traits[id] = traitsOf(&c.shapes[id])
	}
	for row := range Row(c.Len()) {
		if err := c.checkState(row, c.firstState(row)); err != nil {
			return c.rowFault(c.Born(row), row, "%w", err)
		}
	}
	for _, r := range c.restatements {
		if err := c.checkState(r.row, r.after); err != nil {
			return c.rowFault(r.step, r.row, "%w", err)
		}
	}
	return nil
}

func (c *checker) checkState(row Row, s state) error {
	shape, traits := &c.shapes[s.shape], c.traits[s.shape]
	switch {
	case traits&illegal != 0:
		return checkShape(shape)
	case traits&prologLead != 0 && c.Kind(c.parent[row]) != xmltext.Document, traits&entityLead != 0 && c.Kind(c.Node(row)) == xmltext.Attribute:
		return errors.New("the gap before it is more than white space")
	case shape.Kind == xmltext.Document || !shape.Kind.HasValue():
		return nil
	}
	value := c.valueOf(s)
	if shape.Kind == xmltext.Text && (strings.HasPrefix(value, ">") || strings.HasPrefix(value, "]>")) {
		c.seamed = append(c.seamed, row)
	}
	if shape.Has(xmltext.Escaped|xmltext.Paired) && strings.Contains(value, "&#") && !c.anyControls {
		c.anyControls = strings.ContainsFunc(shape.Meaning(value), xmltext.IsControl)
	}
	return checkValue(shape, value)
}

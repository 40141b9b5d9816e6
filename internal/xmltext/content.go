package xmltext

import "strings"

// textRun is the character data since the last markup. It may run in and out of entities.
type textRun struct {
	start   int    // where it begins in the document
	piece   int    // where its part that is not yet in meaning begins, in what is being read
	meaning []byte // kept only once paired
	paired  bool   // it has met an internal entity
	escaped bool
	resume  int // where the document goes on after the outermost open entity
	host    int // the depth of the element that refers to that entity
}

// content = { text | reference | cdata | element | comment | procInst }
//
// It reads until only depth frames are left or, in an entity, to the entity's end.
func (p *parser) content(depth int) {
	if len(p.open) == 0 {
		p.restartRun()
	}
	for {
		p.characters()
		if p.pos == len(p.src) {
			if f := &p.stack[len(p.stack)-1]; len(p.open) == 0 || len(p.stack) > depth {
				p.failf(f.start, "the element <%s> is never closed", f.shape.Name)
			}
			return
		}
		if p.src[p.pos] == '&' {
			p.reference()
			continue
		}
		next := p.afterBracket()
		if next == '!' && p.at(cdataOpen) {
			p.pos += len(cdataOpen)
			p.until(cdataClose, "CDATA section", p.pos-len(cdataOpen))
			p.run.escaped = true
			continue
		}
		gap := p.endRun(p.pos)
		switch {
		case next == '/':
			if len(p.stack) == depth {
				p.failf(p.pos, "an end tag has no start tag")
			}
			p.endTag(gap)
			if len(p.stack) == depth && len(p.open) == 0 {
				return
			}
		case next == '?' || next == '!' && p.at("<!--"):
			p.misc(gap)
		default:
			p.startTag(gap)
		}
		p.restartRun()
	}
}

// afterBracket returns the byte that follows a "<", or 0 at the end.
func (p *parser) afterBracket() byte {
	if p.pos+1 < len(p.src) {
		return p.src[p.pos+1]
	}
	return 0
}

// characters moves to the next "<" or "&".
func (p *parser) characters() {
	src, pos := p.src, p.pos
	for {
		for pos < len(src) && classes[src[pos]]&classPlainText != 0 {
			pos++
		}
		if size := commonLetters(src[pos:]); size > 0 {
			pos += size
			continue
		}
		if pos == len(src) || src[pos] == '<' || src[pos] == '&' {
			p.pos = pos
			return
		}
		if src[pos] == '\r' {
			p.run.escaped = true
		} else if strings.HasPrefix(src[pos:], cdataClose) {
			p.failf(pos, `text cannot hold "]]>": write "]]&gt;"`)
		}
		pos += p.char(pos)
	}
}

func (p *parser) reference() {
	start := p.pos
	name, _ := p.entityReference()
	if _, builtIn := predefined(name); name == "" || builtIn {
		p.run.escaped = true
		return
	}
	e := p.lookupEntity(name, start)
	if p.options.verbatim && e != nil && !e.external {
		p.flags |= HostsEntity
	}
	if e == nil || e.external || p.options.verbatim {
		gap := p.endRun(start)
		p.add(p.leaf(&Shape{Kind: EntityRef, Flags: p.hiddenFlag(), Name: name, Lead: gap}, 0, "", start))
		p.restartRun()
		return
	}
	p.takePiece(start)
	if len(p.open) == 0 {
		p.run.resume, p.run.host = p.pos, len(p.stack)
	}
	p.inEntity(e, start, func() {
		p.run.piece = 0
		p.content(len(p.stack))
		p.takePiece(len(p.src))
	})
	p.run.piece = p.pos
}

// hiddenFlag returns the flag of a node that begins now, and marks its parent to match.
func (p *parser) hiddenFlag() Flags {
	if len(p.open) == 0 || len(p.stack) != p.run.host {
		return 0
	}
	p.stack[len(p.stack)-1].shape.Flags |= HostsEntity
	return Hidden
}

func (p *parser) takePiece(end int) {
	p.run.paired = true
	p.run.meaning = appendDecoded(p.run.meaning, p.src[p.run.piece:end], Text, len(p.open) == 0)
}

func (p *parser) restartRun() {
	r := &p.run
	r.start, r.piece, r.escaped, r.paired = p.pos, p.pos, false, false
	if len(p.open) > 0 {
		r.start, r.paired = r.resume, true
	}
	r.meaning = r.meaning[:0]
}

// endRun adds the run as a text node or, if it is formatting, returns it as a gap.
func (p *parser) endRun(end int) (gap string) {
	r := &p.run
	if !r.paired && end == r.start {
		return ""
	}
	shape := Shape{Kind: Text}
	var value, meaning string
	offset := r.start
	if r.paired {
		p.takePiece(end)
		meaning, offset = string(r.meaning), notInSource
		shape, value = p.pairedText(meaning, end)
	} else {
		value = p.src[r.start:end]
		meaning = value
		if r.escaped {
			shape.Flags = Escaped
			if first := strings.TrimLeft(value, " \t\r\n"); first != "" && (first[0] == '&' || first[0] == '<') {
				meaning = shape.Meaning(value)
			}
		}
	}
	f := &p.stack[len(p.stack)-1]
	if blank := IsBlank(meaning); meaning == "" || blank && !f.hasText && !f.preserve {
		if shape.Flags == Escaped && !IsBlank(value) {
			return Pair(value, meaning)
		}
		return value
	}
	if !f.hasText && !f.preserve {
		p.reviveGaps(f)
	}
	f.hasText = true
	p.add(p.leaf(&shape, 0, value, offset))
	return ""
}

// pairedText spells a run that has met an entity. The reference is written with the run
// in which it begins; text below the entity's own elements is written only if those are.
func (p *parser) pairedText(meaning string, end int) (Shape, string) {
	if len(p.open) > 0 {
		if len(p.stack) > p.run.host {
			shape, value, _ := Style{Controls: true}.Spell(Shape{Kind: Text}, meaning)
			return shape, value
		}
		end = p.run.resume
	}
	if end == p.run.start && meaning == "" {
		return Shape{Kind: Text}, ""
	}
	return Shape{Kind: Text, Flags: Paired}, Pair(p.top[p.run.start:end], meaning)
}

// reviveGaps turns the gaps before an element's children so far into text, now that the
// element is known to hold other text.
func (p *parser) reviveGaps(f *frame) {
	nodes := p.tree.nodes
	for i := int(f.index) + 1; i < len(nodes); {
		shape, size := p.shapes.shapes[nodes[i].form.shape()], 1
		if shape.Kind == Element {
			size = int(nodes[i].offset)
		}
		if shape.Kind != Attribute && GapMeaning(shape.Lead) != "" {
			text := GapShape(shape.Lead)
			p.late = append(p.late, lateText{before: Index(i), node: p.leaf(&text, 0, shape.Lead, notInSource)})
			shape.Lead = ""
			nodes[i].form = p.shapes.intern(&shape, 0)
		}
		i += size
	}
}

// GapShape returns the shape of a text node that is written as the gap is.
func GapShape(gap string) Shape {
	switch {
	case strings.Contains(gap, pairMark):
		return Shape{Kind: Text, Flags: Paired}
	case strings.Contains(gap, "\r"):
		return Shape{Kind: Text, Flags: Escaped}
	}
	return Shape{Kind: Text}
}

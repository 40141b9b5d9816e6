package xmltext

// Token is one call of a Writer's Open or Close, kept for later.
type Token struct {
	// Lead is the shape whose lead is written, or Closing.
	Lead, Shape uint32
	// Start and End bound the value within a text.
	Start, End uint32
}

// Closing is the Lead of a Token that stands for Close.
const Closing = NoLead - 1

// WriteTokens makes the calls that tokens stand for, the quick way wherever it can.
func (w *Writer) WriteTokens(tokens []Token, text []byte) {
	for len(tokens) > 0 {
		tokens = tokens[w.writeBriefTokens(tokens, text):]
		w.spill()
		if len(tokens) == 0 {
			return
		}
		if t := tokens[0]; t.Lead == Closing {
			w.Close(t.Shape)
		} else {
			w.Open(t.Lead, t.Shape, View(text[t.Start:t.End]))
		}
		tokens = tokens[1:]
	}
}

// writeBriefTokens writes tokens until one is not brief or the buffer is full, and returns how many.
// It calls nothing, so that its state stays in registers.
func (w *Writer) writeBriefTokens(tokens []Token, text []byte) (written int) {
	if w.startTag != nil && !w.startTag.isBrief {
		return 0
	}
	buf, size := w.buf[:cap(w.buf)], len(w.buf)
	markups, startTag := w.markup, w.startTag
	for ; written < len(tokens) && size <= len(buf)-len(window{}); written++ {
		t := &tokens[written]
		m, room, at := markups[t.Shape], (*window)(buf[size:]), 0
		if m == nil || !m.isBrief {
			break
		}
		if t.Lead == Closing {
			if startTag != nil {
				size += room.put(0, &m.briefEmpty)
				startTag = nil
			} else {
				size += room.put(0, &m.briefClose)
			}
			continue
		}
		if t.Lead != t.Shape || m.kind == Document || t.End-t.Start > briefSize || int(t.Start) > len(text)-briefSize {
			break
		}
		if startTag != nil && m.kind != Attribute {
			room[0], at = '>', 1
			startTag = nil
		}
		at = room.put(at, &m.briefOpen)
		if m.kind == Element {
			startTag = m
		} else {
			*(*[briefSize]byte)(room[at:]) = [briefSize]byte(text[t.Start:])
			at = room.put(at+int(t.End-t.Start), &m.briefClose)
		}
		size += at
	}
	w.buf, w.startTag = buf[:size], startTag
	return written
}

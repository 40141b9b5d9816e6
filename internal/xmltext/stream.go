package xmltext

import (
	"bufio"
	"fmt"
	"io"
)

// Transcode returns a document's text in UTF-8, as it is read, with no byte order mark. It
// finds the encoding as Parse does.
func Transcode(in io.Reader) (io.Reader, error) {
	buffered := bufio.NewReaderSize(in, longestDeclaration)
	head, err := buffered.Peek(longestDeclaration)
	if err != nil && err != io.EOF {
		return nil, err
	}
	name := wideEncoding(head)
	if name == "" && string(head[:min(len(head), len(byteOrderMark))]) != byteOrderMark {
		name, _ = declaredEncoding(string(head))
		if wideFamily(name) != "" {
			return nil, fmt.Errorf("the file declares the encoding %q but is not in it; --lenient takes the file as it is", name)
		}
	}
	enc, err := LookupEncoding(name)
	if err != nil {
		return nil, err
	}
	if enc.codec != nil {
		buffered = bufio.NewReader(enc.codec.NewDecoder().Reader(buffered))
	}
	if mark, _ := buffered.Peek(len(byteOrderMark)); string(mark) == byteOrderMark {
		_, err = buffered.Discard(len(mark))
	}
	return buffered, err
}

// Reference returns the character that a reference stands for, given what lies between its
// "&" and ";". It knows only the predefined entities. It refuses a control character, but returns it.
func Reference(name string) (rune, bool) {
	if len(name) > 0 && name[0] == '#' {
		return charReference(name[1:])
	}
	char, ok := predefined(name)
	return rune(char), ok
}

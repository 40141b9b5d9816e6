package xmltext

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/zeebo/xxh3"
	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

const byteOrderMark = "\uFEFF"

// Encoding is a document's character encoding. The zero Encoding is UTF-8.
type Encoding struct {
	name  string
	codec encoding.Encoding
}

// LookupEncoding returns the encoding that a document's shape, or an XML declaration, names.
func LookupEncoding(name string) (Encoding, error) {
	var codec encoding.Encoding
	switch strings.ToUpper(name) {
	case "", "UTF-8", "UTF8":
		return Encoding{}, nil
	case "UTF-16LE":
		codec = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case "UTF-16BE":
		codec = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case "UTF-32LE":
		codec = utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case "UTF-32BE":
		codec = utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case "ASCII":
		codec, _ = ianaindex.IANA.Encoding("US-ASCII")
	default:
		codec, _ = ianaindex.IANA.Encoding(name)
		if codec == nil {
			codec, _ = htmlindex.Get(name)
		}
	}
	if codec == nil || codec == encoding.Replacement {
		return Encoding{}, fmt.Errorf("the encoding %q is not known", name)
	}
	return Encoding{name: name, codec: codec}, nil
}

// holds reports whether the character survives being written in the encoding.
func (e Encoding) holds(r rune) bool {
	if e.codec == nil || r < utf8.RuneSelf {
		return true
	}
	written, err := e.codec.NewEncoder().String(string(r))
	if err != nil {
		return false
	}
	read, err := e.codec.NewDecoder().String(written)
	return err == nil && read == string(r)
}

// Check returns an error if the encoding cannot write s, for places where XML has no escapes.
func (e Encoding) Check(s string) error {
	for _, r := range s {
		if !e.holds(r) {
			return fmt.Errorf("the document's encoding, %s, cannot write %q, and XML has no escape for it here", e.name, r)
		}
	}
	return nil
}

func (e Encoding) encode(text []byte) ([]byte, error) {
	return encoding.HTMLEscapeUnsupported(e.codec.NewEncoder()).Bytes(text)
}

// wideEncoding recognises UTF-16 and UTF-32 by a BOM or by the zero bytes of the first character.
func wideEncoding(data []byte) string {
	var head [4]byte
	if copy(head[:], data) < len(head) {
		return ""
	}
	switch {
	case head[2] == 0 && head[3] == 0 && (head[0] == 0xFF && head[1] == 0xFE || head[0] == '<' && head[1] == 0):
		return "UTF-32LE"
	case head[0] == 0 && head[1] == 0 && (head[2] == 0xFE && head[3] == 0xFF || head[2] == 0 && head[3] == '<'):
		return "UTF-32BE"
	case head[0] == 0xFF && head[1] == 0xFE || head[0] == '<' && head[1] == 0:
		return "UTF-16LE"
	case head[0] == 0xFE && head[1] == 0xFF || head[0] == 0 && head[1] == '<':
		return "UTF-16BE"
	}
	return ""
}

// wideFamily returns "UTF-16" or "UTF-32" for any name of those, else "".
func wideFamily(name string) string {
	name = strings.ToUpper(name)
	switch {
	case strings.HasPrefix(name, "UTF-16"), name == "UTF16", name == "UNICODE", strings.HasSuffix(name, "UCS-2"):
		return "UTF-16"
	case strings.HasPrefix(name, "UTF-32"), strings.HasSuffix(name, "UCS-4"):
		return "UTF-32"
	}
	return ""
}

// longestDeclaration is how far into a file its encoding is looked for.
const longestDeclaration = 4096

// declaredEncoding finds the encoding's name in an XML declaration. The parser checks the syntax later.
func declaredEncoding(text string) (name string, offset int) {
	end := strings.Index(text[:min(len(text), longestDeclaration)], "?>")
	if end < 0 || !hasDeclaration(strings.TrimLeft(strings.TrimPrefix(text, byteOrderMark), " \t\r\n")) {
		return "", 0
	}
	_, rest, found := strings.Cut(text[:end], "encoding")
	rest = strings.TrimLeft(rest, " \t\r\n=")
	if !found || rest == "" || rest[0] != '"' && rest[0] != '\'' {
		return "", 0
	}
	name, _, _ = strings.Cut(rest[1:], rest[:1])
	return name, end - len(rest) + 1
}

// makePatch records the lines that an encoder spells otherwise than the file did, as it
// may where an encoding has two codes for one character. The patch is the hash of the
// encoder's output, then for each such line its number and its bytes in base64.
func makePatch(encoded, original []byte) string {
	fields := []string{patchKey(encoded)}
	have, want := bytes.SplitAfter(encoded, []byte("\n")), bytes.SplitAfter(original, []byte("\n"))
	if len(have) != len(want) {
		want = append([][]byte{original}, make([][]byte, len(have)-1)...)
	}
	for i := range have {
		if !bytes.Equal(have[i], want[i]) {
			fields = append(fields, strconv.Itoa(i)+":"+base64.StdEncoding.EncodeToString(want[i]))
		}
	}
	return strings.Join(fields, " ")
}

func patchKey(encoded []byte) string { return strconv.FormatUint(xxh3.Hash(encoded), 16) }

// applyPatch undoes makePatch. Once a script has changed the text, the patch no longer applies.
func applyPatch(encoded []byte, patch string) []byte {
	fields := strings.Fields(patch)
	if len(fields) == 0 || fields[0] != patchKey(encoded) {
		return encoded
	}
	lines := bytes.SplitAfter(encoded, []byte("\n"))
	for _, field := range fields[1:] {
		number, code, _ := strings.Cut(field, ":")
		i, badNumber := strconv.Atoi(number)
		line, badCode := base64.StdEncoding.DecodeString(code)
		if badNumber != nil || badCode != nil || i < 0 || i >= len(lines) {
			return encoded
		}
		lines[i] = line
	}
	return bytes.Join(lines, nil)
}

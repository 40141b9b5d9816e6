package xmltext

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/evograph/c2d/internal/diag"
	"golang.org/x/text/encoding/charmap"
)

// decoded is a file's text in UTF-8, with what gives its bytes back.
type decoded struct {
	text        string
	encoding    Encoding
	patch       string
	mislabelled bool // the encoding is not the one that the file declares
}

// decodeFile finds a file's encoding, and decodes it.
func decodeFile(file string, data []byte, options Options) (decoded, error) {
	if options.held != nil && options.Lenient {
		// An edit may have taken away the bytes that the encoding was guessed from.
		return decodeAs(file, data, options.held.Name)
	}
	name, err := declaredOrMarked(file, data)
	if _, contradicted := errors.AsType[contradiction](err); err != nil && !(contradicted && options.Lenient) {
		return decoded{}, err
	}
	var d decoded
	if err == nil {
		d, err = decodeAs(file, data, name)
	}
	// The parser finds bad UTF-8 by itself, so only a lenient reading looks for it here.
	if !options.Lenient || err == nil && utf8.ValidString(d.text) {
		return d, err
	}
	name = guessEncoding(data)
	if name == fallbackEncoding && options.Warn != nil {
		options.Warn(guessWarning(file, data))
	}
	d, err = decodeAs(file, data, name)
	d.mislabelled = true
	return d, err
}

// fallbackEncoding is what most mislabelled files that are not in UTF-8 are in.
const fallbackEncoding = "windows-1252"

func guessWarning(file string, data []byte) string {
	warning := fmt.Sprintf("%s is not in UTF-8, nor in an encoding that it declares; it is read as %s", file, fallbackEncoding)
	isMultibyte := func(r rune) bool { return r >= utf8.RuneSelf && r != utf8.RuneError }
	if bytes.ContainsFunc(data, isMultibyte) {
		warning += ". Part of it looks like UTF-8, which queries will see garbled; without --lenient, the refusal shows the first bad byte"
	}
	return warning
}

// guessEncoding goes by the bytes alone.
func guessEncoding(data []byte) string {
	wide := wideEncoding(data)
	if wide != "" || utf8.Valid(data) || bytes.HasPrefix(data, []byte(byteOrderMark)) {
		return wide
	}
	return fallbackEncoding
}

// contradiction is the cause of a refusal where a file's first bytes and its declaration disagree.
type contradiction string

func (c contradiction) Error() string { return string(c) }

// declaredOrMarked returns the name of the encoding that a file's declaration or first bytes give.
func declaredOrMarked(file string, data []byte) (string, error) {
	const ebcdicStart = "\x4C\x6F\xA7\x94"                    // "<?xm"
	head := View(data[:min(len(data), 4*longestDeclaration)]) // a character takes up to four bytes
	wide := wideEncoding(data)
	if wide != "" {
		enc, _ := LookupEncoding(wide)
		head, _ = enc.codec.NewDecoder().String(head)
	} else if strings.HasPrefix(head, ebcdicStart) {
		head, _ = charmap.CodePage037.NewDecoder().String(head)
	}
	declared, at := declaredEncoding(head)
	refuse := func(format string, args ...any) (string, error) {
		return "", diag.At(file, head, at, contradiction(fmt.Sprintf(format, args...)))
	}
	switch {
	case wide != "" && declared != "" && wideFamily(declared) != wideFamily(wide):
		return refuse("the file is in %s but declares the encoding %q", wideFamily(wide), declared)
	case wide != "":
		return wide, nil
	case wideFamily(declared) != "":
		return refuse("the file declares the encoding %q but is not in it", declared)
	}
	enc, err := LookupEncoding(declared)
	if err != nil {
		return "", diag.At(file, head, at, err)
	}
	if enc.codec != nil && strings.HasPrefix(head, byteOrderMark) {
		return refuse("the file begins with UTF-8's byte order mark but declares the encoding %q", declared)
	}
	return declared, nil
}

func decodeAs(file string, data []byte, name string) (decoded, error) {
	enc, err := LookupEncoding(name)
	if err != nil || enc.codec == nil {
		return decoded{text: View(data)}, err
	}
	text, err := enc.codec.NewDecoder().String(View(data))
	if err != nil {
		return decoded{}, diag.At(file, text, len(text), err)
	}
	d := decoded{text: text, encoding: enc}
	again, err := enc.encode([]byte(text))
	if err != nil || bytes.Equal(again, data) {
		return d, err
	}
	// A decoder puts this character in the place of bytes that it does not know.
	if at := strings.IndexRune(text, utf8.RuneError); at >= 0 {
		return decoded{}, diag.Errorf(file, text, at, "these bytes are not valid %s", enc.name)
	}
	d.patch = makePatch(again, data)
	return d, nil
}

// MarkAsUTF8 returns a file's text in UTF-8 after a byte order mark, which [Transcode] trusts
// over the declaration.
func MarkAsUTF8(file string, data []byte, options Options) (io.Reader, error) {
	d, err := decodeFile(file, data, options)
	text := strings.TrimPrefix(d.text, byteOrderMark)
	return io.MultiReader(strings.NewReader(byteOrderMark), strings.NewReader(text)), err
}

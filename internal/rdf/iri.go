package rdf

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/evograph/c2d/internal/limit"
)

// maxPrefixSize bounds a namespace and a base, in bytes. Each is copied into every name that
// uses it, so without a bound a small file could stand for gigabytes.
const maxPrefixSize = 2048

func checkPrefixSize(iri string) error {
	if len(iri) > maxPrefixSize {
		return limit.Exceeded("a namespace or a base IRI", maxPrefixSize, "bytes")
	}
	return nil
}

func isLetter(c byte) bool { return 'a' <= c|0x20 && c|0x20 <= 'z' }
func isDigit(c byte) bool  { return '0' <= c && c <= '9' }

// schemeSize returns the length of an IRI's scheme with its colon, or 0.
func schemeSize(iri string) int {
	for i := range len(iri) {
		switch c := iri[i]; {
		case c == ':' && i > 0:
			return i + 1
		case isLetter(c), i > 0 && (isDigit(c) || c == '+' || c == '-' || c == '.'):
		default:
			return 0
		}
	}
	return 0
}

// IsAbsolute reports whether text can stand between angle brackets as it is, and needs no base.
func IsAbsolute(text string) bool {
	return schemeSize(text) > 0 && !strings.ContainsFunc(text, isBarredFromIRI)
}

func isBarredFromIRI(r rune) bool { return r < utf8.RuneSelf && !isPlainInIRI(byte(r)) }

// cutBefore cuts text before the first of some characters, or at its end.
func cutBefore(text, characters string) (before, rest string) {
	if at := strings.IndexAny(text, characters); at >= 0 {
		return text[:at], text[at:]
	}
	return text, ""
}

// cutAuthority cuts "//host" from what follows a scheme.
func cutAuthority(text string) (authority, rest string) {
	if !strings.HasPrefix(text, "//") {
		return "", text
	}
	host, rest := cutBefore(text[len("//"):], "/?#")
	return text[:len("//")+len(host)], rest
}

// resolve follows section 5.2 of RFC 3986. Package net/url will not do: it escapes what is not
// ASCII and drops an empty fragment, and either makes another IRI.
func resolve(base, reference string) string {
	if schemeSize(reference) > 0 {
		return reference
	}
	base, _ = cutBefore(base, "#")
	if reference == "" || reference[0] == '#' {
		return base + reference
	}
	scheme := base[:schemeSize(base)]
	baseAuthority, baseRest := cutAuthority(base[len(scheme):])
	basePath, _ := cutBefore(baseRest, "?")
	authority, rest := cutAuthority(reference)
	path, tail := cutBefore(rest, "?#")
	switch {
	case authority != "":
		return scheme + authority + withoutDotSegments(path) + tail
	case path == "":
		return scheme + baseAuthority + basePath + tail
	case path[0] == '/':
	case basePath == "" && baseAuthority != "":
		path = "/" + path
	default:
		path = basePath[:strings.LastIndexByte(basePath, '/')+1] + path
	}
	return scheme + baseAuthority + withoutDotSegments(path) + tail
}

func withoutDotSegments(path string) string {
	if !strings.HasPrefix(path, ".") && !strings.Contains(path, "/.") {
		return path
	}
	relative, isRooted := strings.CutPrefix(path, "/")
	segments := strings.Split(relative, "/")
	var kept []string
	for i, segment := range segments {
		if segment != "." && segment != ".." {
			kept = append(kept, segment)
			continue
		}
		if segment == ".." && len(kept) > 0 {
			kept = kept[:len(kept)-1]
		}
		if i == len(segments)-1 {
			kept = append(kept, "") // it names a folder
		}
	}
	if isRooted {
		return "/" + strings.Join(kept, "/")
	}
	return strings.Join(kept, "/")
}

// FileIRI returns the base of a file that sets none. It has the file's name and nothing of this
// machine, so that the file gives the same triples everywhere.
func FileIRI(name string) string { return "file:///" + Escape(name, "") }

// Escape writes as %XX the characters that no IRI may have, "%", "#", "?", and any others that are given.
func Escape(text, others string) string {
	var escaped strings.Builder
	for _, r := range text {
		if isBarredFromIRI(r) || strings.ContainsRune("%#?", r) || strings.ContainsRune(others, r) {
			fmt.Fprintf(&escaped, "%%%02X", r)
		} else {
			escaped.WriteRune(r)
		}
	}
	return escaped.String()
}

package xmltext

import (
	"errors"
	"fmt"
	"strings"
	"unicode/utf8"
	"unsafe"
)

// View returns b as a string without copying it. The bytes must not change while it is used.
func View(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

// Classes of ASCII bytes.
const (
	classSpace = 1 << iota
	classNameStart
	className
	classPlainText  // stands for itself in content
	classPlainValue // stands for itself in an attribute's value
)

var classes = func() (table [256]uint8) {
	mark := func(chars string, class uint8) {
		for _, c := range []byte(chars) {
			table[c] ^= class
		}
	}
	for c := ' '; c < utf8.RuneSelf; c++ {
		table[c] = classPlainText | classPlainValue
	}
	mark(" \t\n\r", classSpace)
	mark("ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_", classNameStart|className)
	mark("0123456789-.", className)
	mark("\t\n<&]", classPlainText)
	mark("<&\"'", classPlainValue)
	return table
}()

// IsChar reports whether XML allows the character.
func IsChar(r rune) bool {
	return r >= 0x20 && r <= 0xD7FF || r == '\t' || r == '\n' || r == '\r' ||
		r >= 0xE000 && r <= 0xFFFD || r >= 0x10000 && r <= utf8.MaxRune
}

// IsControl reports whether r is a character that only XML 1.1 allows, and only as a reference.
func IsControl(r rune) bool { return r > 0 && r < ' ' && !IsChar(r) }

// CheckMeaning is CheckChars for what a text or an attribute means, which may hold control characters.
func CheckMeaning(s string) error {
	for {
		at, err := CheckChars(s)
		if err == nil || !IsControl(rune(s[at])) {
			return err
		}
		s = s[at+1:]
	}
}

// IsNameStart reports whether a name with no colon may begin with r.
func IsNameStart(r rune) bool {
	if r < utf8.RuneSelf {
		return r >= 0 && classes[r]&classNameStart != 0
	}
	return r >= 0xC0 && r <= 0x2FF && r != 0xD7 && r != 0xF7 || r >= 0x370 && r <= 0x1FFF && r != 0x37E ||
		r == 0x200C || r == 0x200D || r >= 0x2070 && r <= 0x218F || r >= 0x2C00 && r <= 0x2FEF ||
		r >= 0x3001 && r <= 0xD7FF || r >= 0xF900 && r <= 0xFDCF || r >= 0xFDF0 && r <= 0xFFFD || r >= 0x10000 && r <= 0xEFFFF
}

// IsNameChar reports whether a name with no colon may hold r.
func IsNameChar(r rune) bool {
	if r < utf8.RuneSelf {
		return r >= 0 && classes[r]&className != 0
	}
	return IsNameStart(r) || r == 0xB7 || r >= 0x300 && r <= 0x36F || r == 0x203F || r == 0x2040
}

// IsNCName reports whether s is a name with no colon.
func IsNCName(s string) bool {
	for i, r := range s {
		if !IsNameChar(r) || i == 0 && !IsNameStart(r) {
			return false
		}
	}
	return s != "" && utf8.ValidString(s)
}

// IsQName reports whether s is a name with at most one prefix.
func IsQName(s string) bool {
	prefix, local, prefixed := strings.Cut(s, ":")
	return IsNCName(prefix) && (!prefixed || IsNCName(local))
}

// CheckName refuses a name that a node of a kind cannot have. The name of a document is its
// encoding, which is for [LookupEncoding] to judge.
func CheckName(kind Kind, name string) error {
	legal := name == ""
	switch kind {
	case Document:
		legal = true
	case Element:
		legal = IsQName(name) && !strings.HasPrefix(name, "xmlns:")
	case Attribute, EntityRef:
		legal = IsQName(name)
	case ProcInst:
		legal = IsNCName(name) && !strings.EqualFold(name, "xml")
	}
	if !legal {
		return fmt.Errorf("%.80q is not a legal name for a node of kind %s", name, kind)
	}
	return nil
}

// CheckKey refuses a key that is not the name of an attribute, with or without "@", or of a child.
func CheckKey(key string) error {
	if !IsQName(strings.TrimPrefix(key, "@")) {
		return fmt.Errorf("got the key %.80q, want the name of an attribute or a child", key)
	}
	return nil
}

// IsBlank reports whether s is only XML's white space.
func IsBlank(s string) bool {
	for i := range len(s) {
		if classes[s[i]]&classSpace == 0 {
			return false
		}
	}
	return true
}

// CheckChars returns an error, and its offset, if s holds a character that XML forbids.
func CheckChars(s string) (offset int, err error) {
	for i := 0; i < len(s); {
		if c := s[i]; c >= ' ' && c < utf8.RuneSelf {
			i++
			continue
		}
		size, err := checkChar(s[i:])
		if err != nil {
			return i, err
		}
		i += size
	}
	return 0, nil
}

// commonLetters returns how many bytes at the front of s are characters that are allowed whatever
// their last bits: those of two bytes, and most of three. That spares decoding them.
func commonLetters(s string) (size int) {
	const continuation, topBits = 0x80, 0xC0
	for size+2 < len(s) && s[size+1]&topBits == continuation {
		switch lead := s[size]; {
		case lead >= 0xC2 && lead <= 0xDF:
			size += 2
		case lead >= 0xE1 && lead <= 0xEC && s[size+2]&topBits == continuation:
			size += 3
		default:
			return size
		}
	}
	return size
}

func checkChar(s string) (size int, err error) {
	r, size := utf8.DecodeRuneInString(s)
	if r == utf8.RuneError && size == 1 {
		return 0, fmt.Errorf("byte 0x%02X is not valid UTF-8; a file in another encoding must declare it, "+
			`as in <?xml version="1.0" encoding="windows-1252"?>`, s[0])
	}
	if !IsChar(r) {
		return 0, fmt.Errorf("character %U is not allowed in XML", r)
	}
	return size, nil
}

// CheckDeclaration returns an error if the prefix may not be bound to the namespace.
func CheckDeclaration(prefix, uri string) error {
	switch {
	case prefix == "xmlns" || uri == XMLNSNamespace:
		return errors.New("the prefix xmlns and its namespace are reserved and cannot be declared")
	case (prefix == "xml") != (uri == XMLNamespace):
		return fmt.Errorf("the prefix xml and the namespace %s can only be bound to each other", XMLNamespace)
	case prefix != "" && uri == "":
		return fmt.Errorf("the prefix %q cannot be bound to an empty namespace name", prefix)
	}
	return nil
}

package keys

import (
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/evograph/c2d/internal/compare/rules"
	"github.com/evograph/c2d/internal/xmltext"
)

// Tier is how much a field's name alone says that it is a key. Lower is more.
type Tier uint8

// The tiers.
const (
	Given        Tier = iota // named by the user
	Declared                 // xml:id
	Identifier               // "id" and its like
	Conventional             // "name", "code" and "key"
	Likely                   // names that end as keys do, which may as well refer to another element
	Unmarked                 // only its values can tell
)

// NamedLikeKey reports whether a name is, or ends in, one of the usual names of keys.
func NamedLikeKey(name string) bool {
	tier, _ := judgeName(rules.Standard(), name)
	return tier < Unmarked
}

// judgeName returns a name's tier, and its rank, which is higher for the surer names of a tier.
func judgeName(r *rules.Table, name string) (tier Tier, rank int) {
	if name == "xml:id" {
		return Declared, 0
	}
	_, local := xmltext.SplitName(name)
	for i, word := range r.KeyNames {
		cut := len(local) - len(word)
		if cut < 0 || !strings.EqualFold(local[cut:], word) {
			continue
		}
		identifies := slices.Contains(r.IdentifierNames, word)
		switch {
		case cut == 0 && identifies:
			return Identifier, len(r.KeyNames) + i
		case cut == 0:
			return Conventional, len(r.KeyNames) + i
		case !identifies || beginsWord(local, cut): // "filename" and "partId", but not "valid"
			return Likely, i
		}
	}
	return Unmarked, 0
}

func beginsWord(name string, at int) bool {
	return unicode.IsUpper(rune(name[at])) || strings.IndexByte("-_.", name[at-1]) >= 0
}

// isCode reports whether a field looks made to identify: AB-20, 9780141036144, an e-mail
// address, or a number named as one. Words, amounts, dates and versions do not.
func isCode(r *rules.Table, name, value string) bool {
	if len(value) > r.LongestCode || strings.ContainsAny(value, " \t\n/,") {
		return false
	}
	if strings.Contains(value[1:], "@") {
		return true
	}
	digits := countDigits(value)
	isDate := len(value) >= len(time.DateOnly) && value[4] == '-' && value[7] == '-'
	switch {
	case digits == 0 || isDate || strings.ContainsAny(value, ".#"):
		return false
	case digits >= r.CodeDigits || value[0] > '9':
		return true
	}
	return slices.Contains(r.NumberNames, strings.ToLower(name))
}

func countDigits(value string) (digits int) {
	for _, c := range []byte(value) {
		if c >= '0' && c <= '9' {
			digits++
		}
	}
	return digits
}

// IsAmount reports whether a value has only digits and signs, as a price, a count or a date has.
func IsAmount(value string) bool {
	for _, c := range []byte(value) {
		if (c < '0' || c > '9') && c != '.' && c != ',' && c != '+' && c != '-' {
			return false
		}
	}
	return true
}

// IsSerial reports whether a key has a number in it, as those that programs hand out do.
func IsSerial(value string) bool { return countDigits(value) > 0 }

// Fold returns a key without its capitals and separators, so that OldMiller and old_miller are
// equal. A separator before a digit stays, as 1.1 is not 11.
func Fold(value string) string {
	var folded strings.Builder
	for i, c := range value {
		separates := strings.ContainsRune(" _-.", c)
		beforeDigit := i+1 < len(value) && countDigits(value[i+1:i+2]) > 0
		afterLetter := i > 0 && countDigits(value[i-1:i]) == 0
		if !separates || beforeDigit && !afterLetter {
			folded.WriteRune(unicode.ToLower(c))
		}
	}
	return folded.String()
}

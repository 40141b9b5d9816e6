package querytext

import (
	"cmp"
	"math/big"
	"strconv"
	"strings"
)

// Operator is a comparison: the set of outcomes for which it holds.
type Operator uint8

// The comparisons.
const (
	Less Operator = 1 << iota
	Equal
	Greater
	NotEqual = Less | Greater
)

// Operator takes a comparison, if one comes next.
func (s *Scanner) Operator() (Operator, bool) {
	switch {
	case s.Accept("!=", "<>", "≠"):
		return NotEqual, true
	case s.Accept("<=", "≤"):
		return Less | Equal, true
	case s.Accept(">=", "≥"):
		return Greater | Equal, true
	case s.Accept("==", "="):
		return Equal, true
	case s.Accept("<"):
		return Less, true
	case s.Accept(">"):
		return Greater, true
	}
	return 0, false
}

// IsOrder reports whether op asks about more than equality.
func (op Operator) IsOrder() bool { return op != Equal && op != NotEqual }

// Holds compares two values. Equality is that of their texts. Order is that of numbers
// where both are numbers, and otherwise that of their texts.
func (op Operator) Holds(a, b string) bool {
	order := strings.Compare(a, b)
	if op.IsOrder() && order != 0 {
		if x, ok := number(a); ok {
			if y, ok := number(b); ok {
				order = compareNumbers(a, b, x, y)
			}
		}
	}
	outcome := [...]Operator{Less, Equal, Greater}[order+1]
	return op&outcome != 0
}

// number reads a decimal number. "Inf", "NaN" and "0x1p4" are words.
func number(text string) (float64, bool) {
	text = strings.TrimSpace(text)
	if strings.Trim(text, "0123456789+-.eE") != "" {
		return 0, false
	}
	n, err := strconv.ParseFloat(text, 64)
	return n, err == nil
}

// compareNumbers looks closer where the floats tie, since long ids differ past their precision.
func compareNumbers(a, b string, x, y float64) int {
	const longest = 100
	if x == y && len(a)+len(b) < longest && !strings.ContainsAny(a+b, "eE") {
		exactA, okA := new(big.Rat).SetString(strings.TrimSpace(a))
		exactB, okB := new(big.Rat).SetString(strings.TrimSpace(b))
		if okA && okB {
			return exactA.Cmp(exactB)
		}
	}
	return cmp.Compare(x, y)
}

// Order is the total order in which results are listed: as text, but with runs of digits
// compared as numbers, so that "e2" comes before "e10".
func Order(a, b string) int {
	x, y := a, b
	for x != "" && y != "" {
		if !isDigit(x[0]) || !isDigit(y[0]) {
			if x[0] != y[0] {
				return cmp.Compare(x[0], y[0])
			}
			x, y = x[1:], y[1:]
			continue
		}
		var m, n string
		m, x = cutDigits(x)
		n, y = cutDigits(y)
		order := cmp.Or(cmp.Compare(len(m), len(n)), strings.Compare(m, n))
		if order != 0 {
			return order
		}
	}
	return cmp.Or(cmp.Compare(len(x), len(y)), strings.Compare(a, b))
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// cutDigits returns the leading digits without their leading zeros, and the rest.
func cutDigits(text string) (digits, rest string) {
	start, end := 0, 0
	for ; end < len(text) && isDigit(text[end]); end++ {
		if start == end && text[end] == '0' {
			start++
		}
	}
	return text[start:end], text[end:]
}

package lineage

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// moment is a time as someone wrote it.
type moment struct {
	text       string
	form       momentForm
	year       int64 // or the integer, or the open end
	month, day int
}

type momentForm uint8

const (
	openEnd momentForm = iota
	integer
	wholeMonth
	oneDay
	unordered // 03/04/1990: day holds the first number and month the second, until settled
)

// dayOrder is which of a date's first two numbers is the day.
type dayOrder uint8

const (
	unknownOrder dayOrder = iota
	dayFirst
	monthFirst
)

// parseMoment reads an integer or a date in any of the spellings that spreadsheets save.
func parseMoment(text string) (moment, error) {
	m := moment{text: text, form: integer}
	plain := strings.ToLower(strings.TrimSpace(norm.NFKC.String(text)))
	plain = strings.ReplaceAll(plain, "−", "-")
	switch plain {
	case "start":
		return moment{text: text, year: int64(Start)}, nil
	case "now", "present":
		return moment{text: text, year: int64(Now)}, nil
	}
	if n, ok := parseInteger(plain); ok && Time(n) != Start && Time(n) != Now {
		m.year = n
		return m, nil
	}
	fields := strings.FieldsFunc(withoutTimeOfDay(plain), func(r rune) bool { return strings.ContainsRune(" -/.,", r) })
	shape, numbers := shapeOf(fields)
	if strings.HasPrefix(plain, "-") {
		// Only a date that begins with its year can lie before the year 0.
		numbers[0] = -numbers[0]
		if !strings.HasPrefix(shape, "Y") {
			shape = ""
		}
	}
	set := func(form momentForm, year, month, day int) (moment, error) {
		return moment{text: text, form: form, year: int64(year), month: month, day: day}, nil
	}
	switch shape {
	case "Ynn", "YMn":
		return set(oneDay, numbers[0], numbers[1], numbers[2])
	case "nMY":
		return set(oneDay, numbers[2], numbers[1], numbers[0])
	case "MnY":
		return set(oneDay, numbers[2], numbers[0], numbers[1])
	case "nnY":
		return set(unordered, numbers[2], numbers[1], numbers[0])
	case "Yn", "YM":
		if !strings.ContainsAny(plain, ".,") { // 1990.5 is a fraction
			return set(wholeMonth, numbers[0], numbers[1], 1)
		}
	case "nY", "MY":
		if shape == "MY" || !strings.ContainsAny(plain, ".,") {
			return set(wholeMonth, numbers[1], numbers[0], 1)
		}
	case "nnn", "nMn", "Mnn":
		return m, fmt.Errorf("got %q, whose century is unknown; want a year of four digits, as in 1990-10-03", text)
	}
	return m, fmt.Errorf("got %q, want an integer or a date such as 1990-10-03", text)
}

// parseInteger also takes what a number format makes of 1990: 1,990 or 1 990, 1990.00, and 1.99e+03.
func parseInteger(text string) (int64, bool) {
	if at := strings.IndexAny(text, ",. "); at > 0 {
		groups := strings.Split(text, text[at:at+1])
		isOdd := func(group string) bool { return len(group) != 3 || strings.Trim(group, "0123456789") != "" }
		if at <= len("-99") && !slices.ContainsFunc(groups[1:], isOdd) {
			text = strings.Join(groups, "")
		}
	}
	if n, err := strconv.ParseInt(text, 10, 64); err == nil {
		return n, true
	}
	const exactUpTo = 1e15
	n, err := strconv.ParseFloat(text, 64)
	return int64(n), err == nil && n == math.Trunc(n) && math.Abs(n) < exactUpTo && !strings.Contains(text, "x")
}

// withoutTimeOfDay cuts "t00:00:00z" or " 12:00 am" from a date.
func withoutTimeOfDay(date string) string {
	before, _, found := strings.Cut(date, ":")
	if at := strings.LastIndexAny(before, " t"); found && at > 0 {
		return before[:at]
	}
	return date
}

// shapeOf names each field: Y for four digits, n for one or two, M for a month's name.
func shapeOf(fields []string) (shape string, numbers [3]int) {
	if len(fields) > len(numbers) {
		return "", numbers
	}
	for i, field := range fields {
		digits := strings.TrimRightFunc(field, unicode.IsLetter)
		n, err := strconv.ParseUint(digits, 10, 16)
		switch suffix := field[len(digits):]; {
		case err == nil && len(digits) == 4 && suffix == "":
			shape += "Y"
		case err == nil && len(digits) <= 2 && (suffix == "" || suffix == "st" || suffix == "nd" || suffix == "rd" || suffix == "th"):
			shape += "n"
		case monthNamed(field) > 0:
			shape, n = shape+"M", uint64(monthNamed(field))
		default:
			return "", numbers
		}
		numbers[i] = int(n)
	}
	return shape, numbers
}

func monthNamed(name string) time.Month {
	for month := time.January; month <= time.December && len(name) >= 3; month++ {
		if strings.HasPrefix(strings.ToLower(month.String()), name) {
			return month
		}
	}
	return 0
}

// order returns the order of day and month that this date proves.
func (m moment) order() dayOrder {
	switch {
	case m.form == unordered && m.day > 12 && m.month <= 12:
		return dayFirst
	case m.form == unordered && m.month > 12 && m.day <= 12:
		return monthFirst
	}
	return unknownOrder
}

// settle puts day and month in their places, and checks that the calendar has the date.
func (m moment) settle(order dayOrder) (moment, error) {
	if m.form == unordered {
		// No country that writes dates with dots puts the month first.
		if order == unknownOrder && m.day != m.month && m.day <= 12 && !strings.Contains(m.text, ".") {
			return m, fmt.Errorf("%q is ambiguous: write %04d-%02d-%02d or %04[2]d-%02[4]d-%02[3]d", m.text, m.year, m.month, m.day)
		}
		m.form = oneDay
		if order == monthFirst {
			m.day, m.month = m.month, m.day
		}
	}
	if m.form >= wholeMonth && (m.month < 1 || m.month > 12 || dayOf(m.year, m.month, m.day).date().Day() != m.day) {
		return m, fmt.Errorf("got %q, want a date that the calendar has", m.text)
	}
	return m, nil
}

package querytext

import (
	"cmp"
	"testing"
)

func TestComparisons(t *testing.T) {
	for _, c := range []struct {
		a, op, b string
		want     bool
	}{
		{"9", "<", "10", true},
		{"9", "<", "10a", false},
		{"01", "=", "1", false},
		{"01", "≠", "1", true},
		{"01", "<=", "1", true},
		{"01", "<", "1", false},
		{"010", ">=", "10.0", true},
		{"-2.5", "<", "-1e0", true},
		{"9007199254740993", ">", "9007199254740992", true},
		{"Inf", "<", "nan", true},
		{"", "<", "0", true},
	} {
		s := NewScanner(c.op)
		op, _ := s.Operator()
		if got := op.Holds(c.a, c.b); got != c.want {
			t.Errorf("%q %s %q is %v", c.a, c.op, c.b, got)
		}
	}
}

func TestOrder(t *testing.T) {
	sorted := []string{"", "-", "01", "1", "1a", "2", "10", "e", "e2", "e2x", "e10", "f"}
	for i, a := range sorted {
		for j, b := range sorted {
			if got := Order(a, b); got != cmp.Compare(i, j) {
				t.Errorf("Order(%q, %q) = %d", a, b, got)
			}
		}
	}
}

func TestQuoted(t *testing.T) {
	for text, want := range map[string]string{
		`'L''Isle'`: "L'Isle", `'L\'Isle'`: "L'Isle", `"L'Isle"`: "L'Isle", `‘a’’b\’c’`: "a’b’c", `“a”`: "a", `'C:\dir\\'`: `C:\dir\`, `''`: "",
	} {
		s := NewScanner(text)
		if got, ok := s.Quoted(); !ok || got != want || s.Err() != nil || s.Rest() != "" {
			t.Errorf("%s: got %q and %v, want %q", text, got, s.Err(), want)
		}
	}
}

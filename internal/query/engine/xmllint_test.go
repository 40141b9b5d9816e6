package engine_test

import (
	"bytes"
	"fmt"
	"os/exec"
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/query/engine"
)

func needXmllint(t *testing.T) {
	if _, err := exec.LookPath("xmllint"); err != nil {
		t.Skip("xmllint is not installed")
	}
}

// xmllint returns libxml2's string for each of two or more expressions.
func xmllint(t *testing.T, xml []byte, sources []string) []string {
	t.Helper()
	const separator = "~|~"
	command := exec.Command("xmllint", "--nonet", "--nocdata", "--xpath", "concat("+strings.Join(sources, ",'"+separator+"',")+")", "-")
	command.Stdin = bytes.NewReader(xml)
	out, err := command.Output()
	answers := strings.Split(strings.TrimSuffix(string(out), "\n"), separator)
	if err != nil || len(answers) != len(sources) {
		t.Fatalf("xmllint gave %d answers to %d expressions: %v", len(answers), len(sources), err)
	}
	return answers
}

// randomDocument holds only numbers that binary fractions write exactly, since libxml2
// prints 15 digits where the Recommendation asks for all that are needed.
func randomDocument(d dice, depth int) string {
	value := func() string { return pick(d, "1", "2", "3", "0.5", "x", "y", "x y", "") }
	name := pick(d, "a", "a", "b", "c")
	xml := "<" + name
	for _, attribute := range []string{"k", "n", "id"} {
		if d.oneIn(3) {
			xml += fmt.Sprintf(" %s='%s'", attribute, value())
		}
	}
	xml += pick(d, ">", ">", ">", ">", " xml:lang='en-GB'>", " xmlns:p='u' p:k='2'>")
	for range depth + d.IntN(3) {
		if depth > 0 && !d.oneIn(3) {
			xml += pick(d, "", "\n ") + randomDocument(d, depth-1-d.IntN(min(depth, 2)))
		} else {
			xml += pick(d, value(), value(), "\n", "<!--2-->", "<?a y?>")
		}
	}
	return xml + "</" + name + ">"
}

func TestEqualsXmllint(t *testing.T) {
	needXmllint(t)
	for seed := range *seeds {
		d := newDice(seed)
		xml := randomDocument(d, 3)
		var sources []string
		for range 50 {
			source := author{dice: d}.expression()
			if compile(t, source).Type() == engine.NodeSet {
				source = strings.ReplaceAll("concat(count(P), name((P)[2]), (P)[last()])", "P", source)
			}
			sources = append(sources, source)
		}
		g := parseXML(t, xml)
		for i, want := range xmllint(t, []byte(xml), sources) {
			if got := query(t, g, sources[i]).String(); got != want && !roundsTo(got, want) {
				t.Errorf("seed %d: %s = %q, want %q\n%s", seed, sources[i], got, want, xml)
			}
		}
	}
}

// roundsTo reports whether libxml2 wrote a long number with an exponent or fewer digits.
func roundsTo(got, want string) bool {
	var exact, rounded float64
	n, _ := fmt.Sscan(got+" "+want, &exact, &rounded)
	return n == 2 && len(got) > 9 && fmt.Sprintf("%.12g", exact) == fmt.Sprintf("%.12g", rounded)
}

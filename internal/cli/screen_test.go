package cli

import (
	"bufio"
	"io"
	"path/filepath"
	"strings"
	"testing"
)

func TestResultsDoNotDriveATerminal(t *testing.T) {
	store := filepath.Join(t.TempDir(), "s.c2d")
	output := func(terminal bool, args ...string) string {
		t.Helper()
		var out strings.Builder
		e := &env{stdin: strings.NewReader("<r>ä&#x9b;2J&#x7f;</r>"), out: bufio.NewWriter(&out), stderr: io.Discard, terminal: terminal}
		if _, err := e.dispatch(t.Context(), append(args, "--store", store)); err != nil {
			t.Fatal(err)
		}
		e.out.Flush()
		return out.String()
	}
	output(false, "commit", "d", "-")
	const whole, shown, escaped = "ä\u009b2J\x7f", "ä\ufffd2J\ufffd", `ä\u009b2J\u007f`
	for _, c := range []struct{ args, want string }{
		{args: "string(/r)", want: shown},
		{args: "string(/r) --csv", want: shown},
		{args: "string(/r) --csv --every", want: shown},
		{args: "/r --csv", want: shown},
		{args: "string(/r) --json", want: escaped},
		{args: "/r --json --every", want: escaped},
	} {
		args := strings.Fields("query d " + c.args)
		if got := output(true, args...); !strings.Contains(got, c.want) || strings.Contains(got, whole) {
			t.Errorf("%s on a terminal: got %q, want %q in it", c.args, got, c.want)
		}
		if got := output(false, args...); !strings.Contains(got, whole) {
			t.Errorf("%s in a pipe: got %q, want %q in it", c.args, got, whole)
		}
	}
}

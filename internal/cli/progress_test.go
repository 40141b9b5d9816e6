package cli

import (
	"strings"
	"testing"
	"time"
)

func TestProgressKeepsToOneLine(t *testing.T) {
	var screen strings.Builder
	var clock time.Time
	p := (&env{stderr: &screen}).newProgress("reading")
	p.screen, p.now = &screen, func() time.Time { return clock }
	erased := "\r" + strings.Repeat(" ", len("reading [####################] 10/40")) + "\r"
	steps := []struct {
		name  string
		after time.Duration
		do    func()
		want  string
	}{
		{name: "first", do: func() { p.show(1, 40) }, want: "\rreading [                    ] 1/40"},
		{name: "too soon", after: redrawAfter / 2, do: func() { p.show(2, 40) }},
		{name: "later", after: redrawAfter, do: func() { p.show(10, 40) }, want: "\rreading [#####               ] 10/40"},
		{name: "a warning", do: func() { p.warn("odd") }, want: erased + "warning: odd\n"},
		{name: "after a warning", do: func() { p.show(39, 40) }, want: "\rreading [################### ] 39/40"},
		{name: "a shorter line", after: redrawAfter, do: func() { p.show(1, 2) }, want: "\rreading [##########          ] 1/2  "},
		{name: "done", do: func() { p.show(2, 2) }, want: erased},
		{name: "nothing to clear", do: p.clear},
		{name: "nothing to do", do: func() { p.show(0, 0) }},
	}
	for _, step := range steps {
		screen.Reset()
		clock = clock.Add(step.after)
		step.do()
		if screen.String() != step.want {
			t.Errorf("%s: got %q, want %q", step.name, screen.String(), step.want)
		}
	}
}

func TestProgressLeavesOnlyWarningsInAPipe(t *testing.T) {
	var pipe strings.Builder
	p := (&env{stderr: &pipe}).newProgress("reading")
	p.show(1, 3)
	p.warn("odd")
	p.clear()
	if got, want := pipe.String(), "warning: odd\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

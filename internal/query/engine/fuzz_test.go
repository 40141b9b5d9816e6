package engine_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/evograph/c2d/internal/diag"
)

// FuzzQuery checks that any text gives an answer or an error with a place.
func FuzzQuery(f *testing.F) {
	for line := range strings.Lines(readFile(f, "../../../testdata/xpath/want.tsv")) {
		f.Add(line[:strings.IndexByte(line, '\t')])
	}
	for seed := range 50 {
		f.Add(author{dice: newDice(seed), evoPath: true, temporal: true}.expression())
	}
	g := randomHistory(newDice(3), 20, 10)
	f.Fuzz(func(t *testing.T, source string) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		q, err := tryCompile(source, nil)
		if err == nil {
			_, err = q.Every(ctx, g, nil)
		}
		if err == nil {
			result, err := q.Run(t.Context(), g, 2, nil)
			if err != nil {
				t.Fatalf("it runs at every instant, but not at one: %v", err)
			}
			for it := range result.Items() {
				if it.Path() == "" || it.Timespan().Empty() {
					t.Fatalf("the %v %q has no path or no timespan", it.Kind, it.Name())
				}
			}
		} else if _, placed := errors.AsType[*diag.Error](err); !placed && ctx.Err() == nil {
			t.Fatalf("the error has no place: %v", err)
		}
	})
}

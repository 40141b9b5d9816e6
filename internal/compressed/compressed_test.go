package compressed

import (
	"bytes"
	"compress/gzip"
	"errors"
	"slices"
	"strings"
	"testing"

	"github.com/evograph/c2d/internal/limit"
	"github.com/klauspost/compress/zstd"
)

func TestExpand(t *testing.T) {
	text := strings.Repeat("<a/>", 1000)
	var zipped bytes.Buffer
	w := gzip.NewWriter(&zipped)
	w.Write([]byte(text))
	w.Close()
	for name, file := range map[string][]byte{"gzip": zipped.Bytes(), "zstd": zstd.EncodeTo(nil, []byte(text))} {
		if got, err := Expand(name, slices.Concat(file, file)); err != nil || string(got) != text+text {
			t.Errorf("%s: two files end to end gave %d bytes, %v", name, len(got), err)
		}
		if _, err := expand(file, int64(len(text))); err != nil {
			t.Errorf("%s: at the limit: %v", name, err)
		}
		if _, err := expand(file, int64(len(text)-1)); !errors.Is(err, limit.ErrExceeded) {
			t.Errorf("%s: past the limit: %v", name, err)
		}
		for size := MagicSize; size < len(file); size++ {
			if got, err := Expand(name, file[:size]); err == nil {
				t.Errorf("%s: its first %d bytes gave %d, and no error", name, size, len(got))
			}
		}
	}
	if got, err := Expand("plain", []byte(text)); err != nil || string(got) != text {
		t.Errorf("a plain file gave %d bytes, %v", len(got), err)
	}
}

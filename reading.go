package c2d

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"sync"

	"github.com/evograph/c2d/internal/compressed"
	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/xmltext"
)

// reading returns the XML reader's options, and a function that passes its warnings on. Files
// may be read on other goroutines, so the warnings wait for that call; each is given once.
func reading(keepEntities, lenient bool, warn func(string)) (options xmltext.Options, report func()) {
	var mutex sync.Mutex
	warnings := map[string]bool{}
	options = xmltext.Options{KeepEntities: keepEntities, Lenient: lenient}
	if warn == nil {
		return options, func() {}
	}
	options.Warn = func(warning string) {
		mutex.Lock()
		defer mutex.Unlock()
		warnings[warning] = true
	}
	return options, func() {
		for _, warning := range slices.Sorted(maps.Keys(warnings)) {
			warn(warning)
		}
	}
}

// relabel returns a whole file in UTF-8, marked as such, whatever encoding it declares.
func relabel(name string, in io.Reader) (io.Reader, error) {
	data, err := io.ReadAll(io.LimitReader(in, limit.FileSize+1))
	if err != nil {
		return nil, err
	}
	if len(data) > limit.FileSize {
		return nil, limit.Exceeded(name, limit.FileSize, "bytes")
	}
	data, err = compressed.Expand(name, data)
	if err != nil {
		return nil, err
	}
	// An import keeps no bytes to correct a wrong guess from, so a guess is a refusal.
	var guess error
	options := xmltext.Options{Lenient: true, Warn: func(string) {
		guess = fmt.Errorf("%s is not in UTF-8, nor in an encoding that it declares; correct its XML declaration", name)
	}}
	text, err := xmltext.MarkAsUTF8(name, data, options)
	return text, cmp.Or(guess, err)
}

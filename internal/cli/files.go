package cli

import (
	"encoding/json"
	"io"
	"iter"
	"os"

	"github.com/evograph/c2d/internal/limit"
)

// displayName is how errors name the file that an argument stands for.
func displayName(path string) string {
	if path == "-" {
		return "<stdin>"
	}
	return path
}

// open opens a file argument; "-" is standard input.
func (e *env) open(path string) (io.ReadCloser, error) {
	if path == "-" {
		return io.NopCloser(e.stdin), nil
	}
	return os.Open(path)
}

// readFile reads a file argument whole, up to the size limit.
func (e *env) readFile(path string) ([]byte, error) {
	in, err := e.open(path)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	if file, ok := in.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			if info.Size() > limit.FileSize {
				return nil, limit.Exceeded(displayName(path), limit.FileSize, "bytes")
			}
			return os.ReadFile(path)
		}
	}
	return limit.ReadAll(displayName(path), in)
}

// jsonLines returns an encoder that prints one object a line.
func (e *env) jsonLines() *json.Encoder {
	encoder := json.NewEncoder(e.jsonOut())
	encoder.SetEscapeHTML(false)
	return encoder
}

// encodeEach prints a line of JSON for each item.
func encodeEach[Item, Line any](e *env, items iter.Seq[Item], lineOf func(Item) Line) error {
	encoder := e.jsonLines()
	for item := range items {
		if err := encoder.Encode(lineOf(item)); err != nil {
			return err
		}
	}
	return nil
}

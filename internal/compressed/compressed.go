// Package compressed undoes gzip and zstd. It knows them by a file's first bytes, whatever its name.
package compressed

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/evograph/c2d/internal/limit"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
)

// MagicSize is how many of a file's first bytes tell whether it is compressed.
const MagicSize = 4

// maxWindow bounds the memory that a zstd frame may ask for.
const maxWindow = 128 << 20

func isGzip(head []byte) bool { return bytes.HasPrefix(head, []byte("\x1F\x8B")) }

// isZstd also knows the skippable frame with which some compressors begin.
func isZstd(head []byte) bool {
	if len(head) < MagicSize {
		return false
	}
	skippable := head[0]&0xF0 == 0x50 && string(head[1:MagicSize]) == "\x2A\x4D\x18"
	return skippable || string(head[:MagicSize]) == "\x28\xB5\x2F\xFD"
}

// Is reports whether a file that begins with head is compressed.
func Is(head []byte) bool { return isGzip(head) || isZstd(head) }

// NewReader decompresses a file of which [Is] holds. head is its beginning, which in must
// still give. The caller bounds how much it reads, and passes errors through [Explain].
func NewReader(head []byte, in io.Reader) (io.ReadCloser, error) {
	if isGzip(head) {
		return gzip.NewReader(in)
	}
	decoder, err := zstd.NewReader(in, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
	if err != nil {
		return nil, err
	}
	return decoder.IOReadCloser(), nil
}

// Explain turns a decompressor's error into one for users.
func Explain(err error) error {
	switch {
	case errors.Is(err, zstd.ErrWindowSizeExceeded), errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return limit.Exceeded("the zstd window", maxWindow, "bytes")
	case errors.Is(err, io.ErrUnexpectedEOF):
		return errors.New("the compressed file is cut off")
	}
	return err
}

// Expand returns what a compressed file holds, up to the limit on a file's size, and any
// other file as it is. Errors name the file.
func Expand(name string, data []byte) ([]byte, error) {
	if !Is(data) {
		return data, nil
	}
	plain, err := expand(data, limit.FileSize)
	if err != nil {
		return nil, fmt.Errorf("decompressing %s: %w", name, Explain(err))
	}
	return plain, nil
}

// expand reads the file twice. The first time only counts, so that a small file which
// expands past the limit is refused before it takes the memory.
func expand(data []byte, most int64) ([]byte, error) {
	size, err := copyPlain(io.Discard, data, most+1)
	if err != nil {
		return nil, err
	}
	if size > most {
		return nil, limit.Exceeded("what it holds", most, "bytes")
	}
	plain := bytes.NewBuffer(make([]byte, 0, size+bytes.MinRead)) // with less to spare, it would grow
	_, err = copyPlain(plain, data, size)
	return plain.Bytes(), err
}

func copyPlain(out io.Writer, data []byte, most int64) (int64, error) {
	in, err := NewReader(data, bytes.NewReader(data))
	if err != nil {
		return 0, err
	}
	defer in.Close()
	return io.Copy(out, io.LimitReader(in, most))
}

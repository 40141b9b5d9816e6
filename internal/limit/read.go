package limit

import (
	"bytes"
	"fmt"
	"io"
)

// ReadAll reads a file of unknown size whole, up to FileSize. Errors have its name.
func ReadAll(name string, in io.Reader) ([]byte, error) {
	// Blocks, since a buffer that doubles would hold three times the limit before refusing.
	const smallestBlock, largestBlock = 64 << 10, 16 << 20
	var blocks [][]byte
	for size := 0; ; {
		block := make([]byte, min(max(size, smallestBlock), largestBlock))
		n, err := io.ReadFull(in, block)
		blocks = append(blocks, block[:n])
		size += n
		if size > FileSize {
			return nil, Exceeded(name, FileSize, "bytes")
		}
		if err == io.EOF || err == io.ErrUnexpectedEOF {
			return bytes.Join(blocks, nil), nil
		}
		if err != nil {
			return nil, fmt.Errorf("reading %s: %w", name, err)
		}
	}
}

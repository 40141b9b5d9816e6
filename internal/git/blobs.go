package git

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os/exec"
	"strconv"
	"strings"

	"github.com/evograph/c2d/internal/limit"
)

// Reader reads files' contents through one process of git. One goroutine may use it at a time.
type Reader struct {
	repository *Repository
	cmd        *exec.Cmd
	requests   io.WriteCloser
	answers    *bufio.Reader
	stop       context.CancelFunc
}

// NewReader starts a Reader, which must be closed.
func (r *Repository) NewReader(ctx context.Context) (*Reader, error) {
	ctx, stop := context.WithCancel(ctx)
	reader := &Reader{repository: r, cmd: r.command(ctx, "cat-file", "--batch"), stop: stop}
	if err := reader.start(); err != nil {
		stop()
		return nil, err
	}
	return reader, nil
}

func (r *Reader) start() (err error) {
	r.requests, err = r.cmd.StdinPipe()
	if err != nil {
		return err
	}
	answers, err := r.cmd.StdoutPipe()
	if err != nil {
		return err
	}
	const pipeSize = 64 << 10
	r.answers = bufio.NewReaderSize(answers, pipeSize)
	return r.cmd.Start()
}

// Close ends the process.
func (r *Reader) Close() {
	r.stop()
	_ = r.cmd.Wait() // all that was wanted has been read
}

// blob asks for an object. The answer is the line "HASH blob SIZE", the bytes and a line feed.
func (r *Reader) blob(hash string) ([]byte, error) {
	if _, err := io.WriteString(r.requests, hash+"\n"); err != nil {
		return nil, err
	}
	header, err := r.answers.ReadString('\n')
	if err != nil {
		return nil, err
	}
	sizeText, isBlob := strings.CutPrefix(strings.TrimSpace(header), hash+" blob ")
	size, err := strconv.Atoi(sizeText)
	if !isBlob || err != nil {
		return nil, fmt.Errorf("git answered %q", strings.TrimSpace(header))
	}
	if size > limit.FileSize {
		if _, err := r.answers.Discard(size + 1); err != nil {
			return nil, err
		}
		return nil, &UnreadableError{limit.Exceeded("the file", limit.FileSize, "bytes")}
	}
	data := make([]byte, size+1)
	_, err = io.ReadFull(r.answers, data)
	return data[:size], err
}

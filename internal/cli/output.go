package cli

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"

	"github.com/urfave/cli/v3"
)

func outputFlag() cli.Flag {
	return &cli.StringFlag{
		Name: "output", Aliases: []string{"o"},
		Usage: "write to a `FILE`, whole or not at all", DefaultText: "standard output",
	}
}

// writeOutput runs write on standard output, or on the file of -o.
func (e *env) writeOutput(c *cli.Command, write func(io.Writer) error) error {
	path := c.String("output")
	if path == "" || path == "-" {
		return write(e.out)
	}
	existing, err := os.Stat(path)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return err
	}
	if existing == nil {
		return replaceFile(path, nil, write)
	}
	if stdout, err := os.Stdout.Stat(); err == nil && os.SameFile(stdout, existing) {
		return write(e.out)
	}
	if store, err := os.Stat(storeLocation(c)); err == nil && os.SameFile(store, existing) {
		return fmt.Errorf("%s is the store itself", path)
	}
	if !existing.Mode().IsRegular() { // a device or a pipe cannot be replaced
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		return errors.Join(writeBuffered(file, write), file.Close())
	}
	path, err = filepath.EvalSymlinks(path)
	if err != nil {
		return err
	}
	return replaceFile(path, existing, write)
}

// warnIfNamedCompressed is for a command that writes plain XML, whatever the name of the file.
func (e *env) warnIfNamedCompressed(c *cli.Command) {
	compressors := map[string]string{".gz": "gzip", ".zst": "zstd"}
	path := c.String("output")
	if compressor, found := compressors[strings.ToLower(filepath.Ext(path))]; found {
		e.warnf("%s is written as plain XML, despite its name; to compress it, leave out -o and pipe it to %s", path, compressor)
	}
}

func writeBuffered(file *os.File, write func(io.Writer) error) error {
	out := bufio.NewWriterSize(file, outputBuffer)
	if err := write(out); err != nil {
		return err
	}
	return out.Flush()
}

// replaceFile writes aside, syncs, and then renames.
func replaceFile(path string, existing fs.FileInfo, write func(io.Writer) error) error {
	aside := filepath.Join(filepath.Dir(path), fmt.Sprintf(".c2d-%016x", rand.Uint64()))
	file, err := os.OpenFile(aside, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err == nil {
		defer os.Remove(aside)
		if existing != nil {
			err = file.Chmod(existing.Mode().Perm())
		}
		err = errors.Join(err, writeBuffered(file, write), file.Sync(), file.Close())
		if err == nil {
			err = os.Rename(aside, path)
		}
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok && cause.Path == aside {
		return fmt.Errorf("writing %s: %w", path, cause.Err)
	}
	return err
}

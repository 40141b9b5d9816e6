// Package shareddata finds the real data that tests and benchmarks read in place.
// It is other people's, so it lives outside the project: in $C2D_DATA, or else in
// shared/data beside the checkout.
package shareddata

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
)

// Find returns the path of a file of the data, such as "communes.csv".
func Find(name string) (string, error) {
	dir := os.Getenv("C2D_DATA")
	if dir == "" {
		root, err := moduleRoot()
		if err != nil {
			return "", err
		}
		dir = filepath.Join(root, "..", "shared", "data")
	}
	path := filepath.Join(dir, filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		return "", fmt.Errorf("the real data is absent (set C2D_DATA to its folder): %w", err)
	}
	return filepath.Abs(path)
}

// Path is Find for a test, which it skips where the file is absent.
func Path(t testing.TB, name string) string {
	t.Helper()
	path, err := Find(name)
	if err != nil {
		t.Skip(err)
	}
	return path
}

func moduleRoot() (string, error) {
	dir, err := os.Getwd()
	for err == nil {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return dir, nil
		}
		if dir == filepath.Dir(dir) {
			return "", fmt.Errorf("no go.mod above the working folder: set C2D_DATA")
		}
		dir = filepath.Dir(dir)
	}
	return "", err
}

package process

import (
	"os"
	"os/exec"
	"path/filepath"
)

// Setup says where a benchmark works, and what it measures. The zero value suits most.
type Setup struct {
	Dir     string // a folder that is kept; by default a temporary one, which is removed
	Program string // the full path of a c2d; by default it is built into the folder, as the README tells people to
}

// Run readies the folder and the program, and calls measure with their paths.
func (s Setup) Run(measure func(dir, program string) error) (err error) {
	if s.Dir == "" {
		s.Dir, err = os.MkdirTemp("", "c2d-bench")
		if err != nil {
			return err
		}
		defer os.RemoveAll(s.Dir)
	}
	s.Dir, err = filepath.Abs(s.Dir) // the program is run from other folders
	if err != nil {
		return err
	}
	if s.Program == "" {
		s.Program = filepath.Join(s.Dir, "c2d")
		build := exec.Command("go", "build", "-o", s.Program, "github.com/evograph/c2d/cmd/c2d")
		// The last value counts, so CGO_ENABLED=1 in the environment measures the other build.
		build.Env = append([]string{"CGO_ENABLED=0"}, os.Environ()...)
		build.Stderr = os.Stderr
		if err := build.Run(); err != nil {
			return err
		}
	}
	return measure(s.Dir, s.Program)
}

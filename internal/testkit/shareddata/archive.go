package shareddata

import (
	"archive/tar"
	"bytes"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/evograph/c2d/internal/compressed"
)

// Histories names the real edit histories, largest first.
var Histories = []string{"vulkan-registry", "tei-core-chapter", "wayland-protocol", "tomcat-http-doc", "android-strings", "maven-pom"}

// Clone makes a git repository of one of the Histories, whose file is doc.xml.
func Clone(t testing.TB, history string) string {
	t.Helper()
	bundle, repo := Path(t, "histories/"+history+".bundle"), filepath.Join(t.TempDir(), history)
	if _, err := exec.LookPath("git"); err != nil {
		t.Skip(err)
	}
	if out, err := exec.Command("git", "clone", "-q", "-b", "main", bundle, repo).CombinedOutput(); err != nil {
		t.Fatalf("git clone: %v: %s", err, out)
	}
	return repo
}

// Archive returns the files of a .tar.gz or .tar.zst of the data, by name.
func Archive(t testing.TB, name string) map[string][]byte {
	t.Helper()
	packed, err := os.ReadFile(Path(t, name))
	if err != nil {
		t.Fatal(err)
	}
	unzipped, err := compressed.NewReader(packed, bytes.NewReader(packed))
	if err != nil {
		t.Fatal(err)
	}
	defer unzipped.Close()
	files := map[string][]byte{}
	for archive := tar.NewReader(unzipped); ; {
		header, err := archive.Next()
		if err == io.EOF {
			return files
		}
		if err == nil && header.Typeflag == tar.TypeReg {
			files[header.Name], err = io.ReadAll(archive)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
}

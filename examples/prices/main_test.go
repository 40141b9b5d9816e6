package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

func TestThePageShowsTheProgramAndWhatItPrints(t *testing.T) {
	repository := filepath.Join(t.TempDir(), "stock-repo")
	if out, err := exec.Command("sh", "../make-repository.sh", repository).CombinedOutput(); err != nil {
		t.Skipf("it needs sh and git: %v: %s", err, out)
	}
	printed, err := os.Create(filepath.Join(t.TempDir(), "printed"))
	if err != nil {
		t.Fatal(err)
	}
	defer printed.Close()
	stdout := os.Stdout
	os.Stdout = printed
	err = printPrices(t.Context(), repository)
	os.Stdout = stdout
	if err != nil {
		t.Fatal(err)
	}
	read := func(path string) string {
		data, err := os.ReadFile(path)
		if err != nil || len(data) == 0 {
			t.Fatalf("%s is empty: %v", path, err)
		}
		return string(data)
	}
	_, function, _ := strings.Cut(read("main.go"), "func printPrices")
	for _, want := range []string{function, read(printed.Name())} {
		if !strings.Contains(read("../../docs/go.md"), want) {
			t.Errorf("docs/go.md lacks\n%s", want)
		}
	}
}

// Command release builds c2d's archives, without cgo, and their checksums. Run it from the
// checkout's root: go run ./tools/release
package main

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"maps"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

func main() {
	out := flag.String("out", "dist", "the folder for the archives")
	targets := flag.String("targets", "linux/amd64,linux/arm64,darwin/amd64,darwin/arm64,windows/amd64", "the systems to build for")
	flag.Parse()
	log.SetFlags(0)
	if err := release(*out, strings.Split(*targets, ",")); err != nil {
		log.Fatal(err)
	}
}

func output(env []string, args ...string) (string, error) {
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Env, cmd.Stderr = append(os.Environ(), env...), os.Stderr
	out, err := cmd.Output()
	if err != nil {
		return "", fmt.Errorf("%s: %w", strings.Join(args, " "), err)
	}
	return string(out), nil
}

func release(out string, targets []string) error {
	version, err := output(nil, "git", "describe", "--tags", "--always", "--dirty")
	if err != nil {
		return err
	}
	// Files take the commit's time, so that one commit always gives the same archives.
	stamp, err := output(nil, "git", "log", "-1", "--format=%cI")
	if err != nil {
		return err
	}
	date, err := time.Parse(time.RFC3339, strings.TrimSpace(stamp))
	if err != nil {
		return err
	}
	common, err := commonFiles()
	if err != nil {
		return err
	}
	if err := os.MkdirAll(out, 0o777); err != nil {
		return err
	}
	var sums strings.Builder
	for _, target := range targets {
		system, arch, _ := strings.Cut(target, "/")
		files := maps.Clone(common)
		if err := addProgram(files, system, arch); err != nil {
			return err
		}
		folder := fmt.Sprintf("c2d_%s_%s_%s", strings.TrimSpace(version), system, arch)
		name, pack := folder+".tar.gz", packTar
		if system == "windows" {
			name, pack = folder+".zip", packZip
		}
		archive, err := pack(folder, files, date.UTC())
		if err == nil {
			err = os.WriteFile(filepath.Join(out, name), archive, 0o666)
		}
		if err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), name)
		fmt.Println(filepath.Join(out, name))
	}
	return os.WriteFile(filepath.Join(out, "SHA256SUMS"), []byte(sums.String()), 0o666)
}

// commonFiles returns the manual, the examples and the completion scripts, by their names in an archive.
func commonFiles() (map[string][]byte, error) {
	files := map[string][]byte{}
	for _, top := range []string{"README.md", "docs", "examples"} {
		err := fs.WalkDir(os.DirFS("."), top, func(name string, entry fs.DirEntry, err error) error {
			if err == nil && !entry.IsDir() {
				files[name], err = os.ReadFile(name)
			}
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	for shell, name := range map[string]string{"bash": "c2d.bash", "zsh": "_c2d", "fish": "c2d.fish", "powershell": "c2d.ps1"} {
		script, err := output([]string{"CGO_ENABLED=0"}, "go", "run", "./cmd/c2d", "completion", shell)
		if err != nil {
			return nil, err
		}
		files["completions/"+name] = []byte(script)
	}
	return files, nil
}

// addProgram adds the binary for a system, and the licences of what is linked into it.
func addProgram(files map[string][]byte, system, arch string) error {
	dir, err := os.MkdirTemp("", "c2d-release")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	env, name := []string{"CGO_ENABLED=0", "GOOS=" + system, "GOARCH=" + arch}, "c2d"
	if system == "windows" {
		name += ".exe"
	}
	if _, err := output(env, "go", "build", "-trimpath", "-buildvcs=true", "-ldflags=-s -w",
		"-o", filepath.Join(dir, name), "./cmd/c2d"); err != nil {
		return err
	}
	if files[name], err = os.ReadFile(filepath.Join(dir, name)); err != nil {
		return err
	}
	const pathAndFolder = "{{with .Module}}{{if not .Main}}{{.Path}} {{.Dir}}{{end}}{{else}}go {{.Root}}{{end}}"
	modules, err := output(env, "go", "list", "-deps", "-f", pathAndFolder, "./cmd/c2d")
	if err != nil {
		return err
	}
	for _, line := range slices.Compact(slices.Sorted(strings.Lines(modules))) {
		module, folder, _ := strings.Cut(strings.TrimSpace(line), " ")
		licences, _ := fs.Glob(os.DirFS(folder), "[LN][IO][CT][EI][NC]*") // LICENSE, LICENCE and NOTICE
		for _, licence := range licences {
			if text, err := os.ReadFile(filepath.Join(folder, licence)); err == nil {
				files[path.Join("licenses", module, licence)] = text
			}
		}
	}
	return nil
}

// Command squares looks for costs that grow with the square. It runs c2d on some work and on ten times
// that work, under a parent with ten times the children, and prints the ratios of processor time as a Markdown table.
package main

import (
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/evograph/c2d/bench/internal/process"
)

// work is some commands, at a size.
type work struct {
	name string
	size int // the smaller of its two
	// prepare returns the files to write, and the commands to run on them in turn.
	prepare func(size int) (files map[string]string, commands []command)
}

// command is one run of c2d. One with no label only readies the store.
type command struct {
	label string
	args  []string
}

func timed(label string, args ...string) command { return command{label: label, args: args} }

func untimed(args ...string) command { return command{args: args} }

// timing is the processor time of a labelled command.
type timing struct {
	label string
	took  time.Duration
}

func main() {
	only := flag.String("only", "", "measure only the work whose name matches this regular expression")
	program := flag.String("c2d", "", "the program to measure, by its full path (default: build it)")
	keep := flag.String("keep", "", "leave the inputs and stores in this folder")
	flag.Parse()
	err := process.Setup{Dir: *keep, Program: *program}.Run(func(dir, program string) error { return run(*only, program, dir) })
	if err != nil {
		log.Fatal(err)
	}
}

func run(only, program, dir string) error {
	wanted, err := regexp.Compile(only)
	if err != nil {
		return err
	}
	fmt.Println("| work | sizes | command | small | ten times that | ratio |\n|---|---|---|---|---|---|")
	for _, w := range allWork() {
		if !wanted.MatchString(w.name) {
			continue
		}
		if err := w.compare(program, dir); err != nil {
			return fmt.Errorf("%s: %w", w.name, err)
		}
	}
	return nil
}

// compare prints a row for each labelled command.
func (w work) compare(program, dir string) error {
	small, err := w.measure(program, dir, w.size)
	if err != nil {
		return err
	}
	large, err := w.measure(program, dir, 10*w.size)
	if err != nil {
		return err
	}
	for i, s := range small {
		ratio := large[i].took.Seconds() / s.took.Seconds()
		fmt.Printf("| %s | %d, %d | `%s` | %s | %s | %.1f× |\n",
			w.name, w.size, 10*w.size, s.label, process.Short(s.took), process.Short(large[i].took), ratio)
	}
	return nil
}

var notInFolderName = regexp.MustCompile(`\W+`)

func (w work) measure(program, dir string, size int) ([]timing, error) {
	dir = filepath.Join(dir, fmt.Sprintf("%s-%d", notInFolderName.ReplaceAllString(w.name, "-"), size))
	files, commands := w.prepare(size)
	for name, content := range files {
		path := filepath.Join(dir, name)
		if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
			return nil, err
		}
		if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
			return nil, err
		}
	}
	var timings []timing
	for _, c := range commands {
		if at := slices.Index(c.args, lastChange); at >= 0 {
			id, err := lastChangeID(program, dir)
			if err != nil {
				return nil, err
			}
			c.args[at] = id
		}
		var messages strings.Builder
		cmd := exec.Command(program, append([]string{"--store", "history.c2d"}, c.args...)...)
		cmd.Dir, cmd.Stderr = dir, &messages
		if err := cmd.Run(); err != nil {
			return nil, fmt.Errorf("%s: %w: %.500s", strings.Join(c.args, " "), err, messages.String())
		}
		if c.label != "" {
			timings = append(timings, timing{label: c.label, took: cmd.ProcessState.UserTime() + cmd.ProcessState.SystemTime()})
		}
	}
	return timings, nil
}

// lastChange stands, among a command's arguments, for the id of the latest change.
const lastChange = "LAST-CHANGE"

func lastChangeID(program, dir string) (string, error) {
	cmd := exec.Command(program, "--store", "history.c2d", "query", "d", "string(</*[last()]/@id>)")
	cmd.Dir, cmd.Stderr = dir, os.Stderr
	id, err := cmd.Output()
	return strings.TrimSpace(string(id)), err
}

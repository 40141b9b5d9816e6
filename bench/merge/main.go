// Command merge times c2d merge beside xmllint, whole process against whole process, on three
// versions of the Vulkan registry and on ten times as much. It prints a Markdown table.
package main

import (
	"bytes"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"path/filepath"

	"github.com/evograph/c2d"
	"github.com/evograph/c2d/bench/internal/process"
	"github.com/evograph/c2d/internal/testkit/shareddata"
)

var names = [3]string{"base.xml", "ours.xml", "theirs.xml"}

func main() {
	rounds := flag.Int("rounds", 9, "runs of each piece of work")
	flag.Parse()
	err := process.Setup{}.Run(func(dir, program string) error { return run(dir, program, *rounds) })
	if err != nil {
		log.Fatal(err)
	}
}

func run(dir, program string, rounds int) error {
	versions, err := vulkanVersions(dir)
	if err != nil {
		return err
	}
	fmt.Println("| three files of | `c2d merge` | `xmllint --noout` | ratio | against the first row |\n|---|---|---|---|---|")
	var first process.Cost
	for _, copies := range []int{1, 10} {
		for i, name := range names {
			if err := os.WriteFile(filepath.Join(dir, name), repeat(versions[i], copies), 0o666); err != nil {
				return err
			}
		}
		// With --ours a conflict is no failure, and costs what it otherwise does.
		costs, err := process.InTurns(rounds, command(dir, program, "merge", "--ours"), command(dir, "xmllint", "--noout"))
		if err != nil {
			return err
		}
		own, xmllint := costs[0], costs[1]
		if copies == 1 {
			first = own
		}
		fmt.Printf("| %.1f MB | %s | %s | %.2f× | %.1f× |\n", float64(copies*len(versions[0]))/1e6,
			process.Short(own.Wall), process.Short(xmllint.Wall), own.Wall.Seconds()/xmllint.Wall.Seconds(), own.Wall.Seconds()/first.Wall.Seconds())
	}
	return nil
}

func command(dir string, args ...string) func() (process.Cost, error) {
	return func() (process.Cost, error) { return process.Run(dir, process.Of(append(args, names[:]...)...)) }
}

// vulkanVersions returns a version of the registry as the base, the one before it as ours, and the one
// after it as theirs. So each side has one release's worth of edits of its own.
func vulkanVersions(dir string) (versions [3][]byte, err error) {
	bundle, err := shareddata.Find("histories/vulkan-registry.bundle")
	if err != nil {
		return versions, err
	}
	repository := filepath.Join(dir, "vulkan")
	if out, err := exec.Command("git", "clone", "-q", "-b", "main", bundle, repository).CombinedOutput(); err != nil {
		return versions, fmt.Errorf("git clone: %w: %s", err, out)
	}
	for i, revision := range []string{"HEAD~1", "HEAD~2", "HEAD"} {
		versions[i], err = exec.Command("git", "-C", repository, "show", revision+":doc.xml").Output()
		if err != nil {
			return versions, err
		}
	}
	merged, err := c2d.MergeFiles(versions[0], versions[1], versions[2], c2d.MergeOptions{})
	if err == nil && len(merged.Conflicts) > 0 && merged.Conflicts[0].Path == "/" {
		err = fmt.Errorf("the files do not merge by node: %s", merged.Conflicts[0].Reason)
	}
	return versions, err
}

// repeat returns a file that has copies of another's root element, each with a key of its own.
func repeat(file []byte, copies int) []byte {
	if copies == 1 {
		return file
	}
	root := file[bytes.Index(file, []byte("<registry")):]
	repeated := []byte("<copies>\n")
	for i := range copies {
		repeated = fmt.Appendf(repeated, "<copy id=\"c%d\">%s</copy>\n", i, root)
	}
	return append(repeated, "</copies>\n"...)
}

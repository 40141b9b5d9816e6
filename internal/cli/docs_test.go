package cli

import (
	"bytes"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var update = flag.Bool("update", false, "write what the docs' examples print into the docs, where it differs")

// example is a command in a console block, with the lines of the file that hold its output.
type example struct {
	command  string
	from, to int
}

// examplesIn finds each "$ " line in console blocks, with its continuation lines or here-document.
func examplesIn(lines []string) (examples []example) {
	console := false
	for i := 0; i < len(lines); i++ {
		if strings.HasPrefix(lines[i], "```") {
			console = lines[i] == "```console"
		} else if command, ok := strings.CutPrefix(lines[i], "$ "); ok && console {
			for strings.HasSuffix(command, `\`) || strings.Count(command, "'")%2 == 1 && !strings.Contains(command, `"`) ||
				strings.Contains(command, "<<'EOF'") && lines[i] != "EOF" {
				i++
				command += "\n" + lines[i]
			}
			examples = append(examples, example{command, i + 1, i + 1})
		} else if console {
			examples[len(examples)-1].to = i + 1
		}
	}
	return examples
}

// matches compares output with lines, in which "…" alone stands for any further ones.
func matches(output string, lines []string) bool {
	pattern := ""
	for _, line := range lines {
		if line == "…" {
			pattern += `(?s:.*)`
		} else {
			pattern += regexp.QuoteMeta(line) + "\n"
		}
	}
	return regexp.MustCompile("^" + pattern + "$").MatchString(output)
}

func TestDocsExamples(t *testing.T) {
	for _, tool := range []string{"sh", "git"} {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skip(err)
		}
	}
	pages, _ := filepath.Glob("../../docs/*.md")
	for _, page := range append(pages, "../../README.md") {
		t.Run(filepath.Base(page), func(t *testing.T) {
			t.Parallel()
			text, err := os.ReadFile(page)
			dir := t.TempDir()
			if err != nil || os.CopyFS(filepath.Join(dir, "examples"), os.DirFS("../../examples")) != nil {
				t.Fatal("cannot read the page or the examples: ", err)
			}
			// Each command has a shell of its own, which leaves its folder in a file for the next.
			folderFile := filepath.Join(t.TempDir(), "folder")
			sh := func(command string) string {
				cmd := exec.Command("sh", "-c", command+"\npwd >'"+folderFile+"'")
				cmd.Dir, cmd.Env = dir, append(os.Environ(), "C2D_STORE=", "C2D_AUTHOR=curator", "GIT_CONFIG_GLOBAL="+os.DevNull)
				out, _ := cmd.CombinedOutput() // an example may show an error
				if folder, err := os.ReadFile(folderFile); err == nil {
					dir = strings.TrimSuffix(string(folder), "\n")
				}
				return string(out)
			}
			lines := strings.Split(string(text), "\n")
			var rewritten []string
			done := 0
			for _, e := range examplesIn(lines) {
				if got := sh(e.command); !matches(got, lines[e.from:e.to]) {
					t.Errorf("line %d: $ %s\ngot\n%swant\n%s", e.from, e.command, got, strings.Join(lines[e.from:e.to], "\n"))
					rewritten, done = append(append(rewritten, lines[done:e.from]...), strings.TrimSuffix(got, "\n")), e.to
				}
			}
			if *update && t.Failed() {
				t.Log(os.WriteFile(page, []byte(strings.Join(append(rewritten, lines[done:]...), "\n")), 0o666))
			}
			checkLinks(t, page, string(text))
		})
	}
}

func checkLinks(t *testing.T, page, text string) {
	for _, link := range regexp.MustCompile(`\]\(([\w./-]+)(#[\w-]+)?\)`).FindAllStringSubmatch(text, -1) {
		if _, err := os.Stat(filepath.Join(filepath.Dir(page), link[1])); err != nil {
			t.Errorf("the link to %s leads nowhere", link[1])
		}
	}
}

func TestTheDemoIsTheExample(t *testing.T) {
	for _, name := range []string{"diabetes.evo.xml", "diabetes.changes"} {
		builtIn, _ := demoFiles.ReadFile("demo/" + name)
		if example, err := os.ReadFile("../../examples/" + name); err != nil || !bytes.Equal(builtIn, example) {
			t.Errorf("%s differs from the example: %v", name, err)
		}
	}
}

func TestEveryCommandHasHelpWithAnExample(t *testing.T) {
	for _, name := range commandNames() {
		var out bytes.Buffer
		if status := run(t.Context(), []string{name, "x", "--help"}, nil, &out, &out); status != 0 || strings.Count(out.String(), "c2d "+name) < 2 {
			t.Errorf("c2d %s --help exits %d with\n%s", name, status, out.String())
		}
	}
}

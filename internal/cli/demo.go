package cli

import (
	"context"
	"embed"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/evograph/c2d"
	"github.com/urfave/cli/v3"
)

//go:embed demo
var demoFiles embed.FS

func demoCommand(e *env) *cli.Command {
	return &cli.Command{
		Usage: "run the built-in diabetes example, showing each command",
		Description: `It works in a new temporary folder, unless --store names a store, and says where that is.

   c2d demo`,
		Action: e.demo,
	}
}

func (e *env) demo(ctx context.Context, c *cli.Command) error {
	if _, err := arguments(c); err != nil {
		return err
	}
	dir, err := os.MkdirTemp("", "c2d-demo-")
	if err != nil {
		return err
	}
	files, _ := fs.Sub(demoFiles, "demo") // the name is valid
	if err := os.CopyFS(dir, files); err != nil {
		return err
	}
	store := filepath.Join(dir, defaultStore)
	if c.IsSet("store") {
		store = c.String("store")
	}
	shownStore, err := withoutPassword(store)
	if err != nil {
		return err
	}
	script, err := fs.ReadFile(files, "diabetes.changes")
	if err != nil {
		return err
	}
	for _, step := range demoSteps(strings.TrimSpace(string(script))) {
		if err := e.showStep(ctx, dir, store, step); err != nil {
			return err
		}
	}
	fmt.Fprintf(e.out, "The store is %s\nLook at it with: c2d serve --store %[1]s\n", shellWord(shownStore))
	return nil
}

// withoutPassword returns a store's location as it may be printed. It does not reach the store.
func withoutPassword(location string) (string, error) {
	store, err := c2d.Open(location)
	if err != nil {
		return "", err
	}
	defer store.Close()
	return store.Name(), nil
}

// demoStep is a command, and what is said before it.
type demoStep struct {
	why  string
	args []string
}

func demoSteps(script string) []demoStep {
	step := func(why string, args ...string) demoStep { return demoStep{why: why, args: args} }
	return []demoStep{
		step("Diabetes was first classified by the patient's age.", "import", "diabetes", "diabetes.evo.xml"),
		step("", "snapshot", "diabetes"),
		step("Then insulin was understood. The revision is one named change with five parts:\n\n"+script,
			"apply", "diabetes", "diabetes.changes", "-m", "Classify by dependence on insulin", "--author", "demo"),
		step("", "snapshot", "diabetes"),
		step("", "log", "diabetes", "-n", "1"),
		step("Which versions of the categories no longer hold?", "query", "diabetes", "//Diabetes/categories[ts() not covers {now}]"),
		step("What did the revision consist of?", "query", "diabetes", "<//reorg_diab_cat/*>"),
		step("What was there before each of its parts?", "query", "diabetes", "//*[evo-before() <//reorg_diab_cat/*>]"),
		step("How many ages were there over time?", "query", "diabetes", "count(//age)", "--every"),
	}
}

func (e *env) showStep(ctx context.Context, dir, store string, step demoStep) error {
	for line := range strings.Lines(step.why) {
		fmt.Fprintln(e.out, e.paint(faint, strings.TrimSpace("# "+line)))
	}
	shown, real := "$ c2d", []string{"--store", store}
	for _, arg := range step.args {
		shown += " " + shellWord(arg)
		if strings.HasPrefix(arg, "diabetes.") {
			arg = filepath.Join(dir, arg)
		}
		real = append(real, arg)
	}
	fmt.Fprintln(e.out, e.paint(cyan, shown))
	if _, err := e.dispatch(ctx, real); err != nil {
		return err
	}
	fmt.Fprintln(e.out)
	return nil
}

// shellWord quotes a word for a POSIX shell, if it needs that.
func shellWord(word string) string {
	if strings.Trim(strings.ToLower(word), "abcdefghijklmnopqrstuvwxyz0123456789-_./") == "" {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

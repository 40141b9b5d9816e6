// Package cli is the command line: flags and printing, with no logic of its own.
package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/evograph/c2d/internal/cli/heap"
	"github.com/evograph/c2d/internal/diag"
	"github.com/urfave/cli/v2"
)

// Exit statuses.
const (
	exitDone      = 0
	exitFailed    = 1
	exitWrongCall = 2
)

// errFaults ends a command that has already printed the faults that it found.
var errFaults = errors.New("faults were found")

// wrongCall is an error in the command line itself.
type wrongCall struct{ error }

func wrongCallf(format string, args ...any) error { return wrongCall{fmt.Errorf(format, args...)} }

// env is what a command reads from and writes to.
type env struct {
	stdin  io.Reader
	out    *bufio.Writer // results
	stderr io.Writer     // progress, warnings and errors
	// terminal is set if results go to one, and colour if they may be coloured.
	terminal, colour bool
	// whole is set by --all: nothing is summed up or cut short.
	whole bool
	// epilogue is printed after an error, to say what became of the work.
	epilogue string
}

// Main runs the process's command line and returns its exit status.
func Main() int {
	heap.Tune()
	return run(context.Background(), os.Args[1:], os.Stdin, os.Stdout, os.Stderr)
}

func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	e := &env{stdin: stdin, terminal: isTerminal(stdout), colour: wantsColour(stdout), out: bufio.NewWriterSize(stdout, 64<<10), stderr: stderr}
	command, err := e.dispatch(ctx, args)
	if flushed := e.out.Flush(); err == nil {
		err = flushed
	}
	if err == nil {
		return exitDone
	}
	if errors.Is(err, errFaults) {
		return exitFailed
	}
	if _, wrong := errors.AsType[wrongCall](err); wrong {
		fmt.Fprintf(stderr, "c2d: %s\n", diag.Printable(err.Error()))
		if command != nil {
			fmt.Fprintf(stderr, "usage: c2d %s %s\nSee c2d %[1]s --help.\n", command.Name, command.ArgsUsage)
		} else {
			fmt.Fprintln(stderr, "See c2d --help.")
		}
		return exitWrongCall
	}
	if _, placed := errors.AsType[*diag.Error](err); !placed {
		fmt.Fprint(stderr, "c2d: ")
	}
	fmt.Fprintln(stderr, diag.Printable(diag.Report(err)))
	if e.epilogue != "" {
		fmt.Fprintln(stderr, e.epilogue)
	}
	return exitFailed
}

// dispatch runs a command line, and returns the command that it names.
func (e *env) dispatch(ctx context.Context, args []string) (*cli.Command, error) {
	app := newApp(e)
	args, command, err := flagsFirst(app, args)
	if err == nil {
		err = app.RunContext(ctx, append([]string{app.Name}, args...))
	}
	return command, err
}

// commands returns every command, in the order in which help lists them.
func commands(e *env) []*cli.Command {
	return []*cli.Command{
		demoCommand(e), commitCommand(e), applyCommand(e), importGitCommand(e), revertCommand(e), tagCommand(e),
		snapshotCommand(e), queryCommand(e), logCommand(e), diffCommand(e), blameCommand(e), historyCommand(e), serveCommand(e),
		coalesceCommand(e), conceptCommand(e), steinerCommand(e),
		exportCommand(e), importCommand(e), listCommand(e), checkCommand(e), gcCommand(e), copyCommand(e), completionCommand(e),
	}
}

func newApp(e *env) *cli.App {
	usageError := func(_ *cli.Context, err error, _ bool) error { return wrongCall{err} }
	app := &cli.App{
		Name:                      "c2d",
		Usage:                     "version control for XML in which a change is data",
		Description:               "Try: c2d demo",
		Version:                   version(),
		Flags:                     []cli.Flag{storeFlag()},
		Commands:                  commands(e),
		Writer:                    e.out,
		ErrWriter:                 e.stderr,
		HideHelpCommand:           true,
		DisableSliceFlagSeparator: true,
		OnUsageError:              usageError,
		ExitErrHandler:            func(*cli.Context, error) {},
	}
	for _, command := range app.Commands {
		command.Flags = append(command.Flags, storeFlag())
		command.HideHelpCommand = true
		command.OnUsageError = usageError
	}
	return app
}

// storeFlag has no EnvVars or Value, so that help never prints a URL's password.
func storeFlag() cli.Flag {
	return &cli.StringFlag{Name: "store", Usage: "the `STORE`: a file or a postgres:// URL (default: $C2D_STORE, else history.c2d)"}
}

func jsonFlag() cli.Flag {
	return switchFlag("json", "print one JSON object a line")
}

// warnf prints a warning on standard error.
func (e *env) warnf(format string, args ...any) {
	fmt.Fprintf(e.stderr, "warning: %s\n", diag.Printable(fmt.Sprintf(format, args...)))
}

package cli

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"

	"github.com/evograph/c2d/internal/diag"
	"github.com/urfave/cli/v3"
)

// Exit statuses.
const (
	exitDone      = 0
	exitFailed    = 1
	exitWrongCall = 2
	exitTrouble   = 2 // of diff --exit-code, whose 1 says that there are edits
)

const outputBuffer = 64 << 10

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
	// file is the path of the one file of a collection that the command is about, or "".
	file string
	// epilogue is printed after an error, to say what became of the work.
	epilogue string
	// likeDiff is set by --exit-code: a failure exits as that of diff(1) does.
	likeDiff bool
}

// Main runs the process's command line and returns its exit status.
func Main() int {
	return run(context.Background(), os.Args[1:], os.Stdin, os.Stdout, os.Stderr)
}

func run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) int {
	e := &env{
		stdin: stdin, out: bufio.NewWriterSize(stdout, outputBuffer), stderr: stderr,
		terminal: isTerminal(stdout), colour: wantsColour(stdout),
	}
	command, err := e.dispatch(ctx, args)
	flushErr := e.out.Flush()
	if errors.Is(err, errFaults) { // a failure to print them comes first
		err = cmp.Or(flushErr, err)
	}
	err = cmp.Or(err, flushErr)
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
	if e.likeDiff {
		return exitTrouble
	}
	return exitFailed
}

// dispatch runs a command line, and returns the command that it names.
func (e *env) dispatch(ctx context.Context, args []string) (*cli.Command, error) {
	command, args, err := e.flagsFirst(args)
	if err != nil {
		return command, err
	}
	if command == nil {
		return nil, e.aboutProgram(args)
	}
	program := &cli.Command{
		Name:            "c2d",
		Commands:        []*cli.Command{command},
		Writer:          e.out,
		ErrWriter:       e.stderr,
		HideHelpCommand: true,
		ExitErrHandler:  func(context.Context, *cli.Command, error) {},
	}
	return command, program.Run(ctx, append([]string{program.Name, command.Name}, args...))
}

// storeFlag has no Sources or Value, so that help never prints a URL's password.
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

func (e *env) warn(warning string) { e.warnf("%s", warning) }

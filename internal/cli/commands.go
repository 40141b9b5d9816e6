package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/urfave/cli/v3"
)

// namedCommand is a command before it is described, so that a run pays only for the flags of its own.
type namedCommand struct {
	name     string
	describe func(*env) *cli.Command
}

// commandGroup is the commands that serve one purpose.
type commandGroup struct {
	purpose  string
	commands []namedCommand
}

// commandGroups returns every command, in the order in which help lists them.
func commandGroups() []commandGroup {
	return []commandGroup{
		{purpose: "Get started", commands: []namedCommand{
			{name: "demo", describe: demoCommand},
			{name: "setup-git", describe: setupGitCommand},
			{name: "completion", describe: completionCommand},
		}},
		{purpose: "Record changes", commands: []namedCommand{
			{name: "commit", describe: commitCommand},
			{name: "apply", describe: applyCommand},
			{name: "import-git", describe: importGitCommand},
			{name: "revert", describe: revertCommand},
			{name: "tag", describe: tagCommand},
			{name: "merge", describe: mergeCommand},
		}},
		{purpose: "Read a history", commands: []namedCommand{
			{name: "log", describe: logCommand},
			{name: "diff", describe: diffCommand},
			{name: "blame", describe: blameCommand},
			{name: "history", describe: historyCommand},
			{name: "snapshot", describe: snapshotCommand},
			{name: "query", describe: queryCommand},
			{name: "serve", describe: serveCommand},
		}},
		{purpose: "Follow entities through splits and mergers", commands: []namedCommand{
			{name: "coalesce", describe: coalesceCommand},
			{name: "concept", describe: conceptCommand},
			{name: "steiner", describe: steinerCommand},
		}},
		{purpose: "Look after a store", commands: []namedCommand{
			{name: "list", describe: listCommand},
			{name: "check", describe: checkCommand},
			{name: "gc", describe: gcCommand},
			{name: "copy", describe: copyCommand},
			{name: "export", describe: exportCommand},
			{name: "import", describe: importCommand},
		}},
	}
}

func commandNames() []string {
	var names []string
	for _, group := range commandGroups() {
		for _, command := range group.commands {
			names = append(names, command.name)
		}
	}
	return names
}

// findCommand returns the command of a name, ready to run, or nil.
func (e *env) findCommand(name string) *cli.Command {
	for _, group := range commandGroups() {
		for _, command := range group.commands {
			if command.name == name {
				return command.build(e)
			}
		}
	}
	return nil
}

// build adds what all commands share to the description of one.
func (n namedCommand) build(e *env) *cli.Command {
	command := n.describe(e)
	command.Name = n.name
	command.Flags = append(command.Flags, storeFlag())
	command.DisableSliceFlagSeparator = true
	command.OnUsageError = func(_ context.Context, _ *cli.Command, err error, _ bool) error { return wrongCall{err} }
	return command
}

// programFlags are those that may stand before the command.
func programFlags() []cli.Flag { return []cli.Flag{storeFlag(), cli.HelpFlag, cli.VersionFlag} }

// aboutProgram answers a command line that has only flags.
func (e *env) aboutProgram(flags []string) error {
	given := func(flag cli.Flag) bool {
		return slices.ContainsFunc(flags, func(arg string) bool { return slices.Contains(flag.Names(), strings.TrimLeft(arg, "-")) })
	}
	switch {
	case len(flags) == 0 || given(cli.HelpFlag):
		return e.printHelp()
	case given(cli.VersionFlag):
		fmt.Fprintln(e.out, "c2d version", version())
		return nil
	}
	return wrongCallf("no command was given")
}

// printHelp prints the program's help. The flag library's own would sort the groups by name.
func (e *env) printHelp() error {
	fmt.Fprint(e.out, "c2d: version control for XML in which a change is data\n\nusage: c2d COMMAND [ARGUMENT]… [FLAG]…\n")
	for _, group := range commandGroups() {
		fmt.Fprintf(e.out, "\n%s:\n", group.purpose)
		for _, command := range group.commands {
			fmt.Fprintf(e.out, "   %-12s%s\n", command.name, command.describe(e).Usage)
		}
	}
	table := e.table()
	fmt.Fprintln(table, "\nFlags:")
	for _, flag := range programFlags() {
		fmt.Fprintf(table, "   %s\n", flag)
	}
	fmt.Fprintln(table, "\nc2d COMMAND --help explains a command. Try: c2d demo")
	return table.Flush()
}

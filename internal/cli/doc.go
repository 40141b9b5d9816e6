// Package cli is the command line: flags and printing. It renders what the API gives, and
// works out nothing about a history itself. docs/commands.md has its conventions.
//
// # The way of a command
//
// commands.go lists the commands by purpose. cli.go runs one, and turns its error into a message
// and an exit status. args.go tells flags from arguments. A command is a function that describes it,
// such as logCommand, and a method of env that runs it; env holds the streams, so that tests
// and the demo can run commands within one process. Each command is in the file of its name,
// or with its kin: record.go has those that write, and admin.go those about a whole store.
//
// store.go opens the store and documents, base.go an evolution base, and files.go the files
// that arguments name. output.go writes the file of -o. text.go makes users' text safe for a
// terminal, screen.go does so for CSV and JSON, and words.go shows how a value changed.
//
// # Adding a command
//
// Write the two functions (snapshot.go is the shortest model), add the first to a group in
// commandGroups, and add a row to docs/commands.md. Results go to env.out, and all else to
// env.stderr. Return wrongCallf for a mistake in the command line itself, which exits with 2.
// Tests are scripts in testdata, and the console examples of the docs run as tests too.
package cli

package cli

import (
	"slices"
	"strings"
	"unicode"

	"github.com/evograph/c2d/internal/diag"
	"github.com/urfave/cli/v2"
)

// flagsFirst orders a command line as command, flags, "--", arguments, because the
// flag library ignores flags that follow an argument. It also returns the command.
func flagsFirst(app *cli.App, args []string) ([]string, *cli.Command, error) {
	var command *cli.Command
	var flags, operands []string
	known := append([]cli.Flag{cli.HelpFlag, cli.VersionFlag}, app.Flags...)
	for i := 0; i < len(args); i++ {
		arg := args[i]
		if command != nil && isGluedNumber(arg) {
			arg = arg[:2] + "=" + arg[2:]
		}
		switch {
		case arg == "--" && command != nil:
			operands = append(operands, args[i+1:]...)
			i = len(args)
		case isFlag(arg):
			name, _, hasValue := strings.Cut(strings.TrimLeft(arg, "-"), "=")
			flag, err := findFlag(known, name)
			if err != nil {
				return nil, command, err
			}
			if flag == cli.HelpFlag && command != nil {
				return []string{command.Name, "--help"}, command, nil
			}
			flags = append(flags, arg)
			if _, isSwitch := flag.(*cli.BoolFlag); !isSwitch && !hasValue {
				i++
				if i == len(args) {
					return nil, command, wrongCallf("%s needs a value", arg)
				}
				flags = append(flags, args[i])
			}
		case command != nil:
			operands = append(operands, arg)
		case arg == "help":
			flags = append(flags, "--help")
		default:
			command = app.Command(arg)
			if command == nil {
				return nil, nil, wrongCallf("unknown command %q%s", arg, diag.Suggest(arg, slices.Values(commandNames(app))))
			}
			known = append([]cli.Flag{cli.HelpFlag}, command.Flags...)
		}
	}
	if command == nil {
		if len(flags) > 0 && !slices.ContainsFunc(flags, asksAboutProgram) {
			return nil, nil, wrongCallf("no command was given")
		}
		return flags, nil, nil
	}
	return slices.Concat([]string{command.Name}, flags, []string{"--"}, operands), command, nil
}

func asksAboutProgram(flag string) bool {
	return slices.Contains([]string{"help", "h", "version", "v"}, strings.TrimLeft(flag, "-"))
}

// isGluedNumber reports whether an argument is like git's -n1.
func isGluedNumber(arg string) bool {
	digits, found := strings.CutPrefix(arg, "-n")
	return found && digits != "" && strings.Trim(digits, "0123456789") == ""
}

// isFlag lets "-" and expressions such as "-1 div 0" through as arguments.
func isFlag(arg string) bool {
	name, _, _ := strings.Cut(strings.TrimLeft(arg, "-"), "=")
	if !strings.HasPrefix(arg, "-") || name == "" || !unicode.IsLetter(rune(name[0])) {
		return false
	}
	return !strings.ContainsFunc(name, func(r rune) bool { return r != '-' && !unicode.IsLetter(r) && !unicode.IsDigit(r) })
}

func findFlag(known []cli.Flag, name string) (cli.Flag, error) {
	var names []string
	for _, flag := range known {
		if slices.Contains(flag.Names(), name) {
			return flag, nil
		}
		names = append(names, "--"+flag.Names()[0])
	}
	return nil, wrongCallf("unknown flag --%s%s", name, diag.Suggest("--"+name, slices.Values(names)))
}

func commandNames(app *cli.App) []string {
	var names []string
	for _, command := range app.Commands {
		names = append(names, command.Name)
	}
	return names
}

// arguments returns a command's arguments, one for each name. A name in brackets is
// optional, and is "" when it was not given.
func arguments(c *cli.Context, names ...string) ([]string, error) {
	args := slices.Clone(c.Args().Slice())
	if len(args) > len(names) {
		return nil, wrongCallf("unexpected argument %q", args[len(names)])
	}
	for _, name := range names[len(args):] {
		if !strings.HasPrefix(name, "[") {
			return nil, wrongCallf("%s is missing", name)
		}
		args = append(args, "")
	}
	return args, nil
}

package cli

import (
	"slices"
	"strings"
	"unicode"

	"github.com/evograph/c2d/internal/diag"
	"github.com/urfave/cli/v3"
)

// flagsFirst returns the command that a command line names, if any, and the rest as flags, "--", arguments.
// Left to itself, the flag library would take an expression such as "-price * 2" for a flag, and would take
// every flag after "-1" for an argument.
func (e *env) flagsFirst(args []string) (*cli.Command, []string, error) {
	var command *cli.Command
	var flags, operands []string
	known := programFlags()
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
			name, value, hasValue := strings.Cut(strings.TrimLeft(arg, "-"), "=")
			flag, err := findFlag(known, name)
			if err != nil {
				return command, nil, err
			}
			if flag == cli.HelpFlag && command != nil {
				return command, []string{"--help"}, nil
			}
			flags = append(flags, arg)
			_, isSwitch := flag.(*cli.BoolFlag)
			if isSwitch && hasValue && value == "" { // which the library would take for true
				return command, nil, wrongCallf("got %s, want true or false after the =", arg)
			}
			if !isSwitch && !hasValue {
				i++
				if i == len(args) {
					return command, nil, wrongCallf("%s needs a value", arg)
				}
				flags = append(flags, args[i])
			}
		case command != nil:
			operands = append(operands, arg)
		case arg == "help":
			flags = append(flags, "--help")
		default:
			command = e.findCommand(arg)
			if command == nil {
				return nil, nil, wrongCallf("unknown command %q%s", arg, diag.Suggest(arg, slices.Values(commandNames())))
			}
			known = append([]cli.Flag{cli.HelpFlag}, command.Flags...)
		}
	}
	if command == nil {
		return nil, flags, nil
	}
	return command, slices.Concat(flags, []string{"--"}, operands), nil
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

// listFlag may be given many times. Space around a value is dropped.
func listFlag(name, usage string) cli.Flag {
	return &cli.StringSliceFlag{Name: name, Usage: usage, Config: cli.StringConfig{TrimSpace: true}}
}

// listed returns the values of a flag that may be given many times, or nil if it was not given.
func listed(c *cli.Command, name string) []string {
	if !c.IsSet(name) {
		return nil
	}
	return c.StringSlice(name)
}

// arguments returns a command's arguments, one for each name. A name in brackets is
// optional, and is "" when it was not given.
func arguments(c *cli.Command, names ...string) ([]string, error) {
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

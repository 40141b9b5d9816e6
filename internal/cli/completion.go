package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/urfave/cli/v3"
)

func completionCommand(e *env) *cli.Command {
	return &cli.Command{
		Usage:     "print a script that completes commands and flags in a shell",
		ArgsUsage: "bash|zsh|fish|powershell",
		Description: `Load it from the shell's start-up file:

   source <(c2d completion bash)`,
		Action: e.completion,
	}
}

// completionScript is a shell's script, in three parts.
type completionScript struct {
	start   string // takes the names of the commands
	command string // takes a command and its flags
	end     string
}

var completionScripts = map[string]completionScript{
	"bash": {
		start:   "_c2d() {\n  local words='%s'\n  case ${COMP_WORDS[1]} in\n",
		command: "    %s) ((COMP_CWORD > 1)) && words='%s' ;;\n",
		end: "  esac\n" +
			"  if ((COMP_CWORD == 1)) || [[ $2 == -* ]]; then COMPREPLY=($(compgen -W \"$words\" -- \"$2\")); fi\n" +
			"}\n" +
			"complete -o default -F _c2d c2d\n",
	},
	"zsh": {
		start: "#compdef c2d\n" +
			"_c2d() {\n" +
			"  if ((CURRENT == 2)); then compadd -- %s; return; fi\n" +
			"  [[ $PREFIX == -* ]] || { _files; return }\n" +
			"  case $words[2] in\n",
		command: "    %s) compadd -- %s ;;\n",
		end:     "  esac\n}\nif [[ $funcstack[1] == _c2d ]]; then _c2d \"$@\"; else compdef _c2d c2d; fi\n",
	},
	"fish": {
		start:   "complete -c c2d -n __fish_use_subcommand -f -a '%s'\n",
		command: "complete -c c2d -n '__fish_seen_subcommand_from %s' -a '%s'\n",
	},
	"powershell": {
		start: "Register-ArgumentCompleter -Native -CommandName c2d -ScriptBlock {\n" +
			"  param($word, $line)\n" +
			"  $words = switch (\"$($line.CommandElements[1])\") {\n" +
			"    default { '%s' }\n",
		command: "    '%s' { '%s' }\n",
		end:     "  }\n  $words -split ' ' | Where-Object { $_.StartsWith($word) }\n}\n",
	},
}

func (e *env) completion(_ context.Context, c *cli.Command) error {
	args, err := arguments(c, "SHELL")
	if err != nil {
		return err
	}
	script, known := completionScripts[args[0]]
	if !known {
		return wrongCallf("got the shell %q, want bash, zsh, fish or powershell", args[0])
	}
	fmt.Fprintf(e.out, script.start, strings.Join(commandNames(), " "))
	for _, name := range commandNames() {
		command := e.findCommand(name)
		var flags []string
		for _, flag := range command.VisibleFlags() {
			name := flag.Names()[0]
			dashes := "--"
			if len(name) == 1 {
				dashes = "-"
			}
			flags = append(flags, dashes+name)
		}
		fmt.Fprintf(e.out, script.command, command.Name, strings.Join(flags, " "))
	}
	fmt.Fprint(e.out, script.end)
	return nil
}

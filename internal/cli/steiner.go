package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"github.com/evograph/c2d/internal/limit"
	"github.com/evograph/c2d/internal/steinlib"
	"github.com/evograph/c2d/steiner"
	"github.com/urfave/cli/v3"
)

func steinerCommand(e *env) *cli.Command {
	return &cli.Command{
		Usage:     "find a minimum Steiner tree or forest in a SteinLib or PACE file",
		ArgsUsage: "FILE",
		Description: `Prints "VALUE w", then an edge a line. Only an answer that is proved optimal is printed.

   c2d steiner examples/forest.gr --group 1,5 --group 6,10`,
		Flags: []cli.Flag{
			listFlag("group", "connect the nodes `N,N…`, in place of the file's terminals; repeat it for a forest"),
			&cli.StringFlag{Name: "timeout", Usage: "give up after `D`, such as 10s or 2m"},
			&cli.Int64Flag{Name: "memory", Value: 1024, Usage: "give up when the search needs more than `MIB` mebibytes"},
		},
		Action: e.solveSteiner,
	}
}

func (e *env) solveSteiner(ctx context.Context, c *cli.Command) error {
	const mostMemory = 32 << 10 // MiB
	const mebibyte = 1 << 20
	args, err := arguments(c, "FILE")
	if err != nil {
		return err
	}
	groups, err := parseNodeGroups(listed(c, "group"))
	if err != nil {
		return err
	}
	memory := c.Int64("memory")
	if memory < 1 || memory > mostMemory {
		return wrongCallf("--memory is %d, want from 1 to the limit of %d MiB", memory, mostMemory)
	}
	if c.IsSet("timeout") {
		timeout, err := time.ParseDuration(c.String("timeout"))
		if err != nil || timeout <= 0 {
			return wrongCallf("--timeout is %q, want a positive time with its unit, such as 10s or 2m", c.String("timeout"))
		}
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, timeout)
		defer cancel()
	}
	data, err := e.readFile(args[0])
	if err != nil {
		return err
	}
	file, err := steinlib.Parse(displayName(args[0]), data)
	if err != nil {
		return err
	}
	if groups == nil {
		if file.Terminals == nil {
			return fmt.Errorf("%s lists no terminals: say what to connect with --group N,N…", file.Name)
		}
		groups = [][]int{file.Terminals}
	}
	forest, err := file.Solve(ctx, groups, steiner.Options{Memory: memory * mebibyte})
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		return fmt.Errorf("%s: no answer was proved optimal within the time limit of %s; raise --timeout", file.Name, c.String("timeout"))
	case errors.Is(err, steiner.ErrMemory):
		exceeded := limit.Exceeded("the search's memory", memory, "MiB")
		return fmt.Errorf("%s: no answer was proved optimal: %w; raise --memory", file.Name, exceeded)
	case err != nil:
		return err
	}
	fmt.Fprintln(e.out, "VALUE", formatSteinerValue(forest.Cost))
	for _, i := range forest.Edges {
		fmt.Fprintln(e.out, file.Edges[i].From, file.Edges[i].To)
	}
	return nil
}

func parseNodeGroups(flags []string) (groups [][]int, err error) {
	for _, flag := range flags {
		var group []int
		for word := range strings.SplitSeq(flag, ",") {
			node, err := strconv.Atoi(strings.TrimSpace(word))
			if err != nil {
				return nil, wrongCallf("--group is %q, want node numbers between commas, such as 1,5", flag)
			}
			group = append(group, node)
		}
		groups = append(groups, group)
	}
	return groups, nil
}

// formatSteinerValue writes no exponent, and rounds a fraction so that 0.1 + 0.2 shows as 0.3.
func formatSteinerValue(value float64) string {
	if value != math.Trunc(value) {
		const decimals = 14 // a float64 is sure of 15 digits
		value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'e', decimals, 64), 64)
	}
	return strconv.FormatFloat(value, 'f', -1, 64)
}

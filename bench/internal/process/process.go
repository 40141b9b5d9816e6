// Package process builds c2d, and times whole processes, for the benchmarks.
package process

import (
	"errors"
	"fmt"
	"os/exec"
	"slices"
	"strings"
	"time"
)

// Cost is what a run took.
type Cost struct {
	Wall time.Duration
	Peak int64 // resident bytes of the last process; 0 where the system does not say
}

// Pipeline is commands, each of which writes to the next. The last one's output is dropped.
type Pipeline [][]string

// Of returns the pipeline of one command.
func Of(args ...string) Pipeline { return Pipeline{args} }

// Run runs pipelines one after another, in a folder.
func Run(dir string, pipelines ...Pipeline) (cost Cost, err error) {
	start := time.Now()
	for _, pipeline := range pipelines {
		if cost.Peak, err = pipeline.run(dir); err != nil {
			break
		}
	}
	cost.Wall = time.Since(start)
	return cost, err
}

func (p Pipeline) run(dir string) (peak int64, err error) {
	cmds, messages := make([]*exec.Cmd, len(p)), make([]strings.Builder, len(p))
	for i, args := range p {
		cmds[i] = exec.Command(args[0], args[1:]...)
		cmds[i].Dir, cmds[i].Stderr = dir, &messages[i]
		if i > 0 {
			if cmds[i].Stdin, err = cmds[i-1].StdoutPipe(); err != nil {
				return 0, err
			}
		}
	}
	for _, cmd := range cmds {
		if err := cmd.Start(); err != nil {
			return 0, err
		}
	}
	for i, cmd := range slices.Backward(cmds) {
		if failed := cmd.Wait(); failed != nil {
			err = errors.Join(err, fmt.Errorf("%.200s: %w: %.500s", strings.Join(p[i], " "), failed, messages[i].String()))
		}
	}
	return peakMemory(cmds[len(cmds)-1].ProcessState), err
}

// InTurns runs each piece of work once in every round, and returns the median cost of each.
// Taking turns lets whatever else the machine does fall on all alike.
func InTurns(rounds int, work ...func() (Cost, error)) ([]Cost, error) {
	costs := make([][]Cost, len(work))
	for range rounds {
		for i, run := range work {
			cost, err := run()
			if err != nil {
				return nil, err
			}
			costs[i] = append(costs[i], cost)
		}
	}
	medians := make([]Cost, len(work))
	for i, runs := range costs {
		slices.SortFunc(runs, func(a, b Cost) int { return int(a.Wall - b.Wall) })
		medians[i].Wall = runs[len(runs)/2].Wall
		for _, run := range runs {
			medians[i].Peak = max(medians[i].Peak, run.Peak)
		}
	}
	return medians, nil
}

// Short writes a duration to three digits or so.
func Short(d time.Duration) string {
	switch ms := d.Seconds() * 1000; {
	case ms < 100:
		return fmt.Sprintf("%.1f ms", ms)
	case ms < 1000:
		return fmt.Sprintf("%.0f ms", ms)
	}
	return fmt.Sprintf("%.2f s", d.Seconds())
}

// Command pace runs a built c2d on the PACE 2018 instances, one at a time, checks every tree
// that it prints, and prints the times. It exits 1 if any answer is wrong.
//
//	go build -o c2d ./cmd/c2d && go run ./bench/pace -c2d ./c2d
package main

import (
	"bytes"
	"errors"
	"flag"
	"fmt"
	"log"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/evograph/c2d/internal/steinlib"
	"github.com/evograph/c2d/internal/testkit/shareddata"
)

// fewTerminals is the most terminals of an instance that counts as small.
const fewTerminals = 16

func main() {
	log.SetFlags(0)
	program := flag.String("c2d", "c2d", "the `program` to run")
	timeout := flag.Duration("timeout", 10*time.Second, "the time for each instance")
	flag.Parse()
	archive, err := shareddata.Find("pace.tar.gz")
	if err != nil {
		log.Fatal(err)
	}
	instances, err := readInstances(archive)
	if err != nil {
		log.Fatal(err)
	}
	var small, all tally
	const row = "%-12s %6v %7v %9v %7.2f %7.2f  %s\n"
	fmt.Println("instance      nodes   edges terminals  wall s   CPU s  result")
	for _, in := range instances {
		file, err := steinlib.Parse(in.name, in.text)
		if err != nil {
			log.Fatal(err)
		}
		r, err := run(*program, *timeout, in, file)
		if err != nil {
			log.Fatal(err)
		}
		fmt.Printf(row, in.name, file.Nodes, len(file.Edges), len(file.Terminals), r.wall.Seconds(), r.cpu.Seconds(), r.verdict)
		all.add(r)
		if len(file.Terminals) <= fewTerminals {
			small.add(r)
		}
	}
	fmt.Println()
	small.print(fmt.Sprintf("at most %d terminals", fewTerminals), *timeout)
	all.print("all", *timeout)
	if all.wrong > 0 {
		os.Exit(1)
	}
}

type result struct {
	wall, cpu     time.Duration
	solved, wrong bool
	verdict       string
}

// run times the whole process. Its error is for a program that could not be started.
func run(program string, timeout time.Duration, in instance, file *steinlib.File) (result, error) {
	command := exec.Command(program, "steiner", "-", "--timeout", timeout.String())
	command.Stdin = bytes.NewReader(in.text)
	start := time.Now()
	output, err := command.Output()
	exit, exited := errors.AsType[*exec.ExitError](err)
	if err != nil && !exited {
		return result{}, err
	}
	r := result{wall: time.Since(start), cpu: command.ProcessState.UserTime() + command.ProcessState.SystemTime()}
	if !exited {
		err = checkAnswer(file, in.optimum, string(output))
	} else if len(output) == 0 && strings.Contains(string(exit.Stderr), "no answer was proved optimal") {
		r.verdict = "gave up"
		return r, nil
	}
	switch {
	case err != nil:
		r.wrong, r.verdict = true, "WRONG: "+err.Error()
	case r.wall > timeout:
		r.verdict = "late"
	default:
		r.solved, r.verdict = true, "optimal"
	}
	return r, nil
}

type tally struct {
	count, solved, quick, wrong int
	wall, cpu                   time.Duration
}

func (t *tally) add(r result) {
	t.count++
	t.wall, t.cpu = t.wall+r.wall, t.cpu+r.cpu
	if r.wrong {
		t.wrong++
	}
	if r.solved {
		t.solved++
		if r.wall <= time.Second {
			t.quick++
		}
	}
}

func (t *tally) print(name string, timeout time.Duration) {
	fmt.Printf("%s: %d of %d solved within %v each, %d within 1s, %d wrong; %.1f s in all, %.1f s of CPU\n",
		name, t.solved, t.count, timeout, t.quick, t.wrong, t.wall.Seconds(), t.cpu.Seconds())
}

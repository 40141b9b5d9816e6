// Package parallel runs a number of like jobs on several cores.
package parallel

import (
	"cmp"
	"math"
	"runtime"
	"sync"
	"sync/atomic"
)

// AllCores sets no bound of its own on the workers.
const AllCores = math.MaxInt

// Each runs the jobs from 0 to n-1, at most so many at a time. The caller is one of the workers,
// so a single job costs no goroutine.
func Each(n, mostWorkers int, job func(i int)) {
	var taken atomic.Int64
	work := func() {
		for i := taken.Add(1) - 1; i < int64(n); i = taken.Add(1) - 1 {
			job(int(i))
		}
	}
	var others sync.WaitGroup
	for range min(n, mostWorkers, runtime.GOMAXPROCS(0)) - 1 {
		others.Go(work)
	}
	work()
	others.Wait()
}

// Try is Each for jobs that may fail. It runs them all, and returns the error of the first that has one.
func Try(n, mostWorkers int, job func(i int) error) error {
	errs := make([]error, n)
	Each(n, mostWorkers, func(i int) { errs[i] = job(i) })
	return cmp.Or(errs...)
}

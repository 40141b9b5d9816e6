package cli

import (
	"fmt"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
)

// progress shows on a terminal how far the reading of a git history has come, and keeps warnings clear of the bar.
type progress struct {
	env   *env
	what  string
	mutex sync.Mutex
	bar   *progressbar.ProgressBar // nil while there is nothing to show
}

func (e *env) newProgress(what string) *progress { return &progress{env: e, what: what} }

// A bar that cannot be shown is no reason to stop, so its errors are dropped.
func (p *progress) show(done, total int) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if done == 1 && isTerminal(p.env.stderr) {
		const redraw = 50 * time.Millisecond
		p.bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(p.env.stderr), progressbar.OptionSetDescription(p.what),
			progressbar.OptionShowCount(), progressbar.OptionClearOnFinish(), progressbar.OptionThrottle(redraw))
	}
	if p.bar != nil {
		_ = p.bar.Set(done)
	}
}

func (p *progress) clear() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.bar != nil {
		_ = p.bar.Clear()
	}
}

func (p *progress) warn(warning string) {
	p.clear()
	p.env.warnf("%s", warning)
}

func (p *progress) skipped(commit string, cause error) {
	p.warn(fmt.Sprintf("skipped commit %.12s: %v", commit, cause))
}

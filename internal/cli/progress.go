package cli

import (
	"fmt"
	"io"
	"strings"
	"sync"
	"time"
)

const (
	barCells    = 20 // few enough that the line fits a narrow terminal, as one that wraps cannot be redrawn
	redrawAfter = 50 * time.Millisecond
)

// progress shows on a terminal how far the reading of a git history has come, and keeps warnings clear of the bar.
type progress struct {
	env    *env
	what   string
	screen io.Writer // nil if standard error is no terminal
	now    func() time.Time

	mutex sync.Mutex
	width int // of the line on the screen, or 0
	drawn time.Time
}

func (e *env) newProgress(what string) *progress {
	p := &progress{env: e, what: what, now: time.Now}
	if isTerminal(e.stderr) {
		p.screen = e.stderr
	}
	return p
}

// show draws the bar over the last one, and takes it away when all is done.
func (p *progress) show(done, total int) {
	if p.screen == nil {
		return
	}
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if done >= total {
		p.erase()
		return
	}
	now := p.now()
	if p.width > 0 && now.Sub(p.drawn) < redrawAfter {
		return
	}
	filled := strings.Repeat("#", barCells*done/total)
	line := fmt.Sprintf("%s [%-*s] %d/%d", p.what, barCells, filled, done, total)
	p.width, p.drawn = max(p.width, len(line)), now
	fmt.Fprintf(p.screen, "\r%-*s", p.width, line)
}

// erase writes spaces, which even a terminal without escape sequences takes. The caller holds the mutex.
func (p *progress) erase() {
	if p.width > 0 {
		fmt.Fprintf(p.screen, "\r%*s\r", p.width, "")
		p.width = 0
	}
}

func (p *progress) clear() {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.erase()
}

func (p *progress) warn(warning string) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.erase()
	p.env.warn(warning)
}

func (p *progress) skipped(commit string, cause error) {
	p.warn(fmt.Sprintf("skipped commit %.12s: %v", commit, cause))
}

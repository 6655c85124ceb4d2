package main

import (
	"fmt"
	"os"
	"runtime"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

const (
	// quietStart keeps short work from flickering.
	quietStart = 400 * time.Millisecond
	redraw     = 100 * time.Millisecond
)

// progress shows the current phase on a terminal, and nothing anywhere else.
type progress struct {
	terminal *os.File // nil if there is none

	mu    sync.Mutex
	phase *phase
}

// phase is one line of progress: a spinner until it is told a total.
type phase struct {
	label       string
	start       time.Time
	first       int // what was done before start, as after a checkpoint
	done, total int
	left        time.Time // when it should end, or zero
	bar         *progressbar.ProgressBar
	timer       *time.Timer
}

func newProgress(out *os.File) *progress {
	if !term.IsTerminal(int(out.Fd())) || os.Getenv("TERM") == "dumb" {
		return &progress{}
	}
	return &progress{terminal: out}
}

// hide is called before the first phase, by a process that leaves the terminal to another.
func (p *progress) hide() { p.terminal = nil }

// begin ends the current phase and starts another. The result takes its progress.
func (p *progress) begin(label string) func(done, total int) { return p.resume(label, 0) }

// resume is begin for work of which some is done already.
func (p *progress) resume(label string, first int) func(done, total int) {
	if p.terminal == nil {
		return func(int, int) {}
	}
	p.stop()
	p.mu.Lock()
	defer p.mu.Unlock()
	f := &phase{label: label, start: time.Now(), first: first}
	p.phase, f.timer = f, time.AfterFunc(quietStart, func() { p.draw(f) })
	return func(done, total int) {
		p.mu.Lock()
		defer p.mu.Unlock()
		f.advance(done, total, time.Now())
	}
}

// advance predicts from the whole phase, since batches finish in bursts.
func (f *phase) advance(done, total int, now time.Time) {
	if done > f.done && done > f.first {
		share := float64(total-done) / float64(done-f.first)
		f.left = now.Add(time.Duration(min(share*float64(now.Sub(f.start)), 1e18)))
	}
	f.done, f.total = done, total
}

func (f *phase) describe(now time.Time) string {
	if f.left.IsZero() {
		return fmt.Sprintf("%s, %s so far", f.label, now.Sub(f.start).Round(time.Second))
	}
	return fmt.Sprintf("%s, %s left", f.label, max(f.left.Sub(now), time.Second).Round(time.Second))
}

func (p *progress) draw(f *phase) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.phase != f {
		return
	}
	total := int64(f.total)
	if total == 0 {
		total = -1
	}
	barWidth, textWidth := p.widths(total > 0)
	if f.bar == nil || f.bar.State().Max != total {
		f.erase()
		f.bar = progressbar.NewOptions64(total, progressbar.OptionSetWriter(p.terminal), progressbar.OptionSetWidth(barWidth),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false), progressbar.OptionUseANSICodes(runtime.GOOS != "windows"),
			progressbar.OptionShowDescriptionAtLineEnd(), progressbar.OptionSetSpinnerChangeInterval(0))
	}
	f.bar.Describe(fmt.Sprintf("%.*s", textWidth, f.describe(time.Now())))
	_ = f.bar.Set(max(0, min(f.done, f.total-1))) // a full bar would stop drawing; a lost frame does no harm
	f.timer.Reset(redraw)
}

// widths fits the bar and its text to the terminal, as a line that wraps cannot
// be redrawn.
func (p *progress) widths(hasBar bool) (bar, text int) {
	const frame, roomForText, widestBar = 12, 33, 40
	columns, _, err := term.GetSize(int(p.terminal.Fd()))
	if err != nil || columns == 0 {
		columns = 80
	}
	if hasBar {
		bar = min(columns-frame-roomForText, widestBar)
	}
	bar = max(1, bar)
	return bar, max(0, columns-frame-bar)
}

func (f *phase) erase() {
	if f.bar != nil {
		_ = f.bar.Clear()
	}
}

// stop ends the current phase, if there is one, and erases its line.
func (p *progress) stop() {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.phase != nil {
		p.phase.timer.Stop()
		p.phase.erase()
		p.phase = nil
	}
}

// interject writes a line to standard error, and lets the current phase go on below it.
func (p *progress) interject(line string) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.phase != nil {
		p.phase.erase()
	}
	fmt.Fprintln(os.Stderr, line)
}

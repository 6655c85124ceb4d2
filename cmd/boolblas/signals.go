package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"
	"time"
)

const (
	// grace is how long a signal waits for work that has nothing to save, and
	// that may be blocked on a pipe or a terminal.
	grace = 250 * time.Millisecond
	// echo is how long a second signal counts as a copy of the first: launchers
	// signal both a process and its group.
	echo = time.Second
)

// stopSignals are those that end a command in good order.
func stopSignals() []os.Signal {
	if signal.Ignored(syscall.SIGHUP) { // as under nohup
		return []os.Signal{os.Interrupt, syscall.SIGTERM}
	}
	return []os.Signal{os.Interrupt, syscall.SIGTERM, syscall.SIGHUP}
}

// heedSignals runs a command with a context that a signal ends, and returns the
// exit status.
func (a *app) heedSignals(command func(context.Context) int) int {
	ctx, cancel := context.WithCancelCause(context.Background())
	defer cancel(nil)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, stopSignals()...)
	signal.Ignore(syscall.SIGPIPE)

	status := make(chan int, 1)
	go func() { status <- command(ctx) }()
	select {
	case s := <-status:
		return s
	case received := <-signals:
		cause := interruption{received}
		cancel(cause)
		return a.await(status, signals, cause)
	}
}

// await lets an interrupted command end by itself, for as long as that is of use.
func (a *app) await(status <-chan int, signals <-chan os.Signal, cause interruption) int {
	start, tick := time.Now(), time.Tick(grace)
	for waiting := true; waiting; {
		select {
		case s := <-status:
			return s
		case <-tick:
			waiting = a.saving.Load() > 0
		case again := <-signals:
			// A terminal that closes is no sign of impatience.
			waiting = time.Since(start) < echo || again == syscall.SIGHUP
		}
	}
	a.progress.stop()
	fmt.Fprintln(os.Stderr, "boolblas:", cause)
	return cause.status()
}

// uninterrupted makes a signal wait for do, which must still heed ctx.
func (a *app) uninterrupted(ctx context.Context, do func() error) error {
	a.saving.Add(1)
	defer a.saving.Add(-1)
	if err := ctx.Err(); err != nil {
		return err
	}
	return do()
}

// dieOfInterrupt ends the process by SIGINT, if it can. A shell leaves a loop or
// a script only if its child dies of the signal.
func dieOfInterrupt() {
	signal.Reset(os.Interrupt)
	if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(os.Interrupt) == nil {
		time.Sleep(grace)
	}
}

type interruption struct{ signal os.Signal }

func (interruption) Error() string { return "interrupted" }

func (i interruption) status() int {
	if number, ok := i.signal.(syscall.Signal); ok {
		return exitSignal + int(number)
	}
	return exitFailure
}

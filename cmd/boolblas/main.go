// Boolblas runs graph traversals from the command line: breadth-first search,
// exact closeness centrality and more, on a CPU or on NVIDIA GPUs.
//
//	boolblas closeness kron:16 --top 10
//
// See `boolblas --help`, or docs/cli.md in the repository. The build tag nocuda
// leaves out the CUDA backend, and the tag mpi adds `closeness --mpi`.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"sync/atomic"
	"syscall"
	"time"

	"github.com/boolblas/boolblas/cmd/boolblas/internal/mpi"
	"github.com/boolblas/boolblas/matrix"
)

const (
	exitFailure = 1
	exitUsage   = 2
	exitSignal  = 128 // plus the signal's number, as in a shell
)

const (
	// grace is how long a signal waits for work that has nothing to save, and
	// that may be blocked on a pipe or a terminal.
	grace = 250 * time.Millisecond
	// echo is how long a second signal counts as a copy of the first: launchers
	// signal both a process and its group.
	echo = time.Second
)

// app is the state of one run of the command.
type app struct {
	common   commonFlags
	reader   readerFlags
	output   outputFlags
	progress *progress

	// world is nil unless this process is a rank of an MPI job.
	world mpi.World
	place mpi.Place

	// started tells a command's own errors from those of parsing its arguments.
	started bool
	// saving counts the work that a signal must wait for.
	saving atomic.Int32
}

func main() {
	status := run(os.Args[1:])
	if status == (interruption{os.Interrupt}).status() {
		// A shell leaves a loop or a script only if its child dies of the signal.
		signal.Reset(os.Interrupt)
		if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(os.Interrupt) == nil {
			time.Sleep(grace)
		}
	}
	os.Exit(status)
}

func run(args []string) int {
	a := &app{progress: newProgress(os.Stderr)}
	ctx, cancel := context.WithCancelCause(context.Background())
	defer cancel(nil)
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	signal.Ignore(syscall.SIGPIPE)

	status := make(chan int, 1)
	go func() { status <- a.leaveJob(a.execute(ctx, args)) }()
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
		case <-signals:
			waiting = time.Since(start) < echo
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

// execute runs the command line, reports any error, and returns the exit status.
func (a *app) execute(ctx context.Context, args []string) int {
	root := a.rootCommand()
	root.SetArgs(args)
	command, err := root.ExecuteContextC(ctx)
	a.progress.stop()
	if err == nil || isClosedPipe(err) {
		return 0
	}
	status := exitFailure
	var interrupted interruption
	switch {
	case errors.Is(err, context.Canceled) && errors.As(context.Cause(ctx), &interrupted):
		err, status = interrupted, interrupted.status()
	case !a.started || errors.As(err, new(usageError)):
		err, status = fmt.Errorf("%w\nSee '%s --help'", err, command.CommandPath()), exitUsage
	case errors.Is(err, matrix.ErrMemory) && a.common.maxMemory > 0:
		err = fmt.Errorf("%w (set by --max-memory)", err)
	}
	a.sayf("boolblas: %v", err)
	return status
}

// leaveJob ends this process's part in an MPI job. A failure ends the others too.
func (a *app) leaveJob(status int) int {
	if a.world == nil {
		return status
	}
	if status != 0 {
		a.world.Abort(status)
	} else if err := a.world.Close(); err != nil {
		fmt.Fprintln(os.Stderr, "boolblas:", err)
		return exitFailure
	}
	return status
}

// leads reports whether this process is the one that writes.
func (a *app) leads() bool { return a.world == nil || a.world.Rank() == 0 }

// notef writes a line of summary, or a notice, to standard error.
func (a *app) notef(format string, args ...any) {
	if a.leads() {
		a.progress.stop()
		fmt.Fprintf(os.Stderr, format+"\n", args...)
	}
}

// sayf is notef for what concerns this process, and not the whole job.
func (a *app) sayf(format string, args ...any) {
	if a.world != nil {
		format = fmt.Sprintf("rank %d: %s", a.world.Rank(), format)
	}
	a.progress.stop()
	fmt.Fprintf(os.Stderr, format+"\n", args...)
}

// usageError is a fault in the command line, not in what it names.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

// blameFlags is for a call whose arguments came straight from the command line.
func blameFlags(err error) error {
	if errors.Is(err, matrix.ErrArgument) {
		return usageError{err}
	}
	return err
}

type interruption struct{ signal os.Signal }

func (interruption) Error() string { return "interrupted" }

func (i interruption) status() int {
	if number, ok := i.signal.(syscall.Signal); ok {
		return exitSignal + int(number)
	}
	return exitFailure
}

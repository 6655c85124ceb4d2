// Boolblas runs graph traversals from the command line: breadth-first search,
// exact closeness, betweenness and more, on a CPU or on NVIDIA GPUs.
//
//	boolblas closeness kron:16 --top 10
//
// See `boolblas --help`, or docs/cli.md in the repository. The build tag nocuda
// leaves out the CUDA backend, and the tag mpi adds the flag --mpi.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"sync"
	"sync/atomic"

	"github.com/spf13/cobra"

	"github.com/boolblas/boolblas/cmd/boolblas/internal/mpi"
	"github.com/boolblas/boolblas/cmd/boolblas/internal/supervisor"
	"github.com/boolblas/boolblas/internal/notice"
	"github.com/boolblas/boolblas/matrix"
)

const (
	exitFailure = 1
	exitUsage   = 2
	exitSignal  = 128 // plus the signal's number, as in a shell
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
	// dropped has the names of the shortcuts that got a notice.
	dropped sync.Map
	// withheld is the part of --max-memory that the backends were not given.
	withheld int64
}

func main() {
	var status int
	if supervisor.Needed() {
		status = supervise()
	} else {
		status = run(os.Args[1:])
	}
	if status == (interruption{os.Interrupt}).status() {
		dieOfInterrupt()
	}
	os.Exit(status)
}

func run(args []string) int {
	a := &app{progress: newProgress(os.Stderr)}
	return a.heedSignals(func(ctx context.Context) int { return a.execute(ctx, args) })
}

// execute runs the command line, and returns the exit status.
func (a *app) execute(ctx context.Context, args []string) int {
	root := a.rootCommand()
	root.SetArgs(args)
	command, err := root.ExecuteContextC(notice.Listen(ctx, a.noteDropped))
	a.progress.stop()
	return a.leaveJob(a.report(ctx, command, err), err)
}

// report prints the error of a command, if it has one, and returns its status.
func (a *app) report(ctx context.Context, command *cobra.Command, err error) int {
	if err == nil || isClosedPipe(err) || followsAnotherRank(err) {
		return 0
	}
	status := exitFailure
	var interrupted interruption
	switch {
	case errors.Is(err, context.Canceled) && errors.As(context.Cause(ctx), &interrupted):
		err, status = interrupted, interrupted.status()
	case !a.started || errors.As(err, new(usageError)):
		err, status = fmt.Errorf("%w\nSee '%s --help'", err, command.CommandPath()), exitUsage
	case errors.Is(err, matrix.ErrMemory):
		err = a.explainShortage(err)
	}
	a.sayf("boolblas: %v", err)
	return status
}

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

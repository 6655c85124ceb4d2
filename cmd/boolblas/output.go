package main

import (
	"context"
	"errors"
	"io"
	"os"
	"runtime"
	"syscall"

	"github.com/spf13/cobra"

	"github.com/boolblas/boolblas/cmd/boolblas/internal/table"
	"github.com/boolblas/boolblas/internal/atomicfile"
)

// outputFlags say where a result goes, and in what form.
type outputFlags struct {
	path, format string
	// costly is set for a result that is complete in memory, and worth rescuing.
	costly bool
}

func (f *outputFlags) register(c *cobra.Command) {
	c.Flags().StringVarP(&f.path, "output", "o", "", "write the result to `FILE`, which is replaced only on success")
	addChoice(c, &f.format, "output-format", "the form of the result", string(table.TSV), string(table.CSV), string(table.JSON))
}

func (f *outputFlags) isFile() bool { return f.path != "" && f.path != standardStream }

// mayBlock reports whether the result goes to a pipe or a device.
func (f *outputFlags) mayBlock() bool {
	if f.isFile() {
		return isStream(f.path)
	}
	info, err := os.Stdout.Stat()
	return err != nil || !info.Mode().IsRegular()
}

// check refuses, before any work is done, an output that cannot be written or
// that would replace one of the inputs.
func (f *outputFlags) check(inputs ...string) error {
	if !f.isFile() {
		return nil
	}
	return checkWritable(f.path, inputs...)
}

func checkWritable(path string, inputs ...string) error {
	if isStream(path) {
		return nil // opening a FIFO twice would end its reader
	}
	for _, input := range inputs {
		if input != "" && sameFile(path, input) {
			return usagef("writing to %s would replace %s, which this command needs", path, input)
		}
	}
	file, err := atomicfile.Create(path)
	if err == nil {
		file.Abort()
	}
	return err
}

// isStream reports whether path is a device or a pipe, where a write may block.
func isStream(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.Mode().IsRegular() && !info.IsDir()
}

func sameFile(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	if errA == nil && errB == nil {
		return os.SameFile(first, second)
	}
	return atomicfile.Target(a) == atomicfile.Target(b)
}

// writing runs write, which replaces the file at path. A signal lets it remove
// what it has begun.
func (a *app) writing(ctx context.Context, path string, write func() error) error {
	if isStream(path) {
		return write()
	}
	return a.uninterrupted(ctx, write)
}

// writeOutput sends what fill writes to -o, or to standard output.
func (a *app) writeOutput(ctx context.Context, fill func(io.Writer) error) error {
	a.progress.stop()
	if !a.output.isFile() {
		return fill(os.Stdout)
	}
	a.progress.begin("writing")
	defer a.progress.stop()
	return a.writing(ctx, a.output.path, func() error {
		err := atomicfile.Write(a.output.path, fill)
		if err != nil && a.output.costly && !isStream(a.output.path) && !errors.As(err, new(*atomicfile.KeptError)) {
			return rescue(err, fill)
		}
		return err
	})
}

// deliver runs write, which prints a result that may have taken hours. If that
// goes to a file, neither a signal nor a failure of -o loses it.
func (a *app) deliver(ctx context.Context, write func(context.Context) error) error {
	if a.output.mayBlock() {
		return write(ctx)
	}
	a.output.costly = true
	ctx = context.WithoutCancel(ctx)
	return a.uninterrupted(ctx, func() error { return write(ctx) })
}

// rescue writes a result to the system's temporary folder, and adds its name to
// the error that kept it from -o.
func rescue(cause error, fill func(io.Writer) error) error {
	file, err := os.CreateTemp("", "boolblas-result-*")
	if err != nil {
		return cause
	}
	if errors.Join(fill(file), file.Close()) != nil {
		_ = os.Remove(file.Name()) // a part of it is of no use
		return cause
	}
	return &atomicfile.KeptError{Err: cause, Kept: file.Name()}
}

func (a *app) writeTable(ctx context.Context, columns []string, fill func(*table.Writer) error) error {
	return a.writeOutput(ctx, func(out io.Writer) error {
		w := table.NewWriter(out, table.Format(a.output.format), columns...)
		if err := fill(w); err != nil {
			return err
		}
		return w.Close()
	})
}

// writeRows writes a table of what row adds for each i below n.
func (a *app) writeRows(ctx context.Context, columns []string, n int, row func(r *table.Row, i int)) error {
	return a.writeTable(ctx, columns, func(w *table.Writer) error { return w.Rows(ctx, n, row) })
}

// isClosedPipe reports whether the reader of the output has seen enough.
func isClosedPipe(err error) bool {
	const brokenPipe, noData = syscall.Errno(109), syscall.Errno(232) // Windows's
	return errors.Is(err, syscall.EPIPE) || runtime.GOOS == "windows" && (errors.Is(err, brokenPipe) || errors.Is(err, noData))
}

package main

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/boolblas/boolblas/backend"
	"github.com/boolblas/boolblas/backend/backendtest"
	"github.com/boolblas/boolblas/backend/reference"
	"github.com/boolblas/boolblas/cmd/boolblas/internal/table"
)

// emulatedEffort keeps a self-test on the CUDA stand-in to seconds.
const emulatedEffort = 0.1

// mode is a backend with some of its choices forced.
type mode struct {
	name string
	open func() (backend.Backend, error)
}

func (a *app) modesOf(name string) ([]mode, error) {
	switch name {
	case "cuda":
		return a.gpuModes()
	case "reference":
		return []mode{{"default", func() (backend.Backend, error) { return reference.New(), nil }}}, nil
	}
	return cpuModes(), nil
}

func (a *app) selftestCommand() *cobra.Command {
	var o backendtest.Options
	c := &cobra.Command{
		Use:   "selftest",
		Short: "Run the conformance suite on a backend",
		Long: `Check a backend against the model of its contract, once for each of its kinds of
kernel, and print "backend mode passed cases seconds". The exit status is 1 if a
case fails. Run it once on a new GPU or driver.`,
		Example: `  boolblas selftest
  boolblas selftest --backend cuda`,
		Args: named(),
	}
	c.Flags().Float64Var(&o.Effort, "effort", 0, "multiply the number of random cases by `FACTOR` (default: 1, or 0.1 if emulated)")
	c.Flags().Uint64Var(&o.Seed, "seed", 0, "the `SEED` of the random cases")
	a.output.register(c)
	return a.define(c, func(ctx context.Context, _ []string) error {
		if c.Flags().Changed("effort") && !(o.Effort > 0 && o.Effort <= 1e4) {
			return usagef("--effort must be above 0 and at most 10000")
		}
		if err := a.output.check(); err != nil {
			return err
		}
		modes, err := a.modesOf(a.common.backend)
		if err != nil {
			return err
		}
		return a.selftest(ctx, modes, o)
	})
}

func (a *app) selftest(ctx context.Context, modes []mode, o backendtest.Options) error {
	name := a.common.backend
	failures, cases, took := make([]error, len(modes)), make([]int, len(modes)), make([]time.Duration, len(modes))
	report := a.progress.begin("testing")
	for k, m := range modes {
		start := time.Now()
		b, err := m.open()
		if err != nil {
			return err
		}
		if o.Effort == 0 && isEmulated(b) {
			o.Effort = emulatedEffort
		}
		o.Progress = func(done, total int) {
			cases[k] = done
			report(k*total+done, len(modes)*total)
		}
		err = errors.Join(backendtest.Check(ctx, b, o), closeBackends([]backend.Backend{b}))
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if took[k] = since(start); err != nil {
			failures[k] = fmt.Errorf("the %s backend failed in mode %s: %v", name, m.name, err) //nolint:errorlint // a case's error is not the command's
		}
	}
	err := a.writeRows(ctx, []string{"backend", "mode", "passed", "cases", "seconds"}, len(modes), func(r *table.Row, k int) {
		r.Text(name)
		r.Text(modes[k].name)
		r.Bool(failures[k] == nil)
		r.Uint(uint64(cases[k]))
		r.Float(seconds(took[k]))
	})
	if failure := errors.Join(failures...); failure != nil {
		return failure
	}
	if err == nil {
		a.notef("selftest: the %s backend passed in %s", name, count(len(modes), "mode", "modes"))
	}
	return err
}

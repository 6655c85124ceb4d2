package main

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"github.com/boolblas/boolblas/cmd/boolblas/internal/table"
)

// availability is a row of the backends command.
type availability struct {
	backend   string
	available bool
	detail    string
}

func (a *app) backendsCommand() *cobra.Command {
	c := &cobra.Command{
		Use:     "backends",
		Short:   "What can run on this machine, and why not",
		Long:    `Print "backend available detail", with a row for each GPU.`,
		Example: "  boolblas backends",
		Args:    named(),
	}
	a.output.register(c)
	return a.define(c, func(ctx context.Context, _ []string) error {
		rows := slices.Concat([]availability{describeCPU()}, listGPUs(), []availability{{"reference", true, "slow and simple, to check the others"}})
		return a.writeRows(ctx, []string{"backend", "available", "detail"}, len(rows), func(r *table.Row, k int) {
			r.Text(rows[k].backend)
			r.Bool(rows[k].available)
			r.Text(rows[k].detail)
		})
	})
}

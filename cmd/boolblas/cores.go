package main

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/cmd/boolblas/internal/table"
)

func (a *app) coresCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "cores GRAPH",
		Short: "Each vertex's core number",
		Long: `Print "vertex core": the greatest k for which the vertex is in a subgraph where
each vertex has at least k neighbours. Loops and the direction of edges are ignored.`,
		Example: "  boolblas cores kron:10",
	}
	return a.defineOnGraph(c, func(ctx context.Context, path string) error {
		return a.withGraph(ctx, path, func(s *session) error { return a.cores(ctx, s) })
	})
}

func (a *app) cores(ctx context.Context, s *session) error {
	start := time.Now()
	m, err := s.load(ctx, 1)
	if err != nil {
		return err
	}
	a.progress.begin("finding cores")
	cores, err := algorithms.CoreNumbers(ctx, m)
	if err != nil {
		return err
	}
	took := since(start)
	err = a.writeRows(ctx, []string{"vertex", "core"}, len(cores), func(r *table.Row, v int) {
		r.Name(s.Names, uint32(v))
		r.Uint(uint64(cores[v]))
	})
	if err != nil {
		return err
	}
	var highest uint32
	for _, core := range cores {
		highest = max(highest, core)
	}
	a.notef("cores: up to %d among %s, ignoring direction, in %s", highest, vertices(len(cores)), took)
	return nil
}

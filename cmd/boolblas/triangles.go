package main

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/cmd/boolblas/internal/table"
)

func (a *app) trianglesCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "triangles GRAPH",
		Short: "The number of triangles",
		Long: `Print "triangles": the number of sets of three vertices that are all adjacent,
ignoring loops and the direction of edges.`,
		Example: "  boolblas triangles kron:14",
	}
	return a.defineOnGraph(c, func(ctx context.Context, path string) error {
		return a.withGraph(ctx, path, func(s *session) error { return a.triangles(ctx, s) })
	})
}

func (a *app) triangles(ctx context.Context, s *session) error {
	start := time.Now()
	m, err := s.load(ctx, 1)
	if err != nil {
		return err
	}
	a.progress.begin("counting triangles")
	triangles, err := algorithms.Triangles(ctx, m)
	if err != nil {
		return err
	}
	took := since(start)
	if err := a.writeRows(ctx, []string{"triangles"}, 1, func(r *table.Row, _ int) { r.Uint(uint64(triangles)) }); err != nil {
		return err
	}
	a.notef("triangles: %d among %s, ignoring direction, in %s", triangles, vertices(s.Matrix.Rows()), took)
	return nil
}

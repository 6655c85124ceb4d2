package main

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/cmd/boolblas/internal/table"
)

func (a *app) diameterCommand() *cobra.Command {
	c := &cobra.Command{
		Use:   "diameter GRAPH",
		Short: "The greatest distance between two vertices",
		Long: `Print "diameter": the exact greatest distance from a vertex to one that it
reaches. Pairs with no path between them are left out.`,
		Example: "  boolblas diameter grid:4x3",
	}
	return a.defineOnGraph(c, func(ctx context.Context, path string) error {
		return a.withGraph(ctx, path, func(s *session) error { return a.diameter(ctx, s) })
	})
}

func (a *app) diameter(ctx context.Context, s *session) error {
	start := time.Now()
	m, err := s.load(ctx, manySearches)
	if err != nil {
		return err
	}
	diameter, err := algorithms.Diameter(ctx, m, algorithms.DiameterOptions{Progress: a.progress.begin("diameter")})
	if err != nil {
		return err
	}
	took := since(start)
	err = a.writeRows(ctx, []string{"diameter"}, 1, func(r *table.Row, _ int) { r.Uint(uint64(diameter)) })
	if err != nil {
		return err
	}
	a.notef("diameter: %d among %s, in %s", diameter, vertices(s.Matrix.Rows()), took)
	return nil
}

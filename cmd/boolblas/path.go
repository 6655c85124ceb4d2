package main

import (
	"context"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/cmd/boolblas/internal/table"
)

func (a *app) pathCommand() *cobra.Command {
	var source, target string
	c := &cobra.Command{
		Use:   "path GRAPH --source U --target V",
		Short: "A shortest path between two vertices",
		Long: `Print "vertex level" for each vertex of one path with the fewest edges, from the
source to the target. If there is no path, there are no rows.`,
		Example: "  boolblas path grid:4x3 --source 0 --target 11",
	}
	c.Flags().StringVar(&source, "source", "", "start from vertex `U`")
	c.Flags().StringVar(&target, "target", "", "end at vertex `V`")
	complete(c, "source", nil)
	complete(c, "target", nil)
	return a.defineOnGraph(c, func(ctx context.Context, path string) error {
		if !c.Flags().Changed("source") || !c.Flags().Changed("target") {
			return usagef("name both ends of the path, with --source and --target")
		}
		return a.withGraph(ctx, path, func(s *session) error { return a.path(ctx, s, source, target) })
	})
}

func (a *app) path(ctx context.Context, s *session, source, target string) error {
	from, err := findVertex(s.Names, source)
	if err != nil {
		return fmt.Errorf("--source: %w", err)
	}
	to, err := findVertex(s.Names, target)
	if err != nil {
		return fmt.Errorf("--target: %w", err)
	}
	start := time.Now()
	m, err := s.load(ctx, 1)
	if err != nil {
		return err
	}
	a.progress.begin("searching")
	path, err := algorithms.ShortestPath(ctx, m, from, to)
	if err != nil {
		return err
	}
	took := since(start)
	err = a.writeRows(ctx, []string{"vertex", "level"}, len(path), func(r *table.Row, level int) {
		r.Name(s.Names, path[level])
		r.Uint(uint64(level))
	})
	if err != nil {
		return err
	}
	length := "none"
	if len(path) > 0 {
		length = count(len(path)-1, "edge", "edges")
	}
	a.notef("path: %s from %q to %q, in %s", length, source, target, took)
	return nil
}

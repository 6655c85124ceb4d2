package main

import (
	"context"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/cmd/boolblas/internal/table"
	"github.com/boolblas/boolblas/semiring"
)

// searchFlags are what bfs and msbfs share.
type searchFlags struct {
	sources   []string
	direction string
	maxDepth  depthLimit
}

func (f *searchFlags) register(c *cobra.Command) {
	c.Flags().StringArrayVar(&f.sources, "source", nil, "start from vertex `V`; may be repeated")
	addChoice(c, &f.direction, "direction", "follow edges out of each vertex, or into it", "out", "in")
	f.maxDepth.register(c, "stop after level `D`")
	complete(c, "source", nil)
}

type bfsFlags struct {
	searchFlags
	parents   bool
	target    string
	hasTarget bool
}

func (a *app) bfsCommand() *cobra.Command {
	var f bfsFlags
	c := &cobra.Command{
		Use:   "bfs GRAPH --source V",
		Short: "Breadth-first search: the level of each reached vertex",
		Long: `Run one breadth-first search, and print "vertex level [parent]" for each vertex
that it reaches. Several sources make one merged frontier; for a search from each,
use msbfs. A source is its own parent.`,
		Example: `  boolblas bfs grid:4x3 --source 0 --parents
  boolblas bfs edges.csv --source Alice --source Bob --max-depth 2`,
	}
	f.register(c)
	c.Flags().BoolVar(&f.parents, "parents", false, "also print the vertex from which each was reached")
	c.Flags().StringVar(&f.target, "target", "", "stop after the level that holds vertex `V`")
	complete(c, "target", nil)
	return a.defineOnGraph(c, func(ctx context.Context, path string) error {
		if len(f.sources) == 0 {
			return usagef("name a vertex to start from, with --source")
		}
		f.hasTarget = c.Flags().Changed("target")
		return a.withGraph(ctx, path, func(s *session) error { return a.bfs(ctx, s, f) })
	})
}

func (a *app) bfs(ctx context.Context, s *session, f bfsFlags) error {
	sources, err := findSources(s.Names, f.sources)
	if err != nil {
		return err
	}
	o := algorithms.BFSOptions{Parents: f.parents, Transposed: f.direction == "in", MaxDepth: f.maxDepth.option()}
	if f.hasTarget {
		target, err := findVertex(s.Names, f.target)
		if err != nil {
			return fmt.Errorf("--target: %w", err)
		}
		o.Target = &target
	}
	start := time.Now()
	m, err := s.load(ctx, 1)
	if err != nil {
		return err
	}
	a.progress.begin("searching")
	result, err := algorithms.BFS(ctx, m, sources, o)
	if err != nil {
		return err
	}
	took := since(start)

	columns := []string{"vertex", "level"}
	if f.parents {
		columns = append(columns, "parent")
	}
	err = a.writeRows(ctx, columns, len(result.Levels), func(r *table.Row, v int) {
		if level := result.Levels[v]; level != semiring.Unreached {
			r.Name(s.Names, uint32(v))
			r.Uint(uint64(level))
			if f.parents {
				r.Name(s.Names, result.Parents[v])
			}
		}
	})
	if err != nil {
		return err
	}
	a.notef("bfs: %d of %s reached %s, depth %d, in %s",
		result.Reached, vertices(len(result.Levels)), way(f.direction), result.Depth, took)
	if f.hasTarget && result.Levels[*o.Target] == semiring.Unreached {
		a.notef("the target %q was not reached", f.target)
	} else if f.hasTarget {
		a.notef("the target %q is on level %d", f.target, result.Levels[*o.Target])
	}
	return nil
}

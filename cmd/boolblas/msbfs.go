package main

import (
	"context"
	"os"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/boolblas/boolblas/cmd/boolblas/internal/table"
	"github.com/boolblas/boolblas/semiring"
)

func (a *app) msbfsCommand() *cobra.Command {
	var f searchFlags
	var listPath string
	c := &cobra.Command{
		Use:   "msbfs GRAPH (--source V... | --sources FILE)",
		Short: "Multi-source BFS: a search from each source",
		Long: `Run a breadth-first search from each source, many at a time, and print
"source vertex level" for each vertex that each reaches. Rows are streamed, so
there may be any number of sources.`,
		Example: `  boolblas msbfs grid:3x2 --source 0 --source 5
  boolblas closeness kron:12 --top 3 | boolblas msbfs kron:12 --sources - --max-depth 1`,
	}
	c.Flags().StringVar(&listPath, "sources", "", "read the sources from `FILE`, one a line; - is standard input")
	f.register(c)
	return a.defineOnGraph(c, func(ctx context.Context, path string) error {
		switch {
		case (len(f.sources) == 0) == (listPath == ""):
			return usagef("name the vertices to start from, with either --source or --sources")
		case listPath == standardStream && path == standardStream:
			return usagef("the graph and the sources cannot both come from standard input")
		}
		if err := a.output.check(listPath); err != nil {
			return err
		}
		list, err := openList(listPath)
		if err != nil {
			return err
		}
		defer list.Close()
		return a.withGraph(ctx, path, func(s *session) error {
			sources, err := findSources(s.Names, f.sources)
			if listPath != "" {
				sources, err = readSources(list, list.Name(), s.Names)
			}
			if err != nil {
				return err
			}
			return a.msbfs(ctx, s, sources, f)
		})
	})
}

func (a *app) msbfs(ctx context.Context, s *session, sources []uint32, f searchFlags) error {
	start := time.Now()
	m, err := s.load(ctx, len(sources))
	if err != nil {
		return err
	}
	n := s.Matrix.Rows()
	fewest, most := n, 0
	err = a.writeTable(ctx, []string{"source", "vertex", "level"}, func(w *table.Writer) error {
		report := func(int, int) {}
		if a.output.isFile() || !term.IsTerminal(int(os.Stdout.Fd())) { // rows would run into the bar
			report = a.progress.begin("searching")
		}
		return semiring.FixedPointEach(ctx, m, semiring.Searches{
			Sources: sources, Transposed: f.direction == "in", MaxDepth: f.maxDepth.option(),
			Visit: func(k int, reached []uint32, levels []int32) error {
				fewest, most = min(fewest, len(reached)), max(most, len(reached))
				defer report(k+1, len(sources))
				return w.Rows(ctx, len(reached), func(r *table.Row, i int) {
					r.Name(s.Names, sources[k])
					r.Name(s.Names, reached[i])
					r.Uint(uint64(levels[reached[i]]))
				})
			},
		})
	})
	if err != nil {
		return err
	}
	a.notef("msbfs: %s %s, each reaching %s of %s, in %s",
		count(len(sources), "search", "searches"), way(f.direction), span(fewest, most), vertices(n), since(start))
	return nil
}

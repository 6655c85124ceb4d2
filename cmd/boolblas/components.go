package main

import (
	"context"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/cmd/boolblas/internal/table"
)

func (a *app) componentsCommand() *cobra.Command {
	var strong bool
	c := &cobra.Command{
		Use:   "components GRAPH",
		Short: "Weakly or strongly connected components",
		Long: `Print "vertex component", ignoring the direction of edges. With --strong, two
vertices are in one component only if each reaches the other. A component is named
after its first vertex.`,
		Example: "  boolblas components kron:10",
	}
	c.Flags().BoolVar(&strong, "strong", false, "follow the direction of edges")
	return a.defineOnGraph(c, func(ctx context.Context, path string) error {
		return a.withGraph(ctx, path, func(s *session) error { return a.components(ctx, s, strong) })
	})
}

func (a *app) components(ctx context.Context, s *session, strong bool) error {
	start := time.Now()
	m, err := s.load(ctx, 1)
	if err != nil {
		return err
	}
	a.progress.begin("finding components")
	find, kind := algorithms.Components, "ignoring direction"
	if strong {
		find, kind = algorithms.StrongComponents, "strongly connected"
	}
	p, err := find(ctx, m)
	if err != nil {
		return err
	}
	took := since(start)
	err = a.writeRows(ctx, []string{"vertex", "component"}, len(p.Labels), func(r *table.Row, v int) {
		r.Name(s.Names, uint32(v))
		r.Name(s.Names, p.Labels[v])
	})
	if err != nil {
		return err
	}
	sizes := make([]uint32, len(p.Labels)+1) // never empty
	for _, label := range p.Labels {
		sizes[label]++
	}
	a.notef("components: %d, %s; the largest has %d of %s, in %s",
		p.Count, kind, slices.Max(sizes), vertices(len(p.Labels)), took)
	return nil
}

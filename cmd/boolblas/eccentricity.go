package main

import (
	"context"
	"time"

	"github.com/spf13/cobra"

	"github.com/boolblas/boolblas/algorithms"
	"github.com/boolblas/boolblas/cmd/boolblas/internal/table"
)

func (a *app) eccentricityCommand() *cobra.Command {
	var direction string
	c := &cobra.Command{
		Use:   "eccentricity GRAPH",
		Short: "Each vertex's greatest distance, and the diameter",
		Long: `Print "vertex eccentricity": the exact greatest distance from each vertex to one
that it reaches, or 0 if it reaches no other.`,
		Example: "  boolblas eccentricity grid:4x3",
	}
	addChoice(c, &direction, "direction", "measure distances out of each vertex, or into it", "out", "in")
	return a.defineOnGraph(c, func(ctx context.Context, path string) error {
		return a.withGraph(ctx, path, func(s *session) error { return a.eccentricity(ctx, s, direction) })
	})
}

func (a *app) eccentricity(ctx context.Context, s *session, direction string) error {
	start := time.Now()
	s.resultBytes = 12 // a lower and an upper bound, and a list of the open vertices
	m, err := s.load(ctx, manySearches)
	if err != nil {
		return err
	}
	o := algorithms.EccentricityOptions{Inward: direction == "in", Progress: a.progress.begin("eccentricity")}
	values, err := algorithms.Eccentricity(ctx, m, o)
	if err != nil {
		return err
	}
	took := since(start)
	s.unload()
	err = a.deliver(ctx, func(ctx context.Context) error {
		return a.writeRows(ctx, []string{"vertex", "eccentricity"}, len(values), func(r *table.Row, v int) {
			r.Name(s.Names, uint32(v))
			r.Uint(uint64(values[v]))
		})
	})
	if err != nil {
		return err
	}
	var diameter uint32
	for _, value := range values {
		diameter = max(diameter, value)
	}
	a.notef("eccentricity: %s over %s to those reached, diameter %d, in %s", vertices(len(values)), distances(direction), diameter, took)
	return nil
}

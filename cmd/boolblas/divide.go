package main

import (
	"context"

	"github.com/boolblas/boolblas/cmd/boolblas/internal/partfile"
	"github.com/boolblas/boolblas/internal/reduce"
	"github.com/boolblas/boolblas/internal/split"
)

// sourcesOf returns the sources of a shard, in the order in which to search them, and
// what finding that order has learnt about the graph.
func (s *session) sourcesOf(ctx context.Context, h partfile.Header) ([]uint32, *reduce.Analysis, error) {
	analysis := reduce.New(s.Matrix)
	sources, err := split.Shard(ctx, analysis, int(h.Shard-1), int(h.Shards))
	return sources, analysis, err
}
